"""Backends that hold data for each item."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hpwcore as hpw
from tests.support.oracles.meshes import audit
from tests.support.plugins.backends import POINTS, Strongest, StrongestThatFollows, having

CAPACITY = np.random.default_rng(1).random(30)


class Towers(hpw.Metric):
    """Each item stands at a height that the metric holds."""

    def __init__(self, heights):
        self.heights = heights

    def bind(self, data):
        return hpw.VectorSpace(np.c_[data[:, 0], self.heights], data=np.array(data))

    def for_rows(self, rows):
        if rows.min() < 0:
            raise hpw.InputError("A newcomer has no height. Build the network again.")
        return Towers(self.heights[rows])


def test_a_chooser_follows_its_rows_through_losses_and_updates():
    net = hpw.build(POINTS[:30], representatives=StrongestThatFollows(CAPACITY), separation=4)
    rest = net.without(0).without(0)
    assert rest.vertices[0] == CAPACITY[2:].argmax()
    new = rest.update(POINTS[:1:-1], rows=[-1] * 10 + list(range(27, -1, -1)))
    assert new.vertices[0] == 39 - (2 + CAPACITY[2:].argmax())


def test_a_metric_follows_its_rows_into_every_loss_and_can_refuse_a_newcomer():
    net, towers = hpw.build(POINTS[:12], metric=Towers(CAPACITY[:12]), survive=1), np.c_[POINTS[:12, 0], CAPACITY[:12]]
    assert net.verify().n_losses == 12
    audit(net.without(2).without(0), cdist(*[np.delete(towers, [0, 2], axis=0)] * 2))
    audit(net.update(POINTS[11:0:-1], rows=range(11, 0, -1)), cdist(towers[:0:-1], towers[:0:-1]))
    with pytest.raises(hpw.InputError, match="no height"):
        net.update(POINTS)


def test_a_backend_that_says_nothing_of_its_rows_is_not_silently_wrong():
    net = hpw.build(POINTS[:30], representatives=Strongest(CAPACITY))
    with pytest.raises(hpw.InputError, match=r"chooser Strongest holds capacity.*for_rows"):
        net.update(POINTS)
    with pytest.warns(UserWarning, match=r"chooser Strongest holds capacity.*for_rows"):
        net.without(0)


def test_for_rows_must_return_a_backend():
    chooser = having(hpw.RepresentativeChooser, choose=Strongest(CAPACITY).choose, for_rows=lambda rows: None)
    with pytest.raises(hpw.PluginError, match="for_rows must return"):
        hpw.build(POINTS[:30], representatives=chooser).without(0)
