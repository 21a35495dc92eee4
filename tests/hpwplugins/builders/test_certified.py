import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import Oracle
from tests.support.samples.inputs import case


@pytest.mark.parametrize(
    ("metric", "tree"),
    [("euclidean", "kd-ball"), ("euclidean", "quadtree"), ("precomputed", "bisector"), ("precomputed", "net-tree")],
)
def test_every_pair_satisfies_the_inequality(metric, tree):
    given = case(metric, 90)
    net = hpw.build(given.data, metric=metric, tree=tree, wspd="certified", stretch=2.5)
    oracle = Oracle(net, given.distances)

    def climb(side):
        lengths, u = np.zeros(len(side)), side
        while (u != side[0]).any():
            v = np.where(u == side[0], u, oracle.up[u])
            lengths, u = lengths + given.distances[u, v], v
        return lengths.max()

    def descent(side):
        return oracle.local_routes(np.full_like(side, side[0]), side)[0].max()

    for a, b in net.pairs:
        longest = max(climb(a) + descent(b), climb(b) + descent(a)) + given.distances[a[0], b[0]]
        assert longest <= 2.5 * given.distances[np.ix_(a, b)].min() * (1 + 1e-9)


def test_its_pairs_need_not_be_well_separated():
    points = np.random.default_rng(0).random(100)
    net = hpw.build(points, stretch=3)
    assert net.guarantee.separation is None
    assert any(np.abs(points[a, None] - points[b]).min() < 2 * np.ptp(points[a]) for a, b in net.pairs)


@pytest.mark.parametrize("builder", ["certified", "exact"])
def test_it_needs_a_stretch(builder):
    with pytest.raises(hpw.BackendError, match=r"a stretch, not a separation.*classic"):
        hpw.build([0, 1], wspd=builder, separation=4)
