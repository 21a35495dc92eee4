import math

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import squareform

import hpwcore as hpw
from tests.support.oracles.oracle import audit, same_network
from tests.support.samples.inputs import case

MATRIX = case("precomputed", 20).distances


def build(matrix, options=""):
    return hpw.build(matrix, metric=f"precomputed:{options}")


def altered(value, *entries):
    matrix = MATRIX.copy()
    for entry in entries:
        matrix[entry] = value
    return matrix


def test_a_condensed_matrix_gives_the_same_network():
    assert same_network(build(squareform(MATRIX)), build(MATRIX))


def test_the_default_builder_is_exact():
    assert build(MATRIX).backends["builder"].name == "exact"


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (altered(9, (3, 7)), r"not symmetric: entry \[3, 7\] is 9 but \[7, 3\].*--symmetrize"),
        (altered(0, (3, 7)), r"not symmetric: entry \[3, 7\] is 0 "),
        (altered(-1, (3, 7), (7, 3)), r"Entry \[3, 7\].* is -1.*mend it"),
        (altered(math.nan, (7, 3)), r"row 7, column 3\) is nan"),
        (altered(math.inf, (3, 7), (7, 3)), r"row 3, column 7\) is inf"),
        (squareform(altered(-1, (3, 7), (7, 3))), r"Entry \[3, 7\]"),
        (altered(0.5, (4, 4)), r"Entry \[4, 4\] on the diagonal is 0.5.*fill_diagonal"),
        (MATRIX[:, :3], r"square, not of shape \(20, 3\).*euclidean"),
        (np.ones(4), "4 is no such number"),
        (sparse.csr_array(MATRIX), 'metric="graph"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_odd_matrix_is_refused_with_the_entry_and_the_remedy(matrix, message):
    with pytest.raises(hpw.InputError, match=message):
        build(matrix)


def test_asymmetry_is_found_in_the_last_rows_of_a_large_matrix():
    matrix = 1 - np.eye(300)
    matrix[299, 298] = 2
    with pytest.raises(hpw.InputError, match=r"\[298, 299\]"):
        build(matrix)


@pytest.mark.parametrize(
    ("how", "merge"), [("min", np.minimum), ("max", np.maximum), ("mean", lambda a, b: (a + b) / 2)]
)
def test_symmetrize_merges_the_two_directions(how, merge):
    matrix = MATRIX * np.random.default_rng(0).uniform(1, 2, MATRIX.shape)
    audit(build(matrix, f"symmetrize={how}"), merge(matrix, matrix.T))


def test_scikit_learns_rounding_is_not_asymmetry():
    from sklearn.metrics import pairwise_distances

    matrix = pairwise_distances(np.random.default_rng(0).random((200, 2)))
    audit(build(matrix), matrix)
