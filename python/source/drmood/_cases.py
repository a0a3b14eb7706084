"""Cases, their references, and our solver on them."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._convert import Array, line, options, text


class Case:
    """A problem with its meshes. Get one from `load` or `cases`."""

    def __init__(self, core: _core.Case) -> None:
        found = core.describe()
        self._core = core
        self.name: str = found["name"]
        self.origin: str = found["origin"]
        self.system: str = found["system"]
        self.variables: tuple[str, ...] = tuple(found["variables"])
        self.parameters: dict[str, float] = dict(found["parameters"])
        self.path: str | None = found["path"]
        #: The rows of the matrix that takes the place of the path, each entry a formula of the state.
        self.viscosity: list[list[str]] | None = found["viscosity"]
        self.domain: tuple[float, float] = tuple(found["domain"])
        self.time: float = found["time"]
        #: The meshes that a solver under test is run on.
        self.cells: list[int] = found["cells"]
        #: For the left end and the right: "open", "wall", "periodic" or "held".
        self.ends: tuple[str, str] = tuple(found["ends"])
        self.has_dry_land: bool = found["has_dry_land"]
        self.has_source: bool = found["has_source"]
        #: The law and its coefficient, as in ("manning", "0.03").
        self.friction: tuple[str, str] | None = found["friction"]
        self.rain: str | None = found["rain"]
        self._is_for_solvers: bool = found["is_for_solvers"]
        warn(found["warnings"])

    def __repr__(self) -> str:
        return f"<Case {self.name!r} of {self.system}>"

    def problem(self, cells: int) -> "Problem":
        """The initial value problem on so many equal cells."""
        x, initial = self._shaped(self._core.initial(options(cells=cells)))
        return Problem(self, x, (self.domain[1] - self.domain[0]) / len(x), initial, self.time, dict(self.parameters))

    def forcing(self, language: str = "python") -> str:
        """The code of a manufactured solution and its source, as from `drmood forcing`."""
        return self._core.forcing(language)

    def _shaped(self, values: tuple[Array, Array, list[str]]) -> tuple[Array, Array]:
        x, states, doubts = values
        warn(doubts)
        return x, states.reshape(len(x), len(self.variables))


@dataclass(frozen=True, eq=False)
class Problem:
    """What a solver under test is given. `initial` has a row of cell averages for each centre in `x`."""

    case: Case
    x: Array
    dx: float
    initial: Array
    time: float
    parameters: dict[str, float]

    def held(self, side: int, t: float, inner: ArrayLike) -> dict[str, float]:
        """The variables that end 0 or 1 holds at the time `t`, beside the state of its last cell."""
        if side not in (0, 1):
            raise ValueError(f"side must be 0 or 1, not {side}")
        values = self.case._core.held(side, t, line(inner, "inner").tolist())
        return {name: value for name, value in zip(self.case.variables, values, strict=False) if value is not None}

    def source(self, states: ArrayLike, t: float, x: ArrayLike | None = None) -> Array:
        """The right side of the equations at the time `t`, for a row of `states` at each cell centre or each `x`."""
        places, values = self.x if x is None else line(x, "x"), np.asarray(states, dtype=np.float64)
        shape = (len(places), len(self.case.variables))
        if values.shape != shape:
            raise ValueError(f"states must have the shape {shape}, not {values.shape}")
        return np.array(self.case._core.source(values.ravel().tolist(), places.tolist(), t)).reshape(shape)


CaseLike = Case | str | os.PathLike[str] | Mapping[str, Any]


def warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=4)


def cases(*paths: str | os.PathLike[str]) -> list[Case]:
    """The cases in these files and folders, or parts of the built-in suite such as "toro". By default, all of that."""
    return [Case(core) for path in paths or ["builtin:"] for core in _core.load(path)]


def load(case: CaseLike) -> Case:
    """One case: a file, a built-in name such as "paper/modified-1", or a dict with the keys of a case file."""
    if isinstance(case, Case):
        return case
    if isinstance(case, Mapping):
        return Case(_core.parse(text(case)))
    if not isinstance(case, str | os.PathLike):
        raise ValueError(f"a case is a path, a built-in name or a dict, not {case!r}")  # noqa: TRY004
    found = cases(case)
    if len(found) > 1:
        raise ValueError(f"{case}: expected one case, and this is a folder of {len(found)}")
    return found[0]


def run(
    case: CaseLike,
    cells: int | None = None,
    *,
    method: str | None = None,
    order: int | None = None,
    time: float | None = None,
    cfl: float | None = None,
    detector: str | None = None,
    marking: str | None = None,
    fluctuation: str | None = None,
    threads: int = 1,
    max_work: float | None = None,
) -> tuple[Array, Array]:
    """The cell centres and our solver's cell averages, as from `drmood run` with these flags."""
    loaded = load(case)
    scheme = {"method": method, "order": order, "cfl": cfl, "detector": detector, "marking": marking}
    chosen = options(cells=cells, time=time, fluctuation=fluctuation, threads=threads, max_work=max_work, **scheme)
    return loaded._shaped(loaded._core.run(chosen))


def exact(
    case: CaseLike,
    cells: int | None = None,
    *,
    time: float | None = None,
    points: bool = False,
    x: ArrayLike | None = None,
    max_work: float | None = None,
) -> tuple[Array, Array]:
    """The cell centres and the reference's cell averages. With `points` or `x`, its values at the centres or there."""
    if x is not None and cells is not None:
        raise ValueError("give either cells or x, not both")
    loaded, places = load(case), None if x is None else line(np.atleast_1d(x), "x")
    chosen = options(cells=cells, time=time, points=bool(points), max_work=max_work)
    return loaded._shaped(loaded._core.exact(chosen, places))
