import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.files import MATRIX, assert_data, read, refusal

NODES = "NODE_COORD_SECTION\n1 0 0\n2 3.0e0 4\n"
PLAIN = f"NAME : t\nTYPE : TSP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\n{NODES}EOF\n"


def explicit(layout, weights):
    return f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        (" :", ":"),
        (" : ", ":"),
        ("EOF\n", ""),
        ("\n", " \r\n\n "),
        ("\n1 0", "\n0001\t0"),
        ("NAME : t", "COMMENT : one: of two\nCOMMENT : Grötschel"),
        (NODES, "FIXED_EDGES_SECTION\n1 2\n-1\n" + NODES),
        (NODES, NODES + "DEMAND_SECTION\n1 0\n2 7\nDEPOT_SECTION\n1\n-1\n"),
        (NODES, NODES + "DISPLAY_DATA_SECTION\n1 9 9\n2 8 8\n"),
    ],
)
def test_ways_to_write_one_instance(old, new):
    assert_data(read(PLAIN.replace(old, new)), [[0, 0], [3, 4]], names=["1", "2"])


@pytest.mark.parametrize(
    ("kind", "second", "distance"),
    [
        ("EUC_2D", "1 1", math.sqrt(2)),
        ("EXACT_2D", "1 1", math.sqrt(2)),
        ("CEIL_2D", "1 1", math.sqrt(2)),
        ("EUC_3D", "1 2 2.5", math.sqrt(11.25)),
        ("ATT", "30 40", math.sqrt(2500 / 10)),
        ("MAN_2D", "1 2.5", 3.5),
        ("MAN_3D", "1 2.5 -3", 6.5),
        ("MAX_2D", "1 2.5", 2.5),
        ("MAX_3D", "1 2.5 -3", 3),
        ("GEO", "-10.30 0", math.radians(10.5) * 6371.0088),
        ("GEO", "0 10.54", math.radians(10.9) * 6371.0088),
        ("GEOM", "0 10.54", math.radians(10.54) * 6371.0088),
    ],
)
def test_each_type_gives_its_own_distance_unrounded(kind, second, distance):
    first = " 0" * len(second.split())
    dataset = read(f"EDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1{first}\n2 {second}\n")
    assert hpw.build(dataset).weights.tolist() == pytest.approx([distance], rel=1e-12)


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9999 2 3.5 4 2 9999\n5 6 3.5 5 9999 7 4 6 7 9999"),
        ("UPPER_ROW", "2 3.5 4\n5 6\n7"),
        ("LOWER_ROW", "2\n3.5 5\n4 6 7"),
        ("UPPER_DIAG_ROW", "0 2 3.5 4\n0 5 6\n0 7\n0"),
        ("LOWER_DIAG_ROW", "0 2 0 3.5 5\n0 4 6 7 0"),
        ("UPPER_COL", "2\n3.5 5\n4 6 7"),
        ("LOWER_COL", "2 3.5 4\n5 6\n7"),
        ("UPPER_DIAG_COL", "0\n2 0\n3.5 5 0\n4 6 7 0"),
        ("LOWER_DIAG_COL", "0 2 3.5 4\n0 5 6\n0 7\n0"),
    ],
)
def test_every_matrix_layout(layout, weights):
    dataset = read(explicit(layout, weights) + "DISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 2\n4 3 3\nEOF\n")
    assert_data(dataset, MATRIX, "precomputed", ["1", "2", "3", "4"])


def test_an_asymmetric_instance():
    text = explicit("FULL_MATRIX", " ".join(map(str, (MATRIX + np.tri(4)).ravel())))
    assert "--symmetrize" in refusal(text)
    assert read(text, symmetrize="min").data.tolist() == MATRIX


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("2 3.0e0 4\n", ""), "DIMENSION is 2, but there are 1"),
        (PLAIN.replace("3.0e0 4", "3"), "Line 7 should hold"),
        (PLAIN.replace("3.0e0", "nan"), "line 7"),
        (PLAIN.replace("3.0e0", "3,5"), "line 7"),
        (PLAIN.replace("EUC_2D", "XRAY1"), "'XRAY1', which cannot be read"),
        (PLAIN.replace(NODES, ""), "no data under NODE_COORD_SECTION"),
        (PLAIN * 2, "a second time"),
        (explicit("UPPER_ROW", "1 2 3"), "has 6 numbers, but there are 3"),
        (explicit("UPPER_ROW", "1 2 3").replace(": 4", ": 999999999999"), "but there are 3"),
        (explicit("FUNCTION", "1"), "EDGE_WEIGHT_FORMAT"),
        ("TYPE : TOUR\nTOUR_SECTION\n1\n2\n-1\n", "This is a tour"),
    ],
)
def test_bad_instances(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("between", ["\n", " "])
def test_a_matrix_longer_than_a_block(between):
    upper = np.triu(np.random.default_rng(0).integers(1, 10**6, (300, 300)), 1)
    weights = between.join(map(str, upper[np.triu_indices(300, 1)]))
    text = explicit("UPPER_ROW", weights).replace(": 4", ": 300")
    np.testing.assert_array_equal(read(text).data, upper + upper.T)
    assert f"line {text.count(chr(10)) + 1}, 'x'" in refusal(text + "x\n")
