import json
import os
import runpy
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import drmood

DAM = {
    "system": "shallow-water",
    "domain": (-1, 1),
    "time": 0.16,
    "initial": {"left": np.array([2, 0]), "right": [1, 0]},
}
MESHES = (100, 200, 400)


@pytest.fixture(scope="module")
def results():
    return [drmood.run(DAM, cells, method="mood") for cells in MESHES]


@pytest.mark.parametrize("case", ["paper/modified-2", "euler/sod", "swashes/thacker", "paper/modified-5"])
def test_the_numbers_are_those_of_the_command_to_the_bit(shell, case):
    for name, call in (("run", drmood.run), ("exact", drmood.exact)):
        for cells in MESHES:
            shell(f"drmood {name} builtin:{case} --cells {cells} -o {name}{cells}.npy")
            assert_array_equal(np.column_stack(call(case, cells=cells)), np.load(f"{name}{cells}.npy"))
    theirs = json.loads(shell(f"drmood check builtin:{case} run*.npy --json"))
    ours = drmood.check(f"builtin:{case}", [drmood.run(case, cells) for cells in MESHES]).details
    assert {**ours, "columns": None} == {**theirs, "columns": None}
    assert drmood.check(case, sorted(Path().glob("run*.npy"))).details["runs"] == theirs["runs"]


def test_samples_and_averages_agree_with_a_case():
    solution, (x, points) = drmood.solve("shallow-water", [2, 0], [1, 0]), drmood.exact(DAM, 64, points=True)
    assert_array_equal(solution.sample(x / 0.16), points)
    assert_array_equal(drmood.exact(DAM, x=x[::-7])[1], points[::-7])
    assert drmood.check(DAM, [(x, solution.averages(np.linspace(-1, 1, 65), 0.16))]).verdict == "exact"


@pytest.mark.parametrize(
    "form",
    [
        lambda x, u: (x, u.T),
        lambda x, u: (x.astype("f4"), u.astype("f4")),
        lambda x, u: (x[::-1], u[::-1]),
        lambda x, u: (np.linspace(-1, 1, len(x) + 1), u),
        lambda x, u: (list(x), u[:, 0]),
        lambda x, u: (x, {"depth": u[:, 0], "velocity": u[:, 1] / u[:, 0]}),
    ],
)
def test_results_may_have_any_usual_form(results, form):
    report, plain = drmood.check(DAM, (form(*result) for result in results)), drmood.check(DAM, results)
    assert report.verdict == "converging"
    # Single precision rounds each value by 1e-7.
    assert report.runs[-1]["l1"]["h"] == pytest.approx(plain.runs[-1]["l1"]["h"], abs=3e-7)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (lambda x, u: (x[5:], u), "result 1: x has 95 values"),
        (lambda x, u: (x, u[:, [0, 1, 1]]), "3 columns"),
        (lambda x, u: (x, u[:, :, None]), "shape"),
        (lambda x, u: (x, np.where(x[:, None] > 0, np.nan, u)), r"u\[50, 0\] is nan"),
        (lambda x, u: (x, -u), "cannot be negative"),
        (lambda x, u: (x + 5, u), "domain"),
        (lambda x, u: (x, {"salt": u[:, 0]}), "no column"),
        (lambda x, u: (x, {"h": u[9:, 0]}), "values"),
        (lambda x, u: (x[:0], u[:0]), "rows"),
        (lambda _, u: u, "pair"),
        (lambda *_: "none.csv", "none.csv"),
    ],
)
def test_bad_results_are_value_errors(results, form, words):
    with pytest.raises(ValueError, match=words):
        drmood.check(DAM, [form(*result) for result in results])


@pytest.mark.parametrize(
    "call",
    [
        lambda: drmood.run("paper"),
        lambda: drmood.run("paper/modified-9"),
        lambda: drmood.run(3),
        lambda: drmood.run({**DAM, "tme": 1}),
        lambda: drmood.run({**DAM, "time": np.nan}),
        lambda: drmood.run(DAM, cells=-1),
        lambda: drmood.run(DAM, cells=2.5),
        lambda: drmood.run(DAM, cells=10**30),
        lambda: drmood.run(DAM, order=4),
        lambda: drmood.run(DAM, method="weno"),
        lambda: drmood.run(DAM, time=1e9),
        lambda: drmood.exact(DAM, x=[2]),
        lambda: drmood.check(DAM, []),
        lambda: drmood.verify(DAM, lambda problem: None),
        lambda: drmood.pytest_cases(print, "water"),
    ],
)
def test_bad_calls_are_value_errors(call):
    with pytest.raises(ValueError, match=r"\w+"):
        call()


def test_a_run_that_dries_out_has_no_solution():
    with pytest.raises(drmood.NoSolution):
        drmood.run("stops/vacuum")


def test_a_wrong_solver_gets_its_cause_and_a_figure(tmp_path):
    report = drmood.verify(DAM, lambda problem: drmood.run({**DAM, "parameters": {"g": 10}}, len(problem.x))[1])
    assert (bool(report), report.verdict, report.cause) == (False, "wrong-limit", "parameter")
    report.plot(tmp_path / "a.pdf", size="8.5cm", panels=["evidence"])
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_case_of_ones_own_has_its_expectations_applied():
    def solver(problem):
        return drmood.run(DAM, len(problem.x))[1]

    passed = [drmood.verify({**DAM, "expect": {"l1-error": bound}}, solver, MESHES).passed for bound in (1, 1e-9)]
    assert passed == [True, False]


def test_an_exception_in_a_solver_passes_through():
    with pytest.raises(ZeroDivisionError):
        drmood.verify(DAM, lambda problem: 1 / 0)


def test_a_problem_tells_what_its_ends_hold():
    problem = drmood.load("swashes/subcritical").problem(10)
    assert [problem.held(side, 0, problem.initial[-side]) for side in (0, 1)] == [{"q": 4.42}, {"h": 2}]


@pytest.fixture
def ctrl_c():
    """A shell starts its background jobs with Ctrl-C ignored, and Python keeps that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
def test_a_long_call_lets_threads_run_and_ends_at_ctrl_c():
    # Only a thread that gets the GIL can send the signal. The solve would take hours.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        drmood.run("paper/modified-5", 5_000_000, max_work=np.inf)
    if Path("/proc/self/task").exists():
        for _ in range(600):
            if all(
                task.joinpath("comm").read_text() != "drmood\n"
                for task in Path("/proc/self/task").iterdir()
                if task.name != str(os.getpid())
            ):
                return
            time.sleep(0.1)
        pytest.fail("the solve goes on")


def test_a_jump_that_is_left_unsolved_is_a_warning():
    # The two steps of this ridge lie in one cell, and cannot be told apart.
    thin_ridge = {
        "system": "channel",
        "domain": [-1, 1],
        "time": 0.1,
        "initial": {"states": [[1, 1, 1, 0], [0.7, 1, 1, 0.3], [1, 1, 1, 0]], "at": [0.01, 0.03]},
    }
    with pytest.warns(UserWarning) as caught:
        drmood.run(thin_ridge, 50)
    assert any("left unsolved" in str(warning.message) for warning in caught)


RIVER = {
    "system": "shallow-water",
    "domain": [0, 1],
    "time": 0.1,
    "boundary": "periodic",
    "friction": {"darcy": 0.4},
    "reference": {"h": "2 + t", "q": "3"},
    "source": "manufactured",
    "cells": [20, 40, 80],
}


def test_a_solver_gets_the_whole_source():
    def solver(problem):
        # This solution is uniform, so it has no fluxes, and its right side is (1, 0).
        return problem.initial + problem.time * problem.source(problem.initial, 0.0)

    assert drmood.verify(RIVER, solver).verdict == "exact"
    assert not drmood.verify(RIVER, lambda problem: problem.initial)
    with pytest.raises(ValueError, match="shape"):
        drmood.verify(RIVER, lambda problem: problem.source(problem.initial.T, 0.0))


def test_the_forcing_is_what_the_friction_leaves_to_add(tmp_path):
    case, path = drmood.load(RIVER), tmp_path / "forcing.py"
    assert (case.has_source, case.friction, case.rain) == (True, ("darcy", "0.4"), None)
    path.write_text(case.forcing())
    assert runpy.run_path(str(path))["source"](0.3, 1.0) == pytest.approx((1, 0.4 / 8))
