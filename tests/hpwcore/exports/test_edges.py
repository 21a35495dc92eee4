import csv
import json
import re

import attrs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hpwcore as hpw
from hpwcore.exports import batches, export_edges
from tests.support.samples.saved import AWKWARD_NAMES, KINDS, network, saved


@pytest.fixture(autouse=True)
def many_batches(monkeypatch):
    monkeypatch.setattr(batches, "_ENTRIES_A_BATCH", 7)


def exported(net, path):
    export_edges(net, path)
    return path


def spelt_out(name):
    return re.sub(r"[\0\x1b\ud800-\udfff]", lambda match: f"\\u{ord(match[0]):04x}", name)


@pytest.mark.parametrize("kind", KINDS)
def test_csv_reads_back_equal_in_scipy(kind, tmp_path):
    net, path = network(kind), exported(hpw.load(saved(kind, tmp_path)), tmp_path / "edges.CSV")
    frame = pd.read_csv(path, dtype=str).astype({"source": int, "target": int, "weight": float})
    assert frame[["source", "target"]].to_numpy().tolist() == net.edges.tolist()
    ends = np.r_[frame.source, frame.target], np.r_[frame.target, frame.source]
    back, own = sparse.csr_array((np.tile(frame.weight, 2), ends), shape=(net.n_points,) * 2), net.to_scipy()
    for part in "indptr", "indices", "data":
        assert np.array_equal(getattr(back, part), getattr(own, part))


@pytest.mark.parametrize("kind", KINDS)
def test_graphml_reads_back_equal_in_networkx(kind, tmp_path):
    net = attrs.evolve(network(kind), names=[f"<{row}> &\r\n" for row in range(network(kind).n_points)])
    back, own = nx.read_graphml(exported(net, tmp_path / "edges.graphml"), node_type=int), net.to_networkx()
    assert not back.is_directed()
    assert (dict(back.nodes), nx.to_dict_of_dicts(back)) == (dict(own.nodes), nx.to_dict_of_dicts(own))


def test_edges_of_length_zero_are_in_every_file(tmp_path):
    net = hpw.build([[10, 20]] * 5 + [[11, 21]], metric="haversine")
    frame = pd.read_csv(exported(net, tmp_path / "edges.csv"))
    graphs = (
        nx.from_pandas_edgelist(frame, edge_attr="weight"),
        nx.read_graphml(exported(net, tmp_path / "edges.graphml")),
    )
    features = json.loads(exported(net, tmp_path / "edges.geojson").read_text())["features"]
    assert [feature["properties"]["weight"] for feature in features].count(0) == 4
    assert [[weight for *_, weight in graph.edges(data="weight")].count(0) for graph in graphs] == [4, 4]


def test_names_in_csv_are_no_formulas_and_can_be_restored(tmp_path):
    with exported(network("plane"), tmp_path / "edges.csv").open(newline="", encoding="utf-8") as file:
        cells = {int(row[end]): row[f"{end}_name"] for row in csv.DictReader(file) for end in ("source", "target")}
    assert not any(cell.lstrip(" ").startswith(tuple("=+-@\t\r")) for cell in cells.values())
    restored = [re.sub(r"^'(?='*([\t\r]|\s*[=+\-@]))", "", cells[row]) for row in sorted(cells)]
    assert restored == [spelt_out(name) for name in AWKWARD_NAMES]


def test_names_in_graphml_stay_text(tmp_path):
    back = nx.read_graphml(exported(network("plane"), tmp_path / "edges.graphml"))
    expected = [spelt_out(name).replace("\uffff", "\\uffff") for name in AWKWARD_NAMES]
    assert [name for _, name in back.nodes(data="name", default="")] == expected


def test_names_in_geojson_stay_text(tmp_path):
    text = exported(network("sphere"), tmp_path / "edges.geojson").read_text(encoding="ascii")
    assert "<" not in text
    for edge in (feature["properties"] for feature in json.loads(text)["features"]):
        for end in "source", "target":
            # JSON cannot tell two halves of a surrogate pair from the character that they make.
            assert edge[f"{end}_name"] == AWKWARD_NAMES[edge[end]].replace("\ud83d\ude00", "😀")


@pytest.mark.parametrize("name", ["edges", "edges.txt", "edges.csv.gz"])
def test_an_unknown_extension_lists_the_known(name, tmp_path):
    with pytest.raises(hpw.InputError, match=r"\.csv, \.graphml or \.geojson"):
        export_edges(network("plane"), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_export_leaves_the_earlier_file(tmp_path):
    def interrupt(stage, done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    (path := tmp_path / "edges.csv").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        export_edges(network("plane"), path, progress=interrupt)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
