"""A metric of points measures a graph's edges between the positions of their ends."""

import json
import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.cli import hpw as run
from tests.support.samples.files import edges_of, read, refusal

networkx = pytest.importorskip("networkx")

AT = {"1": (0.5, 0.5), "2": (3.5, 4.5), "3": (9.5, 5.5)}
PAIRS = [("1", "2"), ("2", "3"), ("1", "3")]
FLAT = {(u, v): math.dist(AT[u], AT[v]) for u, v in PAIRS}


def great_circle(u, v):
    (x1, y1), (x2, y2) = np.radians([AT[u], AT[v]])
    return 6371.0088 * math.acos(math.sin(y1) * math.sin(y2) + math.cos(y1) * math.cos(y2) * math.cos(x1 - x2))


def table(header, row):
    return "\n".join([header, *(row.format(*AT[u], *AT[v], u, v) for u, v in PAIRS)])


def gml(x, y, unplaced=None):
    nodes = (f"node [ id {v} {f'{x} {a} {y} {b}' if v != unplaced else ''} ]" for v, (a, b) in AT.items())
    return f"graph [ {' '.join(nodes)} {' '.join(f'edge [ source {u} target {v} ]' for u, v in PAIRS)} ]"


def geojson(**properties):
    features = [
        {
            "type": "Feature",
            "properties": {"u": u, "v": v, **properties},
            "geometry": {"type": "LineString", "coordinates": [AT[u], (7, 7), AT[v]]},
        }
        for u, v in PAIRS
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


FILES = {
    "numbered axes": table("x1,y1,x2,y2,ind1,ind2", "{},{},{},{},{},{}"),
    "named axes": table("src_x,src_y,dst_x,dst_y,src,dst", "{},{},{},{},{},{}"),
    "degrees": table("from_lon,from_lat,to_lon,to_lat,from,to", "{},{},{},{},{},{}"),
    "WKT": table("geometry,u,v", '"LINESTRING ({} {}, {} {})",{},{}'),
    "GeoJSON": geojson(),
    "GML in degrees": gml("Longitude", "Latitude"),
    "GML": gml("x", "y"),
}


@pytest.mark.parametrize("form", FILES)
def test_lengths_are_1_until_a_metric_is_named(form):
    plain = read(FILES[form])
    assert edges_of(plain) == dict.fromkeys(PAIRS, 1)
    assert "would measure it" in plain.description
    flat, round_ = (read(FILES[form], metric=metric) for metric in ("euclidean", "haversine"))
    assert flat.metric == round_.metric == "graph"
    assert "length 1" not in flat.description
    assert edges_of(flat) == pytest.approx(FLAT)
    assert edges_of(round_) == pytest.approx({pair: great_circle(*pair) for pair in PAIRS})


def test_the_command_builds_a_graph_and_updates_it_alike(tmp_path):
    (tmp_path / "a").write_text(FILES["GML in degrees"])
    run("build", tmp_path / "a", "--metric", "haversine", "--links", "given", "-o", tmp_path / "a.hpw")
    run("update", tmp_path / "a.hpw", tmp_path / "a", "-o", tmp_path / "b.hpw")
    for name in "a.hpw", "b.hpw":
        assert hpw.load(tmp_path / name).route(0, 1).distance == pytest.approx(great_circle("1", "2"))


def test_a_networkx_graph_is_measured_by_pos():
    graph = networkx.random_geometric_graph(60, 0.3, seed=1)
    net = hpw.build(graph, links="greedy", stretch=1.5, metric="euclidean")
    for each in net, net.update(graph):
        assert all(graph.has_edge(*edge) for edge in each.edges.tolist())
        assert each.weights == pytest.approx([math.dist(*(graph.nodes[v]["pos"] for v in edge)) for edge in each.edges])


def test_a_vertex_with_no_position_or_with_two_is_named():
    assert "Vertex '2' has no position" in refusal(gml("x", "y", unplaced="2"), metric="euclidean")
    assert read(gml("x", "y", unplaced="2")).positions is None
    moved = FILES["numbered axes"].replace("3.5,4.5,9.5", "3.5,8.5,9.5")
    assert "vertex '2' more than one position" in refusal(moved, metric="euclidean")
    assert "vertices have no positions" in refusal(gml("a", "b"), metric="euclidean")


def test_a_geojson_layer_of_lines_is_a_list_of_edges():
    assert edges_of(read(geojson(key=0, length=7.5))) == dict.fromkeys(PAIRS, 7.5)
    for flags in {}, {"format": "edges"}:
        assert edges_of(read(geojson(length=7.5, time=2), columns="u,v,time", **flags)) == dict.fromkeys(PAIRS, 2)
