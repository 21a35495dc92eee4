"""Every valid combination of built-in backends, against the brute-force oracle."""

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import audit, same_network
from tests.support.samples.inputs import BUILDERS, COORDINATE_METRICS, METRIC_TREES, METRICS, TREES, backends, case

CHOOSERS = "first", "central", "random:seed=3"


def combinations(metrics):
    return [(metric, tree) for metric in metrics for tree in (TREES if metric in COORDINATE_METRICS else METRIC_TREES)]


def build(given, **options):
    return hpw.build(given.data, metric=given.metric, **options)


@pytest.mark.parametrize("builder", BUILDERS)
@pytest.mark.parametrize(("metric", "tree"), combinations(METRICS))
def test_every_metric_tree_and_builder(metric, tree, builder):
    for d in METRICS[metric][1]:
        given, stretch = case(metric, 60, d), (3.5, 2, 1.3, 2.5)[d - 1]
        net = build(given, tree=tree, wspd=builder, stretch=stretch)
        assert net.guarantee.stretch <= stretch
        assert (net.guarantee.separation is not None) == (builder == "classic")
        audit(net, given.distances)


@pytest.mark.parametrize("separation", [2.01, 6])
@pytest.mark.parametrize(("metric", "tree"), combinations(["euclidean", "chebyshev", "haversine", "graph"]))
def test_a_given_separation(metric, tree, separation):
    given = case(metric, 90)
    net = build(given, tree=tree, separation=separation)
    assert net.guarantee.separation == separation
    audit(net, given.distances)


@pytest.mark.parametrize("router", ["heavy-path", "build-path"])
@backends()
def test_every_chooser_and_router(backend, router):
    given = case("euclidean", 90)
    for chooser in ("heavy-path", *CHOOSERS, *["native"] * (backend["tree"] == "net-tree")):
        net = build(given, representatives=chooser, router=router, stretch=2.5, **backend)
        assert net.guarantee.stretch <= 2.5
        audit(net, given.distances, heavy=chooser == "heavy-path")


@pytest.mark.parametrize("router", ["heavy-path", "build-path"])
@backends(METRIC_TREES)
def test_every_chooser_and_router_without_coordinates(backend, router):
    given = case("graph", 90)
    for chooser in ("heavy-path", *CHOOSERS, *["native"] * (backend["tree"] == "net-tree")):
        net = build(given, representatives=chooser, router=router, **backend)
        audit(net, given.distances, heavy=chooser == "heavy-path")


@pytest.mark.parametrize("builder", BUILDERS)
@pytest.mark.parametrize(("metric", "tree"), combinations(["euclidean", "precomputed"]))
def test_work_cut_into_a_few_tasks(metric, tree, builder):
    given = case(metric, 330)
    net = build(given, tree=tree, wspd=builder, stretch=3, workers=2)
    audit(net, given.distances)
    assert same_network(net, build(given, tree=tree, wspd=builder, stretch=3, workers=1))


@pytest.mark.parametrize(
    ("metric", "d", "options"),
    [
        ("euclidean", 2, {}),
        ("euclidean", 2, {"separation": 2.5}),
        ("euclidean", 2, {"wspd": "exact", "router": "build-path"}),
        ("euclidean", 2, {"tree": "net-tree:tau=3", "wspd": "exact:limit=32"}),
        ("euclidean", 3, {"tree": "quadtree", "representatives": "central"}),
        ("manhattan", 1, {"tree": "sklearn-kd", "wspd": "classic"}),
        ("precomputed", 2, {}),
        ("precomputed", 2, {"wspd": "certified"}),
    ],
    ids=str,
)
def test_work_cut_into_many_tasks(metric, d, options):
    given = case(metric, 3100, d)
    net = build(given, workers=2, **options)
    oracle = audit(net, given.distances, heavy="representatives" not in options, targets=np.arange(0, 3100, 31))
    assert same_network(net, build(given, workers=1, **options))
    found = net.verify()
    assert found.ok
    assert found.max_stretch >= oracle.max_stretch * (1 - 1e-9)
