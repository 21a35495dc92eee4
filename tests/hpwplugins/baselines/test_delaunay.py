import numpy as np
import pytest
from hypothesis import given, settings
from scipy import spatial

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from hpwplugins.baselines import delaunay
from tests.support.oracles.spanners import (
    BLURRED,
    CLEAR,
    assert_delaunay,
    assert_guarantee,
    each,
    edge_set,
    small_grids,
)

# Sorted by x and then by y, as Qhull gets them. Only the diagonal from 1 to 2 is Delaunay.
KITE = np.array([[-3.0, 0], [0, -1], [0, 1], [3, 0]])


def check(points):
    net = build_baseline(points, "delaunay")
    assert_delaunay(points, edge_set(net))
    assert net.guarantee.stretch == net.guarantee.spanning == 1.998
    assert_guarantee(net, points)


@each(CLEAR | BLURRED)
def test_it_is_the_definition(points):
    check(points)


@each(CLEAR | BLURRED)
def test_so_is_the_triangulation_in_integers(points, monkeypatch):
    monkeypatch.setattr(delaunay, "_qhull", lambda points: None)
    check(points)


@settings(max_examples=40)
@given(small_grids)
def test_collinear_and_cocircular_points(points):
    check(points)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delaunay, "_qhull", lambda points: None)
        check(points)


@pytest.mark.parametrize(
    ("points", "triangles"),
    [
        (KITE, [[0, 1, 3], [0, 3, 2]]),
        (KITE, [[0, 1, 2]]),
        (KITE, [[0, 2, 1], [1, 2, 3]]),
        (KITE, [[0, 1, 2], [1, 3, 2], [0, 1, 2]]),
        (np.array([[-3.0, 0], [0, 1], [0, 4], [3, 0]]), [[0, 1, 2], [1, 3, 2]]),
        (np.array([[0.0, 0], [0, 1], [1, 0], [5, 0], [5, 1], [6, 0]]), [[0, 2, 1], [3, 5, 4]]),
    ],
    ids=["wrong-diagonal", "point-left-out", "clockwise", "overlapping", "concave", "in-pieces"],
)
def test_a_wrong_answer_from_qhull_is_not_believed(points, triangles, monkeypatch):
    monkeypatch.setattr(delaunay, "_qhull", lambda points: np.array(triangles))
    check(points)


def test_ordinary_points_need_only_scipy(monkeypatch):
    monkeypatch.delattr(delaunay, "triangulate")
    points = np.random.default_rng(0).random((2000, 2))
    triangles = np.sort(spatial.Delaunay(points).simplices).tolist()
    expected = {side for a, b, c in triangles for side in ((a, b), (b, c), (a, c))}
    assert edge_set(build_baseline(points, "delaunay")) == expected


def test_a_stretch_below_the_proven_ratio_is_refused():
    assert build_baseline(KITE, "delaunay", stretch=2).n_edges == 5
    with pytest.raises(hpw.BackendError, match=r"1\.998"):
        build_baseline(KITE, "delaunay", stretch=1.5)
