import struct

import pytest

from tests.support.samples.files import VERTICES, assert_data, ply, read, refusal

FORMS = ["ascii", "binary_little_endian", "binary_big_endian"]


@pytest.mark.parametrize("faces_first", [False, True])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("form", FORMS)
def test_the_vertices_among_other_properties_and_elements(form, line_end, faces_first):
    dataset = read(ply(form, line_end, faces_first))
    assert_data(dataset, VERTICES)
    assert "not used: red, quality" in dataset.description


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_ascii_saved_by_an_editor(encoding):
    assert_data(read(ply("ascii").decode().encode(encoding)), VERTICES)


@pytest.mark.parametrize(
    ("form", "body"), [("ascii", b"1 2 8 9 3\n"), ("binary_little_endian", struct.pack("<fB2hf", 1, 2, 8, 9, 3))]
)
def test_a_list_inside_a_vertex(form, body):
    properties = "property float x\nproperty list uchar short near\nproperty float y"
    assert_data(read(f"ply\nformat {form} 1.0\nelement vertex 1\n{properties}\nend_header\n".encode() + body), [[1, 3]])


def test_other_properties_on_request():
    assert_data(read(ply(FORMS[1]), columns="z,red"), [[z, 10] for _, _, z in VERTICES])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"vertex 3", b"vertex 999999999999", "The header declares"),
        (b"vertex 3", b"vertex -3", "whole number"),
        (b"vertex 3", b"vertex 0", "no vertices"),
        (b"double y", b"quad y", "Line 7 of the header"),
        (b"end_header", b"", "'end_header'"),
    ],
)
def test_bad_headers(form, old, new, cause):
    assert cause in refusal(ply(form).replace(old, new))


@pytest.mark.parametrize("form", FORMS)
def test_a_cut_file(form):
    assert "whole copy" in refusal(ply(form)[:-25])


@pytest.mark.parametrize("bad", [b"nan", b"four", b""])
def test_a_bad_vertex_is_refused_by_its_line(bad):
    assert "line 14" in refusal(ply("ascii").replace(b"4.25", bad)).lower()
