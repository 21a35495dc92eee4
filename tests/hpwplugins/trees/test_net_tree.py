import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import Case, case
from tests.support.trees import grow

POWERS = [0, *(factor * 11.0**k for factor in (1, 2, -2) for k in range(-8, 9))]
CHAIN = 2.0 ** -np.arange(300)
CASES = {
    **{f"{d} dimensions": lambda d=d: case("euclidean", 330, d) for d in (1, 2, 3, 4)},
    **{name: lambda name=name: case(name, 60) for name in ("haversine", "graph", "hamming", "callable")},
    "distances on the levels' borders": lambda: Case("euclidean", POWERS, minkowski(POWERS)),
    "a chain of scales": lambda: Case("euclidean", CHAIN, minkowski(CHAIN)),
}


@pytest.mark.parametrize("tau", [11, 16.5])
@pytest.mark.parametrize("name", CASES)
def test_covering_and_packing_at_every_node(name, tau):
    given = CASES[name]()
    tree = grow(given, f"net-tree:tau={tau}")
    assert tree.tau == tau
    for node in range(len(tree)):
        rows, level, children = tree.rows(node), tree.level[node], tree.children(node)
        from_pivot = given.distances[tree.pivot[node]]
        assert from_pivot[rows].max() <= 2 * tau / (tau - 1) * tau**level
        assert tree.pivot[node] in (tree.pivot[children] if children else rows)
        if level == -math.inf:
            assert not given.distances[np.ix_(rows, rows)].any()
        else:
            assert level.is_integer()
            assert (tree.level[children] < level).all()
            for child in children:
                packed = given.distances[tree.pivot[child]] <= (tau - 5) / (2 * (tau - 1)) * tau ** (level - 1)
                assert packed[tree.rows(child)].sum() == packed.sum()


@pytest.mark.parametrize("builder", ["certified", "exact"])
def test_a_smaller_tau_is_sparser(builder):
    points = np.random.default_rng(0).random((300, 2))
    nets = [hpw.build(points, tree=f"net-tree:tau={tau}", wspd=builder) for tau in (1.1, 2, 11)]
    for net in nets:
        audit(net, minkowski(points))
    assert nets[1].n_edges < nets[2].n_edges


def test_the_classic_builder_refuses_a_smaller_tau():
    with pytest.raises(hpw.BackendError, match=r"tau >= 11.*certified"):
        hpw.build([0, 1], tree="net-tree:tau=3", separation=4)


@pytest.mark.parametrize("tau", [1, 0, -2, "inf", "wide"])
def test_tau_must_exceed_one(tau):
    with pytest.raises(hpw.InputError, match="tau must be"):
        hpw.Pipeline(tree=f"net-tree:tau={tau}")


def test_it_does_not_take_all_distances():
    def evaluations_a_point(n):
        points = np.random.default_rng(0).random((n, 2)).tolist()
        return grow(Case(math.dist, points, None), "net-tree").space.evaluations / n

    assert evaluations_a_point(3000) < 2 * evaluations_a_point(300)


def test_high_dimension_is_refused_before_quadratic_time_has_passed(monkeypatch):
    monkeypatch.setattr("hpwplugins.trees.greedy._CHEAP", 0)
    points = np.random.default_rng(0).random((20_000, 50))
    with pytest.raises(hpw.BudgetError, match=r"net tree.*bisector"):
        hpw.build(points, tree="net-tree", max_edges=10**6)
    assert hpw.build(points[:, :2], tree="net-tree:tau=2", max_edges=10**6).n_points == 20_000
