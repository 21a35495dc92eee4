"""GraphML, GML, GEXF, node-link JSON and Matrix Market."""

import json

import numpy as np
import pytest
from scipy import io, sparse

from tests.support.samples.files import MATRIX, POINTS, assert_data, edges_of, read, refusal, written
from tests.support.samples.writers import MARKET, ROADS, graph_file, roads

networkx = pytest.importorskip("networkx")

WRITERS = {form: lambda graph, form=form: graph_file(form, graph) for form in ("graphml", "gml", "gexf")}
WRITERS |= {
    form: lambda graph, form=form: json.dumps(getattr(networkx, f"{form}_data")(graph))
    for form in ("node_link", "adjacency")
}
each_writer = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def graphml(body, keys='<key id="w" for="edge" attr.name="weight" attr.type="double"><default>4</default></key>'):
    return f'<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


@each_writer
@pytest.mark.parametrize(("attribute", "as_length"), [("weight", float), ("length", float), ("length", str)])
def test_lengths(write, attribute, as_length):
    assert edges_of(read(write(roads(attribute, as_length=as_length)))) == ROADS


@each_writer
def test_another_attribute_can_be_chosen(write):
    graph = roads("minutes")
    networkx.set_edge_attributes(graph, 9.0, "weight")
    assert edges_of(read(write(graph), columns="minutes")) == ROADS


@each_writer
def test_parallel_edges_keep_the_shortest(write):
    graph = roads(kind="MultiGraph")
    graph.add_edge("A", "B", weight=99.0)
    assert edges_of(read(write(graph))) == ROADS


@each_writer
def test_a_directed_graph_needs_a_choice(write):
    content = write(roads(kind="DiGraph"))
    assert "--symmetrize" in refusal(content)
    assert edges_of(read(content, symmetrize="min")) == ROADS


@each_writer
def test_the_degrees_of_the_nodes_are_only_for_drawing(write):
    graph = roads()
    for at, node in enumerate(graph):
        graph.nodes[node].update(Latitude=50.5 + at, Longitude=7.0)
    dataset = read(write(graph))
    assert edges_of(dataset) == ROADS
    assert (dataset.positions.points.tolist(), dataset.positions.degrees) == ([[50.5, 7], [51.5, 7], [52.5, 7]], True)


def test_a_street_graph_with_numbers_for_ids_and_text_for_values():
    graph = networkx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(9007199254740993, {"x": "7.5", "y": "50"}), (4, {"x": "8", "y": "51"})])
    graph.add_edges_from([(9007199254740993, 4), (4, 9007199254740993)], length="12.5", osmid="77", name="High St")
    dataset = read(graph_file("graphml", graph))
    assert edges_of(dataset) == {("9007199254740993", "4"): 12.5}
    assert dataset.positions.points.tolist() == [[50, 7.5], [51, 8]]


def test_graphml_defaults_groups_and_repeated_edge_ids():
    group = '<node id="g"><graph><node id="a"/><node id="b"/><edge id="e" source="a" target="b"/></graph></node>'
    edges = "".join(f'<edge id="e" source="b" target="c"><data key="w">{w}</data></edge>' for w in (1, 2))
    assert edges_of(read(graphml(f'{group}<node id="c"/>{edges}'))) == {("a", "b"): 4, ("b", "c"): 1}


def test_the_labels_that_yed_writes():
    nodes = "".join(
        f'<node id="n{at}"><data key="g"><y:ShapeNode><y:NodeLabel>{name}</y:NodeLabel></y:ShapeNode></data></node>'
        for at, name in enumerate("PQ")
    )
    text = graphml(nodes + '<edge source="n0" target="n1"/>', '<key id="g" for="node" yfiles.type="nodegraphics"/>')
    assert edges_of(read(text)) == {("P", "Q"): 1}
    assert read(text, name_column="id").names == ["n0", "n1"]


@pytest.mark.parametrize(("labels", "names"), [(("Köln", "Wien"), ("Köln", "Wien")), (("X", "X"), ("1", "2"))])
def test_gml_as_other_programs_write_it(labels, names):
    nodes = "".join(f'node\n[ id {at} label "{label}" ]\n' for at, label in enumerate(labels, 1))
    edges = "edge [ source 1 target 2 value 5 ]\nedge [ source 2 target 1 value 1e-3 ]"
    assert edges_of(read(f'Creator "me"\nVersion 1\ngraph\n[\n{nodes}{edges}\n]\n')) == {names: 0.001}


def test_links_by_position_as_in_d3():
    text = json.dumps({"nodes": [{"name": "P"}, {"name": "Q"}], "links": [{"source": 1, "target": 0, "value": 3}]})
    assert edges_of(read(text)) == {("P", "Q"): 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (graphml('<node id="a"/><edge source="a" target="z"/>'), "'z', which is not among the nodes"),
        (graphml('<node id="a"/></graph><graph>'), "2 graphs"),
        (graphml('<edge source="a" target="b"><data key="w">1,5</data></edge>'), "'1,5'"),
        ("graph [ " + "a [ " * 9999, "nested too deeply"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target 2"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]}', "'z'"),
    ],
    ids=range(6),
)
def test_faults(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_as_scipy_writes_it(symmetry):
    graph = read(written(io.mmwrite, sparse.coo_array(MATRIX), symmetry=symmetry))
    assert (graph.metric, graph.data.toarray().tolist()) == ("graph", MATRIX)
    assert_data(read(written(io.mmwrite, np.array(MATRIX), symmetry=symmetry)), MATRIX, "precomputed")


def test_a_dense_matrix_of_points():
    assert_data(read(written(io.mmwrite, np.array(POINTS))), POINTS)


def test_a_pattern_and_a_stored_zero():
    assert edges_of(read("%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n\n3 2")) == {
        (0, 1): 1,
        (1, 2): 1,
    }
    assert edges_of(read(MARKET.replace("1.5", "0").replace("2e1", "+2e+1"))) == {(0, 1): 0, (1, 2): 20}


def test_a_full_list_under_precomputed_keeps_a_length_that_a_detour_beats():
    text = MARKET.replace("3 3 2", "3 3 3") + "3 1 99\n"
    assert read(text, metric="precomputed").data[0].tolist() == [0, 1.5, 99]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1.5", "1,5", "Line 4"),
        ("2e1", "2D1", "Line 5"),
        ("1.5", "-1.5", "the entry 2 1"),
        ("3 3 2", "3 3 99999999999", "but has 2"),
        ("3 3 2", "9999999999 9999999999 2", "far too few"),
        ("3 3 2", "3 4 2", "must be square"),
        ("real", "complex", "complex"),
    ],
)
def test_faults_in_matrix_market(old, new, cause):
    assert cause in refusal(MARKET.replace(old, new))
