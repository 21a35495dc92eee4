"""In an adjacency matrix, 0 means no edge."""

import json

import numpy as np
import pandas as pd
import pytest

import hpwcore as hpw
from tests.support.samples.files import edges_of, read, refusal, written

networkx = pytest.importorskip("networkx")

PATH = networkx.to_numpy_array(networkx.path_graph(5)) * 2.5
FRAME = pd.DataFrame(PATH, list("abcde"), list("abcde"))
FILES = {
    "labelled": FRAME.to_csv(),
    "bare": FRAME.to_csv(header=False, index=False),
    "npy": written(np.save, PATH),
    "nested JSON": FRAME.to_json(),
    "JSON rows": json.dumps(PATH.tolist()),
    "JSON member": json.dumps({"matrix": PATH.tolist()}),
}


@pytest.mark.parametrize("form", FILES)
def test_a_file_is_asked_about_and_each_answer_works(form):
    assert "adjacency" in refusal(FILES[form])
    assert [*edges_of(read(FILES[form], metric="graph")).values()] == [2.5] * 4
    np.testing.assert_array_equal(read(FILES[form], metric="precomputed").data, PATH)


@pytest.mark.parametrize("data", [PATH, PATH.tolist(), FRAME, pd.DataFrame(PATH), FRAME.to_dict()], ids=type)
def test_an_object_is_asked_about_and_is_a_graph_on_request(data):
    with pytest.raises(hpw.InputError, match="adjacency"):
        hpw.build(data)
    assert hpw.build(data, metric="graph").route(0, 4).distance == 10


@pytest.mark.parametrize(
    "graph",
    [
        networkx.cycle_graph(700),
        networkx.gnp_random_graph(12, 0.8, seed=1),
        networkx.DiGraph(networkx.wheel_graph(9).edges),
    ],
    ids=["large", "dense", "directed"],
)
def test_other_shapes(graph):
    order = np.random.default_rng(0).permutation(len(graph))
    matrix = networkx.to_numpy_array(graph, order.tolist())
    with pytest.raises(hpw.InputError, match="adjacency"):
        hpw.build(matrix)
    assert "adjacency" in refusal(written(np.save, matrix), symmetrize="min")
    assert len(edges_of(read(written(np.save, matrix), metric="graph", symmetrize="min"))) == len(graph.edges)


def test_copies_and_distances_that_were_rounded_to_zero_stay():
    for line in [0, 0, 0, 5, 5, 9], [0, 0.4, 20.3, 20.7, 50.6, 90]:
        matrix = np.abs(np.subtract.outer(line, line)).round()
        dataset = hpw.read(pd.DataFrame(matrix))
        np.testing.assert_array_equal(dataset.data, matrix)
        assert "no edge" not in dataset.description


def test_a_stray_zero_is_kept_and_named():
    matrix = np.abs(np.subtract.outer(np.arange(9.0), np.arange(9.0)))
    matrix[0, 8] = matrix[8, 0] = 0
    assert (
        "0 kept as a distance, as between '0' and '8'"
        in hpw.read(pd.DataFrame(matrix, [*"012345678"], [*"012345678"])).description
    )


def test_a_labelled_diagonal_need_only_be_the_least_of_its_row_and_column():
    latencies = ",a,b,c\na,7,11,14\nb,11,3,12\nc,14,12,{}\n"
    assert read(latencies.format(6)).data.tolist() == [[0, 11, 14], [11, 0, 12], [14, 12, 0]]
    assert "distance 0 from itself" in refusal(latencies.format(13))


@pytest.mark.parametrize("matrix", [PATH > 0, PATH + np.eye(5)], ids=["truth values", "loops"])
@pytest.mark.parametrize("form", [np.array, pd.DataFrame])
def test_truth_values_and_loops(matrix, form):
    with pytest.raises(hpw.InputError, match="adjacency"):
        hpw.build(form(matrix))
    assert hpw.build(form(matrix), metric="graph").route(0, 4).distance == 4 * matrix[0, 1]


def test_the_format_edges_takes_a_square_too():
    assert [*edges_of(read(FILES["labelled"], format="edges")).values()] == [2.5] * 4


def test_a_star_could_be_copies_and_is_offered_as_a_graph():
    assert "if it means no edge" in hpw.read(networkx.to_pandas_adjacency(networkx.star_graph(4))).description


def test_a_matrix_of_speeds_is_refused():
    assert "Mbps" in refusal(",a,b,c\na,0,10 Mbps,20 Mbps\nb,10 Mbps,0,5 Mbps\nc,20 Mbps,5 Mbps,0\n")
