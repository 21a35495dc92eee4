import itertools

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.testing import parametrize_with_checks

Torus = pytest.importorskip("hpw_example.torus", reason="install the example plugin from its folder").Torus


@parametrize_with_checks("torus", "torus:period=4x3", "vantage", "thorup-zwick", "halton")
def test_conformance(check):
    check()


@pytest.mark.parametrize("sides", [(1,), (4, 3), (1, 2, 0.5)])
def test_a_distance_is_that_to_the_nearest_image(sides):
    points = np.random.default_rng(0).random((30, len(sides))) * sides
    shifts = np.array(list(itertools.product((-1, 0, 1), repeat=len(sides)))) * sides
    expected = np.linalg.norm(points[:, None, None] - points[None, :, None] + shifts, axis=3).min(axis=2)
    elsewhere = points + np.random.default_rng(1).integers(-3, 4, points.shape) * sides
    rows = np.arange(len(points))
    np.testing.assert_allclose(Torus(sides).bind(elsewhere).distances(rows[:, None], rows), expected, atol=1e-12)


@pytest.mark.parametrize("d", [2, 3])
def test_tiny_distances_keep_their_digits(d):
    points = np.zeros((4, d))
    points[1, :2], points[2, 0], points[3, 0] = (3e-200, 4e-200), 1 - 2**-50, 1e-20
    found = Torus().bind(points).distances([0, 2], [1, 3])
    np.testing.assert_allclose(found, [5e-200, 2**-50 + 1e-20], rtol=1e-14)


@pytest.mark.parametrize("period", [0, -1, np.inf, np.nan, "wide", "4x", (), None, [[1]]])
def test_a_bad_period_is_refused(period):
    with pytest.raises(hpw.BackendError, match="period must be"):
        Torus(period)


def test_periods_must_match_the_columns():
    with pytest.raises(hpw.InputError, match="2 periods for 3 columns"):
        hpw.build(np.zeros((2, 3)), metric="torus:period=4x3")


@pytest.mark.parametrize("n", [1, 25])
def test_triangles_are_counted_once(n):
    net = hpw.build(np.random.default_rng(0).integers(5, size=(n, 2)), stretch=3)
    edges = {frozenset(edge) for edge in net.edges.tolist()}
    triples = ({frozenset(pair) for pair in itertools.combinations(t, 2)} for t in itertools.combinations(range(n), 3))
    triangles = [sides for sides in triples if sides <= edges]
    found = net.measure(["triangles"])
    assert (found["triangles"], found["backed_share"]) == (
        len(triangles),
        len(set().union(*triangles)) / max(1, len(edges)),
    )
