import io
import unicodedata

import pytest

from tests.support.samples.files import MATRIX, NAMES, POINTS, assert_data, flags_in, read, refusal, workbook, written
from tests.support.samples.formats import ROWS


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        ROWS[1:],
        [["Survey"], [], *([None, *row] for row in ROWS[:3]), [], *([None, *row] for row in ROWS[3:])],
        [[unicodedata.normalize("NFD", str(cell)) for cell in row] for row in ROWS],
    ],
    ids=["plain", "no header", "a title, a margin and a gap", "all as text"],
)
def test_the_table_on_a_sheet(rows):
    assert_data(read(workbook(Notes=[["Read me"]], Data=rows)), POINTS, names=NAMES)


def test_several_tables_need_a_choice():
    content = workbook(Points=ROWS, Distances=MATRIX)
    assert_data(read(content, **flags_in(refusal(content))[0]), POINTS, names=NAMES)
    for spec in "xlsx:sheet=2", "xlsx:sheet=distances", "matrix:sheet=2":
        assert_data(read(content, format=spec), MATRIX, "precomputed")
    assert "no sheet 3" in refusal(content, format="xlsx:sheet=3")


def test_a_code_keeps_the_zeros_that_its_format_shows():
    content = workbook(Data=[["zip", "x", "y"], [501, 1, 2]])
    book = pytest.importorskip("openpyxl").load_workbook(io.BytesIO(content))
    book.active["A2"].number_format = "00000"
    assert read(written(book.save)).names == ["00501"]


@pytest.mark.parametrize("cell", [None, "#DIV/0!", "=1+1", True])
def test_a_bad_cell_is_refused_by_its_row(cell):
    assert "row 6, column y" in refusal(workbook(Data=[*ROWS, ["E", 1, cell]]))


def test_a_row_of_formulas_that_were_never_calculated_is_not_blank():
    assert "row 3, column x" in refusal(workbook(Data=[["x", "y"], [1, 2], ["=A2+1", "=B2+1"], [5, 6]]))


def test_files_that_are_no_workbook():
    assert "old .xls" in refusal(b"\xd0\xcf\x11\xe0" + bytes(100), "a.xls")
    assert "not a whole Excel workbook" in refusal(workbook(Data=ROWS)[:-200], "a.xlsx")
    assert "no rows" in refusal(workbook(Data=[]))
