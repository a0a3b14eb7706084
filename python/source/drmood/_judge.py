"""The judge, for results and for solvers."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._cases import Case, CaseLike, Problem, cases, load, warn
from ._convert import Array, line, numbers, options

Path = str | os.PathLike[str]
States = ArrayLike | Mapping[str, ArrayLike]
Result = Path | tuple[ArrayLike, States]
Solver = Callable[[Problem], States]
Column = tuple[str, Array, bool]


class Report:
    """What the judge found. It is true if all holds, and prints as `drmood check` does."""

    def __init__(self, findings: tuple[bool, str, str, _core.Figure]) -> None:
        self.passed, self._text, found, self._figure = findings
        #: All that `drmood check --json` gives.
        self.details: dict[str, Any] = json.loads(found)
        self.verdict: Literal["exact", "converging", "wrong-limit", "inconclusive"] = self.details["verdict"]
        self.reason: str = self.details["reason"]
        self.cause: str | None = self.details["cause"]
        self.well_balanced: bool | None = self.details["well_balanced"]
        #: For each mesh from coarse to fine: `cells`, and `l1`, `l2`, `linf` and `order` by variable.
        self.runs: list[dict[str, Any]] = self.details["runs"]
        warn(self.details["warnings"])

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def __repr__(self) -> str:
        return f"<Report {self.verdict}: {self.reason}>"

    def plot(
        self, path: Path, *, size: str | None = None, dpi: float | None = None, panels: Sequence[str] = ()
    ) -> None:
        """Writes the figure of `drmood check --plot`, as PDF, SVG or PNG. A `size` is such as "7x4" or "8.5cm"."""
        self._figure.plot(path, size, dpi, panels.split(",") if isinstance(panels, str) else list(panels))


def _column(name: str, values: ArrayLike, where: str) -> Column:
    return (
        name,
        line(values, f"{where}: {name}"),
        np.asarray(values).dtype.itemsize < 8 and np.asarray(values).dtype.kind == "f",
    )


def _columns(case: Case, result: tuple[ArrayLike, States], names: Sequence[str] | None, where: str) -> list[Column]:
    """A result's places and its values, each with its name."""
    if not isinstance(result, tuple | list) or len(result) != 2:
        raise ValueError(f"{where} must be a file, or a pair (x, u)")
    x, u = result
    places = _column("x", x, where)
    if isinstance(u, Mapping):
        return [places, *(_column(str(name), values, where) for name, values in u.items())]
    shape, cells = numbers(u, f"{where}: u").shape, (len(places[1]), len(places[1]) - 1)
    table = np.asarray(u).reshape(-1, 1) if len(shape) == 1 else np.asarray(u)
    if table.ndim == 2 and table.shape[0] not in cells:
        table = table.T
    if table.ndim != 2 or table.shape[0] not in cells:
        raise ValueError(f"{where}: x has {cells[0]} values, and u has the shape {shape}")
    # A bed may be left out, and the first variable may stand alone.
    widths = {1, len(case.variables), 2 if case.system == "shallow-water-with-bed" else 1}
    if names is None and table.shape[1] in widths:
        names = case.variables[: table.shape[1]]
    if names is None or len(names) != table.shape[1]:
        expected = ", ".join(names or case.variables)
        raise ValueError(f"{where}: u has {table.shape[1]} columns, and not {expected}; `columns` names others")
    return [places, *(_column(name, values, where) for name, values in zip(names, table.T, strict=True))]


def _report(case: Case, results: Iterable[Result], columns: Sequence[str] | None, **chosen: object) -> Report:
    if isinstance(results, str | os.PathLike):
        results = [results]
    names = columns.split(",") if isinstance(columns, str) else columns
    values = None if names is None else [name for name in names if name != "x"]
    given: list[Path | list[Column]] = [
        result if isinstance(result, str | os.PathLike) else _columns(case, result, values, f"result {number}")
        for number, result in enumerate(results, 1)
    ]
    return Report(case._core.check(options(columns=names, **chosen), given))


def check(
    case: CaseLike,
    results: Iterable[Result],
    *,
    columns: Sequence[str] | None = None,
    along: Literal["x", "y", "z"] | None = None,
    window: tuple[float, float] | None = None,
    time: float | None = None,
    points: bool | None = None,
    min_order: float | None = None,
    max_work: float | None = None,
) -> Report:
    """Judges a solver by its results, one for each mesh.

    A result is a file, or a pair `(x, u)` of cell centres or edges and of values. `u` has a column for
    each variable, or those that `columns` names, or is a dict of named columns. `points` says whether
    the values are point values or cell averages; by default it is whichever fits clearly better.
    `along` is the direction of the problem in a file of a 2-D or 3-D mesh, and `window` the part of the
    domain that is judged.
    """
    reading = {"along": along, "window": window, "time": time, "points": points}
    return _report(load(case), results, columns, min_order=min_order, max_work=max_work, **reading)


def verify(
    case: CaseLike, solver: Solver, cells: Iterable[int] | None = None, *, columns: Sequence[str] | None = None
) -> Report:
    """Runs `solver` on each mesh, and judges what it returns. Its exceptions pass through as they are.

    It must converge, and meet the other expectations of a case that is not built in.
    """
    loaded = load(case)
    problems = [loaded.problem(count) for count in (loaded.cells if cells is None else cells)]
    results = [(problem.x.copy(), _copied(solver(problem))) for problem in problems]
    return _report(loaded, results, columns, expect=True)


def _copied(states: States | None) -> States:
    """A solver may use its arrays again."""
    if states is None:
        raise ValueError("the solver returned None, and not its cell averages at the final time")
    if isinstance(states, Mapping):
        return {name: np.array(values, subok=True) for name, values in states.items()}
    return np.array(states, subok=True)


def pytest_cases(
    solver: Solver,
    system: str,
    *,
    ends: Sequence[str] = ("open",),
    dry_land: bool = False,
    sources: bool = False,
    paths: Sequence[Path] = (),
    columns: Sequence[str] | None = None,
) -> Callable[[Case], None]:
    """A pytest test of `solver` on each case of a system. Assign it to a name that starts with `test`.

    Cases come from `paths`, or from the built-in suite. Those are left out that have other kinds of
    `ends` than the solver knows, or dry land or `sources` unless it handles those.
    """
    import pytest

    def suits(case: Case) -> bool:
        has_known_ends = set(case.ends) <= ({ends} if isinstance(ends, str) else set(ends))
        is_handled = (dry_land or not case.has_dry_land) and (sources or not case.has_source)
        return case.system == system and case._is_for_solvers and has_known_ends and is_handled

    chosen = [case for case in cases(*paths) if suits(case)]
    if not chosen:
        raise ValueError(f"no case is for the system {system!r} with such ends; `drmood list` names them all")

    @pytest.mark.parametrize("case", chosen, ids=[case.origin.removeprefix("builtin:") for case in chosen])
    def test(case: Case) -> None:
        report = verify(case, solver, columns=columns)
        if not report:
            pytest.fail(str(report), pytrace=False)

    return test
