import codecs
import unicodedata

import pytest

from tests.support.samples.files import NAMES, POINTS, assert_data, flags_in, read, refusal

TEXT = "name,x,y\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in zip(NAMES, POINTS, strict=True))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_and_line_end(encoding, line_end):
    assert_data(read(TEXT.replace("\n", line_end).encode(encoding)), POINTS, names=NAMES)


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n", 2).encode(),
        TEXT.rstrip().encode(),
        TEXT.encode() + b"\x1a",
        unicodedata.normalize("NFD", TEXT).encode(),
        TEXT.encode().replace("ü".encode(), b"\xfc"),
    ],
    ids=["big-endian mark", "mixed line ends", "no last line end", "DOS end mark", "loose accents", "a stray byte"],
)
def test_traces_of_other_systems(content):
    assert_data(read(content), POINTS, names=NAMES)


def test_a_guessed_encoding_is_reported():
    assert "decoded as Windows-1252" in read(TEXT.encode("cp1252")).description


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Новосибирск"), ("gbk", "睬搅肆呼和浩特")])
def test_another_code_page_is_named_not_guessed(encoding, name):
    content = f"name,x,y\nOslo,1,2\n{name},3,4\n".encode(encoding)
    message = refusal(content)
    assert "Line 3" in message
    assert flags_in(message)[0]["format"].startswith("auto:encoding=")
    assert read(content, format=f"auto:encoding={encoding}").names == ["Oslo", name]


def test_bad_encodings():
    assert "cut short" in refusal(TEXT.encode("utf-16")[:-1])
    assert "not a text encoding" in refusal(TEXT, format="csv:encoding=klingon")
    assert "not a text encoding" in refusal(TEXT, format="csv:encoding=hex")
