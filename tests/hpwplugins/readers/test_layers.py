"""Shapefile and GeoPackage."""

import contextlib
import functools
import sqlite3

import pytest

import hpwcore as hpw
from tests.support.samples.files import NAMES, assert_data, flags_in, read, refusal
from tests.support.samples.writers import LAT_LON, METRES, geo_frame, layer_file, layer_files, zipped

pytest.importorskip("pyogrio")


def loose(folder, files, opened="sites.shp", **flags):
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return hpw.read(folder / opened, **flags)


@pytest.fixture
def files():
    return layer_files(".shp", sites=geo_frame())


def areas():
    frame = geo_frame(METRES, 25832)
    return frame.set_geometry(frame.buffer(1, 1))


@pytest.mark.parametrize("opened", ["sites.shp", "sites.dbf", "sites.shx"])
def test_a_shapefile_by_any_of_its_parts(tmp_path, files, opened):
    assert_data(loose(tmp_path, files, opened), LAT_LON, "haversine", NAMES)


def test_parts_in_capitals(tmp_path, files):
    capitals = {name.upper(): content for name, content in files.items()}
    assert_data(loose(tmp_path, capitals, "SITES.SHP"), LAT_LON, "haversine", NAMES)


@pytest.mark.parametrize("part", [".shx", ".prj", ".cpg", ".dbf"])
def test_a_missing_part(tmp_path, files, part):
    del files["sites" + part]
    dataset = loose(tmp_path, files)
    assert_data(dataset, LAT_LON, "haversine", None if part == ".dbf" else NAMES)
    assert (f"no {part}" in dataset.description) == (part in (".prj", ".dbf"))


@pytest.mark.parametrize("part", [".shp", ".shx", ".dbf"])
def test_a_part_that_is_cut_short(files, part):
    files["sites" + part] = files["sites" + part][:-12]
    assert "Get a whole copy" in refusal(zipped(files))


def test_a_row_that_is_marked_as_deleted(files):
    table = bytearray(files["sites.dbf"])
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    assert_data(read(zipped(files | {"sites.dbf": bytes(table)})), LAT_LON[1:], "haversine", NAMES[1:])


@pytest.mark.parametrize(("encoding", "names"), [("cp1252", NAMES), ("cp1251", ["Омск", "Уфа", "Тверь", "Псков"])])
def test_the_encoding_of_the_attributes(encoding, names):
    assert read(zipped(layer_files(".shp", {"encoding": encoding}, sites=geo_frame(name=names)))).names == names


def test_a_zipped_shapefile_in_a_folder_beside_other_things(files):
    others = layer_files(".shp", lakes=areas()) | {"__MACOSX/._sites.shp": b"x", "README": b"x"}
    dataset = read(zipped(files | others, "data/"), "a.zip")
    assert_data(dataset, LAT_LON, "haversine", NAMES)
    assert "layers not used: 'lakes'" in dataset.description


@pytest.mark.parametrize("extension", [".shp", ".gpkg"])
def test_two_layers_of_points_need_a_choice(extension):
    content = zipped(layer_files(extension, a=geo_frame(), b=geo_frame(METRES, 25832)))
    datasets = sorted((read(content, **flags) for flags in flags_in(refusal(content))), key=lambda d: d.metric)
    assert [each.data.tolist() for each in datasets] == [METRES, LAT_LON]


@pytest.mark.parametrize("extension", [".shp", ".gpkg"])
def test_heights_count_above_a_flat_map_only(extension):
    flat = read(zipped(layer_files(extension, a=geo_frame([[*point, 7] for point in METRES], 25832))))
    assert flat.data.tolist() == [[*point, 7] for point in METRES]
    sphere = read(zipped(layer_files(extension, a=geo_frame([[x, y, 7] for y, x in LAT_LON]))))
    assert sphere.data.tolist() == LAT_LON
    assert "third coordinates not used" in sphere.description


@pytest.mark.parametrize("extension", [".shp", ".gpkg"])
def test_areas_and_missing_points_are_refused(extension):
    assert "centroid" in refusal(zipped(layer_files(extension, a=areas())))
    frame = geo_frame()
    frame.loc[2, "geometry"] = None
    assert "row 2, the geometry is empty" in refusal(zipped(layer_files(extension, a=frame)))


def altered(tmp_path, script):
    path = tmp_path / "map.gpkg"
    path.write_bytes(layer_file(".gpkg", {"SPATIAL_INDEX": "NO"}, sites=geo_frame()))
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path.read_bytes()


def test_a_geopackage_without_a_crs_is_judged_by_its_range(tmp_path):
    for undefined in 0, -1:
        content = altered(tmp_path, f"UPDATE gpkg_geometry_columns SET srs_id = {undefined}")
        assert read(content).metric == ("haversine" if undefined == 0 else "euclidean")


def test_no_sql_in_a_geopackage_is_run(tmp_path):
    endless = """ALTER TABLE sites RENAME TO kept; CREATE VIEW sites AS
        WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT kept.* FROM c, kept"""
    assert "is a view" in refusal(altered(tmp_path, endless))
    assert "is computed" in refusal(altered(tmp_path, "ALTER TABLE sites ADD c AS (zeroblob(9))"))


def test_a_crs_may_not_name_a_file(tmp_path):
    script = f"UPDATE gpkg_spatial_ref_sys SET definition = '+init={tmp_path}/other:1'"
    assert "another file" in refusal(altered(tmp_path, script))


def test_changes_that_are_still_in_the_log_are_read(tmp_path):
    altered(tmp_path, "PRAGMA journal_mode = WAL")
    with contextlib.closing(sqlite3.connect(tmp_path / "map.gpkg")) as editor:
        editor.executescript("DELETE FROM sites WHERE fid = 1")
        assert hpw.read(tmp_path / "map.gpkg").names == NAMES[1:]


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.kml", "a.gpx", "a.gml", "a.vrt"])
def test_a_file_that_points_to_another_is_not_followed(tmp_path, name):
    (tmp_path / "b.gpkg").write_bytes(layer_file(".gpkg", sites=geo_frame()))
    layer = f'<OGRVRTLayer name="sites"><SrcDataSource>{tmp_path}/b.gpkg</SrcDataSource></OGRVRTLayer>'
    pointer = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    assert len(pytest.importorskip("pyogrio").read_dataframe(pointer.encode())) == 4  # GDAL alone would follow it
    assert refusal(pointer, name)
    assert refusal(zipped({name: pointer}), "a.zip")


@pytest.mark.parametrize(("names", "written", "stated"), [(NAMES, "ISO-8859-1", None), ([*"абвг"], "cp1251", "cp1251")])
def test_a_shapefile_without_a_code_page(tmp_path, names, written, stated):
    frame = geo_frame(name=names)
    frame.to_file(tmp_path / "sites.shp", encoding=written)
    (tmp_path / "sites.cpg").unlink()
    dataset = hpw.read(tmp_path / "sites.shp", format=stated and f"auto:encoding={stated}")
    assert dataset.names == names
    assert "decoded as" in dataset.description


def test_heights_are_converted_to_the_unit_of_the_map():
    dataset = read(
        layer_file(".gpkg", sites=geo_frame([[5e5, 4e6, 0], [5e5, 4e6, 3937]], "EPSG:26910+6360", name=["a", "b"]))
    )
    assert dataset.data[:, 2] == pytest.approx([0, 1200])
    assert "heights converted" in dataset.description


@pytest.mark.parametrize(("code", "warned"), [(3395, True), (3857, True), (4087, True), (25832, False)])
def test_a_projection_that_stretches_distances_says_so(code, warned):
    assert ("stretches distances" in read(layer_file(".gpkg", sites=geo_frame(METRES, code))).description) == warned


def test_a_geopackage_where_sqlite_is_defensive(monkeypatch):
    class Defensive(sqlite3.Connection):
        def executescript(self, script):
            return super().executescript(script.replace("writable_schema = ON", "writable_schema = OFF"))

    content = layer_file(".gpkg", sites=geo_frame())
    monkeypatch.setattr(sqlite3, "connect", functools.partial(sqlite3.connect, factory=Defensive))
    assert_data(read(content), LAT_LON, "haversine", NAMES)
