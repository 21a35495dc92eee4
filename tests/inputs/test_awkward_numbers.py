"""Neighbouring doubles, huge offsets, extreme scales, deep trees and ties."""

import itertools
import math

import numpy as np
import pytest
from scipy import sparse

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit, same_network
from tests.support.samples.inputs import METRIC_TREES, TREES, backends

GRID = np.array(list(itertools.product(range(7), repeat=2)), float)
SQUARE = np.random.default_rng(0).random((40, 2))
NEIGHBOURS = np.array([1.0, 1 + 2**-52, 1 + 2**-51])
TURNS = np.arange(48) * math.tau / 48
POINTS = {
    "neighbouring doubles": NEIGHBOURS,
    "their negatives": -NEIGHBOURS,
    "neighbours of both signs": np.array(list(itertools.product([*NEIGHBOURS, *-NEIGHBOURS], repeat=2))),
    "the least doubles": np.array([-5e-324, 0, 5e-324, 1]),
    "a square moved to 1e9": SQUARE + 1e9,
    "one point at 1e23": np.vstack([SQUARE, [1e23, 1e23]]),
    "a grid times 1e-200": GRID * 1e-200,
    "a grid times 1e200": GRID * 1e200,
    "both scales at once": np.vstack([GRID[:20] * 1e-200, GRID[1:20] * 1e200]),
    "near the largest double": 1.7e308 - GRID * 1e305,
    "an integer grid": GRID,
    "a grid of tenths moved to 1e6": GRID * 0.1 + 1e6,
    "collinear": np.outer(np.arange(40), [0.1, 0.3]),
    "a circle and its centre": np.vstack([np.column_stack([np.cos(TURNS), np.sin(TURNS)]), [0, 0]]),
}
CHAIN = 2.0 ** -np.arange(1000)


@backends()
@pytest.mark.parametrize("name", POINTS)
def test_the_guarantee_holds(name, backend):
    audit(hpw.build(POINTS[name], **backend), minkowski(POINTS[name]))


@backends(METRIC_TREES, ["classic", "certified", "exact"])
def test_the_guarantee_holds_without_coordinates(backend):
    for points in POINTS.values():
        matrix = minkowski(points)
        audit(hpw.build(matrix, metric="precomputed", **backend), matrix)


@pytest.mark.parametrize("name", POINTS)
def test_the_verifier_copes(name):
    net = hpw.build(POINTS[name])
    assert net.verify().ok
    assert net.verify(exhaustive=False, samples=100).ok


@backends()
def test_a_large_power_at_any_scale(backend):
    for scale in 1e-200, 1, 1e200:
        audit(hpw.build(GRID * scale, metric="minkowski:p=1000", **backend), minkowski(GRID * scale, 1000))


@pytest.mark.parametrize("scale", [1e-200, 1e200])
@pytest.mark.parametrize(("p", "length"), [(1, 7), (2, 5), (3, 91 ** (1 / 3)), (1000, 4), (math.inf, 4)])
def test_lengths_at_extreme_scales(scale, p, length):
    route = hpw.build([[0, 0], [3 * scale, 4 * scale]], metric=f"minkowski:p={p}").route(0, 1)
    assert route.length == route.distance == pytest.approx(length * scale, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("data", "metric"),
    [
        ([-1e308, 1e308], None),
        ([[0, 0], [1.3e308, 1.3e308]], None),
        ([[0, 0, 0], [7e307, 7e307, 7e307]], "manhattan"),
        ([[0, 1.7e308], [1.7e308, 0]], "precomputed"),
        ([1.7e308], "precomputed"),
        ([1e308, 1.7e308], "sklearn:name=canberra"),
        (sparse.diags_array([[4e307] * 9] * 2, offsets=[-1, 1]), "graph"),
    ],
)
def test_a_span_past_the_largest_double_is_refused(data, metric):
    with pytest.raises(hpw.InputError, match=r"largest double.*Divide"):
        hpw.build(data, metric=metric)


def test_a_function_near_the_largest_double_gets_finite_routes_or_a_refusal():
    options = {"metric": lambda a, b: abs(a - b) * 1.79e308, "stretch": 4}
    assert hpw.build(SQUARE[:, 0], **options).verify().ok
    with pytest.raises(hpw.InputError, match="largest double"):
        hpw.build(SQUARE[:, 0], wspd="classic", **options)


@pytest.fixture(scope="module")
def chain_distances():
    return minkowski(CHAIN)


@backends(TREES, ["classic", "certified", "exact"])
def test_a_deep_tree_builds_routes_saves_and_loads(backend, chain_distances, tmp_path):
    net = hpw.build(CHAIN, **backend)
    sources, targets = np.random.default_rng(0).integers(1000, size=(2, 2000))
    routes = net.route_many(sources, targets)
    assert (routes.lengths <= 2 * (1 + 1e-9) * chain_distances[sources, targets]).all()
    assert routes.hops.max() <= 2 * math.log2(1000) + 1
    net.save(tmp_path / "deep.hpw")
    loaded = hpw.load(tmp_path / "deep.hpw")
    assert same_network(loaded, net)
    assert loaded.verify().ok


@pytest.mark.parametrize("router", ["heavy-path", "build-path"])
def test_a_deep_tree_with_a_chooser_that_makes_long_routes(router, chain_distances):
    net = hpw.build(-CHAIN, representatives="first", router=router, stretch=4)
    assert net.guarantee.hops > 1000
    audit(net, chain_distances, heavy=False, targets=[0, 500, 999])
