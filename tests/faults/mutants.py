"""Runs cargo-mutants on a seeded random sample of the numerical cores.

    python3 tests/faults/mutants.py CORE [SEED]

CORE is `oracle` or `solver`. Its sample meets the unit tests first, which build in seconds, and the
survivors meet the other tests. It needs cargo-mutants and cargo-nextest.
"""

import math
import random
import re
import subprocess
import sys
from pathlib import Path

from inject import ROOT, fresh_copy

# Of all the mutants. It gives the two cores over 150 that compile.
SHARE = 0.05
CORES = {
    "oracle": ["--package", "drmood-oracle"],
    "solver": [
        "--package",
        "drmood",
        "--no-default-features",
        "--features",
        "harness",
        "--file",
        "src/scheme/**/*.rs",
        "--file",
        "src/systems/**/*.rs",
        "--file",
        "src/real/*",
    ],
}
OTHER_TESTS = {"oracle": ["--test=oracle"], "solver": ["--test=specs", "--test=properties"]}
RUN = ["--test-tool", "nextest", "--profile", "faults", "--timeout", "600", "--cargo-test-arg=--profile=mutants"]


def escaped(name: str) -> str:
    """A name as a literal in Rust's regular expressions."""
    return re.sub(r"[^\w :]", lambda match: f"\\x{{{ord(match[0]):x}}}", name)


def outcomes(core: str, copy: Path, names: list[str], targets: list[str], stage: str) -> dict[str, list[str]]:
    """Those of the named mutants that these test targets miss, and those that do not compile."""
    output = copy.parent / stage
    output.mkdir(exist_ok=True)
    chosen = ["--re", f"^({'|'.join(map(escaped, names))})$", *(f"--cargo-arg={target}" for target in targets)]
    command = ["cargo", "mutants", *CORES[core], *RUN, *chosen, "--in-place", "--output", str(output)]
    run = subprocess.run(command, cwd=copy, check=False)
    # The other statuses mean that the tests could not be run, or fail without a mutant.
    if run.returncode not in (0, 2, 3):
        sys.exit(run.returncode)
    listed = {
        kind: (output / "mutants.out" / f"{kind}.txt").read_text().splitlines() for kind in ("missed", "unviable")
    }
    return {kind: [name for name in found if name in names] for kind, found in listed.items()}


def main(core: str, seed: str = "1") -> None:
    listing = subprocess.run(
        ["cargo", "mutants", "--list", *CORES[core]], cwd=ROOT, check=True, capture_output=True, text=True
    )
    every = listing.stdout.splitlines()
    sample = random.Random(int(seed)).sample(every, math.ceil(SHARE * len(every)))
    print(f"{len(sample)} of {len(every)} mutants", flush=True)
    copy = fresh_copy(core)
    first = outcomes(core, copy, sample, ["--lib"], "unit")
    missed = first["missed"] and outcomes(core, copy, first["missed"], OTHER_TESTS[core], "other")["missed"]
    viable = len(sample) - len(first["unviable"])
    print(*missed, f"{viable - len(missed)} of {viable} caught", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
