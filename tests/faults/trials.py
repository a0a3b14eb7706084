"""Runs the tests of a tree that has faults behind switches, with one switch on at a time."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The seconds of tests that one fault meets. A limit can only lower the share that is caught.
BUDGET = 60
# A switch allocates when it is first asked.
LEFT_OUT = "work::a_step_allocates_nothing"


@dataclass(frozen=True)
class Test:
    """One test of a built program, which runs in its package's folder."""

    program: str
    folder: Path
    name: str

    def passes(self, seconds: float, **variables: str) -> bool:
        """One that takes longer than so many seconds has failed."""
        command, quiet = [self.program, "--include-ignored", "--exact", self.name], subprocess.DEVNULL
        environment = {**os.environ, "PROPTEST_MAX_SHRINK_ITERS": "0", **variables}
        child = subprocess.Popen(
            command, cwd=self.folder, env=environment, stdout=quiet, stderr=quiet, start_new_session=True
        )
        try:
            return child.wait(seconds) == 0
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            child.wait()
            return False


def output(command: list[str], folder: Path) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def fresh_copy(name: str) -> Path:
    """A copy of the tree to put faults in. Its build folder is kept from run to run."""
    copy = ROOT / "target" / f"faults-{name}" / "tree"
    skipped = shutil.ignore_patterns("target", ".git", "grown")
    shutil.copytree(ROOT, copy, ignore=skipped, copy_function=shutil.copy, dirs_exist_ok=True)
    return copy


def built_tests(copy: Path, targets: list[str]) -> list[Test]:
    tests = []
    for line in output(["cargo", "test", "--no-run", "--message-format=json", *targets], copy).splitlines():
        built = json.loads(line)
        if built.get("executable") and built["profile"]["test"]:
            program, folder = built["executable"], Path(built["manifest_path"]).parent
            listed = output([program, "--list", "--format=terse"], folder).splitlines()
            tests += [Test(program, folder, name.removesuffix(": test")) for name in listed if LEFT_OUT not in name]
    return tests


def catchers(copy: Path, names: dict[int, str], targets: list[str]) -> list[str | None]:
    """For each numbered fault, the quickest test of these cargo `targets` that fails with it."""
    tests = built_tests(copy, targets)

    def survey(index: int, test: Test) -> tuple[float, Test, set[int]]:
        reached, start = copy.parent / f"reached-{index}", time.monotonic()
        reached.write_text("")
        if not test.passes(600, REACHED=str(reached)):
            sys.exit(f"{test.name} fails with no fault put in")
        return time.monotonic() - start, test, set(map(int, reached.read_text().split()))

    def catcher(number: int) -> str | None:
        spent = 0.0
        for seconds, test, reached in surveyed:
            is_due = number in reached and (spent := spent + seconds) < BUDGET
            if is_due and not test.passes(5 + 10 * seconds, MUTANT=str(number)):
                return test.name
        print(f"missed {names[number]}", flush=True)
        return None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        surveyed = sorted(pool.map(survey, range(len(tests)), tests), key=lambda found: found[0])
        return list(pool.map(catcher, names))
