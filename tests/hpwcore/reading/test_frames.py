import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.files import MATRIX, NAMES, POINTS, assert_data, edges_of

pd = pytest.importorskip("pandas")


@pytest.mark.parametrize("dtype", ["uint8", "int32", "float32", "float64", "Int64", "Float64", "object"])
@pytest.mark.parametrize("columns", [None, ["a", "b", "c"], ["x", "y", "z"]])
def test_plain_numbers_give_the_network_of_the_array(dtype, columns):
    values = np.random.default_rng(0).integers(0, 200, (40, 3))
    values[:, 0] = np.arange(40)  # in a file, this could be an id
    net = hpw.build(pd.DataFrame(values, columns=columns).astype(dtype))
    expected = hpw.build(values.astype(np.float64))
    np.testing.assert_array_equal(net.edges, expected.edges)
    np.testing.assert_array_equal(net.weights, expected.weights)


def test_columns_are_chosen_by_name():
    frame = pd.DataFrame({"people": [5, 6], "Longitude": [100.5, 2], "city": ["NA", None], "lat": [3, 4]})
    assert_data(hpw.read(frame), [[3, 100.5], [4, 2]], "haversine", ["NA", ""])
    assert_data(hpw.read(frame, columns=["lat", 0], name_column=1), [[3, 5], [4, 6]], names=["100.5", "2"])


@pytest.mark.parametrize("columns", [None, ["a", "b"]])
def test_the_index_names_the_rows(columns):
    assert_data(hpw.read(pd.DataFrame(POINTS, NAMES, columns)), POINTS, names=NAMES)
    assert_data(hpw.read(pd.DataFrame(POINTS, None, columns)[2:]), POINTS[2:], names=["2", "3"])


def test_row_numbers_left_by_a_filter_do_not_displace_names():
    frame = pd.DataFrame(POINTS, columns=["x", "y"]).assign(city=NAMES, stop=[9, 8, 7, 6])
    assert hpw.read(frame[2:]).names == NAMES[2:]
    assert hpw.read(frame.set_index("stop")).names == ["9", "8", "7", "6"]
    assert hpw.read(frame.set_index("stop"), name_column="city").names == NAMES


def test_a_square_frame_is_a_matrix_by_its_labels_its_values_or_the_metric():
    assert_data(hpw.read(pd.DataFrame(MATRIX, NAMES, NAMES)[NAMES[::-1]]), MATRIX, "precomputed", NAMES)
    assert_data(hpw.read(pd.DataFrame(MATRIX)), MATRIX, "precomputed")
    assert_data(hpw.read(pd.DataFrame(MATRIX), metric="precomputed"), MATRIX, "precomputed")
    assert_data(hpw.read(pd.DataFrame(MATRIX, NAMES), metric="precomputed"), MATRIX, "precomputed", NAMES)
    assert_data(hpw.read(pd.DataFrame(MATRIX, NAMES, NAMES), metric="euclidean"), MATRIX, names=NAMES)


def test_edges_and_words():
    edges = pd.DataFrame({"source": ["A", "B"], "target": ["B", "C"], "weight": [1.5, 0]}, index=[4, 9])
    assert edges_of(hpw.read(edges)) == {("A", "B"): 1.5, ("B", "C"): 0}
    words = hpw.read(pd.DataFrame({"fruit": ["fig", "pear"]}, index=[4, 9]))
    assert (words.data, words.names, words.metric) == (["fig", "pear"], ["fig", "pear"], "levenshtein")


@pytest.mark.parametrize(
    ("frame", "metric", "length"),
    [
        (pd.DataFrame([[0, 7], [7, 0]]), "precomputed", 7),
        (pd.DataFrame({"lon": [179.9, -179.9], "lat": [0, 0]}), "haversine", 22.239),
        (pd.DataFrame([[0, 1, 5], [1, 2, 6]]), "graph", 5),
        (pd.DataFrame({"u": [10, 13], "v": [20, 24]}), "manhattan", 7),
    ],
)
def test_build_passes_its_metric_on(frame, metric, length):
    assert hpw.build(frame, metric=metric).route(0, 1).length == pytest.approx(length, abs=1e-3)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pd.DataFrame({"x": [1, 2], "y": [3, None]}), "row 1"),
        (pd.DataFrame({"x": [1, 2], "y": [3, None]}, dtype="Int64"), "row 1"),
        (pd.DataFrame({"x": [1, 2], "y": [3, "far"]}), "row 1, column y holds 'far'"),
        (pd.DataFrame({"a": [1, 2], "b": [3, 4j]}), "complex"),
        (pd.DataFrame({"word": ["a", None, "b"]}), "row 1, the word is missing"),
        (pd.DataFrame({"x": [], "y": []}), "no rows"),
        (pd.DataFrame(), "no rows"),
    ],
)
def test_bad_frames(frame, cause):
    with pytest.raises(hpw.InputError, match=cause):
        hpw.read(frame)


def test_the_frame_is_not_relied_on_later():
    frame = pd.DataFrame(np.array(POINTS))
    dataset = hpw.read(frame)
    frame.iloc[0, 0] = 99
    assert_data(dataset, POINTS)
