"""Two columns of whole numbers: vertices, or coordinates that share their values by chance."""

import itertools

import numpy as np
import pandas as pd
import pytest

import hpwcore as hpw
from hpwcore.reading.edges import id_counts, id_pairs
from tests.support.samples.files import edges_of, read, refusal
from tests.support.samples.id_pairs import edges, points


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


COMPLETE_WITH_LOOPS = [*itertools.combinations_with_replacement([3, 17, 90, 400, 1001], 2)]
# For each threshold, an input that half of it would misjudge, and one that twice it would. True marks a graph.
PINNED = {
    "_ROWS_FOR_CHANCE": ((edges(38), True), (points(6), False)),
    "_BEYOND_CHANCE": ((points(121), False), (edges(51), True)),
    "_LARGEST_PART_IF_SUGGESTED": ((points(42), False), (edges(54), True)),
    "_LARGEST_PART_IF_SHORT": ((points(630), False), (edges(30), True)),
    "_SMALLEST_PART": ((points(0), False), (edges(2), True)),
    "_ON_THE_DIAGONAL": ((edges(32), True), (points(8), False)),
    "_FULL_GRID": ((COMPLETE_WITH_LOOPS, True), (points(1), False)),
    "_GROUPED": ((points(114), False), (edges(113), True)),
    "_MOST_IDS_A_ROW": ((edges(1), True), ([[0, 3], [5, 1], [2, 4]], False)),
    "_FEW_OF_THE_EXPECTED": ((edges(16), True), (points(27), False)),
}


def is_asked_about(rows):
    try:
        read(lines(rows))
    except hpw.InputError as error:
        return "--format edges" in str(error)
    return False


@pytest.mark.parametrize("name", PINNED)
def test_each_threshold_is_held_from_both_sides(name, monkeypatch):
    module = id_pairs if hasattr(id_pairs, name) else id_counts
    for factor, (rows, is_graph) in zip((0.5, 2), PINNED[name], strict=True):
        assert is_asked_about(rows) == is_graph
        with monkeypatch.context() as changed:
            changed.setattr(module, name, type(value := getattr(module, name))(value * factor))
            assert is_asked_about(rows) != is_graph
