import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.inputs import case
from tests.support.trees import grow

GIVEN = case("euclidean", 330)


def choices(tree, chooser):
    """For each inner node: itself, its children, its chosen child. And each node's representative."""
    stages = hpw.Pipeline(tree="net-tree", representatives=chooser).stages("euclidean")
    chosen, representative = stages.chooser.choose(tree, hpw.Run()), tree.order[tree.start]
    inner = [(node, tree.children(node), chosen[node]) for node in range(len(tree)) if tree.children(node)]
    for node, children, child in reversed(inner):
        assert child in children
        representative[node] = representative[child]
    return inner, representative


@pytest.fixture(scope="module", params=["kd-ball", "quadtree", "net-tree"])
def tree(request):
    return grow(GIVEN, request.param)


def test_heavy_path_takes_a_largest_child(tree):
    for _, children, child in choices(tree, "heavy-path")[0]:
        assert len(tree.rows(child)) == max(len(tree.rows(other)) for other in children)


def test_first_takes_the_first_child(tree):
    assert all(child == children[0] for _, children, child in choices(tree, "first")[0])


def test_central_takes_the_representative_nearest_to_the_centre(tree):
    inner, representative = choices(tree, "central")
    for node, children, child in inner:
        from_centre = GIVEN.distances[tree.balls().center[node]]
        assert from_centre[representative[child]] <= from_centre[representative[children]].min() * (1 + 1e-12)


def test_random_follows_its_seed_and_has_no_favourite(tree):
    one, again, other = (choices(tree, f"random:seed={seed}")[0] for seed in (1, 1, 2))
    assert one == again != other
    assert 0.35 < np.mean([child == children[0] for _, children, child in one if len(children) == 2]) < 0.65


def test_native_gives_the_net_trees_own_centres():
    tree = grow(GIVEN, "net-tree")
    np.testing.assert_array_equal(choices(tree, "native")[1], tree.pivot)


def test_native_needs_a_tree_with_centres():
    with pytest.raises(hpw.BackendError, match="net-tree"):
        hpw.build([0, 1], representatives="native")
