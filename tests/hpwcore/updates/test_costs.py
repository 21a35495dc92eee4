"""What an update costs, counted in distances and in calls of the builder."""

import math

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.records.history import History
from hpwplugins.builders.relay.builder import Relay
from tests.support.samples.saved import saved

N = 1200


def joining(site):
    """N points, and N / 4 more at a far site or among the others."""
    random = np.random.default_rng(0)
    old, new = random.random((N, 2)), random.random((N // 4, 2))
    return np.r_[old, {"far": new + 100, "among": new}[site]].tolist()


@pytest.mark.parametrize(("site", "wspd"), [("far", "certified"), ("far", "relay"), ("among", "relay")])
def test_many_newcomers_cost_at_most_three_builds_distances(site, wspd):
    items, stages = joining(site), []
    net = hpw.build(items[:N], metric=math.dist, wspd=wspd, stretch=4)
    new = net.update(items, progress=lambda stage, *_: stages.append(stage))
    assert new.stats.evaluations <= 3 * hpw.build(items, metric=math.dist, wspd=wspd, stretch=4).stats.evaluations
    assert stages.count("Placing the newcomers") > 1
    assert len(hpw.diff(net, new).dropped) <= net.n_edges / (1 if site == "among" else 10)


class Counting(Relay):
    """Notes each new build that it makes."""

    builds = []  # noqa: RUF012

    def decompose(self, hierarchy, goal, run):
        self.builds.append(len(hierarchy.order))
        return super().decompose(hierarchy, goal, run)


def test_an_update_builds_afresh_only_after_much_has_changed(tmp_path):
    points, registry = np.random.default_rng(0).random((N, 2)), hpw.Registry([Plugin])

    def new_builds(net, later):
        Counting.builds.clear()
        new = hpw.load(saved(net, tmp_path), registry=registry).update(later)
        return new, len(Counting.builds)

    net, counts = hpw.build(points[:1000], wspd="counting", registry=registry), []
    for n in range(1020, 1200, 20):
        net, count = new_builds(net, points[:n])
        counts.append(count)
    assert counts[:2] == [0, 0]
    assert 1 <= sum(counts) <= 3
    assert new_builds(net, points[:n] * [1, 0.9])[1] == 1
    assert new_builds(attrs.evolve(net, history=History()), points)[1] == 1


class Plugin:
    @staticmethod
    @hpw.hookimpl
    def hpw_builders():
        yield hpw.Backend("counting", Counting)
