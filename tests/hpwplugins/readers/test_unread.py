"""What is not read is called by its name, and a missing library by its extra."""

import pickle
import subprocess
import sys

import pytest
from pyarrow import feather, table
from scipy import io

import hpwcore as hpw
from tests.support.samples.files import read, refusal, written
from tests.support.samples.formats import sample
from tests.support.samples.writers import zipped

BINARY = bytes(64)


@pytest.mark.parametrize(
    ("content", "name", "called", "remedy"),
    [
        (b"\x89HDF\r\n\x1a\n" + BINARY, "a", "HDF5", "h5py"),
        (written(io.savemat, {"a": [[1]]}), "a", "MATLAB", "loadmat"),
        (written(lambda to: feather.write_feather(table({"x": [1]}), to)), "a", "Feather", "write_table"),
        (pickle.dumps([[1.5, 2]]), "a", "pickle", "hpwcore.build"),
        (b"SQLite format 3\0" + BINARY, "a.db", "SQLite", "sqlite3 -csv"),
        (b"ASTM-E57" + BINARY, "a", "E57", "pdal"),
        (BINARY, "a.stl", "STL", "meshio"),
        (BINARY, "a.dbf", "dBase", "ogr2ogr"),
        ("solid a\n facet normal 0 0 1\n", "a", "STL", "meshio"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', "a.net", "Pajek", "igraph"),
        ("graph roads {\n a -- b\n}\n", "a", "DOT", "gv2gml"),
        ("  0\nSECTION\n  2\nHEADER\n", "a", "DXF", "ogr2ogr"),
        ("% iris\n@RELATION iris\n@data\n1,2\n", "a", "ARFF", "loadarff"),
        ("- name: a\n  x: 1\n- name: b\n  x: 2\n", "a.yaml", "YAML", "yq"),
        ('<?xml version="1.0"?>\n<osm><node/></osm>', "a", "OpenStreetMap", "ogr2ogr"),
        ("<ogr:FeatureCollection></ogr:FeatureCollection>", "a.gml", "Geography Markup Language", "ogr2ogr"),
        ("<rows>\n<row/>\n</rows>\n", "a", "XML of the kind <rows>", "read_xml"),
        (zipped({"content.xml": ""}), "a.ods", "OpenDocument", ".xlsx"),
        (zipped({"stops.txt": ""}), "a.zip", "GTFS", "stops.txt"),
        (zipped({"b.csv": ""}), "a.zip", "ZIP archive", "'b.csv'"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "",
)
def test_a_format_that_is_not_read(content, name, called, remedy):
    message = refusal(content, name)
    assert called in message
    assert remedy in message


@pytest.mark.parametrize("first", ["ORC", "solid", "HEADER", "graph", "SIMPLE", "<b>", "LASF", "OFF", "data_a"])
def test_a_table_may_start_like_such_a_format(first):
    assert read(f"{first},1.5,2\nb,3,4\nc,5,6.5\n").names == [first, "b", "c"]


def test_a_plugin_gets_a_format_that_is_otherwise_only_named():
    class Hdf5(hpw.Reader):
        extensions = (".h5",)

        def read(self, source, options):
            return hpw.points_dataset([[1, 2]], origin="HDF5")

    assert (
        Hdf5().recognize(source := hpw.Source("a.h5", b"\x89HDF\r\n\x1a\n" + BINARY))
        > (hpw.default_registry().create("reader", "unread")[0].recognize(source))
        > hpw.Match.NO
    )


@pytest.mark.parametrize(
    ("form", "library", "extra"),
    [
        ("shapefile", "pyogrio", "geo"),
        ("gpkg", "pyogrio", "geo"),
        ("geoparquet", "shapely", "geo"),
        ("graphml", "networkx", "networkx"),
        ("gml", "networkx", "networkx"),
        ("las", "laspy", "las"),
        ("laz", "lazrs", "las"),
    ],
)
def test_a_missing_library_gives_the_install_command(monkeypatch, form, library, extra):
    content = sample(form)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(hpw.MissingExtraError, match=rf'{library}.*pip install "\.\[{extra}\]"'):
        read(content)


def test_neither_the_import_nor_reading_a_table_loads_those_libraries(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n1,2\n")
    script = "import sys, hpwcore; hpwcore.read('a.csv'); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "hpwplugins.readers.scans.las" in done.stdout.split()
    assert {"pyogrio", "shapely", "pyproj", "laspy", "networkx", "scipy.io"}.isdisjoint(done.stdout.split())
