import numpy as np
import pytest
from scipy.spatial.distance import pdist

import hpwcore as hpw
from hpwcore.pictures import project
from hpwcore.pictures.placing.embedding import landmark_scaling, principal_components
from tests.support.samples import link_graphs
from tests.support.samples.pictured import KINDS, hosts, pictured, places, uniform


def assert_similar(positions, points):
    ratios = pdist(positions) / pdist(points)
    assert ratios == pytest.approx(ratios[0], rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_every_vertex_has_a_position_that_can_be_drawn(kind):
    positions = project(pictured(kind)).positions
    assert positions.shape == (pictured(kind).n_points, 2)
    assert (np.abs(positions) < 1e12).all()


@pytest.mark.parametrize(
    ("kind", "surface", "words"),
    [
        ("line", "line", ""),
        ("5D", "plane", "principal components of 5 dimensions"),
        ("world", "world", "Equal Earth projection;"),
        ("pacific", "region", "azimuthal"),
        ("directions", "world", "directions"),
        ("graph", "plane", "MDS of the distances"),
        ("no metric", "plane", "shortest paths"),
        ("tiny", "plane", "e-201"),
    ],
)
def test_a_layout_says_how_it_was_made(kind, surface, words):
    layout = project(pictured(kind))
    assert layout.surface.name == surface
    assert words in layout.note


def test_plane_coordinates_are_left_alone():
    assert np.array_equal(project(pictured("plane")).positions, uniform(60))


def test_extreme_coordinates_keep_their_shape():
    assert_similar(project(pictured("tiny")).positions, uniform(20))
    assert_similar(project(pictured("far away")).positions, (uniform(20) + 1e12) - 1e12)


def test_vectors_in_the_plane_under_angles_are_no_map():
    assert project(hpw.build(uniform(10), metric="angular")).surface.name == "plane"


@pytest.mark.parametrize(("dimensions", "scale"), [(3, 1), (7, 1e200), (150, 1e-200)])
def test_principal_components_recover_a_tilted_plane(dimensions, scale):
    basis = np.linalg.qr(uniform(dimensions, 2, seed=1))[0]
    positions, share = principal_components((uniform(120) @ basis.T + 5) * scale)
    assert_similar(positions, uniform(120))
    assert share == pytest.approx(1)


@pytest.mark.parametrize("scale", [1, 1e200, 1e-200])
def test_landmarks_recover_a_plane_from_its_distances(scale):
    points = uniform(200)
    assert_similar(landmark_scaling(200, lambda row: np.linalg.norm(points - points[row], axis=1) * scale), points)


def test_distances_along_a_line_are_drawn_on_a_line():
    assert project(hpw.build(["a" * k for k in range(1, 9)])).surface.name == "line"


def test_a_graph_is_drawn_at_its_positions():
    assert np.array_equal(project(pictured("unit disk")).positions, uniform(60))
    on_map = project(hpw.build(places(40, (45, 50), (5, 12)), metric="haversine"))
    assert project(pictured("radios")).positions == pytest.approx(on_map.positions)


def test_the_edges_of_a_graph_without_positions_get_about_their_lengths():
    network = hpw.build(link_graphs.road_like(400), links="given")
    positions = project(network).positions
    ratios = np.linalg.norm(np.subtract(*positions[network.edges.T]), axis=1) / network.weights
    low, high = np.quantile(ratios, [0.1, 0.9])
    assert high < 1.5 * low


@pytest.mark.parametrize("lengths", [0, [0, 1, 0, 0, 2], [1e-20, 1, 1e20], 1e-200, 1e200])
@pytest.mark.filterwarnings("error")
def test_a_graph_with_odd_lengths_has_positions(lengths):
    assert np.isfinite(project(hpw.build(link_graphs.grid(5, 4, lengths), links="given")).positions).all()


def test_the_hosts_of_one_site_are_spread_out():
    layout = project(hpw.build(hosts("latencies")))
    assert pdist(layout.positions).min() > 0.03 * np.ptp(layout.positions, axis=0).max()
    assert "spread out" in layout.note
