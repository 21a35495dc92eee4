import bz2
import gzip
import io
import lzma
import sys

import pytest

import hpwcore as hpw
from hpwcore.reading.base import limits, source
from tests.support.samples.files import assert_data, read, refusal

TEXT = b"x,y\n1,2\n3,4\n"


def pipe(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))


def test_the_extension_under_gz_counts():
    assert read(gzip.compress(b"0 1 5\n1 2 6\n"), "ROADS.EDGES.GZ").metric == "graph"


def test_joined_gzip_members():
    dataset = read(gzip.compress(TEXT) + gzip.compress(b"5,6\n"))
    assert_data(dataset, [[1, 2], [3, 4], [5, 6]])
    assert "gzip" in dataset.description


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (gzip.compress(b""), "empty"),
        (b"\n \n", "no rows"),
        (gzip.compress(TEXT)[:-6], "cut short"),
        (bz2.compress(TEXT), "bzip2"),
        (lzma.compress(TEXT), "xz"),
        (bytes(range(256)), "No reader recognises"),
    ],
    ids=range(7),
)
def test_content_that_holds_nothing_to_read(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "no such file"), ("", "a folder"), ("a\0", "cannot be")])
def test_paths_that_hold_no_file(tmp_path, name, cause):
    with pytest.raises(hpw.InputError, match=cause):
        hpw.read(f"{tmp_path}/{name}")


def test_errors_name_standard_input(monkeypatch):
    pipe(monkeypatch, TEXT + b"5,\n")
    with pytest.raises(hpw.InputError, match=r"^standard input: At line 4"):
        hpw.read("-")


def test_a_terminal_is_not_waited_for(monkeypatch):
    pipe(monkeypatch, TEXT)
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    with pytest.raises(hpw.InputError, match="Nothing is piped in"):
        hpw.read("-")


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "sparse.csv", "wb") as file:
        file.truncate(hpw.READ_LIMITS.max_bytes + 1)
    with pytest.raises(hpw.InputError, match="limit of 4,294,967,296 bytes"):
        hpw.read(file.name)


def test_a_pipe_is_held_to_the_limit(monkeypatch):
    monkeypatch.setattr(source, "READ_LIMITS", limits.ReadLimits(max_bytes=10))
    pipe(monkeypatch, TEXT)
    with pytest.raises(hpw.InputError, match="limit of 10 bytes"):
        hpw.read("-")


def test_gzip_that_unpacks_beyond_its_size():
    assert "unpack to more than the limit" in refusal(gzip.compress(b"0" * 2**22, 1) * 17)


def test_a_table_too_wide():
    assert "the limit is 65,536" in refusal("1," * 70_000 + "1\n")


def test_a_line_too_long():
    assert "Line 2 has more than" in refusal("x,y\n" + "1" * 5_000_000, "a.csv")


def test_a_large_file_is_read_whole_in_parts(tmp_path, monkeypatch):
    monkeypatch.setattr("hpwcore.reading.base.source._SHARED_BYTES", 7)
    (tmp_path / "a.csv").write_text("x,y\n" + "".join(f"{k},0.5\n" for k in range(100)))
    assert hpw.read(tmp_path / "a.csv").data.tolist() == [[k, 0.5] for k in range(100)]
