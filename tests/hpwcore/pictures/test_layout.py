import numpy as np
import pytest
from scipy.spatial.distance import pdist

import hpwcore as hpw
from hpwcore.pictures import project
from hpwcore.pictures.embedding import landmark_scaling, principal_components
from tests.support.pictured import KINDS, pictured, uniform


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
