"""A geometry column is the coordinates, and its CRS sets the metric."""

import json
import math
import struct
import sys

import numpy as np
import pyarrow as pa
import pytest

import hpwcore as hpw
from tests.support.samples.files import NAMES, assert_data, parquet, read, refusal, written
from tests.support.samples.writers import LAT_LON, LON_LAT, METRES, geo_frame

shapely = pytest.importorskip("shapely")
pyproj = pytest.importorskip("pyproj")


def csv(cells, header="at"):
    quoted = ('"{}"'.format(cell.replace('"', '""')) for cell in cells)
    rows = (f"{name},{7 + 3 * at},{cell}\n" for at, (name, cell) in enumerate(zip(NAMES, quoted, strict=False)))
    return f'name,staff,"{header}"\n' + "".join(rows)


def with_srid(point, srid):
    return shapely.set_srid(shapely.Point(point), srid)


def on_map(points, crs, **options):
    return hpw.map_dataset(points, crs, hpw.ReadOptions(**options), origin="map")


@pytest.mark.parametrize(
    "spell",
    [
        "POINT ({} {})".format,
        "point({}\xa0{})".format,
        "POINT Z ({} {} 80)".format,
        "POINT M ({} {} 80)".format,
        "MULTIPOINT (({} {}))".format,
        "SRID=4326;POINT({} {})".format,
        lambda *point: shapely.to_wkb(with_srid(point, 4269), hex=True, include_srid=True),
        lambda *point: "\\x" + shapely.to_wkb(shapely.Point(point), hex=True, byte_order=0).lower(),
        lambda *point: json.dumps({"coordinates": point, "type": "Point"}),
    ],
    ids=range(9),
)
def test_geometries_as_text(spell):
    assert_data(read(csv(spell(*point) for point in LON_LAT)), LAT_LON, "haversine", NAMES)


def test_an_srid_outweighs_the_range_and_without_one_large_values_are_flat():
    assert_data(read(csv(f"SRID=27700;POINT({x} {y})" for x, y in LON_LAT)), LON_LAT, names=NAMES)
    assert_data(read(csv(f"POINT ({x} {y})" for x, y in METRES)), METRES, names=NAMES)
    assert read(csv(["POINT Z (1000 2 3)", "POINT Z (4 5 6)"])).data.tolist() == [[1000, 2, 3], [4, 5, 6]]


def test_degrees_in_the_wrong_order_are_not_taken_for_a_plane():
    text = csv(["POINT (35.5 139.5)", "POINT (34 135)"])
    assert "could be degrees, with the latitude first" in refusal(text)
    assert read(text, metric="haversine").data.tolist() == [[35.5, 139.5], [34, 135]]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("lat,lon", "{1}, {0}"),
        ("längengrad breitengrad", "{0} {1}"),
        ("LatLng", "({1}, {0})"),
        ("lonlat", "[{0},{1}]"),
        ("Position (longitude / latitude)", "{0} {1}"),
        ("latitude_longitude", "{1};{0}"),
    ],
)
def test_a_pair_in_one_cell(header, cell):
    assert_data(read(csv((cell.format(*point) for point in LON_LAT), header)), LAT_LON, "haversine", NAMES)


def test_pairs_with_hemispheres_or_decimal_commas():
    assert read(csv(["46.5 W, 23.5 S", "1.5°N 2°E"])).data.tolist() == [[-23.5, -46.5], [1.5, 2]]
    assert read(csv(["47,25; 8,5", "-1; 2"], "lat/lon")).data.tolist() == [[47.25, 8.5], [-1, 2]]


def test_pairs_of_unknown_order_need_a_choice():
    text = csv(f"({lat}, {lon})" for lat, lon in LAT_LON)
    assert "could be degrees" in refusal(text)
    assert_data(read(text, metric="haversine"), LAT_LON, "haversine", NAMES)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "empty"),
        ("POINT EMPTY", "empty"),
        ("POINT (1,5 2)", "not a geometry"),
        ("POINT (nan 2)", "not a finite"),
        ("LINESTRING (0 0, 1 1)", "a LineString"),
        ("GEOMETRYCOLLECTION (POINT (1 1), LINESTRING (0 0, 1 1))", "lines or areas"),
        ("GEOMETRYCOLLECTION (" * 5000, "nested too deeply"),
        ((struct.pack("<BII", 1, 7, 1) * 5000).hex(), "other parts than points"),
    ],
    ids=range(8),
)
def test_a_bad_cell_is_refused_by_its_line(cell, cause):
    message = refusal(csv(["POINT (1 2)", "POINT (3 4)", cell, "POINT (5 6)"]))
    assert "line 4" in message
    assert cause in message


def test_rows_keep_their_numbers_past_the_first_block():
    text = "at\n" + "".join(f"POINT ({row} 1000)\n" for row in range(17_000))
    assert read(text).data[:, 0].tolist() == list(range(17_000))
    assert "line 17002" in refusal(text + "POINT EMPTY\n")


def test_two_srids_are_refused():
    assert "4326 and 27700" in refusal(csv(["SRID=4326;POINT(1 2)", "SRID=27700;POINT(3 4)"]))


def test_areas_do_not_leave_the_numbers_beside_them_as_coordinates():
    assert "centroid" in refusal(csv(["POLYGON ((0 0, 1 0, 1 1, 0 0))"] * 4))


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
@pytest.mark.parametrize(("points", "crs"), [(LON_LAT, 4326), (LON_LAT, 6318), (LON_LAT, 2056), (METRES, None)])
def test_geoparquet_and_geoarrow(encoding, points, crs):
    frame = geo_frame(points, crs)
    expected = (LAT_LON, "haversine") if crs in (4326, 6318) else (points, "euclidean")
    saved = written(frame.to_parquet, geometry_encoding=encoding, write_covering_bbox=True)
    for dataset in read(saved), hpw.read(frame), hpw.read(pa.table(frame.to_arrow(geometry_encoding=encoding))):
        assert_data(dataset, *expected, NAMES)


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_each_point_of_a_multipoint_is_an_item(encoding):
    frame = geo_frame(name=["A", "B", "B", "C"]).dissolve("name").reset_index()
    dataset = read(written(frame.to_parquet, geometry_encoding=encoding))
    assert_data(dataset, LAT_LON, "haversine", ["A", "B", "B", "C"])


def test_the_primary_geometry_is_read():
    frame = geo_frame()
    frame.insert(0, "other", geo_frame(METRES, 25832).geometry)
    assert read(written(frame.to_parquet)).data.tolist() == LAT_LON


def test_wkb_that_nothing_declares():
    cells = shapely.to_wkb(shapely.points(METRES)).tolist()
    assert_data(read(parquet({"name": NAMES, "staff": [5, 1, 9, 2], "g": cells})), METRES, names=NAMES)


def test_other_angles_and_other_spheres():
    assert on_map([[100, 50]], 4807).data.tolist() == [pytest.approx([45, 90])]  # grads
    moon = hpw.build(on_map([[0, 0], [90, 0]], "IAU_2015:30100"))
    assert moon.weights.tolist() == [pytest.approx(1737.4 * math.pi / 2)]


def test_haversine_turns_projected_points_into_degrees():
    mercator = [[6378137 * math.radians(10), 6378137 * math.asinh(math.tan(math.radians(60)))]]
    assert "stretches distances" in on_map(mercator, 3857).description
    np.testing.assert_allclose(on_map(mercator, 3857, metric="haversine").data, [[60, 10]])


def test_an_unknown_crs_is_not_guessed_at():
    assert on_map(METRES, "EPSG:1").metric == "euclidean"
    with pytest.raises(hpw.InputError, match="'EPSG:1' is not known, and the coordinates could be degrees"):
        on_map(LON_LAT, "EPSG:1")


def test_a_crs_never_makes_proj_open_a_file(tmp_path):
    (tmp_path / "systems").write_text("<1> +proj=longlat +ellps=GRS80 <>\n")
    crs = f"+init={tmp_path}/systems:1"
    with pytest.warns(FutureWarning):
        assert pyproj.CRS(crs).is_geographic
    with pytest.raises(hpw.InputError, match="is not known"):
        on_map(LON_LAT, crs)


def test_pyproj_is_needed_only_where_nothing_else_settles_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert (on_map(LON_LAT, 4326).metric, on_map(METRES, 25832).metric) == ("haversine", "euclidean")
    with pytest.raises(hpw.MissingExtraError, match=r"pyproj.*\[geo\]"):
        on_map(LON_LAT, 6706)
