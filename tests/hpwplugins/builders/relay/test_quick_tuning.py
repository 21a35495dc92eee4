"""The tunings for many points, tried on few: they keep the guarantee, and need no more edges than the careful one."""

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.updates.survival import MOST_SURVIVORS
from hpwplugins.builders.relay import tuning
from tests.hpwplugins.builders.relay.test_guarantee import HARD, audit
from tests.support.oracles import distances
from tests.support.samples import inputs


@attrs.frozen
class Sphere(hpw.Metric):
    radius: float
    provides = frozenset({"coordinates", "triangle"})

    def bind(self, data):
        return hpw.VectorSpace(data, radius=self.radius)


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(tuning, "MANY_POINTS", 1)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize("name", HARD)
def test_hard_points(name):
    for stretch in 1.5, 2:
        audit(HARD[name], distances.minkowski(HARD[name]), stretch=stretch)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize("tree", inputs.TREES)
def test_every_tree(tree):
    points = inputs.clustered(200, 3)
    audit(points, distances.minkowski(points), tree=tree)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize("metric", inputs.COORDINATE_METRICS)
def test_every_metric_with_coordinates(metric):
    case = inputs.case(metric, 120, inputs.METRICS[metric][1][-1])
    audit(case.data, case.distances, metric=case.metric)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize("radius", [1e-250, 1, 6371, 1e250])
def test_a_whole_sphere_where_chords_are_much_shorter_than_arcs(radius):
    points = np.random.default_rng(0).normal(size=(300, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    arcs = 2 * np.arctan2(*(np.linalg.norm(points[:, None] + sign * points, axis=2) for sign in (-1, 1)))
    assert audit(points, radius * arcs, metric=Sphere(radius)).n_edges < 3.2 * len(points)


@pytest.mark.usefixtures("quick")
def test_an_update_with_the_same_points_changes_no_link():
    points = inputs.clustered(600, 2)
    net = hpw.build(points, wspd="relay")
    assert np.array_equal(net.update(points).edges, net.edges)


@pytest.mark.parametrize(("n", "d", "stretch"), [(4000, 2, 2), (2000, 2, 1.5), (4000, 2, 3), (1500, 3, 2)])
def test_fewer_edges_and_entries(monkeypatch, n, d, stretch):
    points = np.random.default_rng(0).random((n, d))
    careful = hpw.build(points, wspd="relay", stretch=stretch)
    monkeypatch.setattr(tuning, "MANY_POINTS", n)
    quick = hpw.build(points, wspd="relay", stretch=stretch)
    assert quick.n_edges <= careful.n_edges
    assert len(quick.overlay.tables.via) < 0.95 * len(careful.overlay.tables.via)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(("d", "goal"), [(2, {"stretch": 1.4}), (3, {"stretch": 1.9}), (4, {}), (2, {"max_hops": 9})])
def test_where_relays_are_hard_to_find_the_tuning_is_careful(d, goal):
    space = hpw.VectorSpace(np.zeros((5, d)))
    assert tuning.choose_tuning(space, hpw.Goal(**{"stretch": 2, **goal})) is tuning.CAREFUL


def test_networks_that_survive_a_loss_stay_careful():
    assert MOST_SURVIVORS < tuning.MANY_POINTS


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize("stretch", [1e10, 1e200])
@pytest.mark.parametrize("name", ["two piles", "tiny grid", "near overflow", "clouds at many scales"])
def test_a_vast_stretch_at_extreme_scales(name, stretch):
    net = audit(HARD[name], distances.minkowski(HARD[name]), stretch=stretch)
    assert net.n_edges < 3 * net.n_points


@pytest.mark.usefixtures("quick")
def test_the_scale_of_the_points_hardly_matters():
    points = np.random.default_rng(0).random((1000, 2))
    edges = [hpw.build(points * scale, wspd="relay").n_edges for scale in (1, 1e-300, 1e-160, 1e160, 1e300)]
    assert max(edges) < 1.1 * edges[0]
