"""One general form serves every metric, and a specialised one is compiled only when it repays."""

import math

import numba
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.kernels import distance, inline, kernel
from hpwcore.kernels.compiler import forms
from hpwcore.kernels.compiler.cache import KernelCache

POINTS = np.random.default_rng(0).random((5, 3))


def gauge(reals, integers, i, j):
    return abs(reals[i] - reals[j])


SPACES = {
    "plane": (hpw.VectorSpace(POINTS[:, :2]), math.dist(POINTS[0, :2], POINTS[1, :2])),
    "solid": (hpw.VectorSpace(POINTS), math.dist(POINTS[0], POINTS[1])),
    "manhattan": (hpw.VectorSpace(POINTS, p=1), abs(POINTS[0] - POINTS[1]).sum()),
    "sphere": (hpw.VectorSpace(np.eye(3), radius=2), math.pi),
    "compiled": (hpw.CompiledSpace(2, gauge, [1.0, 8.0]), 7),
    "python": (hpw.CallableSpace(["a", "abc"], lambda a, b: abs(len(a) - len(b))), 2),
}


def first_distance(space):
    return distance(space, 0, 1)


@pytest.fixture
def fresh(monkeypatch):
    """`kernel`, in a process that has no cache and has met no large job."""
    monkeypatch.setattr(KernelCache, "cache_path", None)
    monkeypatch.setattr(forms, "_MODE", "auto")
    monkeypatch.setattr(forms.Forms, "_met_large_job", False)
    return kernel


def compiled(function):
    """How many general forms a kernel has, and how many specialised ones."""
    return len(function.forms.general.signatures), len(function.signatures)


def test_one_general_form_serves_every_metric_as_a_specialised_one_does(fresh, monkeypatch):
    measure = fresh(first_distance)
    general = [measure(space.view()) for space, _ in SPACES.values()]
    assert general == pytest.approx([expected for _, expected in SPACES.values()])
    assert compiled(measure) == (1, 0)
    monkeypatch.setattr(forms, "LARGE", 2)
    assert [measure(space.view()) for space, _ in SPACES.values()] == general
    assert compiled(measure) == (1, 4)


def test_a_large_job_is_specialised_and_leaves_small_ones_general(fresh):
    measure = fresh(first_distance)
    measure(hpw.VectorSpace(np.zeros((forms.LARGE - 1, 2))).view())
    assert compiled(measure) == (1, 0)
    measure(hpw.VectorSpace(np.zeros((forms.LARGE, 2))).view())
    measure(SPACES["solid"][0].view())
    assert compiled(measure) == (1, 1)


def test_long_use_is_specialised_but_compiling_is_not_use(fresh, monkeypatch):
    monkeypatch.setattr(forms, "PATIENCE", 0.02)
    measure, view = fresh(first_distance), SPACES["plane"][0].view()
    measure(view)
    measure(view)
    assert compiled(measure) == (1, 0)
    for _ in range(200_000):
        measure(view)
    assert compiled(measure) == (1, 1)


@inline
def say(number):
    print("it is", number)


def test_kernels_that_cannot_be_general_still_run(fresh, capsys):
    def unpacks(space):
        _, p, _ = space
        say(p)

    fresh(unpacks)(SPACES["manhattan"][0].view())
    assert capsys.readouterr().out == "it is 1.0\n"
    assert fresh(lambda *numbers: len(numbers))(1, 2, 3) == 3
    assert fresh(lambda number: numba.literally(number))(3) == 3
    with pytest.raises(numba.TypingError, match="nothing"):
        fresh(lambda space: space.nothing)(SPACES["plane"][0].view())
