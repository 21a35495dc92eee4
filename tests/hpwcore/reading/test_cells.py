import pytest
from hypothesis import given
from hypothesis import strategies as st

from hpwcore import cell_text, is_missing, is_number, parse_number


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("-1.5e3", ".", -1500),
        ("+.5", ".", 0.5),
        ("\u22122.5", ".", -2.5),
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("1,5", ".", None),
        ("1.5", ",", None),
        ("0,123", ".", None),
        ("1_000", ".", None),
        ("1 2", ".", None),
        ("0x10", ".", None),
        ("", ".", None),
    ],
)
def test_a_number_has_one_reading_under_each_mark(text, decimal, value):
    assert parse_number(text, decimal) == value


@given(st.floats(allow_nan=False))
def test_every_double_comes_back_exactly(value):
    assert parse_number(repr(value)) == parse_number(repr(value).replace(".", ","), ",") == value


@pytest.mark.parametrize("text", ["", "NA", "n/a", "null", "nan", "-inf", "\\N", "#DIV/0!", "-", "?"])
def test_words_for_no_value_are_not_numbers(text):
    assert is_missing(text)
    assert not is_number(text)


def test_typed_cells_become_names():
    assert [cell_text(value) for value in (7.0, 7.5, None, b" a ", 12)] == ["7", "7.5", "", "a", "12"]
