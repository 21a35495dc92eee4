import itertools

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwplugins.trees.net_tree import NetTree
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.oracles.paper import quadtree, wspd
from tests.support.samples.inputs import case
from tests.support.trees import grow

GIVEN = case("euclidean", 150)


def as_sets(pairs):
    return {frozenset(frozenset(side.tolist()) for side in pair) for pair in pairs}


@pytest.mark.parametrize("d", [1, 2, 3])
def test_on_a_quadtree_the_pairs_are_algorithm_1s_for_each_two_siblings(d):
    points = np.random.default_rng(d).random((70, d))
    ours = as_sets(hpw.decompose(points, separation=2.5, tree="quadtree:origin=0,side=1"))
    cells = quadtree(points, np.zeros(d), 1).walk()
    # Between cells of one size the paper may split either, so it has more than one right answer.
    forward, backward = set(), set()
    for a, b in itertools.chain.from_iterable(itertools.combinations(cell.children, 2) for cell in cells):
        forward |= wspd(a, b, 2.5)
        backward |= wspd(b, a, 2.5)
    assert len(ours) == pytest.approx((len(forward) + len(backward)) / 2, rel=0.03)
    assert len(ours & (forward | backward)) > 0.9 * len(ours)


def test_on_a_net_tree_each_pair_passes_the_papers_test_and_no_sooner():
    s, tree = 3, grow(GIVEN, "net-tree")
    node_of = {frozenset(tree.rows(node).tolist()): node for node in range(len(tree))}

    def passes(a, b):
        radius = 2 * 11 / 10 * 11 ** max(tree.level[a], tree.level[b])
        return 8 * s * radius <= GIVEN.distances[tree.pivot[a], tree.pivot[b]]

    for pair in as_sets(hpw.decompose(GIVEN.data, tree="net-tree", separation=s)):
        a, b = (node_of[side] for side in pair)
        above_a, above_b = tree.parent[[a, b]]
        assert passes(a, b)
        assert above_a == above_b or not (passes(above_a, b) and passes(a, above_b))


@pytest.mark.parametrize("tree", ["quadtree", "kd-ball", "bisector", "net-tree"])
@pytest.mark.parametrize("s", [0.1, 1, 2])
def test_pairs_alone_may_have_any_separation(tree, s):
    pairs, covered, distances = hpw.decompose(GIVEN.data, tree=tree, separation=s), np.eye(150), GIVEN.distances
    for a, b in pairs:
        assert distances[np.ix_(a, b)].min() >= s * max(distances[np.ix_(side, side)].max() for side in (a, b))
        covered[np.ix_(a, b)] += 1
        covered[np.ix_(b, a)] += 1
    assert (covered == 1).all()
    assert len(pairs) < len(hpw.decompose(GIVEN.data, tree=tree, separation=3))


@pytest.mark.parametrize(
    ("tree", "s", "stretch", "spanning"),
    [
        ("quadtree", 4, 1 + 4 / 4 + 1 / 3, 1 + 2 / 4 + 2 / 3),
        ("net-tree", 4, 1 + 3.1 / 4 + 1 / 3, 1 + 4.2 / 4),
        ("net-tree", 21, 1 + 3.1 / 21 + 1 / 20, 1 + 2 / 21 + 2 / 20),
        ("net-tree:tau=21", 4, 1 + 3.05 / 4 + 1 / 3, 1 + 4.1 / 4),
    ],
)
def test_it_states_the_papers_bounds(tree, s, stretch, spanning):
    net = hpw.build(GIVEN.data, tree=tree, separation=s)
    assert (net.guarantee.stretch, net.guarantee.spanning) == pytest.approx((stretch, spanning))
    assert "Bose and Tuttle" in net.guarantee.basis
    audit(net, GIVEN.distances)


@pytest.mark.parametrize("tree", ["kd-ball", "sklearn-kd", "bisector"])
def test_on_other_trees_the_routing_ratio_is_computed(tree):
    net = hpw.build(GIVEN.data, tree=tree, separation=4)
    assert "computed from the pairs" in net.guarantee.basis
    assert net.guarantee.spanning == pytest.approx(1 + 2 / 4 + 2 / 3)


class Zigzag(hpw.HierarchicalTree):
    """Peels off the last row, so that under the chooser `first` a climb visits every row in turn."""

    def __init__(self, cells):
        self.cells = cells

    def build(self, space, run):
        tree = hpw.Tree.from_split(space, lambda rows: rows != rows.max())
        return attrs.evolve(tree, cells=tree.boxes()) if self.cells else tree


@pytest.mark.parametrize("cells", [False, True])
def test_a_tree_whose_clusters_do_not_shrink_gets_no_false_guarantee(cells):
    points = [*(k % 2 + k / 1000 for k in range(30)), 8]
    options = {"tree": Zigzag(cells), "representatives": "first"}
    given, solved = hpw.build(points, separation=4, **options), hpw.build(points, wspd="classic", stretch=2, **options)
    assert (audit(given, minkowski(points), heavy=False).max_stretch > hpw.bounds.routing_ratio(4)) != cells
    assert audit(solved, minkowski(points), heavy=False).max_stretch <= solved.guarantee.stretch <= 2


@pytest.mark.parametrize(
    ("change", "message"), [(lambda level: level - 2, "that its level allows"), (np.ones_like, "not a level below")]
)
def test_levels_are_measured_not_trusted(change, message):
    class Boastful(NetTree):
        def build(self, space, run):
            tree = super().build(space, run)
            return attrs.evolve(tree, level=change(tree.level))

    with pytest.raises(hpw.BackendError, match=message):
        hpw.build(GIVEN.data, tree=Boastful(), separation=4)
