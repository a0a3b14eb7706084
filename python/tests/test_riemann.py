import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import drmood


@pytest.fixture
def ritter():
    return drmood.solve("shallow-water", [1, 0], {"h": 0, "u": 0}, g=1)


def test_a_fan_has_its_closed_form(ritter):
    (fan,) = ritter.waves
    assert (fan.family, fan.kind, fan.speeds) == (1, "rarefaction", (-1, 2))
    xi = np.linspace(-1, 2, 31)
    assert_allclose(ritter.sample(xi)[:, 0], (2 - xi) ** 2 / 9, atol=1e-13)
    assert_allclose(ritter.averages(2 * xi, 2)[:, 0], -np.diff((2 - xi) ** 3) / 27 / np.diff(xi), atol=1e-13)


def test_any_array_of_numbers_gives_the_same(ritter):
    xi = np.arange(-8, 16) / 8
    expected = ritter.sample(xi)
    unaligned = np.frombuffer(b"x" + xi.tobytes(), offset=1)
    for same in (xi.astype("f4"), xi.astype(">f8"), list(xi), np.repeat(xi, 3)[::3], xi[::-1].copy()[::-1], unaligned):
        assert_array_equal(ritter.sample(same), expected)
    assert_array_equal(ritter.sample(np.asfortranarray(xi.reshape(4, 6))), expected.reshape(4, 6, 2))
    assert (ritter.sample(0).shape, ritter.sample([]).shape) == ((2,), (0, 2))
    assert_array_equal(ritter.sample([-np.inf, np.inf]), [[1, 0], [0, 0]])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda s: s.sample([0, np.nan]), r"xi\[1\] is nan"),
        (lambda s: s.sample([1j]), "real numbers"),
        (lambda s: s.sample(["a"]), "real numbers"),
        (lambda s: s.sample([[1], [1, 2]]), "array of numbers"),
        (lambda s: s.sample(np.ma.masked_equal([1, 2], 2)), "masked"),
        (lambda s: s.averages([1, 0], 1), "left to right"),
        (lambda s: s.averages([[0, 1]], 1), "one axis"),
        (lambda s: s.averages([0, 1], 0), "positive"),
        (lambda s: s.averages([0, 1], 1e-320), "inf"),
        (lambda _: drmood.solve("shallow-watr", [1, 0], [1, 0]), "shallow-water"),
        (lambda _: drmood.solve("shallow-water", [1], [1, 0]), r"left: .*\[h, q\]"),
        (lambda _: drmood.solve("shallow-water", [1, 0], [-1, 0]), "right: .*positive"),
        (lambda _: drmood.solve("shallow-water", [1, np.nan], [1, 0]), "nan"),
        (lambda _: drmood.solve("shallow-water", [1, 0], [1, 0], gamma=2), "no parameter"),
        (lambda _: drmood.solve({"variables": ["u"], "flux": ["v"]}, 1, 0), "v"),
        (lambda _: drmood.solve(object(), 1, 0), "object"),
    ],
)
def test_bad_input_is_a_value_error(ritter, call, words):
    with pytest.raises(ValueError, match=words):
        call(ritter)


def test_no_solution_is_told_from_none_found():
    with pytest.raises(drmood.NoSolution, match="vacuum"):
        drmood.solve("modified-shallow-water", [1, 1], [1, 9])
    with pytest.raises(drmood.Unsolved, match="may still exist"):
        drmood.solve("two-layer-shallow-water", [1, 0, 1e-9, 0], [1e-9, 0, 1, 0], r=0.9999)


def test_a_typed_system_is_a_dict():
    burgers = {"variables": ["u"], "parameters": {"a": 1}, "flux": ["a*u^2/2"]}
    assert drmood.solve(burgers, 3, [1], a=np.float32(2)).waves[0].speeds == pytest.approx((4, 4), abs=1e-12)


def test_all_solutions_are_those_of_the_command_to_the_bit(shell):
    flags = "--system shallow-water-with-bed --g 2 --left 0.15,0.15,1.5 --right 0.4,-0.88,1.1"
    listed = json.loads(shell(f"drmood exact {flags} --all --json"))["solutions"]
    found = drmood.solve_all("shallow-water-with-bed", [0.15, 0.15, 1.5], [0.4, -0.88, 1.1], g=2)
    assert len(found) == 3
    for ours, theirs in zip(found, listed, strict=True):
        assert [(*wave.speeds, *wave.right) for wave in ours.waves] == [
            (*wave["speeds"], *wave["right"]) for wave in theirs["waves"]
        ]


def test_a_viscosity_takes_the_place_of_the_path():
    right = [1.672273922682959, 0.7310904309268097]
    for rows in ([[1, 0], [0, 4]], np.diag([0.5, 2]), [["h", 0], [0, "4*h"]]):
        (shock,) = drmood.solve("modified-shallow-water", [1, 1], right, viscosity=rows).waves
        assert_allclose(shock.speeds, -0.4, atol=1e-10)
    assert len(drmood.solve("modified-shallow-water", [1, 1], right, viscosity="identity").waves) == 2
    with pytest.raises(ValueError, match="both `path` and `viscosity`"):
        drmood.solve("modified-shallow-water", [1, 1], right, viscosity="identity", path="straight")
    assert drmood.load("viscous/fan-and-shock").viscosity == [["1", "0"], ["0", "4"]]


def test_a_parameter_may_still_be_called_viscosity():
    system = {"variables": ["u"], "parameters": {"viscosity": 1}, "flux": ["viscosity*u"]}
    assert drmood.solve(system, [1], [0], viscosity=3).waves[0].speeds == (3, 3)
