"""Files with via tables, spare links, or a scheme's arrays."""

import json
import pickle

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.hpw_files import read_file, write_file
from tests.support.samples.routed import REGISTRY, ROUTED, routed
from tests.support.samples.saved import KINDS, POINTS, all_routes, roads, saved


@pytest.mark.parametrize("mmap", [False, True])
@pytest.mark.parametrize("kind", ROUTED)
def test_a_loaded_network_is_the_saved_one(kind, mmap, tmp_path):
    built = routed(kind)
    content = (path := saved(built, tmp_path)).read_bytes()
    loaded, opened = hpw.load(path, registry=REGISTRY, mmap=mmap), hpw.open_network(path, registry=REGISTRY)
    assert content[8] == 2
    for field in (
        "guarantee",
        "backends",
        "stats",
        "names",
        "goal",
        "n_edges",
        "n_entries",
        "max_degree",
        "cut_vertices",
    ):
        assert getattr(loaded, field) == getattr(opened, field) == getattr(built, field)
    assert all(loaded.table(vertex) == built.table(vertex) for vertex in range(built.n_points))
    assert all_routes(loaded) == all_routes(opened) == all_routes(built)
    assert loaded.verify() == built.verify()
    assert built.verify().ok
    pickle.loads(pickle.dumps(loaded)).save(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize("kind", KINDS)
def test_version_1_is_written_where_it_suffices(kind, tmp_path):
    assert saved(kind, tmp_path).read_bytes()[8] == 1


def test_given_links_without_tables_need_only_version_1(tmp_path):
    built = hpw.build(roads(), links="given", router="shortest-path")
    path = saved(built, tmp_path)
    assert path.read_bytes()[8] == 1
    assert hpw.load(path).verify() == built.verify()
    with pytest.raises(hpw.BackendError, match="pair decomposition"):
        hpw.load(path, router="heavy-path")


def test_an_independent_reader_finds_the_next_hops(tmp_path):
    net = routed("relay")
    _, arrays = read_file(saved(net, tmp_path))
    hpw.export_tables(net, tmp_path / "tables.jsonl")
    for line in map(json.loads, (tmp_path / "tables.jsonl").read_text().splitlines()):
        label = line["label"]
        span, around = slice(*arrays["offsets"][label : label + 2]), slice(*arrays["graph_offsets"][label : label + 2])
        assert line["entries"] == np.column_stack([arrays["entries"][span], arrays["via"][span]]).tolist()
        assert set(arrays["via"][span]) <= set(arrays["neighbours"][around])


@pytest.mark.parametrize(
    ("name", "value"), [("via", -1), ("via", 99), ("up", 99), ("neighbours", 99), ("graph_offsets", 9999)]
)
def test_a_forged_value_is_refused(name, value, tmp_path):
    metadata, arrays = read_file(path := saved(routed("relay"), tmp_path))
    arrays[name][1:-1] = value
    write_file(path, metadata, arrays)
    for read in hpw.load, hpw.open_network:
        with pytest.raises(hpw.FormatError):
            all_routes(read(path))


def test_a_version_that_hides_the_next_hops_is_refused(tmp_path):
    content = (path := saved(routed("relay"), tmp_path)).read_bytes()
    path.write_bytes(content[:8] + b"\1" + content[9:])
    with pytest.raises(hpw.FormatError, match="version does not match"):
        hpw.load(path)


def test_a_router_given_on_loading_may_bring_tables(tmp_path):
    built = hpw.build_baseline(POINTS, "path-greedy", stretch=1.5)
    loaded = hpw.load(saved(built, tmp_path), router="balls:stretch=1.2")
    assert loaded.guarantee.stretch == pytest.approx(1.8)
    assert loaded.table(0).via is not None
    assert loaded.verify().ok


@pytest.mark.parametrize("kind", ["words", "matrix", "graph", "function", "greedy", "given"])
def test_a_route_without_coordinates_does_not_load_the_network(kind, tmp_path, monkeypatch):
    path = saved(routed(kind) if kind in ROUTED else kind, tmp_path)
    expected = hpw.load(path).route(0, 7)
    monkeypatch.setattr("hpwcore.loading.read_parts", None)
    assert hpw.open_network(path).route(0, 7) == expected
