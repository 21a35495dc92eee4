"""The format as docs/format.md states it, and the version 1 files that every later release must read."""

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.hpw_files import FIXTURES, read_file, write_file
from tests.support.samples.saved import AWKWARD_NAMES, KINDS, PLACES, all_routes, network, saved


@pytest.mark.parametrize("kind", KINDS)
def test_an_independent_reader_finds_the_network(kind, tmp_path):
    net, (metadata, arrays) = network(kind), read_file(saved(kind, tmp_path))
    assert (metadata["n_points"], metadata["n_edges"]) == (net.n_points, net.n_edges)
    assert metadata["guarantee"]["stretch"] == net.guarantee.stretch
    for row, label in enumerate(arrays["labels"]):
        entries, up = arrays["entries"][slice(*arrays["offsets"][label : label + 2])], arrays["up"][label]
        assert net.table(row) == hpw.ForwardingTable(label, None if up == -1 else up, entries)


def test_it_finds_names_and_places_by_row(tmp_path):
    _, arrays = read_file(saved("sphere", tmp_path))
    names = np.split(arrays["names_bytes"], arrays["names_offsets"][1:-1])
    assert [name.tobytes().decode("utf-8", "surrogatepass") for name in names] == AWKWARD_NAMES
    assert np.array_equal(arrays["data"], PLACES)


def test_checksums_span_many_blocks(tmp_path):
    points = np.random.default_rng(0).random((1000, 2))
    _, arrays = read_file(saved(hpw.build(points), tmp_path))
    assert arrays["entries"].nbytes > 3 * 65536
    assert np.array_equal(arrays["coordinates"], points)


def test_an_independent_writer_may_reorder_and_add(tmp_path):
    metadata, arrays = read_file(path := saved("sphere", tmp_path))
    write_file(path, {"note": "new", **metadata}, {"extra": np.ones(3), **dict(reversed(arrays.items()))})
    assert all_routes(hpw.load(path)) == all_routes(network("sphere"))


@pytest.mark.parametrize("read", [hpw.load, hpw.open_network])
def test_version_1_with_coordinates(read):
    net = read(FIXTURES / "cities-v1.hpw")
    assert (net.n_points, net.n_edges, net.guarantee.stretch) == (8, 10, 2)
    assert net.backends["metric"] == hpw.BackendRecord("haversine", {}, "hpwplugins", "0.1.0")
    route = net.route(net.names.index("Zürich"), net.names.index("Apia"))
    assert [net.names[row] for row in route.path] == ["Zürich", "Suva", "Apia"]
    assert (route.length, route.distance) == pytest.approx((17780.901, 16278.856))


@pytest.mark.parametrize(("name", "distance"), [("words-v1.hpw", 3), ("roads-v1.hpw", 4.5)])
def test_version_1_with_stored_items(name, distance):
    net = hpw.load(FIXTURES / name)
    assert net.route(0, 3).distance == distance
    assert net.verify().ok
