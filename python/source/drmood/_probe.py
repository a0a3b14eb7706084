"""Property testing for a solver."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import _core
from ._cases import Case
from ._judge import Column, Path, Solver, _columns, _copied
from ._riemann import System, Viscosity, head


@dataclass(frozen=True)
class Property:
    """One property. If it failed, `case` is the YAML of the smallest problem that does, and `reason` says how."""

    name: str
    passed: bool
    trials: int
    undecided: int
    reason: str | None
    case: str | None
    cause: str | None


class Findings:
    """What a probe found. It is true if every property holds, and prints as `drmood probe` does."""

    def __init__(self, found: tuple[str, str]) -> None:
        self._text = found[0]
        #: All that `drmood probe --json` gives.
        self.details: dict[str, Any] = json.loads(found[1])
        self.passed: bool = self.details["passed"]
        self.properties: list[Property] = [Property(**entry) for entry in self.details["properties"]]

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def __repr__(self) -> str:
        return f"<Findings {str(self).splitlines()[-1]}>"


def probe(
    system: System,
    solver: Solver,
    *,
    ends: Sequence[str] = ("open",),
    sources: Sequence[str] = (),
    order: float | None = None,
    budget: float = 90,
    rounds: int = 8,
    seed: int = 1,
    save: Path | None = None,
    columns: Sequence[str] | None = None,
    path: str | None = None,
    viscosity: Viscosity | float | None = None,
    **parameters: float,
) -> Findings:
    """Generates problems for `solver`, and finds the smallest on which it is wrong, as `drmood probe` does.

    An exception in the solver is a finding. Other keywords are the system's parameters.
    """
    if not callable(solver):
        raise ValueError(f"the solver must be a function of a problem, not {solver!r}")  # noqa: TRY004
    if min(rounds - 1, seed) < 0:
        raise ValueError("rounds must be positive, and the seed must not be negative")

    def solve(core: _core.Case, cells: int) -> list[Column]:
        problem = Case(core).problem(cells)
        return _columns(problem.case, (problem.x.copy(), _copied(solver(problem))), columns, "its result")

    # A saved case must find the system's file from its own folder.
    chosen = os.path.abspath(system) if isinstance(system, str | os.PathLike) and os.path.isfile(system) else system
    kinds = ends.split(",") if isinstance(ends, str) else list(ends)
    options = {"ends": kinds, "order": order, "budget": budget, "rounds": rounds, "seed": seed, "save": save}
    options["sources"] = sources.split(",") if isinstance(sources, str) else list(sources)
    return Findings(_core.probe(head(chosen, (path, viscosity), parameters), solve, options))
