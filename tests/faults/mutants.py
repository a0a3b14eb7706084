"""Runs cargo-mutants on a seeded random sample of the numerical cores.

    python3 tests/faults/mutants.py [COUNT [SEED]]

It needs cargo-mutants and cargo-nextest. The results are in mutants.out.oracle and mutants.out.solver.
"""

import random
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CORES = {
    "oracle": ["--package", "drmood-oracle"],
    "solver": ["--package", "drmood", "--no-default-features", "--features", "harness",
               "--file", "src/scheme/*", "--file", "src/system/*", "--file", "src/real/*",
               "--cargo-arg=--lib", "--cargo-arg=--test=specs", "--cargo-arg=--test=properties"],
}
RUN = ["--test-tool", "nextest", "--profile", "faults", "--timeout", "400", "--cargo-test-arg=--profile=faults"]


def main(count: str = "150", seed: str = "1") -> None:
    def listed(core: str) -> list[str]:
        command = ["cargo", "mutants", "--list", *CORES[core]]
        return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.splitlines()

    every = [(core, name) for core in CORES for name in listed(core)]
    sample = random.Random(int(seed)).sample(every, int(count))
    print(f"{len(sample)} of {len(every)} mutants", flush=True)
    runs = []
    for core, flags in CORES.items():
        names = "|".join(escaped(name) for own, name in sample if own == core)
        runs.append(subprocess.Popen(["cargo", "mutants", *flags, *RUN, "--re", f"^({names})$", "--output", f"mutants.out.{core}"], cwd=ROOT))
    for run in runs:
        run.wait()


def escaped(name: str) -> str:
    """A name as a literal in Rust's regular expressions."""
    return re.sub(r"[^\w :]", lambda match: f"\\x{{{ord(match[0]):x}}}", name)


if __name__ == "__main__":
    main(*sys.argv[1:])
