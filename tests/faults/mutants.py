"""Runs cargo-mutants on a seeded random sample of the numerical cores.

    python3 tests/faults/mutants.py CORE [COUNT [SEED]]

CORE is `oracle` or `solver`, and runs that core's part of one sample drawn from both. It needs
cargo-mutants and cargo-nextest. The results are in `target/faults-CORE/mutants.out`.
"""

import random
import re
import subprocess
import sys

from inject import ROOT, fresh_copy

CORES = {
    "oracle": ["--package", "drmood-oracle"],
    "solver": ["--package", "drmood", "--no-default-features", "--features", "harness",
               "--file", "src/scheme/*", "--file", "src/system/*", "--file", "src/real/*",
               "--cargo-arg=--lib", "--cargo-arg=--test=specs", "--cargo-arg=--test=properties"],
}
RUN = ["--test-tool", "nextest", "--profile", "faults", "--timeout", "400", "--cargo-test-arg=--profile=faults"]


def main(core: str, count: str = "150", seed: str = "1") -> None:
    def listed(core: str) -> list[str]:
        command = ["cargo", "mutants", "--list", *CORES[core]]
        return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.splitlines()

    every = [(own, name) for own in CORES for name in listed(own)]
    sample = random.Random(int(seed)).sample(every, int(count))
    print(f"{len(sample)} of {len(every)} mutants", flush=True)
    names = "|".join(escaped(name) for own, name in sample if own == core)
    copy = fresh_copy(core)
    command = ["cargo", "mutants", *CORES[core], *RUN, "--re", f"^({names})$", "--in-place", "--output", copy.parent]
    subprocess.run(command, cwd=copy)


def escaped(name: str) -> str:
    """A name as a literal in Rust's regular expressions."""
    return re.sub(r"[^\w :]", lambda match: f"\\x{{{ord(match[0]):x}}}", name)


if __name__ == "__main__":
    main(*sys.argv[1:])
