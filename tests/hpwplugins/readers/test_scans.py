"""LAS, PCD, OBJ and OFF, and Solomon's instances."""

import math
import struct

import numpy as np
import pytest

from tests.support.samples.files import VERTICES, assert_data, read, refusal, written
from tests.support.samples.writers import LAT_LON, METRES, OBJ, OFF, SOLOMON, las, pcd

PCD_FORMS = ["ascii", "binary", "binary_compressed"]


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize(
    ("version", "point_format"), [("1.2", 0), ("1.3", 3), *(("1.4", each) for each in range(6, 11))]
)
def test_las(version, point_format, compressed):
    content = las(VERTICES, version, point_format, compressed=compressed)
    assert_data(read(content), VERTICES)
    assert "whole" in refusal(content[:-25])


@pytest.mark.parametrize(("version", "point_format"), [("1.2", 3), ("1.4", 6)])
def test_the_crs_of_a_scan(version, point_format):
    on_sphere = las([[x, y, 100] for y, x in LAT_LON], version, point_format, 4269)
    assert_data(read(on_sphere), LAT_LON, "haversine")
    flat = las([[*point, 9] for point in METRES], version, point_format, 25832)
    assert_data(read(flat), [[*point, 9] for point in METRES])
    assert_data(read(flat, columns="x,y"), METRES)


@pytest.mark.parametrize("at", [100, 107], ids=["records", "points"])
def test_a_count_that_the_scan_cannot_hold(at):
    content = las()
    assert "declares" in refusal(content[:at] + b"\xff" * 4 + content[at + 4 :])


def test_a_compressed_scan_of_several_chunks_with_extra_bytes():
    laspy = pytest.importorskip("laspy")
    scan = laspy.create(point_format=7)
    scan.add_extra_dim(laspy.ExtraBytesParams("echo", "u2"))
    scan.x = scan.y = scan.z = np.arange(120_000.0)
    assert read(written(scan.write, do_compress=True)).data[:, 1].tolist() == list(range(120_000))


def test_a_layer_of_a_compressed_scan_that_is_larger_than_the_file():
    content = bytearray(las(version="1.4", point_format=6, compressed=True))
    content[int.from_bytes(content[96:100], "little") + 8 + 30 + 4 + 3] = 0xFF
    assert "a chunk is damaged" in refusal(bytes(content))


@pytest.mark.parametrize("form", PCD_FORMS)
def test_pcd(form):
    assert_data(read(pcd(form)), VERTICES)
    assert "Get a whole copy" in refusal(pcd(form).replace(b"POINTS 3", b"POINTS 4"))


@pytest.mark.parametrize("form", PCD_FORMS)
def test_a_point_without_an_echo_is_left_out_and_counted(form):
    dataset = read(pcd(form, [[math.nan] * 3, *VERTICES]))
    assert_data(dataset, VERTICES)
    assert "1 of the points left out" in dataset.description


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("v 3 4.25 5", "v\t3 4.25 5 0.1 0.2 0.3 # coloured"),
        ("v 3 4.25 5", "f 1 1 1\ng next\nv 3 4.25 \\\n 5 1.0"),
        ("\n", "\r\n"),
        ("f 1 2 3", "l 1 2 3\nvp 1 2 3\nusemtl v"),
    ],
)
def test_only_the_v_lines_of_an_obj_are_points(old, new):
    assert_data(read(OBJ.replace(old, new)), VERTICES)


def test_a_table_with_a_row_named_v_is_no_mesh():
    assert read("u 1.5 2 3\nv 4 5 6\nw 7 8 9\nx 1 1 1\n").names == ["u", "v", "w", "x"]


@pytest.mark.parametrize(
    "text",
    [
        OFF,
        OFF.replace("OFF\n", "OFF"),
        OFF.replace("OFF\n", "# made by a scanner\nOFF # text\n\n# sizes\n"),
        OFF.replace("OFF\n", ""),
        OFF.replace("OFF\n", "nOFF\n3\n"),
        "COFF\n3 0 0\n" + "".join("{} {} {} 255 0 0 255\n".format(*vertex) for vertex in VERTICES),
        "4OFF\n3 0 0\n1 2 4 2\n3 4.25 5 1\n6 7 -8.5 1\n",
    ],
    ids=range(7),
)
def test_off(text):
    assert_data(read(text, "a.off"), VERTICES)


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (OBJ.replace("4.25", "4,25"), "a.obj", "line 4"),
        (OBJ.replace(" 4.25", ""), "a.obj", "Line 4"),
        ("f 1 2 3\n", "a.obj", "no line 'v x y z'"),
        (OFF.replace("3 4.25 5\n", ""), "a.off", "3 vertices and 1 faces, but 3 lines"),
        (b"OFF BINARY\n" + bytes(40), "a.off", "binary OFF"),
        (SOLOMON.replace("  30  25", ""), "a.txt", "Line 12"),
    ],
    ids=range(6),
)
def test_faults(text, name, cause):
    assert cause in refusal(text, name)


@pytest.mark.parametrize("text", [SOLOMON, SOLOMON[SOLOMON.index("CUST NO") :], SOLOMON + "999 0 0 0 0 0 0\n"])
def test_solomon(text):
    assert_data(read(text, "c101.txt"), [[40, 50], [45, 68], [45, 70.5]], names=["0", "1", "2"])


def test_a_damaged_compressed_scan_prints_no_panic(capfd):
    content = bytearray(las(compressed=True))
    content[content.index(b"laszip encoded") + 52 + 32] = 0  # the number of compressed fields
    assert "not a whole LAS file" in refusal(bytes(content))
    assert not capfd.readouterr().err


def test_faces_of_an_off_mesh_may_wrap_over_lines():
    mesh = "OFF\n3 2 0\n" + "".join("{} {} {}\n".format(*vertex) for vertex in VERTICES) + "3 0\n1\n2\n3\n2 1 0\n"
    assert_data(read(mesh), VERTICES)
    assert "Correct the counts" in refusal(mesh.replace("3 2 0", "3 3 0"))


def test_heights_in_feet_beside_metres_are_converted():
    points = [[5e5, 4e6, 0], [5e5, 4e6, 3937]]
    assert read(las(points, "1.4", 6, "EPSG:26910+6360")).data[1, 2] == pytest.approx(1200)
    # The same as GeoTIFF keys: a key that names the projection becomes one that names the unit of height.
    keyed = las(points, crs="EPSG:26910").replace(
        struct.pack("<4H", 1024, 0, 1, 1), struct.pack("<4H", 4099, 0, 1, 9003)
    )
    assert read(keyed).data[1, 2] == pytest.approx(1200)
