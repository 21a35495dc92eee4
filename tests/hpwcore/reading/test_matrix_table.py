import numpy as np
import pytest

from tests.support.samples.files import MATRIX, assert_data, flags_in, read, refusal

ABCD = ["A", "B", "C", "D"]
ROWS = ["0,2,3.5,4", "2,0,5,6", "3.5,5,0,7", "4,6,7,0"]


def text(header=None, before=("",) * 4, after=("",) * 4):
    return "\n".join([header] * bool(header) + [a + row + b for a, row, b in zip(before, ROWS, after, strict=True)])


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (text(), None),
        (text().replace(",", " "), None),
        (text(after=",,,,"), None),
        (text("A,B,C,D"), ABCD),
        (text(before=["A,", "B,", "C,", "D,"]), ABCD),
        (text(",A,B,C,D", ["A,", "B,", "C,", "D,"]), ABCD),
        (text("km,A,B,C,D", ["A,", "B,", "C,", "D,"]), ABCD),
        (text("A,B,C,D", ["A,", "B,", "C,", "D,"]), ABCD),
        (text("A,B,C,D,", after=[",A", ",B", ",C", ",D"]), ABCD),
        (text("4", ["A,", "B,", "C,", "D,"]), ABCD),
        (text(",7,8,9,10", ["7,", "8,", "9,", "10,"]), ["7", "8", "9", "10"]),
        (text("0,1,2,3"), ["0", "1", "2", "3"]),
        (",D,C,B,A\nA,4,3.5,2,0\nB,6,5,0,2\nC,7,0,5,3.5\nD,0,7,6,4\n", ABCD),
        (",A,B,C,D\nA,-,2,3.5,4\nB,2,-,5,6\nC,3.5,5,-,7\nD,4,6,7,-\n", ABCD),
        (",A,B,C,D\nA,0,,,\nB,2,0,,\nC,3.5,5,0,\nD,4,6,7,0\n", ABCD),
        (",A,B,C,D\nA,,2,3.5,4\nB,,,5,6\nC,,,,7\nD,,,,\n", ABCD),
    ],
)
def test_a_matrix_with_or_without_names(content, names):
    assert_data(read(content), MATRIX, "precomputed", names)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("B,2,0,5", "B,2,0,", "line 3, the distance in column C is missing"),
        ("B,2,0,5", "B,2,0,inf", "line 3"),
        ("B,2,0,5", "B,2,0,-5", "from 'B' to 'C' is -5"),
        ("B,2,0,5", "B,2,9,5", "from 'B' to 'B' is 9"),
        ("B,2,0,5", "E,2,0,5", "the row 'E' where it has the column 'B'"),
        ("\nD,4,6,7,0", "", "3 rows of 4"),
    ],
)
def test_an_odd_matrix_is_refused_by_its_entry(old, new, cause):
    assert cause in refusal(text(",A,B,C,D", ["A,", "B,", "C,", "D,"]).replace(old, new))


@pytest.mark.parametrize(("how", "kept"), [("min", 5), ("mean", 7), ("max", 9)])
def test_an_asymmetric_matrix_needs_a_choice(how, kept):
    content = text().replace("2,0,5", "2,0,9")
    assert "--symmetrize min" in refusal(content)
    for dataset in read(content, symmetrize=how), read(content, metric=f"precomputed:symmetrize={how}"):
        assert dataset.data[1, 2] == dataset.data[2, 1] == kept
        assert f"symmetrized by {how}" in dataset.description


def test_a_triangle_of_zeros_is_mirrored_on_request():
    content = "\n".join(",".join(map(str, row)) for row in np.tril(MATRIX))
    assert_data(read(content, **flags_in(refusal(content))[0]), MATRIX, "precomputed")


def test_a_tiny_square_is_ambiguous():
    assert [read("0,1\n1,0\n", **flags).metric for flags in flags_in(refusal("0,1\n1,0\n"))] == [
        "euclidean",
        "precomputed",
    ]


@pytest.mark.parametrize(
    "content", ["0,0\n3,4\n", "x,y,z\n0,1,2\n1,0,3\n2,3,0\n", "5,2,3,4\n1,6,7,8\n9,1,2,3\n4,5,6,8\n"]
)
def test_square_points_stay_points(content):
    assert read(content).metric == "euclidean"
