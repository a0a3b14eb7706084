"""Puts the paper's misprints and omissions into a copy of the tree, and expects red tests from each.

    python3 tests/faults/inject.py

It exits with 1 if a fault goes unseen or no longer fits the code.
"""

import sys

from switches import write
from trials import ROOT, catchers, fresh_copy

# For each fault its edits: a file, the expression to find, and the one that replaces it.
FAULTS = {
    "rusanov-without-its-half": [
        (
            "scheme/src/fluctuation.rs",
            "EdgeFlux { outgoing: (central + product) * 0.5, incoming: (central - product) * 0.5 }",
            (
                "let extra = Vector(system.flux(right.0)) - Vector(system.flux(left.0)) + product;"
                "EdgeFlux { outgoing: (central + product + extra) * 0.5, incoming: (central - product - extra) * 0.5 }"
            ),
        )
    ],
    "volume-term-added": [("scheme/src/mood/predictor.rs", "(early + late) * 0.25", "(early + late) * -0.25")],
    "second-time-derivative-sign": [("scheme/src/mood/predictor.rs", "[dt.0, dxt.0]", "[(dt * -1.0).0, dxt.0]")],
    "border-path-ends-in-the-cell": [
        (
            "scheme/src/step/corrector.rs",
            "border.absorb(system, &fluxes[side], time, share)",
            (
                "let (trace, cell) = (border.trace(time, share), patch.cells[side * (patch.cells.len() - 1)]);"
                "let [left, right] = [[trace, cell], [cell, trace]][side];"
                "let parts = crate::fluctuation::fluctuations(system, Fluctuation::Roe, [left.0, right.0]);"
                "let [minus, plus] = parts.map(crate::real::Vector);"
                "let mut flux = fluxes[side];"
                "(flux.outgoing, flux.incoming) = (flux.outgoing + minus + plus, flux.incoming - minus - plus);"
                "border.absorb(system, &flux, time, share)"
            ),
        )
    ],
    "no-rule-for-neighbours": [
        ("scheme/src/reconstruction/substep.rs", "self.beaten[loser] = true", "self.beaten[loser] = false"),
        ("scheme/src/reconstruction/substep.rs", "RIVALRY * steepest", "0.0"),
    ],
    "dmp-as-the-default-detector": [
        ("scheme/src/step/sequence.rs", "if predictor.is_dr { Detector::Roughness } else { detector }", "Detector::Dmp")
    ],
    "no-shortest-sub-step": [("scheme/src/reconstruction/substep.rs", "arrival / SHORTEST_SHARE", "arrival / 1e-14")],
    "no-entropy-fix": [("scheme/src/fluctuation.rs", "spread.larger(own.abs())", "own.abs()")],
    "wrong-path": [("scheme/src/systems/modified_shallow_water.rs", "left[1] * depth", "right[1] * depth")],
    "d-from-the-discharge": [
        (
            "scheme/src/reconstruction/marking.rs",
            "place_jump(left.dot(weights), average.dot(weights), right.dot(weights))",
            "place_jump(left.0[1 % N], average.0[1 % N], right.0[1 % N])",
        )
    ],
}
TARGETS = ["--test", "scheme_units", "--test", "solves", "--test", "specs", "--test", "properties"]


def main() -> int:
    copy = fresh_copy("solver")
    write(ROOT, copy, set(), [])
    for number, edits in enumerate(FAULTS.values()):
        for name, old, new in edits:
            text = (copy / name).read_text()
            if text.count(old) != 1:
                sys.exit(f"{name} has {text.count(old)} places with: {old}")
            switched = f"(if drmood_oracle::mutant({number}) {{ {new} }} else {{ {old} }})"
            (copy / name).write_text(text.replace(old, switched))
    tests = catchers(copy, dict(enumerate(FAULTS)), TARGETS)
    for name, test in zip(FAULTS, tests, strict=True):
        print(f"{name}: {f'caught by {test}' if test else 'UNSEEN'}")
    return int(not all(tests))


if __name__ == "__main__":
    sys.exit(main())
