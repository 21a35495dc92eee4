"""Where readings compete, or little speaks for the best, the error names each with a flag that gives it."""

import numpy as np
import pytest

from tests.support.samples.files import assert_data, edges_of, flags_in, read, refusal, written


@pytest.mark.parametrize(
    ("text", "words", "metrics"),
    [
        ("10 20 6\n10 35 2\n20 35 7\n35 35 1\n", ["edges", "points"], ["graph", "euclidean"]),
        ("ort,breite,länge\nA,52.1,9.5\nB,51.2,8.5\n", ["degrees", "points"], ["haversine", "euclidean"]),
        ("breite,länge\n52.1,9.5\n51.2,8.5\n", ["degrees", "points"], ["haversine", "euclidean"]),
        ("osmid,y,x\n71,52.1,4.5\n93,52.2,4.6\n", ["degrees", "points"], ["haversine", "euclidean"]),
        ("0,2.5,3\n1.5,0,4\n2,5,0\n", ["points", "matrix"], ["euclidean"]),
        ("3\n4\n5.5\n5\n4.5\n3.5\n", ["points", "condensed"], ["euclidean", "precomputed"]),
        ("p,q,km\nA,X,1\nA,Y,2\n", ["edges", "points"], ["graph", "euclidean"]),
        (
            "from,to,km,lat,lon\nA,B,1,5.5,6.5\nB,C,2,7.5,8.5\n",
            ["edges", "degrees"],
            ["graph", "haversine"],
        ),
    ],
)
def test_two_readings_are_both_named(text, words, metrics):
    message = refusal(text)
    assert all(word in message for word in words)
    assert [read(text, **flags).metric for flags in flags_in(message)[: len(metrics)]] == metrics


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,address,people\nA,1 High St,5\nB,2 Low Rd,9\n", "only column people holds numbers"),
        ("name,geohash,people,area\nA,u33dc0,5,2.5\nB,u33db2,9,1.5\n", "positions may be in column geohash"),
        ("name,site,people,area\nA,N48.1 by E11.5,5,2.5\nB,N47.2 by E9.1,9,1.5\n", "positions may be in column site"),
        ("from,km\nA,1.5\nB,2.5\n", "only column km holds numbers"),
    ],
)
def test_whatever_is_numeric_is_not_enough_for_points(text, cause):
    message = refusal(text)
    assert cause in message
    assert read(text, **flags_in(message)[0]).metric == "euclidean"


def whole(shape, top):
    return np.random.default_rng(0).integers(0, top, shape)


@pytest.mark.parametrize(
    "points",
    [
        whole((200, 2), 1000),
        whole((1000, 2), 100),
        whole((2000, 3), 256),
        np.argwhere(np.ones((5, 5))),
        np.argwhere(np.ones((3, 3, 3))),
        np.array([[0, 0], [1, 0], [2, 0], [3, 0]]),
        np.array([[0, 0], [3, 4], [3, 5], [40, 30]]),
        np.eye(6),
        np.arange(10)[:, None],
        whole((21, 1), 100),
    ],
)
def test_clean_whole_numbers_stay_points(points):
    for content in written(np.savetxt, points, fmt="%d"), written(np.save, points):
        assert_data(read(content), points)


def test_a_faint_reading_is_offered_in_the_description():
    grid = written(np.savetxt, np.argwhere(np.ones((4, 4))), fmt="%d")
    assert "if these are edges, give --format edges" in read(grid).description
    text = "A,48.5,11.5\nB,47.5,9.5\n"
    assert read(text, **flags_in(read(text).description)[0]).metric == "haversine"


def test_columns_that_hold_names_are_edges():
    text = "probe,peer,ms,hops\nA,B,1.5,3\nB,C,2.5,4\n"
    assert edges_of(read(text, columns="probe,peer,hops")) == {("A", "B"): 3, ("B", "C"): 4}


@pytest.mark.parametrize("text", ["probe,peer,ms\n", ",a,b,c,d\n", "probe peer ms\n", "a;b\n\n", "|a|b|\n|-|-|\n"])
@pytest.mark.parametrize("flags", [{}, {"metric": "precomputed"}])
def test_a_header_alone_has_no_rows(text, flags):
    assert "no rows" in refusal(text, **flags)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km\nA,B,1\nB,C,2\nTotal,,3\n",
        "probe,peer,ms\nA,B,1\nB,C,2\nTOTAL:,,\n",
        "from,to,km\nA,B,1\nB,C,2\n,Sum,3\n",
        "from to km\nA B 1\nB C 2\nTotal 3\n",
        ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\nTotal,3,4,5\n",
        ",A,B,C,Total\nA,0,1,2,3\nB,1,0,3,4\nC,2,3,0,5\n",
        ",A,B,C,All\nA,0,1,2,3\nB,1,0,3,4\nC,2,3,0,5\nAll,3,4,5,12\n",
        "name,lat,lon,people\nA,1.5,2.5,7\nB,3.5,4.5,8\nGrand total,,,15\n",
        "lat,lon,people\n1.5,2.5,7\n3.5,4.5,8\nTotal,,15\n",
        "name,lat,lon\nA,1.5,2.5\nB,3.5,4.5\nAverage,2.5,3.5\n",
        "name,lat,lon\n" + "A,1.5,2.5\n" * 1000 + "Total,,\n",
    ],
    ids=range(11),
)
def test_a_total_is_called_one(text):
    assert "a total, not an item" in refusal(text)


def test_an_item_may_be_named_total():
    assert read("name,lat,lon\nEsso,1.5,2.5\nShell,3.5,4.5\nTotal,2.25,1\n").names[-1] == "Total"
    assert read(",A,B,Total\nA,0,2,3\nB,2,0,4\nTotal,3,4,\n").names[-1] == "Total"


@pytest.mark.parametrize(
    "text",
    [
        ",Unnamed: 0,a,b\n0,3,1.5,2\n1,8,3,4\n",
        "Unnamed: 0.1,Unnamed: 0,a,b\n0,3,1.5,2\n1,8,3,4\n",
        ",level_0,index,a,b\n0,5,3,1.5,2\n1,6,8,3,4\n",
        "a,b,Unnamed: 0\n1.5,2,3\n3,4,8\n",
        ",,a,b\n7,3,1.5,2\n7,8,3,4\n",
        ",Unnamed: 0,0,1\n0,3,1.5,2\n1,8,3,4\n",
        '"","X","a","b"\n"1",1,1.5,2\n"2",2,3,4\n',
        "X,x,y\n1,1.5,2\n2,3,4\n",
        ",a,b\n0.5,1.5,2\n0.75,3,4\n",
    ],
)
def test_no_index_left_by_pandas_is_a_coordinate(text):
    assert read(text).data.tolist() == [[1.5, 2], [3, 4]]


@pytest.mark.parametrize("header", ["name,x,y\n", "food,a,b\n", ""])
@pytest.mark.parametrize("at", [0, 1, 2])
@pytest.mark.parametrize("separator", [",", "\t", "   "])
def test_a_row_with_the_shape_of_the_data_is_data_after_a_percent_sign(header, at, separator):
    names = ["salt", "sugar", "ash"]
    names[at] = "% fat"
    text = header + "".join(f"{name},{row}.5,7.25\n" for row, name in enumerate(names))
    assert read(text.replace(",", separator)).names == names


def test_a_skipped_comment_is_quoted():
    assert "(1, from line 3, '# old')" in read("name,x,y\nA,1,2\n# old,3,4\nB,5,6\n").description


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,people,shape\nA,5,POINT (1000 2000)\nB,9,POINT (3000 4000)\n", ["A", "B"]),
        ("name,wkt\nA,POINT (1000 2000)\nB,POINT (3000 4000)\n", ["A", "B"]),
        ("A,POINT M (1000 2000 3)\nB,POINT M (3000 4000 4)\n", ["A", "B"]),
        ("WKT\nPOINT (1000 2000)\nPOINT (3000 4000)\n", None),
        ("POINT (1000 2000)\nPOINT (3000 4000)\n", None),
        ("x,y,geometry\n1,2,POINT (1000 2000)\n3,4,POINT (3000 4000)\n", None),
    ],
)
def test_a_geometry_outweighs_other_numbers(text, names):
    pytest.importorskip("shapely")
    assert_data(read(text), [[1000, 2000], [3000, 4000]], names=names)


@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("pair", ["{}.0, {}.0", "({}.0,{}.0)", "{} {}"])
def test_a_pair_in_one_cell_is_not_split(separator, pair):
    text = f"name{separator}lat_lon\nA{separator}{pair.format(48, 11)}\nB{separator}{pair.format(47, -9)}\n"
    assert_data(read(text), [[48, 11], [47, -9]], "haversine", ["A", "B"])


def test_lines_yield_to_edges_but_not_to_other_numbers():
    rows = 'A,B,5,"LINESTRING (0 0, 1 1)"\nB,C,9,"LINESTRING (1 1, 2 2)"\n'
    assert edges_of(read("u,v,length,geometry\n" + rows)) == {("A", "B"): 5, ("B", "C"): 9}
    assert "LineString" in refusal("name,kind,lanes,geometry\n" + rows.replace("A,B", "A,X"))
