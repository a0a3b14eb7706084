"""Exact solutions of Riemann problems."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._convert import Array, line, numbers, text

System = str | os.PathLike[str] | Mapping[str, Any]
State = ArrayLike | Mapping[str, float]
Viscosity = str | Sequence[Sequence[float | str]] | Array


@dataclass(frozen=True, eq=False)
class Wave:
    """One wave. Families count from 1, and `speeds` are those of its left and right edges."""

    family: int
    kind: Literal["shock", "rarefaction", "contact"]
    speeds: tuple[float, float]
    left: Array
    right: Array


class Solution:
    """A certified solution of a jump at x = 0. `residual` is the largest defect that its certificate found."""

    def __init__(self, core: _core.Solution) -> None:
        self._core = core
        self.variables: tuple[str, ...] = tuple(core.variables)
        self.left: Array = np.array(core.data[0])
        self.right: Array = np.array(core.data[1])
        self.residual: float = core.residual
        self.waves: list[Wave] = [
            Wave(family, kind, (speeds[0], speeds[1]), np.array(left), np.array(right))
            for family, kind, speeds, left, right in core.waves
        ]

    def __repr__(self) -> str:
        return f"<Solution with the waves [{', '.join(f'{wave.family}-{wave.kind}' for wave in self.waves)}]>"

    def sample(self, xi: ArrayLike) -> Array:
        """The state at each x/t, along one more axis. On a jump it is the state to the right."""
        speeds = numbers(xi, "xi", infinite=True)
        return self._core.sample(speeds.ravel()).reshape(*speeds.shape, len(self.variables))

    def averages(self, edges: ArrayLike, t: float) -> Array:
        """The average over each cell between these rising edges at the time `t`, a row for each."""
        places, time = line(edges, "edges"), numbers(t, "t")
        if len(places) < 2 or not (places[1:] > places[:-1]).all():
            raise ValueError("edges must be at least two places, from left to right")
        if time.ndim or not time > 0:
            raise ValueError(f"t must be a positive number, not {t}")
        with np.errstate(over="ignore"):
            speeds = numbers(places / time, "edges / t")
        return self._core.averages(speeds).reshape(-1, len(self.variables))


def head(system: System, law: tuple[str | None, Viscosity | float | None], parameters: Mapping[str, float]) -> str:
    """The keys of a case that choose its system. The `law` is a path and a viscosity."""
    path, viscosity = law
    if isinstance(viscosity, int | float):
        # A typed system may have a parameter of this name.
        parameters, viscosity = {**parameters, "viscosity": viscosity}, None
    keys = {"system": system, "parameters": parameters or None, "path": path, "viscosity": viscosity}
    return text({key: value for key, value in keys.items() if value is not None})


def _solutions(
    system: System,
    states: tuple[State, State],
    law: tuple[str | None, Viscosity | float | None],
    parameters: Mapping[str, float],
    every: bool,
) -> list[Solution]:
    def plain(state: State, name: str) -> list[float] | list[tuple[str, float]]:
        if isinstance(state, Mapping):
            return list(zip(map(str, state), line(list(state.values()), name).tolist(), strict=True))
        return [float(value) for value in line(np.atleast_1d(numbers(state, name)), name)]

    sides = [plain(states[0], "left"), plain(states[1], "right")]
    return [Solution(found) for found in _core.riemann(head(system, law, parameters), sides, every)]


def solve(
    system: System,
    left: State,
    right: State,
    *,
    path: str | None = None,
    viscosity: Viscosity | float | None = None,
    **parameters: float,
) -> Solution:
    """The exact solution between two states.

    `system` is a built-in name, a typed system as a dict, or its file. A state lists the variables, or
    maps names that determine it to their values. `viscosity` takes the place of `path`: it is "identity",
    or a matrix of numbers and formulas. The other keywords are the system's parameters.
    """
    return _solutions(system, (left, right), (path, viscosity), parameters, every=False)[0]


def solve_all(
    system: System,
    left: State,
    right: State,
    *,
    path: str | None = None,
    viscosity: Viscosity | float | None = None,
    **parameters: float,
) -> list[Solution]:
    """Every solution that is found, that of `solve` first."""
    return _solutions(system, (left, right), (path, viscosity), parameters, every=True)
