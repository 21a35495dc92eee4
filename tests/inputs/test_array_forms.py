"""The same values in any container give the same network, and values that are no numbers are refused."""

import math

import numpy as np
import pandas as pd
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import same_network
from tests.support.samples.inputs import TREES, sparse_graph

# Differences and squares of these wrap around in 8 bits.
VALUES = np.random.default_rng(0).integers([1, 1], [90, 256], (40, 2)).astype(np.float64)
MATRIX = minkowski(VALUES, math.inf)
METRICS = ["euclidean", "manhattan", "haversine", "angular", "hamming", "sklearn:name=mahalanobis"]


def mapped(values, folder):
    np.save(folder / "values.npy", values)
    return np.load(folder / "values.npy", mmap_mode="r")


FORMS = {
    "uint8": lambda values, _: values.astype(np.uint8),
    "int32": lambda values, _: values.astype(np.int32),
    "float32": lambda values, _: values.astype(np.float32),
    "big-endian": lambda values, _: values.astype(">f8"),
    "objects": lambda values, _: values.astype(object),
    "Fortran order": lambda values, _: np.asfortranarray(values),
    "a reversed view": lambda values, _: values[::-1, ::-1].copy()[::-1, ::-1],
    "a read-only map": mapped,
    "masked nowhere": lambda values, _: np.ma.array(values),
    "lists": lambda values, _: values.tolist(),
    "tuples": lambda values, _: tuple(map(tuple, values)),
    "a DataFrame": lambda values, _: pd.DataFrame(values),
}


@pytest.mark.parametrize("form", FORMS)
def test_points_in_any_form(form, tmp_path):
    data = FORMS[form](VALUES, tmp_path)
    for options in [{"tree": tree} for tree in TREES] + [{"metric": metric} for metric in METRICS]:
        assert same_network(hpw.build(data, **options), hpw.build(VALUES, **options)), options


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_in_any_form(form, tmp_path):
    net = hpw.build(FORMS[form](MATRIX, tmp_path), metric="precomputed")
    assert same_network(net, hpw.build(MATRIX, metric="precomputed"))


@pytest.mark.parametrize(
    ("values", "options"),
    [(VALUES, {"tree": tree}) for tree in TREES]
    + [(VALUES, {"metric": metric}) for metric in [*METRICS, math.dist]]
    + [(VALUES, {"metric": "cosine", "wspd": "exact"})]
    + [(values, {"metric": "precomputed"}) for values in (MATRIX, MATRIX[np.triu_indices(40, 1)])],
)
def test_the_callers_array_is_neither_changed_nor_relied_on(values, options):
    array = values.copy()
    net, reference = hpw.build(array, **options), hpw.build(values, **options)
    assert array.flags.writeable
    np.testing.assert_array_equal(array, values)
    array[:] = 1
    assert same_network(net, reference)
    assert (net.route(3, 30), net.verify()) == (reference.route(3, 30), reference.verify())


def test_the_callers_graph_is_neither_changed_nor_relied_on():
    graph = sparse_graph(3, [(0, 1, 2), (1, 2, 0), (0, 1, 1)])
    net = hpw.build(graph)
    assert graph.data.tolist() == [2, 0, 1] * 2
    graph.data[:] = 9
    assert net.route(0, 2).distance == 1


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("metric", [*METRICS, "cosine", "sqeuclidean", "minkowski:p=0.5", "sklearn:name=canberra"])
def test_nan_or_infinity_is_an_error_that_names_the_row(metric, value):
    points = VALUES.copy()
    points[17, 1] = value
    with pytest.raises(hpw.InputError, match="Row 17 "):
        hpw.build(points, metric=metric)


@pytest.mark.parametrize("data", [[[0, 0], [None, 1]], np.ma.masked_equal([[0, 0], [7, 1]], 7)])
def test_a_missing_value_is_an_error_that_names_the_row(data):
    with pytest.raises(hpw.InputError, match="Row 1 "):
        hpw.build(data)


@pytest.mark.parametrize(
    "data",
    [None, 3, [[1, 2], [3]], [[1j, 0]], np.zeros((2, 2, 2)), np.zeros((3, 0)), {"a": 1}, [["a", "b"]], [10**400]],
)
@pytest.mark.parametrize("metric", [None, "angular", "precomputed", "graph", "levenshtein"])
def test_what_is_no_data_is_refused(data, metric):
    with pytest.raises(hpw.InputError):
        hpw.build(data, metric=metric)
