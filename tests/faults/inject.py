"""Puts each of the paper's misprints and omissions into a copy of the tree, and expects red tests.

    python3 tests/faults/inject.py [NAME...]

It needs cargo-nextest, and exits with 1 if a fault goes unseen or no longer fits the code.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# For each fault its edits: a file under src, the text to find, and what replaces it.
FAULTS = {
    "rusanov-without-its-half": [
        (
            "scheme/fluctuation.rs",
            "EdgeFlux { outgoing: (central + product) * 0.5, incoming: (central - product) * 0.5 }",
            (
                "let extra = Vector(system.flux(right.0)) - Vector(system.flux(left.0)) + product;"
                "EdgeFlux { outgoing: (central + product + extra) * 0.5, incoming: (central - product - extra) * 0.5 }"
            ),
        )
    ],
    "volume-term-added": [("scheme/mood/predictor.rs", "(early + late) * 0.25", "(early + late) * -0.25")],
    "second-time-derivative-sign": [("scheme/mood/predictor.rs", "moving(u, dt)", "moving(u, dt * -1.0)")],
    "border-path-ends-in-the-cell": [
        (
            "scheme/step/corrector.rs",
            "if tracked.is_some() {\n                volumes.collide",
            (
                "let mut twice = [patch.cells[0], patch.cells[patch.cells.len() - 1]];"
                "for side in 0..2 { twice[side] = borders[side].map_or(State::ZERO, |border| {"
                " let pair = [[border.trace(time, share), twice[0]], [twice[1], border.trace(time, share)]][side];"
                " let [minus, plus] = Fluctuation::Roe.between(system, pair[0].0, pair[1].0);"
                " crate::real::Vector(minus) + crate::real::Vector(plus) }); }"
                "let mut fluxes = fluxes;"
                "fluxes[0].outgoing = fluxes[0].outgoing + twice[0]; fluxes[1].incoming = fluxes[1].incoming - twice[1];"
                "if tracked.is_some() { volumes.collide"
            ),
        )
    ],
    "no-rule-for-neighbours": [
        ("scheme/reconstruction/substep.rs", "self.beaten[loser] = true", "self.beaten[loser] = false"),
        ("scheme/reconstruction/substep.rs", "RIVALRY: f64 = 0.8", "RIVALRY: f64 = 0.0"),
    ],
    "dmp-as-the-default-detector": [
        ("scheme/step/sequence.rs", "else { self.rules.settings.detector }", "else { Detector::Dmp }")
    ],
    "no-shortest-sub-step": [
        ("scheme/reconstruction/substep.rs", "SHORTEST_SHARE: f64 = 0.25", "SHORTEST_SHARE: f64 = 1e-14")
    ],
    "no-entropy-fix": [("scheme/fluctuation.rs", "spread.larger(own.abs())", "(spread * 0.0).larger(own.abs())")],
    "wrong-path": [("systems/modified_shallow_water.rs", "left[1] * depth", "right[1] * depth")],
    "d-from-the-discharge": [
        (
            "scheme/reconstruction/marking.rs",
            "place_jump(left.dot(weights), average.dot(weights), right.dot(weights))",
            "{ let _ = weights; place_jump(left.0[1], average.0[1], right.0[1]) }",
        )
    ],
}

TESTS = [
    "cargo",
    "nextest",
    "run",
    "--cargo-profile",
    "faults",
    "--profile",
    "faults",
    "--run-ignored",
    "all",
    "--package",
    "drmood",
    "--no-default-features",
    "--features",
    "harness",
    "--test",
    "specs",
    "--test",
    "properties",
]
TESTS_FAILED = 100


def first_failure(copy: Path, edits: list[tuple[str, str, str]]) -> str | None:
    """The first test that fails with these edits in place."""
    originals = {copy / "src" / name: (copy / "src" / name).read_text() for name, _, _ in edits}
    for name, old, new in edits:
        text = (copy / "src" / name).read_text()
        if text.count(old) != 1:
            sys.exit(f"src/{name} has {text.count(old)} places with: {old}")
        (copy / "src" / name).write_text(text.replace(old, new))
    run = subprocess.run(TESTS, cwd=copy, check=False, capture_output=True, text=True)
    for path, text in originals.items():
        path.write_text(text)
    if run.returncode not in (0, TESTS_FAILED):
        sys.exit(run.stderr)
    failure = re.search(r"(?:FAIL|TIMEOUT) \[.*?\] (?:\(.*?\) )?(.*)", run.stderr)
    return failure and failure[1]


def fresh_copy(name: str) -> Path:
    """A copy of the tree to put faults in. Its build folder is kept from run to run."""
    copy = ROOT / "target" / f"faults-{name}" / "tree"
    skipped = shutil.ignore_patterns("target", ".git", "grown")
    shutil.copytree(ROOT, copy, ignore=skipped, copy_function=shutil.copy, dirs_exist_ok=True)
    return copy


def main() -> int:
    copy = fresh_copy("solver")
    if failure := first_failure(copy, []):
        sys.exit(f"{failure} fails with no fault put in")
    unseen = 0
    for name in sys.argv[1:] or FAULTS:
        failure = first_failure(copy, FAULTS[name])
        print(f"{name}: {f'caught by {failure}' if failure else 'UNSEEN'}", flush=True)
        unseen += not failure
    return int(unseen > 0)


if __name__ == "__main__":
    sys.exit(main())
