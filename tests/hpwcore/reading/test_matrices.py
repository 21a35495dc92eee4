"""A matrix is known by its values, and its gaps, noise and labels are settled."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.samples.files import assert_data, flags_in, read, refusal, workbook, written

D = np.round(squareform(pdist(np.random.default_rng(3).uniform(0, 100, (5, 2)))), 1)
NAMES = ["arn-1", "bre-1", "cor-1", "dun-1", "esk-1"]
HOWS = ["min", "mean", "max"]


def text(matrix, down=None, across=None, separator=","):
    rows = [[*([] if down is None else [down[at]]), *map(str, row)] for at, row in enumerate(matrix)]
    header = [] if across is None else [[*([] if down is None else [""]), *across]]
    return "".join(separator.join(row) + "\n" for row in header + rows)


def altered(value, *entries):
    matrix = D.astype(object)
    for entry in entries:
        matrix[entry] = value
    return matrix


@pytest.mark.parametrize("diagonal", [4e-8, -2e-16, 0.04, "", "-", "NaN", "x", "inf", -1, 99999])
@pytest.mark.parametrize("names", [None, NAMES])
def test_a_diagonal_that_is_noise_or_a_mark_is_zero(diagonal, names):
    assert_data(read(text(altered(diagonal, np.diag_indices(5)), names, names)), D, "precomputed", names)


def test_the_rounding_of_float32_is_no_asymmetry():
    noisy = D.astype(np.float32)
    noisy[0, 1], noisy[2, 2] = np.nextafter(noisy[0, 1], np.float32(0)), 0.01
    for content in written(np.save, noisy), text(noisy):
        np.testing.assert_allclose(read(content).data, D, rtol=1e-6)
    for metric in None, "precomputed":
        assert hpw.build(noisy, metric=metric).route(1, 4).distance == pytest.approx(D[1, 4])


def test_whole_numbers_are_exact():
    assert "not symmetric" in refusal(",A,B\nA,0,50000001\nB,50000000,0\n")


def triangle(lower, diagonal, padding):
    rows = []
    for at, row in enumerate(D.tolist()):
        kept = row[: at + diagonal] if lower else row[at + 1 - diagonal :]
        blank = [] if padding is None else [padding] * (5 - len(kept))
        rows.append(kept + blank if lower else blank + kept)
    return rows


@pytest.mark.parametrize("lower", [True, False])
@pytest.mark.parametrize("diagonal", [True, False])
@pytest.mark.parametrize("padding", [None, "", "NA"])
@pytest.mark.parametrize(("down", "across"), [(None, None), (NAMES, None), (NAMES, NAMES), (None, NAMES)])
def test_any_triangle(lower, diagonal, padding, down, across):
    for separator in ",\t" if padding == "" else ", ":
        content = text(triangle(lower, diagonal, padding), down, across, separator)
        for above in ["", "Round trips\n"] if across else ["", "5\n"]:
            assert_data(read(above + content), D, "precomputed", down or across)


@pytest.mark.parametrize("lower", [True, False])
def test_a_triangle_whose_first_or_last_item_has_no_row(lower):
    rows, columns = (slice(1, 5), slice(0, 4)) if lower else (slice(0, 4), slice(1, 5))
    ragged = triangle(lower, False, None)[rows]
    padded = [row[columns] for row in triangle(lower, False, "")[rows]]
    for cells in ragged, padded:
        for separator in ",\t":
            assert_data(read(text(cells, NAMES[rows], NAMES[columns], separator)), D, "precomputed", NAMES)


def test_a_triangle_with_numbered_rows_or_on_a_sheet():
    numbers = [*"12345"]
    for above in "", "5\n":
        assert_data(read(above + text(triangle(True, True, None), numbers, None, " ")), D, "precomputed", numbers)
    assert_data(read(workbook(Data=triangle(True, False, None))), D, "precomputed")


def test_a_bad_cell_in_a_triangle_has_its_line():
    assert "line 4" in refusal(text(triangle(True, True, None)).replace(f",{D[3, 1]},", ",far,"))


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("half", [np.tril, np.triu])
def test_an_absent_half_is_never_the_min(half, how):
    assert_data(read(text(half(D)), symmetrize=how), D, "precomputed")
    assert_data(read(text(np.where(half(D + 1), D, -1)), symmetrize=how), D, "precomputed")
    np.testing.assert_array_equal(hpw.symmetrize(half(D), how), D)


@pytest.mark.parametrize("separator", ["\n", ","])
def test_one_bare_column_or_row_of_a_metric(separator):
    content = separator.join(map(str, squareform(D)))
    assert_data(read(content, **flags_in(refusal(content))[1]), D, "precomputed")


@pytest.mark.parametrize(
    ("down", "across", "names"),
    [
        ([f"{100 + 7 * at},{name}" for at, name in enumerate(NAMES)], ["id,name", *"ABCDE"], NAMES),
        ([str(100 + 7 * at) for at in range(5)], ["site", *"ABCDE"], ["100", "107", "114", "121", "128"]),
        (NAMES, ["", *(name.upper().replace("-", ".") for name in NAMES)], NAMES),
        ([*"12345"], ["", "X1", "X2", "X3", "X4", "X5"], [*"12345"]),
        ([*"12345"], ["", *"01234"], [*"12345"]),
        ([f"eu,{name}" for name in NAMES], ["region,host", *NAMES], NAMES),
        ([f"{name},eu,{at}" for at, name in enumerate(NAMES)], ["host,region,id", *NAMES], NAMES),
        (NAMES, ["", "101", "108", "115", "122", "129"], NAMES),
        (None, ["101", "108", "115", "122", "129"], ["101", "108", "115", "122", "129"]),
        (None, [f"node{at}" for at in range(1, 6)], [f"node{at}" for at in range(1, 6)]),
        (["eu", "eu", "us", "us", "eu"], ["region", *NAMES], NAMES),
        (["ID", "NO", "X", "Y", "W"], ["", "ID", "NO", "X", "Y", "W"], ["ID", "NO", "X", "Y", "W"]),
    ],
)
def test_labels_and_other_columns(down, across, names):
    assert_data(read(",".join(across) + "\n" + text(D, down)), D, "precomputed", names)


def test_the_column_of_labels_may_stand_anywhere():
    rows = [[*row[:2], "eu", *row[2:4], name, row[4], "up"] for name, row in zip(NAMES, D.tolist(), strict=True)]
    dataset = read(text(rows[::-1], None, [*NAMES[:2], "region", *NAMES[2:4], "host", NAMES[4], "state"]))
    assert_data(dataset, D[::-1, ::-1], "precomputed", NAMES[::-1])
    assert "not used: region, state" in dataset.description


def test_points_named_like_some_columns_stay_points():
    assert read("a,b,largest\n5.5,2,a\n1,6.5,b\n7,3,a\n4,1,a\n").metric == "euclidean"
    assert read("name,a,b,c\na,5.5,2,3\nb,1,6.5,4\nc,2,3,7\nd,4,4,4\n").metric == "euclidean"


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("gap", ["", "NA", "inf", "timeout", -1, 2147483647, 4294967295, 2**63 - 1, 65535, 9999, 999.9])
def test_a_gap_takes_its_reverse(gap, how):
    for names in None, NAMES:
        dataset = read(text(altered(gap, (1, 4), (3, 0)), names, names), symmetrize=how)
        assert_data(dataset, D, "precomputed", names)
        assert "2 gaps filled from the reverse" in dataset.description


@pytest.mark.parametrize(("gap", "quoted"), [("", "missing"), (2147483647, "2147483647"), (-1, "is -1")])
def test_a_one_way_gap_needs_symmetrize(gap, quoted):
    message = refusal(text(altered(gap, (1, 4)), NAMES, NAMES))
    assert quoted in message
    assert flags_in(message) == [{"symmetrize": "min"}]


def test_nines_among_their_like_are_a_distance():
    assert read(",A,B,C\nA,0,999,700\nB,999,0,400\nC,700,400,0\n").data[0, 1] == 999


@pytest.mark.parametrize("gap", ["", "inf", 2147483647])
def test_a_pair_with_neither_direction_stays_a_gap(gap):
    dataset = read(text(altered(gap, (1, 4), (4, 1)), NAMES, NAMES))
    assert_data(dataset, altered(np.nan, (1, 4), (4, 1)), "precomputed", NAMES)
    assert "1 pair with no distance left as a gap" in dataset.description
    with pytest.raises(hpw.InputError, match="--links"):
        hpw.build(dataset)


@pytest.mark.parametrize("down", [[0], [4], [1, 3]])
@pytest.mark.parametrize(("value", "diagonal"), [(-1, -1), (-1, 0), (-999, -999)])
@pytest.mark.parametrize("names", [None, NAMES])
def test_a_host_that_is_down_is_left_out(down, value, diagonal, names):
    matrix = altered(value, down, (slice(None), down))
    matrix[down, down] = diagonal
    up = [at for at in range(5) if at not in down]
    dataset = read(text(matrix, names, names))
    assert_data(dataset, D[np.ix_(up, up)], "precomputed", [names[at] if names else str(at) for at in up])
    assert f"with {value} for every distance left out: {repr(names[down[0]]) if names else f'row {down[0]}'}" in (
        dataset.description
    )


@pytest.mark.parametrize(("rows", "columns"), [([0, 1, 2, 3], [4, 3, 2, 1, 0]), ([0, 1, 2, 3, 4], [3, 1, 0, 2])])
def test_labels_that_partly_match_are_aligned_by_name(rows, columns):
    content = text(D[np.ix_(rows, columns)], [NAMES[at] for at in rows], [NAMES[at] for at in columns])
    assert_data(read(content, **flags_in(refusal(content))[0]), D, "precomputed", NAMES)


def test_the_items_are_the_labels_of_either_side():
    dataset = read(text(D[:4, 1:], NAMES[:4], NAMES[1:]), symmetrize="mean")
    assert_data(dataset, D, "precomputed", NAMES)
    assert "only a row or only a column for 'arn-1', 'esk-1'" in dataset.description


def test_lengths_with_units_in_a_matrix():
    assert_data(read(text([[f"{value} ms" for value in row] for row in D], NAMES, NAMES)), D, "precomputed", NAMES)
