"""Local routing, one `forward` at a time."""

import itertools
import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import Oracle
from tests.support.samples.inputs import METRIC_TREES, TREES, backends, case

N = 36


def walk(router, tables, source, target):
    path = [source]
    while path[-1] != target and len(path) <= N:
        path.append(router.forward(tables[path[-1]], target))
    return path


def through_bits(tables, labels_an_edge, labels_more):
    packed = [table.pack(N) for table in tables]
    sizes = [(labels_an_edge * len(table) + labels_more) * math.ceil(math.log2(N)) for table in tables]
    assert list(map(len, packed)) == sizes
    unpacked = [type(table).unpack(bits, N) for table, bits in zip(tables, packed, strict=True)]
    assert unpacked == tables
    return unpacked


def check_every_way_of_routing(given, **options):
    net = hpw.build(given.data, metric=given.metric, stretch=3, **options)
    oracle, labels, rows = Oracle(net, given.distances), net.labels.tolist(), net.vertices.tolist()
    compact = through_bits([net.table(row) for row in rows], 2, 2)
    papers = through_bits([net.paper_table(row) for row in rows], 3, 1)
    ends = list(itertools.product(range(N), repeat=2))
    batch = net.route_many(*np.transpose(ends))
    for (p, q), length, hops in zip(ends, batch.lengths, batch.hops, strict=True):
        route = net.route(p, q)
        assert route.path == oracle.local_path(p, q)
        assert math.isclose(route.length, length, rel_tol=1e-14)
        assert route.hops == hops
        for tables in compact, papers:
            assert [rows[label] for label in walk(net.router, tables, labels[p], labels[q])] == route.path


@backends(TREES, ["classic", "certified", "exact"])
def test_batches_single_routes_and_both_kinds_of_table_agree(backend):
    check_every_way_of_routing(case("euclidean", N), **backend)


@pytest.mark.parametrize("tree", METRIC_TREES)
@pytest.mark.parametrize("chooser", ["first", "central", "random"])
def test_they_agree_for_other_choosers_and_without_coordinates(chooser, tree):
    check_every_way_of_routing(case("graph", N), tree=tree, representatives=chooser)


def test_forward_needs_nothing_but_one_table():
    router = hpw.build([0]).router
    table = hpw.ForwardingTable(12, 8, [[0, 3], [8, 8], [13, 13]])
    assert [router.forward(table, label) for label in (0, 3, 4, 8, 12, 13, 14)] == [0, 0, 8, 8, 12, 13, 8]


def test_a_batch_of_many_tasks_does_not_depend_on_the_workers():
    given = case("euclidean", 330)
    net, (sources, targets) = hpw.build(given.data), np.random.default_rng(0).integers(330, size=(2, 50_000))
    lengths, hops = Oracle(net, given.distances).local_routes(sources, targets)
    one, two = (net.route_many(sources, targets, workers=workers) for workers in (1, 2))
    np.testing.assert_array_equal(one.lengths, two.lengths)
    np.testing.assert_allclose(two.lengths, lengths, rtol=1e-12)
    np.testing.assert_array_equal(two.hops, hops)


def test_a_batch_that_is_sorted_into_many_buckets_keeps_its_order():
    net = hpw.build(np.random.default_rng(0).random((20_000, 2)))
    sources, targets = np.random.default_rng(1).integers(20_000, size=(2, 3000))
    sources[::50] = targets[::50]
    batch, routes = net.route_many(sources, targets), list(map(net.route, sources, targets))
    assert batch.lengths.tolist() == [route.length for route in routes]
    assert batch.hops.tolist() == [route.hops for route in routes]
