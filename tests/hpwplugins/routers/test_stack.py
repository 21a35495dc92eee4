import itertools

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles import distances
from tests.support.oracles.messages import assert_survives, audit_messages, paths_of
from tests.support.plugins.backends import Caterpillar
from tests.support.samples import inputs

GRID = np.indices((5, 5), float).reshape(2, -1).T[[*range(25), 0, 0, 12, 12, 12, 7]]
NO_METRIC = np.triu(np.random.default_rng(0).integers(1, 20, (24, 24)), 1).astype(float)
BUILDS = {
    "ties and copies": (inputs.Case("euclidean", GRID, distances.minkowski(GRID)), {"stretch": 3}),
    "the paper": (inputs.case("euclidean", 50), {"separation": 2.5}),
    "a deep tree": (inputs.case("euclidean", 30), {"tree": Caterpillar(), "representatives": "random", "stretch": 9}),
    "sphere": (inputs.case("haversine", 50), {"stretch": 5}),
    "graph": (inputs.case("graph", 40), {"stretch": 3}),
    "words": (inputs.case("levenshtein", 30, 1), {"stretch": 3}),
    "no metric": (inputs.Case("precomputed", *[NO_METRIC + NO_METRIC.T] * 2), {"stretch": 8}),
    "two points": (inputs.case("euclidean", 2), {}),
    "one point": (inputs.case("euclidean", 1), {}),
}


def build(name):
    case, options = BUILDS[name]
    return hpw.build(case.data, metric=case.metric, router="stack", **options)


def sides_by_row(net):
    """For each row, the pairs that it lies in, its own side first."""
    sides = [[] for _ in range(net.n_points)]
    for pair in net.pairs:
        for near, far in itertools.permutations(side.tolist() for side in pair):
            for row in near:
                sides[row].append((near, far))
    return sides


def build_path(p, q, sides, labels):
    if p == q:
        return [p]
    ((a, b),) = [[min(side, key=labels.item) for side in pair] for pair in sides[p] if q in pair[1]]
    return build_path(p, a, sides, labels) + build_path(b, q, sides, labels)


@pytest.mark.parametrize("name", BUILDS)
def test_it_walks_build_paths_with_the_tables_and_headers_that_it_counts(name):
    net = build(name)
    deliveries, sides = audit_messages(net, BUILDS[name][0].distances), sides_by_row(net)
    assert paths_of(deliveries) == {ends: build_path(*ends, sides, net.labels) for ends in deliveries}
    width, bits = int(np.ceil(np.log2(net.n_points))), net.scheme.bits()
    assert [len(net.scheme.table(label).far) for label in net.labels] == [len(pairs) for pairs in sides]
    assert bits.tables[net.labels].tolist() == [(3 * len(pairs) + 1) * width for pairs in sides]
    tallest = max((len(header) for _, headers in deliveries.values() for header in headers), default=1)
    assert (bits.address, bits.header) == (width, (tallest - 1) * width)


def test_it_gets_the_stretch_that_was_asked_and_needs_its_header():
    net = build("sphere")
    assert net.guarantee.stretch == 5
    assert net.scheme.bits().header > 0


@pytest.mark.parametrize("name", ["ties and copies", "words"])
def test_it_saves_loads_and_pickles(name, tmp_path):
    assert_survives(build(name), hpw.load, tmp_path / "net.hpw")


def test_it_claims_no_stretch_on_pairs_that_were_made_for_the_tables(tmp_path):
    hpw.build(GRID).save(tmp_path / "net.hpw")
    assert hpw.load(tmp_path / "net.hpw", router="stack").guarantee.stretch is None


def test_a_graph_without_pairs_is_refused():
    with pytest.raises(hpw.BackendError, match="each entry is an edge"):
        hpw.build_baseline(GRID, "delaunay", router="stack")
