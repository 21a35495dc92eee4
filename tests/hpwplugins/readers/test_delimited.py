"""A file as people save it reads like a clean one."""

import gzip

import pytest

from tests.support.samples.files import NAMES, POINTS, assert_data, flags_in, read, refusal
from tests.support.samples.formats import ROWS


def table(separator=",", cell="{}", decimal=".", rows=ROWS, end=""):
    cells = [[cell.format(str(value).replace(".", decimal)) for value in row] for row in rows]
    return "".join(separator.join(row) + end + "\n" for row in cells)


SEPARATED = {
    "comma": {},
    "tab": {"separator": "\t"},
    "bar": {"separator": "|"},
    "semicolon": {"separator": ";"},
    "semicolon, decimal commas": {"separator": ";", "decimal": ","},
    "tab, decimal commas": {"separator": "\t", "decimal": ","},
    "quoted decimal commas": {"cell": '"{}"', "decimal": ","},
    "runs of spaces": {"separator": " ", "cell": "{:>12}"},
    "quoted between spaces": {"separator": " ", "cell": '"{}"'},
    "quoted": {"cell": '"{}"'},
    "spaces around fields": {"cell": "  {} "},
    "spaces around quotes": {"cell": ' "{}" '},
    "a separator ends each row": {"end": ","},
}
ABOVE = {
    "nothing": "",
    "a title": "Survey results of 2024\n",
    "a title with separators": "Survey points; north, east and south\n\n",
    "comments": '# made by a script, v1.5\n% 12 "inch\n// x;y\n',
    "blank rows": "\n  \n",
}


@pytest.mark.parametrize("above", ABOVE.values(), ids=ABOVE)
@pytest.mark.parametrize("header", [["name", "x", "y"], ["place", "east", "north"]], ids=["known", "unknown"])
@pytest.mark.parametrize("style", SEPARATED.values(), ids=SEPARATED)
def test_separators_under_titles_and_comments(style, header, above):
    assert_data(read(above + table(rows=[header, *ROWS[1:]], **style)), POINTS, names=NAMES)


@pytest.mark.parametrize("above", ABOVE.values(), ids=ABOVE)
@pytest.mark.parametrize("style", SEPARATED.values(), ids=SEPARATED)
def test_no_header_at_all(style, above):
    assert_data(read(above + table(rows=POINTS, **style)), POINTS)
    assert_data(read(above + table(rows=ROWS[1:], **style)), POINTS, names=NAMES)


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n\n1.5,2\n,\n \n3,4\n\n\n",
        "x,y\n1.5,2\n# checked\n3,4\n",
        "Survey,,\n,,\nx,y,\n1.5,2,\n3,4,\n",
        "sep=;\nx;y\n1,5;2\n3;4\n",
        "# y x\n2 1.5\n4 3\n",
        "2\n1.5 2\n3 4\n",
        "```csv\nx,y\n1.5,2\n3,4\n```\n",
        "1,5 2,0\n3,0 4,0\n",
        "1.5\t\t2\n3 \t4\n",
        "x,y\n+15e-1,2.\n3,.4E1\n",
    ],
)
def test_other_habits(text):
    assert_data(read(text), [[1.5, 2], [3, 4]])


@pytest.mark.parametrize(("text", "data"), [("1.5,2", [[1.5, 2]]), ("1\n2\n4\n", [[1], [2], [4]]), ("x\n7\n", [[7]])])
def test_one_point_or_one_dimension(text, data):
    assert_data(read(text), data)


def test_quotes_hold_separators_quotes_and_line_ends():
    text = 'name,x,y\n"a, b",1,2\n"say ""hi""",3,4\n"two\nlines",5,6\n'
    assert read(text).names == ["a, b", 'say "hi"', "two\nlines"]
    assert "line 6" in refusal(text + "c,7,\n")


@pytest.mark.parametrize("header", ["name,x,y\n", "place,a,b\n", ""])
@pytest.mark.parametrize(
    "cells", ["1,", ",2", ",", "1", "1,2,3", "NA,2", "1,nan", "inf,2", "1e999,2", "1,two", "1_0,2"]
)
@pytest.mark.parametrize("at", [0, 2, 4])
def test_a_bad_coordinate_is_refused_by_its_line(header, cells, at):
    rows = [f"P{row},{row}.5,7" for row in range(5)]
    rows[at] = f"Q,{cells}"
    assert f"line {at + 2 + bool(header)}," in refusal("\n" + header + "\n".join(rows))


@pytest.mark.parametrize("header", ["x,y", "a,b"])
def test_a_first_row_of_words_is_not_taken_for_the_header(header):
    assert "line 2, column" in refusal(f"{header}\none,two\n1,2\n3,4\n5,7\n")


def test_a_fault_far_below_the_sampled_rows():
    assert "line 1002, column b holds 'x'" in refusal("a,b\n" + "1.5,2\n" * 1000 + "1,x\n")


def test_skipped_lines_are_reported():
    description = read("Survey\nx,y\n1,2\n# 3,4\n5,6\n").description
    assert "1 title line skipped" in description
    assert "comments among the rows skipped" in description


def test_an_open_quote_does_not_swallow_rows():
    assert "line 2, a quote is never closed" in refusal('x,y,name\n1,2,"A\n3,4,B\n5,6,C\n')


def test_a_comma_that_could_be_either():
    text = "x\ty\n1,500\t2\n"
    assert [read(text, **flags).data[0, 0] for flags in flags_in(refusal(text))] == [1.5, 1500]
    assert read("x\ty\n1,500\t2.5\n").data[0, 0] == 1500
    assert read("x;y\n1,500;2\n").data[0, 0] == 1.5
    assert "one mark throughout" in refusal("x;y\n1,5;2.5\n")


def test_a_first_row_that_could_number_the_columns():
    text = "0,1\n" + "1.5,2.5\n" * 3
    assert [len(read(text, **flags).data) for flags in flags_in(refusal(text))] == [4, 3]
    long = read(text + "1.5,2.5\n" * 97)
    assert len(long.data) == 100
    assert "the first row taken as the header" in long.description


def test_detection_can_be_overridden():
    assert_data(read("1,5\n2,5\n", format="csv:separator=semicolon"), [[1.5], [2.5]])
    assert_data(read("2023,2024\n1,2\n", format="csv:header=true"), [[1, 2]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n", "no rows of data"),
        ("<!DOCTYPE html>\n<p>1,2</p>\n", "web page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", "Git LFS"),
    ],
)
def test_text_that_is_no_table(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("end", ["", "\n"])
def test_a_quote_left_open_on_the_last_line(end):
    assert "line 3, a quote is never closed" in refusal('name,x,y\na,1,2\n"b,3,4' + end)


@pytest.mark.parametrize("names", [['"A', "B", "C"], ["A", "B", '"C'], ['"A', 'B"', "C"], ['"Big" A', '"', '"C']])
@pytest.mark.parametrize("pattern", ["{0}\t{1}\t7.5", "{1}\t7.5\t{0}", "{1}\t{0}\t7.5"])
def test_an_unclosed_quote_between_tabs_is_a_character(names, pattern):
    text = "".join(pattern.format(name, row + 0.5) + "\n" for row, name in enumerate(names))
    assert_data(read(text), [[0.5, 7.5], [1.5, 7.5], [2.5, 7.5]], names=names)


@pytest.mark.parametrize("pattern", ["{0}\t{1}\t{2}\n", "{1}\t{2}\t{0}\n"])
def test_a_closed_quote_between_tabs_may_hold_a_line_end(pattern):
    rows = [("name", "x", "y"), ('"two\nlines"', 1, 2), ('"a\tb"', 3, 4)]
    assert read("".join(pattern.format(*row) for row in rows)).names == ["two\nlines", "a\tb"]


@pytest.mark.parametrize("units", [",m,m", ",[mm],[mm]", ",-,-", "----,---,---", "unit,degrees_east,degrees_north"])
def test_a_row_of_units_is_skipped(units):
    dataset = read(f"name,x,y\n{units}\nA,1.5,2\nB,3,4\n")
    assert_data(dataset, [[1.5, 2], [3, 4]], names=["A", "B"])
    assert "a row of units skipped" in dataset.description


@pytest.mark.parametrize("text", ["x, y\n1, 2.5\n3, 4.5\n", "x,y\n\uff11,\uff12\uff0e\uff15\n3,4.5\n"])
def test_spaces_after_commas_and_full_width_digits(text):
    assert_data(read(text), [[1, 2.5], [3, 4.5]])
    assert "columns x, y" in read(text).description


def test_a_packed_text_whose_rows_would_swell():
    assert "unpack it first" in refusal(gzip.compress(b"name,wkt\n" + b"a,POINT (1 2)\n" * 1_200_000))


@pytest.mark.filterwarnings("error")
def test_damaged_xml_that_looks_binary_upsets_no_reader():
    assert refusal(b'<?xml version="1.0"?><a>' + bytes(50) + b"</a>")
