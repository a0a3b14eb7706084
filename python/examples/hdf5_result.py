"""Judges results that a gas dynamics code has saved with HDF5.

    python hdf5_result.py RESULT.h5 ...

Each file has the datasets `x`, `density`, `velocity` and `pressure` for Sod's problem, and the attribute
`time`. Without files, it first writes three from drmood's own solver.
"""

import sys

import h5py

import drmood

CASE = "euler/sod"


def write(cells: int) -> str:
    """Stands in for your code."""
    x, states = drmood.run(CASE, cells)
    rho, m, energy = states.T
    with h5py.File(f"sod-{cells}.h5", "w") as file:
        file.update(x=x, density=rho, velocity=m / rho, pressure=0.4 * (energy - 0.5 * m * m / rho))
        file.attrs["time"] = drmood.load(CASE).time
        return str(file.filename)


results = []
for name in sys.argv[1:] or [write(cells) for cells in (100, 200, 400)]:
    with h5py.File(name) as file:
        results.append((file["x"][:], {key: file[key][:] for key in ("density", "velocity", "pressure")}))
        time = file.attrs["time"]

report = drmood.check(CASE, results, time=time)
print(report)
sys.exit(0 if report else 1)
