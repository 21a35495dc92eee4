# ruff: noqa: RUF001
"""Tables as other tools, and people in other languages, write them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hpwcore as hpw
from tests.support.samples.files import assert_data, edges_of, read, refusal, written

MATRIX = np.array([[0, 5, 7, 9], [5, 0, 6, 8], [7, 6, 0, 4], [9, 8, 4, 0]])
FRAME = pd.DataFrame(MATRIX, list("abcd"), list("abcd"))
PATH = {("a", "b"): 5, ("b", "c"): 6}
NUMBERED = {("11", "40"): 5, ("40", "75"): 6, ("11", "75"): 7}


@pytest.mark.parametrize(
    "header",
    ["origen,destino,km", "откуда,куда,км", "起点,终点,距离", "init_node,term_node,w", "i,j,dist", "level_0,level_1,0"],
)
def test_paired_headers(header):
    assert edges_of(read(f"{header}\n11,40,5\n40,75,6\n11,75,7\n")) == NUMBERED


def test_vertices_called_x_and_y_are_no_header():
    assert edges_of(read("x,y,5\ny,z,6\n")) == {("x", "y"): 5, ("y", "z"): 6}


@pytest.mark.parametrize(
    ("title", "fine", "lost"), [("empfangen", 3, 0), ("nreplies", 3, 0), ("Verlust", 0, 100), ("丢包率", "0%", "100%")]
)
def test_lost_pings(title, fine, lost):
    assert edges_of(read(f"src,dst,rtt,{title}\na,b,5,{fine}\nb,c,6,{fine}\na,c,0,{lost}\n")) == PATH


def test_between_spaces_an_empty_length_is_a_short_row():
    dataset = read("a b 5\nb c 6\na c\n")
    assert edges_of(dataset) == PATH
    assert "1 pair with no length left out" in dataset.description


@pytest.mark.parametrize("header", ["src,dst,km,lat,lon,lat.1,lon.1", "a,b,km,lat_x,lon_x,lat_y,lon_y"])
def test_pairs_with_the_positions_that_a_join_adds(header):
    text = f"{header}\n11,40,5,1.5,2.5,3.5,4.5\n40,75,6,3.5,4.5,5.5,6.5\n11,75,7,1.5,2.5,5.5,6.5\n"
    assert edges_of(read(text)) == NUMBERED


@pytest.mark.parametrize("text", ["from,to\na,b\n% c,b\n", "% c,b\na,b\n"])
def test_a_row_of_names_after_a_percent_sign(text):
    assert sorted(read(text, format="edges").names) == ["% c", "a", "b"]


def test_a_comment_above_names_stays_one():
    assert read("% made by hand, roughly\nfrom,to\na,b\n").names == ["a", "b"]


def test_a_first_row_that_is_commented_out_is_named():
    assert "'# old' at line 2 skipped" in read("name,x,y\n# old,1,2\na,3,4\nb,5,6\n").description


def test_a_total_that_counts_the_rows():
    assert "total" in refusal("name,lat,lon\na,1,2\nb,3,4\nTotal: 2 sites,,\n")


def test_one_column_beside_names_is_said_to_be_a_line():
    assert "lie on a line" in read("name,value\na,1.5\nb,4\n").description


@pytest.mark.parametrize("text", ["x\n5\n7\n9\n6\n8\n4\n", "4\n5\n6\n7\n7.5\n8\n"])
def test_a_few_named_or_sorted_values_are_not_condensed_distances(text):
    assert read(text).data.shape == (6, 1)


@pytest.mark.parametrize("sentinel", ["2.14748e+09", "4.294967e+09", "3.4028235e+38", "9.99e9"])
def test_a_sentinel_in_a_few_digits(sentinel):
    assert read(f",a,b,c\na,0,{sentinel},7\nb,5,0,6\nc,7,6,0\n", symmetrize="mean").data[0, 1] == 5


@pytest.mark.parametrize(
    "text",
    [
        FRAME.stack()
        .rename_axis(["src", "dst"])
        .reset_index(name="ms")
        .pivot_table(index="src", columns="dst")
        .to_csv(),
        FRAME.assign(lat=[1.5, 2.5, 3.5, 4.5], lon=9.5).to_csv(),
        "X11 X12 X13 X14\n" + FRAME.set_axis([11, 12, 13, 14]).to_csv(sep=" ", header=False),
        pd.DataFrame(MATRIX, [3, 14, 15, 92], [3, 14, 15, 92]).iloc[:-1, 1:].to_csv(),
    ],
    ids=["pivot_table", "beside degrees", "R", "ids that partly match"],
)
def test_matrices(text):
    np.testing.assert_array_equal(read(text, symmetrize="min").data, MATRIX)


@pytest.mark.parametrize("data", [FRAME.assign(up=True), {"code": "Ok", "durations": MATRIX.tolist()}])
def test_matrices_in_python(data):
    np.testing.assert_array_equal(hpw.read(data).data, MATRIX)


@pytest.mark.parametrize("header", ["stla,stlo", "N,E", "Шир.,Долг."])
def test_short_headers_that_may_be_degrees(header):
    assert "degrees" in refusal(f"{header}\n50.5,8.25\n51.5,9.25\n")


@pytest.mark.parametrize(
    ("titles", "words"),
    [("a b", "с.ш. ю.ш. в.д. з.д."), ("a b", "북위 남위 동경 서경"), ("hemisphere side", "N S E W")],
)
def test_hemispheres(titles, words):
    text = "lat,{},lon,{}\n".format(*titles.split()) + "10,{0},20,{2}\n30,{1},40,{3}\n".format(*words.split())
    assert_data(read(text), [[10, 20], [-30, -40]], "haversine")


def test_the_levels_of_an_index_are_no_coordinates():
    points = [[1.5, 2.5], [3.5, 4.5], [0.5, 9.5]]
    frame = pd.DataFrame(points, pd.MultiIndex.from_arrays([[7, 8, 9], [2020, 2021, 2020]]), ["p", "q"])
    for dataset in hpw.read(frame), hpw.read(frame.rename_axis(["plot", "year"])), read(written(frame.to_parquet)):
        np.testing.assert_array_equal(dataset.data, points)


def test_two_levels_of_ids_under_any_names_are_pairs():
    frame = pd.DataFrame([(11, 40, 5), (40, 75, 6), (11, 75, 7)], columns=["probe", "anchor", "ms"])
    assert edges_of(hpw.read(frame.groupby(["probe", "anchor"]).median())) == NUMBERED


@pytest.mark.parametrize("cell", [tuple, np.array])
def test_a_pair_of_numpy_numbers_in_a_cell(cell):
    degrees = np.array([[50.123456789012, 8.5], [51.5, 9.5]])
    assert_data(hpw.read(pd.DataFrame({"latlon": [*map(cell, degrees)], "staff": [3, 4]})), degrees, "haversine")


def test_shapely_points_outside_a_frame():
    series = pytest.importorskip("geopandas").GeoSeries.from_xy([0, 10], [60, 60], crs=4326)
    for data in series.array, series.to_numpy(), [*series]:
        assert_data(hpw.read(data), [[60, 0], [60, 10]], "haversine")


def test_a_list_of_named_edges():
    assert hpw.build([("a", "b", 5), ("b", "c", 6)]).route(0, 2).length == 11


@pytest.mark.parametrize(("attribute", "length"), [("latency", 7.5), ("travel_time", 7.5), ("capacity", 1)])
def test_the_one_attribute_of_a_graph_that_is_named_as_a_length(attribute, length):
    assert hpw.build(nx.Graph([(0, 1, {attribute: 7.5})])).route(0, 1).length == length
