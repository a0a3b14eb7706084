"""A shallow water scheme in NumPy, taken to a verdict and a figure.

python numpy_scheme.py      # judges it on a dam break, and writes dam-break.pdf
pytest numpy_scheme.py      # puts it to every built-in case that it can run
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import drmood

Array = NDArray[np.float64]


def rusanov(problem: drmood.Problem) -> Array:
    """Rusanov's first-order scheme for h and q, between open ends."""
    g, u, t = problem.parameters["g"], problem.initial, 0.0
    while t < problem.time:
        cells = np.pad(u, ((1, 1), (0, 0)), mode="edge")
        h, q = cells.T
        flux = np.stack([q, q * q / h + 0.5 * g * h * h], axis=1)
        speed = np.abs(q / h) + np.sqrt(g * h)
        viscosity = np.maximum(speed[:-1], speed[1:])[:, None]
        edges = 0.5 * (flux[:-1] + flux[1:] - viscosity * np.diff(cells, axis=0))
        dt = min(0.9 * problem.dx / speed.max(), problem.time - t)
        u, t = u - dt / problem.dx * np.diff(edges, axis=0), t + dt
    return u


test_rusanov = drmood.pytest_cases(rusanov, "shallow-water")

if __name__ == "__main__":
    case = drmood.load("waves/dam-break")
    print(drmood.verify(case, rusanov))

    problem, (x, exact) = case.problem(cells=100), drmood.exact(case, cells=2000, points=True)
    figure, axes = plt.subplots(figsize=(3.4, 2.4), layout="constrained")
    axes.plot(x, exact[:, 0], "k", linewidth=1, label="exact")
    axes.plot(problem.x, rusanov(problem)[:, 0], ".", markersize=3, label="Rusanov, 100 cells")
    axes.set(xlabel="x", ylabel="h")
    axes.legend()
    figure.savefig("dam-break.pdf")
