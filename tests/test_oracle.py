"""The oracle must be able to fail: each of its checks rejects a network that is wrong in that one way."""

import types

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit

POINTS = np.random.default_rng(0).random((40, 2))
FIELDS = "n_points n_edges labels pairs nodes edges weights guarantee backends route_many"


def claiming(**claims):
    return lambda net: {"guarantee": attrs.evolve(net.guarantee, **claims)}


def longer_routes(net):
    def route_many(sources, targets):
        routes = net.route_many(sources, targets)
        return hpw.Routes(routes.lengths * (1 + 1e-8), routes.hops)

    return {"route_many": route_many}


@pytest.mark.parametrize(
    ("spoil", "check"),
    [
        (lambda net: {"pairs": net.pairs[1:]}, "_near_representatives"),
        (lambda net: {"pairs": [*net.pairs, net.pairs[0]]}, "_near_representatives"),
        (lambda net: {"weights": net.weights * (1 + 1e-8)}, "check_edges"),
        (claiming(separation=3), "check_separation"),
        (claiming(stretch=1.5), "check_routes"),
        (claiming(hops=2), "check_routes"),
        (claiming(hops=12), "check_routes"),
        (longer_routes, "check_routes"),
        (claiming(spanning=1.05), "check_spanning"),
    ],
)
def test_it_rejects(spoil, check):
    net = hpw.build(POINTS, stretch=3)
    sound = {field: getattr(net, field) for field in FIELDS.split()}
    audit(types.SimpleNamespace(**sound), minkowski(POINTS))
    with pytest.raises(AssertionError) as failure:
        audit(types.SimpleNamespace(**sound | spoil(net)), minkowski(POINTS))
    assert check in [entry.name for entry in failure.traceback]
