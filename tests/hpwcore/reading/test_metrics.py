"""A stated metric settles what a table holds."""

import numpy as np
import pytest

from tests.support.samples.files import MATRIX, assert_data, edges_of, flags_in, read, refusal, written
from tests.support.samples.formats import sample


@pytest.mark.parametrize("metric", ["precomputed", "euclidean", "minkowski:p=3", "hpwplugins/manhattan"])
def test_a_matrix_or_points(metric):
    assert_data(read("0,1\n1,0\n", metric=metric), [[0, 1], [1, 0]], metric)


def test_edges_or_points():
    text = "0 1 5\n1 2 6\n2 0 7\n"
    assert edges_of(read(text, metric="graph")) == {("0", "1"): 5, ("1", "2"): 6, ("0", "2"): 7}


@pytest.mark.parametrize("metric", ["levenshtein", "hamming"])
def test_digits_as_words(metric):
    assert read("0110\n1100\n", metric=metric).data == ["0110", "1100"]


def test_hamming_over_several_columns_takes_numbers():
    assert_data(read("a,b\n0,1\n1,1\n", metric="hamming"), [[0, 1], [1, 1]], "hamming")


def test_a_condensed_matrix():
    assert_data(read(written(np.save, [2, 3.5, 4, 5, 6, 7]), metric="precomputed"), MATRIX, "precomputed")
    assert "no such number" in refusal(written(np.save, [1, 2]), metric="precomputed")


@pytest.mark.parametrize("text", ["10.5,100.5\n", "lon,lat\n100.5,10.5\n", "x,y,lat,lon\n1,2,10.5,100.5\n"])
def test_haversine_takes_the_latitude_first(text):
    assert_data(read(text, metric="haversine"), [[10.5, 100.5]], "haversine")


def test_haversine_does_not_guess_which_of_x_and_y_is_the_latitude():
    text = "x,y\n10,60\n"
    offered = flags_in(refusal(text, metric="haversine"))
    assert [read(text, metric="haversine", **flags).data.tolist() for flags in offered] == [[[60, 10]], [[10, 60]]]


def test_haversine_checks_its_columns():
    assert "line 2, the latitude is 100" in refusal("1.5,2\n100,3\n", metric="haversine")
    assert "takes two columns" in refusal("1.5,2,3\n", metric="haversine")


def test_a_norm_lifts_the_rules_for_degrees():
    assert_data(read("lat,lon\n500,2\n", metric="euclidean"), [[500, 2]])
    assert_data(read("lat,lon,alt\n1,2,3\n", columns="lat,lon,alt", metric="euclidean"), [[1, 2, 3]])


def test_an_unknown_metric_is_passed_on():
    assert_data(read("lon,lat\n1,2\n", metric="vincenty"), [[2, 1]], "vincenty")


@pytest.mark.parametrize(
    ("form", "metric"), [("tsplib matrix", "euclidean"), ("dimacs", "precomputed"), ("geojson", "graph")]
)
def test_a_metric_for_other_data_is_refused(form, metric):
    assert "Leave out --metric" in refusal(sample(form), metric=metric)


def test_an_adjacency_matrix_is_not_taken_for_a_list_of_edges():
    graph = read(",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n", metric="graph")
    assert (graph.names, graph.data.toarray().tolist()) == (["A", "B", "C"], [[0, 1, 2], [1, 0, 3], [2, 3, 0]])
