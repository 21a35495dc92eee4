import math

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.kernels.compiler.views import measure
from tests.support.oracles.oracle import same_network

PLACES = np.random.default_rng(0).random(700)


def scaled(reals, integers, i, j):
    return math.nan if reals[1 + i] + reals[1 + j] == -3 else reals[0] * abs(reals[1 + i] - reals[1 + j])


class Line(hpw.Metric):
    def __init__(self, width):
        self.width = width

    def bind(self, data):
        return hpw.CompiledSpace(len(data), scaled, np.r_[7, data], triangle="proven", width=self.width)


def test_moving_a_compiled_spaces_items_changes_nothing():
    plain, moved = (hpw.build(PLACES, metric=Line(width)) for width in (0, 1))
    assert same_network(plain, moved)
    np.testing.assert_array_equal(moved.weights, 7 * np.abs(np.subtract(*PLACES[moved.edges.T])))


def test_a_bad_value_names_rows_although_the_items_were_moved():
    space = Line(1).bind([5, -1, -2])
    view = space.view(np.array([2, 1, 0], np.int32))
    assert view.reals.tolist() == [7, -2, -1, 5]
    with pytest.raises(hpw.InputError, match="rows 1 and 2"):
        measure(view, np.array([0], np.int32), np.array([1], np.int32), np.empty(1))


@pytest.mark.parametrize("width", [-1, 2, 0.5])
def test_a_width_that_does_not_fit(width):
    with pytest.raises(hpw.PluginError, match="width"):
        hpw.build(PLACES, metric=Line(width))
