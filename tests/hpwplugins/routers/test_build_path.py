import itertools

import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import TREES, case


@pytest.mark.parametrize("options", [{"separation": 2.5}, {"stretch": 3}, {"stretch": 3, "representatives": "random"}])
@pytest.mark.parametrize("tree", ["kd-ball", "quadtree", "net-tree"])
def test_its_paths_are_those_of_the_recursive_definition(tree, options):
    given = case("euclidean", 36)
    net = hpw.build(given.data, tree=tree, router="build-path", **options)
    oracle = audit(net, given.distances, heavy="representatives" not in options)
    for p, q in itertools.product(range(36), repeat=2):
        assert net.route(p, q).path == oracle.build_path(p, q)


@pytest.mark.parametrize("s", [2.01, 5])
@pytest.mark.parametrize("tree", TREES)
def test_it_meets_the_papers_ratio_on_any_tree(tree, s):
    given = case("euclidean", 150, 1)
    net = hpw.build(given.data, tree=tree, router="build-path", separation=s)
    assert net.guarantee.stretch == pytest.approx(1 + 2 / s + 2 / (s - 1))
    audit(net, given.distances)


def test_it_cannot_forward_from_one_table():
    net = hpw.build([0, 1, 3], router="build-path")
    with pytest.raises(hpw.BackendError, match="more than one table"):
        net.router.forward(net.table(0), 1)
