"""Prints the least seconds that Python takes to sample a million points of the benchmark's dam break."""

import timeit

import numpy as np

import drmood

solution = drmood.solve("shallow-water", [2, 0], [1, 0])
xi = -6 + 12e-6 * np.arange(1_000_000)
print(min(timeit.repeat(lambda: solution.sample(xi), number=1, repeat=20)))
