import itertools

import numpy as np
import pytest
from scipy.spatial import ConvexHull, KDTree

import hpwcore as hpw
from hpwcore.study import generators

SEEDED = [generator for name, generator in generators.GENERATORS.items() if name != "lower-bound"]


@pytest.mark.parametrize("generator", SEEDED)
@pytest.mark.parametrize("n", [1, 2, 50])
def test_a_seed_decides_n_distinct_points(generator, n):
    points = generator(n, seed=3)
    assert points.dtype == np.float64
    assert len(np.unique(points, axis=0)) == len(points) == n
    assert np.array_equal(points, generator(n, seed=3))
    assert n < 50 or not np.array_equal(points, generator(n, seed=4))


@pytest.mark.parametrize(("side", "dimensions"), [(7, 1), (5, 2), (10, 3), (2, 6)])
def test_a_grid_is_the_smallest_cube_that_holds_it(side, dimensions):
    cube = set(itertools.product(range(side), repeat=dimensions))
    assert set(map(tuple, generators.grid(len(cube), dimensions))) == cube
    assert generators.grid(len(cube) + 1, dimensions).max() == side


def test_shapes():
    assert np.linalg.norm(generators.circle(12), axis=1) == pytest.approx(1)
    assert KDTree(points := generators.circle(6)).query(points, k=2)[0][:, 1] == pytest.approx(1)
    assert sorted(generators.exponential_chain(1000)[:, 0]) == [2.0**-i for i in reversed(range(1000))]
    assert len(np.unique(generators.clustered(500, clusters=4, spread=1e-12).round(6), axis=0)) == 4
    assert (generators.lower_bound(6, 0)[:, 0] * 64).tolist() == [1, 3, 5, 7, 57, 59, 61, 63]


def test_the_built_in_generators_arrive_through_the_hook():
    offered = {offer.backend.name: offer.backend.load() for offer in hpw.Registry().offers("generator")}
    assert generators.GENERATORS.items() <= offered.items()


def test_an_annulus_is_evenly_filled():
    areas = (generators.annulus(4000, inner=0.5) ** 2).sum(axis=1)
    assert np.quantile(areas, [0, 0.5, 1]) == pytest.approx([0.25, 0.625, 1], abs=0.02)


@pytest.mark.parametrize("n", [3, 4, 9, 3000])
def test_convex_points_are_all_corners(n):
    points = generators.convex(n, seed=n)
    assert len(ConvexHull(points).vertices) == n
    assert 0 <= points.min() < points.max() <= 1


@pytest.mark.parametrize(("name", "options", "winding"), [("spokes", {}, 0), ("galaxy", {"spread": 1e-15}, 1)])
def test_points_lie_on_their_arms(name, options, winding):
    x, y = generators.GENERATORS[name](500, arms=3, **options).T
    arms = 3 * (np.arctan2(y, x) / (2 * np.pi) - winding * np.hypot(x, y))
    assert arms == pytest.approx(arms.round(), abs=1e-6)
    assert set(arms.round() % 3) == {0, 1, 2}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: generators.annulus(5, inner=1), "inner must be below 1"),
        (lambda: generators.galaxy(5, arms=0), "arms must be"),
        (lambda: generators.uniform(0), "n must be"),
        (lambda: generators.uniform(5, 1.5), "dimensions must be"),
        (lambda: generators.uniform(5, seed=-1), "seed must be"),
        (lambda: generators.uniform(10**14), "Lower n"),
        (lambda: generators.clustered(5, spread=0), "spread must be"),
        (lambda: generators.exponential_chain(2000), "only 1,023 points"),
        (lambda: generators.lower_bound(2), "above 2"),
        (lambda: generators.lower_bound(4, "half"), "shift must be"),
    ],
)
def test_bad_options_are_named(make, cause):
    with pytest.raises(hpw.InputError, match=cause):
        make()
