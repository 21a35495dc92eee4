import numpy as np
import pytest

import hpwcore as hpw
from hpwplugins.trees.quadtree import Quadtree
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.oracles.paper import quadtree
from tests.support.samples.inputs import clustered


def grow(points, **options):
    return Quadtree(**options).build(hpw.VectorSpace(points), hpw.Run()).checked()


@pytest.mark.parametrize("d", [1, 2, 3, 4, 9])
def test_it_is_the_compressed_quadtree(d):
    lattice = np.random.default_rng(d).integers(9, size=(40, d)) / 2
    for points in np.unique(clustered(300, d), axis=0), np.unique(lattice, axis=0):
        tree = grow(points, origin=-4, side=8)
        lower, upper = tree.cells
        found = {frozenset(tree.rows(k).tolist()): (*lower[k], *upper[k]) for k in range(len(tree))}
        cells = quadtree(points, np.full(d, -4.0), 8).walk()
        assert found == {cell.rows: (*cell.lower, *(cell.lower + cell.side)) for cell in cells}


def test_the_default_root_is_the_least_cube():
    lower, upper = grow([[1, 10], [5, 11]]).cells
    assert (lower[0].tolist(), upper[0].tolist()) == ([1, 10], [5, 14])


def test_many_dimensions_need_no_slot_for_each_quadrant():
    points = np.random.default_rng(0).random((40, 100))
    audit(hpw.build(points, separation=3), minkowski(points))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"origin": 0.5}, "hold the points"),
        ({"side": 0.5}, "hold the points"),
        ({"origin": np.nan}, "hold the points"),
        ({"origin": -np.inf}, "finite"),
        ({"origin": (0, 0, 0)}, "one number or 2"),
        ({"origin": "corner"}, "one number or 2"),
        ({"side": 0}, "side must be"),
    ],
)
def test_a_root_cell_that_will_not_do_is_refused(options, message):
    with pytest.raises(hpw.InputError, match=message):
        grow([[0, 0], [1, 1]], **options)
