import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import same_network
from tests.support.samples.inputs import case

POINTS = case("euclidean", 60).data


@pytest.mark.parametrize(
    ("metric", "goal", "tree", "builder"),
    [
        ("euclidean", {}, "kd-ball", "certified"),
        ("euclidean", {"separation": 4}, "quadtree", "classic"),
        ("haversine", {"stretch": 3}, "kd-ball", "certified"),
        ("callable", {}, "bisector", "certified"),
        ("graph", {"separation": 4}, "net-tree", "classic"),
        ("precomputed", {}, "bisector", "exact"),
    ],
)
def test_defaults(metric, goal, tree, builder):
    given = case(metric, 60)
    net = hpw.build(given.data, metric=given.metric, **goal)
    names = [net.backends[kind].name for kind in ("tree", "chooser", "builder", "router")]
    assert names == [tree, "heavy-path", builder, "heavy-path"]
    assert "separation" in goal or net.guarantee.stretch == goal.get("stretch", 2)
    assert (net.stats.evaluations is None) == (tree in ("kd-ball", "quadtree"))


@pytest.mark.parametrize(("tree", "ascent"), [("quadtree", 2), ("net-tree", 1.1)])
def test_the_classic_builder_solves_for_the_separation(tree, ascent):
    s = hpw.build(POINTS, tree=tree, wspd="classic", stretch=3).guarantee.separation
    assert 1 + (2 + ascent) / s + 1 / (s - 1) == pytest.approx(3)


def test_a_pipeline_can_be_used_again():
    pipeline = hpw.Pipeline(metric="minkowski:p=3", tree="quadtree", stretch=1.5)
    first, _, again = (pipeline.build(points) for points in (POINTS, POINTS[:9], POINTS))
    assert same_network(first, again)
    assert same_network(first, hpw.build(POINTS, metric="minkowski:p=3", tree="quadtree", stretch=1.5))


def test_a_compiled_metrics_evaluations_are_counted_across_threads():
    matrix = case("precomputed", 330).distances
    one, two = (hpw.build(matrix, metric="precomputed", workers=workers).stats.evaluations for workers in (1, 2))
    # The exact builder measures every route that is not a single edge.
    assert one == two >= math.comb(330, 2)


def test_max_edges_is_exact():
    edges = hpw.build(POINTS).n_edges
    assert hpw.build(POINTS, max_edges=edges).n_edges == edges
    with pytest.raises(hpw.BudgetError, match="max_edges"):
        hpw.build(POINTS, max_edges=edges - 1)


def test_progress_names_each_stage_and_stays_within_its_total():
    reports = []
    hpw.build(POINTS, progress=lambda *report: reports.append(report))
    assert {"Building the tree", "Finding pairs", "Filling the tables"} <= {stage for stage, _, _ in reports}
    assert all(0 <= done <= total for _, done, total in reports)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"stretch": value}, "above 1") for value in (1, 0.5, math.nan, math.inf, "2", True, np.array([2, 3]))),
        ({"separation": 2}, "above 2"),
        ({"stretch": 2, "separation": 4}, "not both"),
        ({"strech": 2}, "Unknown option 'strech'.*stretch"),
        ({"workers": 0}, "workers"),
        ({"max_edges": 1.5}, "max_edges"),
        ({"metric": math.dist, "tree": "quadtree"}, "coordinates.*bisector"),
    ],
    ids=str,
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.build(POINTS, **options)


def test_a_file_name_is_not_data():
    with pytest.raises(hpw.InputError, match=r"hpw\.read"):
        hpw.build("cities.csv")


def test_there_must_be_a_name_for_each_item():
    with pytest.raises(hpw.InputError, match="1 names for 2 items"):
        hpw.build(hpw.Dataset([0, 1], names=["a"]))
