"""Frames of every library, dictionaries and bare arrays go through the step that files do."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.samples.files import MATRIX, NAMES, assert_data, edges_of, read

pd = pytest.importorskip("pandas")


def library(name):
    return pytest.importorskip(name)


FRAMES = {
    "pandas": pd.DataFrame,
    "polars": lambda columns: library("polars").DataFrame(columns),
    "lazy polars": lambda columns: library("polars").LazyFrame(columns),
    "arrow": lambda columns: library("pyarrow").table(columns),
    "arrow batch": lambda columns: library("pyarrow").record_batch(columns),
    "xarray": lambda columns: library("xarray").Dataset({key: ("row", cells) for key, cells in columns.items()}),
    "columns": dict,
    "to_dict": lambda columns: pd.DataFrame(columns).to_dict(),
    "records": lambda columns: pd.DataFrame(columns).to_dict("records"),
    "record array": lambda columns: pd.DataFrame(columns).to_records(index=False),
}


def distance(data, a=0, b=1, **options):
    net = hpw.build(data, **options)
    return net.route(*(list(net.names).index(v) if isinstance(v, str) else v for v in (a, b))).distance


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_any_frame_is_read_by_its_column_names(frame):
    places = frame({"lon": [0, 10], "lat": [60, 60]})
    assert distance(places) == distance(places, metric="haversine") == pytest.approx(555.4, abs=0.1)
    edges = frame({"rtt": [2.0, None, 3.0], "dst": ["B", "C", "C"], "src": ["A", "A", "B"]})
    assert edges_of(hpw.read(edges)) == {("A", "B"): 2, ("B", "C"): 3}


@pytest.mark.parametrize("name", ["pandas", "polars", "arrow", "columns", "records"])
def test_a_matrix_with_a_column_of_labels(name):
    frame = FRAMES[name](
        {"region": ["eu"] * 4, **dict(zip(NAMES, np.array(MATRIX).tolist(), strict=True)), "host": NAMES}
    )
    assert_data(hpw.read(frame), MATRIX, "precomputed", NAMES)


def test_a_polars_type_that_arrow_lacks():
    polars = library("polars")
    ids = polars.Series([2**100, 2**100 + 1], dtype=polars.Int128)
    frame = polars.DataFrame(
        {"id": ids, "x": [1, 3], "y": [2, 4], "more": polars.Series([{1}, {2}], dtype=polars.Object)}
    )
    assert_data(hpw.read(frame), [[1, 2], [3, 4]], names=[str(2**100), str(2**100 + 1)])


def test_a_geodataframe_is_built_on_its_geometry():
    geopandas = library("geopandas")
    frame = geopandas.GeoDataFrame({"pop": [5, 90]}, geometry=geopandas.points_from_xy([0, 10], [60, 60]), crs=4326)
    assert distance(frame) == distance(frame.geometry) == pytest.approx(555.4, abs=0.1)
    assert hpw.read(frame.to_crs(3857)).metric == "euclidean"
    assert hpw.read(frame, columns="pop").data.tolist() == [[5], [90]]


@pytest.mark.parametrize("name", ["pandas", "polars", "arrow", "columns"])
def test_durations_are_seconds(name):
    took = pd.to_timedelta([7.5, 60], unit="s").to_pytimedelta().tolist()
    dataset = hpw.read(FRAMES[name]({"from": ["A", "B"], "to": ["B", "C"], "took": took}))
    assert edges_of(dataset) == {("A", "B"): 7.5, ("B", "C"): 60}
    assert "durations in seconds" in dataset.description


@pytest.mark.parametrize("ids", ["ABC", [10, 20, 35]])
def test_a_two_level_index_gives_the_pairs(ids):
    a, b, c = ids
    log = pd.DataFrame({"src": [a, a, a, b], "dst": [b, b, c, c], "rtt": [1, 3, 9, 3]})
    grouped = log.groupby(["src", "dst"]).median()
    for data in (
        log.groupby(["src", "dst"]).agg({"rtt": ["median"]}),
        grouped,
        grouped["rtt"],
        grouped["rtt"].rename_axis([None, None]).rename(None),
    ):
        assert distance(data, str(a), str(c)) == 5
        assert distance(data, str(a), str(c), metric="precomputed") == 9


@pytest.mark.parametrize("ids", ["ABCD", range(4), range(1, 5)])
@pytest.mark.parametrize("sides", [("src", "dst"), ("dst", "src")])
def test_a_pivot_of_each_pair_once(ids, sides):
    pairs = [(ids[i], ids[j], MATRIX[i][j]) for i in range(4) for j in range(i + 1, 4)]
    pivot = pd.DataFrame(pairs, columns=["src", "dst", "rtt"]).pivot_table(index=sides[0], columns=sides[1])
    assert_data(hpw.read(pivot), MATRIX, "precomputed", [*map(str, ids)])


def test_a_column_of_vectors_is_that_many_coordinates():
    frame = pd.DataFrame({"name": ["A", "B"], "embedding": list(np.eye(2, 3))})
    assert_data(hpw.read(frame), np.eye(2, 3), names=["A", "B"])


def test_a_labelled_xarray_matrix_is_read_as_a_frame_is():
    array = library("xarray").DataArray(MATRIX, {"a": NAMES, "b": NAMES}, ("a", "b")).isel(b=[2, 0, 3, 1])
    for data in array, array.to_dataset(name="rtt"):
        assert_data(hpw.read(data), MATRIX, "precomputed", NAMES)
    assert distance(array, NAMES[1], NAMES[2]) == distance(array, NAMES[1], NAMES[2], metric="precomputed") == 5
    with pytest.raises(hpw.InputError, match="dimensions"):
        hpw.read(array.expand_dims("day"))


@pytest.mark.parametrize(
    "data",
    [
        {"a": {"b": 12.5}, "b": {"a": 12.5}},
        {"a": {"b": 12.5, "a": 0}, "b": {"b": 0, "a": 12.5}},
        {"a": {"b": 12.5}},
        {"a": {"b": 12.5, "c": 2}, "b": {"c": 3}, "c": {}},
        {("a", "b"): 12.5},
        {"a": {"b": {"weight": 12.5}}, "b": {"a": {"weight": 12.5}}},
        {"a": (0, 0), "b": (3.5, 12)},
        {"a": {"y": 0, "x": 0}, "b": {"x": 3.5, "y": 12}},
    ],
)
def test_dictionaries(data):
    assert distance(data, "a", "b") == 12.5


def test_nested_keys_are_matched_in_any_order_and_keep_the_order_of_the_rows():
    nested = {a: {b: MATRIX[i][j] for j, b in [*enumerate(NAMES)][::-1] if a != b} for i, a in enumerate(NAMES)}
    assert_data(hpw.read(nested), MATRIX, "precomputed", NAMES)


@pytest.mark.parametrize(
    ("data", "cause"),
    [({}, "empty"), ({"a": 1}, "must map"), ({"a": [1, 2], "b": [3, 4]}, "columns, or points"), ({"a": {}}, "no rows")],
)
def test_dictionaries_that_are_refused(data, cause):
    with pytest.raises(hpw.InputError, match=cause):
        hpw.build(data)


def test_a_function_gets_records_as_they_are():
    assert distance([{"at": 1}, {"at": 5}], metric=lambda p, q: abs(p["at"] - q["at"])) == 4


POINTS = np.random.default_rng(0).random((6, 2))


@pytest.mark.parametrize("n", [3, 4, 6])
@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, pd.DataFrame])
def test_a_bare_square_of_distances_is_a_matrix(n, form):
    matrix = squareform(pdist(POINTS[:n]))
    assert distance(form(matrix), 1, 2) == matrix[1, 2]
    assert distance(form(matrix), 1, 2, metric="euclidean") == pytest.approx(np.linalg.norm(matrix[1] - matrix[2]))


@pytest.mark.parametrize("data", [pdist(POINTS), squareform(pdist(POINTS[:2]))])
def test_a_bare_array_that_could_be_either_asks(data):
    with pytest.raises(hpw.InputError, match='metric="precomputed" or metric="euclidean"'):
        hpw.build(data)


@pytest.mark.parametrize(
    "data", [np.eye(5), np.zeros((4, 4)), np.eye(4, k=-1), [[0, 0, 0], [1, 0, 0], [0, 1, 0]], np.arange(10), np.ones(6)]
)
def test_other_squares_and_lines_stay_points(data):
    assert hpw.build(data).backends["metric"].name == "euclidean"


def test_a_sentinel_or_a_host_that_is_down_in_a_bare_array():
    matrix = np.array(MATRIX)
    matrix[0, 1] = 2147483647
    assert distance(matrix, metric="precomputed:symmetrize=mean") == 2
    matrix[1], matrix[:, 1] = -1, -1
    with pytest.raises(hpw.InputError, match="is -1"):
        hpw.build(matrix)


@pytest.mark.parametrize("how", ["min", "mean", "max"])
@pytest.mark.parametrize(
    "data", [np.ma.masked_equal([[0, -1], [8, 0]], -1), np.ma.masked_equal([[0, 3], [8, 0]], 3), [[0, np.inf], [8, 0]]]
)
def test_symmetrize_takes_the_measured_direction(data, how):
    merged = hpw.symmetrize(data, how)
    assert (type(merged), merged.tolist()) == (np.ndarray, [[0, 8], [8, 0]])


@pytest.mark.parametrize("labels", [NAMES, [0, 1, 2, 3], [30, 10, 40, 20]])
def test_symmetrize_pairs_a_frame_by_name(labels):
    frame = pd.DataFrame(MATRIX + np.triu(np.full((4, 4), 2), 1), labels, labels)
    merged = hpw.symmetrize(frame[[labels[at] for at in (2, 0, 3, 1)]], "min")
    assert (type(merged), merged.tolist()) == (np.ndarray, MATRIX)


SPLIT = "from,to,km\nX,Y,9\nA,B,1\nB,C,0\n"


def test_a_graph_in_parts_is_refused_by_name():
    dataset = read(SPLIT)
    assert "in 2 parts" in dataset.description
    with pytest.raises(hpw.InputError, match=r"3 with vertex 'A', 2 with vertex 'X'.*--largest-part"):
        hpw.build(dataset)


@pytest.mark.parametrize("metric", ["graph", "precomputed"])
def test_the_largest_part_is_kept_on_request(metric):
    dataset = read(SPLIT, metric=metric, largest_part=True)
    assert (dataset.names, dataset.data[0, 1], dataset.data.shape) == (["A", "B", "C"], 1, (3, 3))
    assert "2 left out: 'X', 'Y'" in dataset.description


def test_the_largest_part_of_graphs_in_memory():
    graph = library("networkx").Graph([(0, 1, {"length": 9}), (4, 3, {"length": 1}), (3, 2, {"length": 2})])
    arcs = sparse.coo_array(([9, 1, 2], ([0, 4, 3], [1, 3, 2])), shape=(5, 5))
    for data in graph, arcs + arcs.T:
        assert distance(hpw.read(data, largest_part=True), "4", "3") == 1
        assert distance(data, "4", "3", largest_part=True) == 1
