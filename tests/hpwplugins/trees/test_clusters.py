"""What every tree promises, and the rule by which each of the simpler ones cuts."""

import numpy as np
import pytest
from sklearn.neighbors import BallTree, KDTree

from tests.support.samples.inputs import TREES, Case, case
from tests.support.trees import grow


def inner_nodes(tree):
    return [(node, tree.children(node)) for node in range(len(tree)) if tree.children(node)]


@pytest.mark.parametrize("name", TREES)
def test_clusters_nest_and_lie_in_their_balls_and_boxes(name):
    given = case("euclidean", 330, 3)
    tree = grow(given, name)
    (centers, radii), (lower, upper) = tree.balls(), tree.boxes()
    assert sorted(tree.rows(0)) == list(range(330))
    assert len(tree) - len(inner_nodes(tree)) == 330
    for node, children in inner_nodes(tree):
        rows = tree.rows(node)
        assert len(children) > 1
        assert np.concatenate([tree.rows(child) for child in children]).tolist() == rows.tolist()
        assert radii[node] == pytest.approx(given.distances[centers[node], rows].max(), rel=1e-12, abs=0)
        assert ((lower[node] <= given.data[rows]) & (given.data[rows] <= upper[node])).all()


def test_kd_ball_cuts_the_widest_side_in_the_middle():
    given = case("euclidean", 330, 3)
    tree = grow(given, "kd-ball")
    for node, children in inner_nodes(tree):
        points = given.data[tree.rows(node)]
        axis = np.ptp(points, axis=0).argmax()
        middle = (points[:, axis].min() + points[:, axis].max()) / 2
        low, high = sorted((given.data[tree.rows(child), axis] for child in children), key=min)
        assert low.max() <= middle <= high.min()


def test_the_bisector_gives_each_item_to_the_nearer_of_two_poles():
    given = case("graph", 60)
    tree = grow(given, "bisector")
    for _, children in inner_nodes(tree):
        a, b = map(tree.rows, children)
        # For each choice of a pole on either side, how much nearer each item is to the first.
        lead = given.distances[b][None] - given.distances[a][:, None]
        assert ((lead[:, :, a] >= -1e-12).all(axis=2) & (lead[:, :, b] <= 1e-12).all(axis=2)).any()


@pytest.mark.parametrize(("name", "kind"), [("sklearn-kd", KDTree), ("sklearn-ball", BallTree)])
def test_the_scikit_trees_have_scikit_learns_clusters(name, kind):
    points = np.random.default_rng(0).random((100, 3))
    tree = grow(Case("euclidean", points, None), name)
    _, order, nodes, _ = kind(points, leaf_size=1).get_arrays()
    theirs = {frozenset(order[node["idx_start"] : node["idx_end"]].tolist()) for node in nodes}
    assert theirs <= {frozenset(tree.rows(node).tolist()) for node in range(len(tree))}
