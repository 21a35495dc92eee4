"""Two columns of whole numbers: vertices, or coordinates that share their values by chance."""

import itertools

import numpy as np
import pandas as pd
import pytest

import hpwcore as hpw
from tests.support.samples.files import edges_of, read, refusal


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def shuffled_forest(ids, loops):
    """Two trees, and some loops, in no order."""
    random = np.random.default_rng(len(ids))
    rows = [(part[at], part[random.integers(at)]) for part in np.array_split(ids, 2) for at in range(1, len(part))]
    rows += [(each, each) for each in ids[:loops]]
    return random.permuted(random.permutation(rows), axis=1)


@pytest.mark.parametrize("loops", [0, 2, 6])
@pytest.mark.parametrize("ids", [np.arange(90), np.arange(3, 15) ** 3, np.arange(40) ** 2, 10**17 + np.arange(12)])
def test_shuffled_edges_in_two_parts_are_never_points_in_silence(ids, loops):
    assert "--format edges" in refusal(lines(shuffled_forest(ids, loops)))


@pytest.mark.parametrize("header", ["", "p q\n"])
@pytest.mark.parametrize(
    "points",
    [
        np.random.default_rng(0).integers(0, 5, (25, 2)),
        sorted(np.random.default_rng(0).integers(0, 100, (300, 2)).tolist()),
        list(itertools.product([3, 17, 90, 400], repeat=2)),
    ],
)
def test_whole_coordinates_stay_points(header, points):
    np.testing.assert_array_equal(read(header + lines(points)).data, points)


def test_a_frame_of_small_whole_numbers_stays_points():
    frame = pd.DataFrame({"rooms": [3, 2, 4, 1, 2, 5], "floors": [1, 2, 2, 3, 5, 4]})
    np.testing.assert_array_equal(hpw.read(frame).data, frame)


def test_further_columns_in_the_same_range_are_axes():
    points = [[1, 2, 3, 3], [3, 1, 2, 4], [2, 4, 4, 1], [4, 3, 1, 1], [4, 1, 2, 2]]
    np.testing.assert_array_equal(read(lines(points)).data, points)


def test_a_line_that_counts_vertices_and_edges_is_skipped():
    dataset = read("3 3\n1 2 5\n2 3 6\n1 3 7\n", format="edges")
    assert edges_of(dataset) == {("1", "2"): 5, ("2", "3"): 6, ("1", "3"): 7}
