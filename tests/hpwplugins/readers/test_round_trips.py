"""What NumPy and pandas write comes back exactly, or is refused with a flag: it is never misread."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.samples.files import flags_in, read, written

pd = pytest.importorskip("pandas")

WRITERS = [
    lambda values: written(np.savetxt, values),
    lambda values: written(np.savetxt, values, delimiter=",", fmt="%.17g", header="made by a script"),
    lambda values: written(np.save, values),
    lambda values: pd.DataFrame(values).to_csv(),
    lambda values: pd.DataFrame(values).to_csv(index=False),
    lambda values: pd.DataFrame(values).to_csv(header=False, sep="\t"),
    lambda values: pd.DataFrame(values).add_prefix("v").to_csv(index=False, sep=";", decimal=","),
    lambda values: pd.DataFrame(values).add_prefix("v").add_prefix("v", axis=0).to_csv(sep=" "),
]


def reads_back(content, values, metric):
    try:
        datasets = [read(content)]
    except hpw.InputError as error:
        datasets = [read(content, **flags) for flags in flags_in(str(error))]
    return any(each.metric == metric and np.array_equal(each.data, values) for each in datasets)


@given(st.integers(3, 25), st.integers(2, 6), st.integers(-8, 8), st.sampled_from(WRITERS))
def test_points(n, dimension, exponent, write):
    points = np.random.default_rng(n).normal(size=(n, dimension)) * 10.0**exponent
    assert reads_back(write(points), points, "euclidean")


@given(st.integers(3, 12), st.booleans(), st.sampled_from(WRITERS))
def test_matrices(n, whole, write):
    upper = np.triu(np.random.default_rng(n).uniform(1, 50, (n, n)), 1)
    matrix = (upper + upper.T).astype(int if whole else float)
    assert reads_back(write(matrix), matrix, "precomputed")
