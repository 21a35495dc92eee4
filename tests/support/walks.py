"""Helpers for the tests of routers and baselines."""

import attrs
import numpy as np

from hpwcore import Guarantee, Run
from hpwcore.baselines import Baseline, Spanner


@attrs.frozen
class Given(Baseline):
    """Whatever edges and guarantee a test wants."""

    edges: object
    guarantee: object = Guarantee()

    def connect(self, space, run):
        return Spanner(self.edges, self.guarantee)


def all_routes(net):
    """Lengths and hops by source and target, on which all the ways of asking must agree."""
    n, random = net.n_points, np.random.default_rng(0)
    sources, targets = np.indices((n, n)).reshape(2, -1)
    many = net.route_many(sources, targets, workers=3)
    lengths, hops = many.lengths.reshape(n, n), many.hops.reshape(n, n)
    to_each = net.router.route_to_each(net.overlay, range(n), Run(inline=True))
    for expected, by_label in zip((lengths, hops), to_each, strict=True):
        np.testing.assert_allclose(by_label[np.ix_(net.labels, net.labels)].T, expected, rtol=1e-12)
    for source, target in random.integers(n, size=(min(n * n, 40), 2)).tolist():
        route = net.route(source, target)
        assert len(set(route.path)) == len(route.path)
        np.testing.assert_allclose(route.length, lengths[source, target], rtol=1e-12)
        assert route.hops == hops[source, target]
    return lengths, hops
