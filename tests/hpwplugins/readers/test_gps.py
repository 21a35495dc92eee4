"""GPX and KML, and what all XML shares."""

import pytest

from tests.support.samples.files import NAMES, assert_data, read, refusal
from tests.support.samples.writers import LAT_LON, geo_frame, gpx, kml, layer_file, placemark, zipped

TRACK = '<trk><name>T</name><trkseg><trkpt lat="1" lon="2"/></trkseg><trkseg><trkpt lat="3" lon="4"/></trkseg></trk>'


@pytest.mark.parametrize(
    "content",
    [
        gpx(),
        gpx(namespace="1/0"),
        "\n " + gpx(),
        gpx().encode("utf-16"),
        gpx().replace("?>", ' encoding="mac-roman"?><!-- <kml> -->').encode("mac-roman"),
        kml(),
        kml().replace("<", "<k:").replace("<k:/", "</k:"),
        kml().replace(",", " , ").replace("<coordinates>", "<coordinates>\n\t"),
        kml()
        .replace("<Placemark>", "<Folder><name>F</name><Placemark>")
        .replace("</Placemark>", "</Placemark></Folder>"),
        kml().replace("Oslo", "<![CDATA[Oslo]]>"),
        zipped({"doc.kml": kml("<NetworkLink/>"), "layers/a.kml": kml(), "icon.png": b""}),
    ],
    ids=range(11),
)
def test_ways_to_write_the_same_places(content):
    assert_data(read(content), LAT_LON, "haversine", NAMES)


@pytest.mark.parametrize(("extension", "driver"), [(".gpx", "GPX"), (".kml", "KML"), (".kmz", "LIBKML")])
def test_what_gdal_writes(extension, driver):
    pyogrio = pytest.importorskip("pyogrio")
    if driver not in pyogrio.list_drivers() or (driver == "GPX" and pyogrio.__version__.startswith("0.10.")):
        pytest.skip("this pyogrio lacks the driver, or writes the names into another field")
    assert_data(
        read(layer_file(extension, {"driver": driver}, sites=geo_frame(name=NAMES))), LAT_LON, "haversine", NAMES
    )


def test_tracks_are_read_where_there_are_no_waypoints_or_when_asked_for():
    assert_data(read(gpx(TRACK)), [[1, 2], [3, 4]], "haversine")
    both = gpx(TRACK + '<wpt lat="5" lon="6"/>')
    assert read(both).data.tolist() == [[5, 6]]
    assert "2 points of tracks left out" in read(both).description
    assert len(read(both, format="gpx:layer=tracks").data) == 2


def test_what_a_kml_holds_beside_points_is_counted():
    line = "<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>"
    data = '<ExtendedData><Data name="Code"><value>007</value></Data></ExtendedData>'
    text = kml(line + placemark("A", "5,6", data) + "<NetworkLink><Link><href>b.kml</href></Link></NetworkLink>")
    dataset = read(text, name_column="code")
    assert_data(dataset, [[6, 5]], "haversine", ["007"])
    assert "1 of the placemarks left out" in dataset.description
    assert "not followed: 1" in dataset.description
    assert "only lines or areas" in refusal(kml(line))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (gpx('<wpt lat="46,5" lon="2"/>'), "point 0 of the waypoints, '46,5'"),
        (gpx('<wpt lon="2"/>'), "'' is not a number"),
        (gpx('<wpt lat="91" lon="2"/>'), "past 90"),
        (gpx()[:-9], "line 6, the XML is broken"),
        (kml(placemark("A", "3,5,46,5")), "placemark 0"),
        (kml(placemark("A", "3.5 46.5")), "longitude,latitude"),
        (kml("<Folder>" * 9999 + "</Folder>" * 9999), "nested too deeply"),
    ],
    ids=range(7),
)
def test_faults(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("root", ["gpx", "kml", "graphml", "gexf"])
@pytest.mark.parametrize("declared", ['[<!ENTITY e "x">]', '[<!ENTITY e SYSTEM "other.txt">]', 'SYSTEM "other.dtd"'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(root, declared, encoding):
    pytest.importorskip("networkx")
    text = f"<!DOCTYPE {root} {declared}><{root}>&e;</{root}>"
    assert "never expanded" in refusal(text.encode(encoding))
