import pytest

from tests.support.samples.files import assert_data, flags_in, read, refusal


@pytest.mark.parametrize(
    ("header", "order", "metric"),
    [
        ("x,y,z", [0, 1, 2], "euclidean"),
        ("Z,X,Y", [1, 2, 0], "euclidean"),
        ("y,weight,x", [2, 0], "euclidean"),
        ("X (m),Y (m),z_score", [0, 1], "euclidean"),
        ("northing,easting,depth", [1, 0], "euclidean"),
        ("a,b,c", [0, 1, 2], "euclidean"),
        ("x1,x2,x3", [0, 1, 2], "euclidean"),
        ("lat,lon,alt", [0, 1], "haversine"),
        ("lng,lat,alt", [1, 0], "haversine"),
        ("people,LONG,Latitude", [2, 1], "haversine"),
        ("stop_lon,stop_lat,zone", [1, 0], "haversine"),
        ("decimalLongitude,decimalLatitude,depth", [1, 0], "haversine"),
        ("lon1,lat1,depth", [1, 0], "haversine"),
    ],
)
def test_headers_in_any_case_or_order(header, order, metric):
    rows = [[1.5, 2.5, 3.5], [4.5, 5.5, 6.5]]
    dataset = read(f"{header}\n1.5,2.5,3.5\n4.5,5.5,6.5\n")
    assert_data(dataset, [[row[column] for column in order] for row in rows], metric)
    assert "columns " + ", ".join(header.split(",")[column] for column in order) in dataset.description


@pytest.mark.parametrize("label", ["id", "ID", "index", "", "Unnamed: 0", "#", "station_id", "node", "zip"])
def test_an_id_or_index_is_a_name(label):
    assert_data(read(f"{label},a,b\n7,1,2\n9,3,4\n"), [[1, 2], [3, 4]], names=["7", "9"])


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a,b,id\n1.5,2.5,7\n3.5,4.5,9\n", ["7", "9"]),
        ("0,1.5,2.5\n1,3.5,4.5\n", ["0", "1"]),
        ("00501,1.5,2.5\n10001,3.5,4.5\n", ["00501", "10001"]),
        ('"a","b"\n"1",1.5,2.5\n"2",3.5,4.5\n', ["1", "2"]),
        ("id,name,x,y\n1,A,1.5,2.5\n2,B,3.5,4.5\n", ["A", "B"]),
    ],
    ids=["last", "row numbers without a header", "codes", "as R writes", "a name before an id"],
)
def test_the_column_of_names(text, names):
    assert_data(read(text), [[1.5, 2.5], [3.5, 4.5]], names=names)


@pytest.mark.parametrize("header", ["name,x,y\n", "place,a,b\n", ""])
@pytest.mark.parametrize("names", [["NA", "null", "nan", "00501"], ["<script>", "=1+1", "[bold]", "$x$", "#1"]])
def test_names_stay_text(header, names):
    dataset = read(header + "".join(f"{name},{row},5\n" for row, name in enumerate(names, 3)))
    assert_data(dataset, [[row + 3, 5] for row in range(len(names))], names=names)


def test_a_repeated_name_is_no_error_until_it_is_looked_up():
    assert read("name,x,y\nA,1,2\nA,3,4\n").names == ["A", "A"]


def test_unused_columns_are_reported():
    assert "not used: people, note" in read("x,y,people,note,name\n1,2,3,a,A\n").description


@pytest.mark.parametrize(
    ("columns", "data", "metric"),
    [
        ("c,A", [[3, 1]], "euclidean"),
        ([2, 0], [[3, 1]], "euclidean"),
        ("1", [[2]], "euclidean"),
        ("lon=a,lat=2", [[3, 1]], "haversine"),
    ],
)
def test_columns_by_name_or_number(columns, data, metric):
    assert_data(read("a,b,c,d\n1,2,3,4\n", columns=columns, name_column="D"), data, metric, ["4"])


def test_chosen_degrees_are_put_latitude_first():
    assert_data(read("lon,lat,x,y\n100,2,3,4\n", columns="lon,lat"), [[2, 100]], "haversine")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("latt,lon", "Did you mean 'lat'"),
        ("0,9", "a number from 0 to 4"),
        ("lat,0", "twice"),
        ("a,lon", "Several columns are called 'a'"),
        ("lat,lon,alt", "no common unit"),
        ("lat=0", "as a pair"),
        ("lat=0,alt", "as a pair"),
    ],
)
def test_columns_that_cannot_be_used(columns, cause):
    assert cause in refusal("lat,lon,alt,a,a\n1,2,3,4,5\n", columns=columns)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("lat,lon,x,y\n1,2,3,4\n", [[1, 2], [3, 4]]),
        ("from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n", [[1, 2], [3, 4]]),
        ("1,10,20\n2,30,40\n3,50,65\n", [[10, 20], [1, 10, 20]]),
        ("lon,breite\n1,2\n", [[2, 1]]),
        ("lat,lon\n100,2\n", [[2, 100]]),
        ("7,Oslo,NO,59.5,10.5,23\n", [[59.5, 10.5]]),
    ],
)
def test_each_flag_that_a_message_offers_gives_its_reading(text, readings):
    offered = flags_in(refusal(text))[: len(readings)]
    assert [read(text, **flags).data[0].tolist() for flags in offered] == readings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1.5,2.5 km\n3.5,4.5 km\n", "line 2, column b holds '2.5 km'"),
        ("1.5,abc\n2.5,abd\n3.5,4.5\n", "line 1, column 1 holds 'abc'"),
        ("a,b\n1.5,\n3.5,\n", "line 2, column b is empty"),
        ("x,y,z\n1,2,\n3,4,5\n", "line 2, column z is empty"),
    ],
)
def test_a_spoilt_column_does_not_cost_a_dimension(text, cause):
    assert cause in refusal(text)


def test_a_row_of_totals_is_no_point():
    assert "line 4, 'Total' is the sum" in refusal("name,x,y\nA,1,2\nB,3,4\nTotal,4,6\n")
