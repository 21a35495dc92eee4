"""What an update costs, counted in distances and in calls of the builder."""

import math

import numpy as np
import pytest

import hpwcore as hpw

N = 1200


def joining(site):
    """N points, and N / 4 more at a far site, in a far row, or among the others."""
    random = np.random.default_rng(0)
    old, new = random.random((N, 2)), random.random((N // 4, 2))
    return np.r_[old, {"far": new + 100, "row": new * [50, 0] + 2, "among": new}[site]].tolist()


@pytest.mark.parametrize(
    ("site", "wspd"), [("far", "certified"), ("far", "relay"), ("row", "relay"), ("among", "relay")]
)
def test_many_newcomers_cost_at_most_three_builds_distances(site, wspd):
    items, stages = joining(site), []
    net = hpw.build(items[:N], metric=math.dist, wspd=wspd, stretch=4)
    new = net.update(items, progress=lambda stage, *_: stages.append(stage))
    assert new.stats.evaluations <= 3 * hpw.build(items, metric=math.dist, wspd=wspd, stretch=4).stats.evaluations
    assert stages.count("Placing the newcomers") > 1
    assert len(hpw.diff(net, new).dropped) <= net.n_edges / (1 if site == "among" else 10)
