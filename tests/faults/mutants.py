"""Puts a seeded random sample of mutants of the oracle, the scheme and the judge to the tests.

    python3 tests/faults/mutants.py [SEED]

It needs cargo-mutants, which lists the mutants. Each meets the tests that call its function, the
quickest first.
"""

import json
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from inject import ROOT, fresh_copy
from switches import Mutant, build_in, switchable

COUNT = 200
CORES = {"oracle": "oracle/src/", "scheme": "src/scheme/", "judge": "src/judge/"}
# The seconds of tests that one mutant meets. A limit can only lower the share that is caught.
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
        command, quiet = [self.program, "--exact", self.name], subprocess.DEVNULL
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


def sample(seed: int) -> list[Mutant]:
    """Twice as many as are needed, since some do not compile."""
    files = [f"--file={folder}**/*.rs" for folder in CORES.values()]
    every = json.loads(output(["cargo", "mutants", "--list", "--json", "--workspace", *files], ROOT))
    drawn = [switchable(ROOT, *item) for item in enumerate(random.Random(seed).sample(every, 2 * COUNT))]
    print(f"{len(every)} mutants; {drawn.count(None)} of the {len(drawn)} drawn cannot be switched", flush=True)
    return [mutant for mutant in drawn if mutant]


def built_tests(copy: Path) -> list[Test]:
    tests = []
    for line in output(["cargo", "test", "--no-run", "--message-format=json"], copy).splitlines():
        built = json.loads(line)
        if built.get("executable") and built["profile"]["test"]:
            program, folder = built["executable"], Path(built["manifest_path"]).parent
            listed = output([program, "--list", "--format=terse"], folder).splitlines()
            tests += [Test(program, folder, name.removesuffix(": test")) for name in listed if LEFT_OUT not in name]
    return tests


def main(seed: str = "1") -> None:
    copy = fresh_copy("mutants")
    mutants = build_in(ROOT, copy, sample(int(seed)), COUNT)
    tests = built_tests(copy)

    def survey(index: int, test: Test) -> tuple[float, Test, set[int]]:
        reached, start = copy.parent / f"reached-{index}", time.monotonic()
        reached.write_text("")
        if not test.passes(600, REACHED=str(reached)):
            print(f"{test.name} fails with no mutant, and is left out", flush=True)
            reached.write_text("")
        return time.monotonic() - start, test, set(map(int, reached.read_text().split()))

    def is_caught(mutant: Mutant) -> bool:
        spent = 0.0
        for seconds, test, reached in surveyed:
            is_due = mutant.number in reached and (spent := spent + seconds) < BUDGET
            if is_due and not test.passes(5 + 10 * seconds, MUTANT=str(mutant.number)):
                return True
        print(f"missed {mutant.number}: {mutant.name}", flush=True)
        return False

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        surveyed = sorted(pool.map(survey, range(len(tests)), tests), key=lambda found: found[0])
        caught = list(pool.map(is_caught, mutants))
    for core, folder in CORES.items():
        own = [is_red for mutant, is_red in zip(mutants, caught, strict=True) if mutant.file.startswith(folder)]
        print(f"{core}: {sum(own)} of {len(own)} caught")


if __name__ == "__main__":
    main(*sys.argv[1:])
