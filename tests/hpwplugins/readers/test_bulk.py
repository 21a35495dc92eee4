"""The compiled parsers must read exactly what the careful one reads."""

import contextlib
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpwcore as hpw
from hpwplugins.readers.text import bulk, delimited, rows
from tests.support.samples.files import assert_data, read, refusal

NUMBERS = st.sampled_from(["1.5", "-2", "3e2", "0.1"] * 12 + ["", "+1", " 4 ", '"5"', "1,5", "nan", "1_0", "0x1", "1e"])
NAMES = st.sampled_from(["a", "NA", "é"] * 8 + ["", " b ", '"c, d"', ' "e"', '"f', 'g"', "# h", "#i", '"#"', '"j\nk"'])


@pytest.fixture(params=[9000, bulk.PIECE_BYTES])
def pieces(request, monkeypatch):
    monkeypatch.setattr(bulk, "PIECE_BYTES", request.param)


def outcome(text, threshold):
    with mock.patch.object(delimited, "BULK_BYTES", threshold), contextlib.suppress(hpw.InputError):
        dataset = read(text, format="csv")
        return dataset.data.tolist(), dataset.names
    return None


@pytest.mark.parametrize("piece_bytes", [1, 1000])
@given(st.lists(st.tuples(NAMES, NUMBERS, NUMBERS, NAMES), min_size=1, max_size=3), st.sampled_from(",;\t "))
def test_both_ways_agree(piece_bytes, cells, separator):
    text = "\n".join(map(separator.join, [("name", "x", "y", "note"), *cells]))
    with mock.patch.object(bulk, "PIECE_BYTES", piece_bytes):
        assert outcome(text, 0) == outcome(text, len(text) * 9)


@given(st.lists(st.tuples(NUMBERS | NAMES, NUMBERS), min_size=1, max_size=3), st.sampled_from(",;\t "))
def test_both_ways_agree_where_all_columns_are_numbers(cells, separator):
    text = "\n".join(map(separator.join, [("x", "y"), ("1", "2"), *cells]))
    assert outcome(text, 0) == outcome(text, len(text) * 9)


@pytest.mark.parametrize("separator", [",", " "])
def test_a_long_clean_file_is_exact_and_never_read_row_by_row(pieces, separator, monkeypatch):
    points = np.random.default_rng(0).normal(size=(8000, 2))
    text = "Survey\nx,y,id\n" + "".join(f"{x!r},{y!r},{row:05}\n" for row, (x, y) in enumerate(points.tolist()))
    monkeypatch.delattr(rows.RowTable, "_convert")
    assert_data(read(text.replace(",", separator)), points, names=[f"{row:05}" for row in range(8000)])


@pytest.mark.parametrize(("rest", "line"), [("95,1\n", 20_002), ("\n95,1\n", 20_003), ("1,\n", 20_002)])
def test_a_long_file_keeps_its_line_numbers(pieces, rest, line):
    assert f"line {line}," in refusal("lat,lon\n" + "1.234567,2.345678\n" * 20_000 + rest)
