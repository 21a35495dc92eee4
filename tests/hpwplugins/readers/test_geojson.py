import json

import pytest

from tests.support.samples.files import assert_data, read, refusal
from tests.support.samples.formats import collection, feature

TWO = [feature([100.5, 10], name="A"), feature([-20, 30.5], name="B")]


@pytest.mark.parametrize(
    "text",
    [
        collection(*TWO),
        json.dumps(TWO, indent=2),
        "\n".join(map(json.dumps, TWO)),
        "".join(f"\x1e{json.dumps(each)}\n" for each in TWO),
        collection(*TWO, crs={"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
        collection(*TWO, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}),
        collection(*TWO).encode("utf-16"),
    ],
    ids=["collection", "list", "lines", "sequence", "CRS84", "EPSG 4326", "UTF-16"],
)
def test_the_longitude_comes_first(text):
    assert_data(read(text), [[10, 100.5], [30.5, -20]], "haversine", ["A", "B"])


def test_a_third_coordinate_is_no_distance():
    dataset = read(collection(feature([1, 2, 8848]), feature([3, 4])))
    assert_data(dataset, [[2, 1], [4, 3]], "haversine")
    assert "third coordinates not used" in dataset.description


def test_bare_geometries():
    parts = [{"type": "Point", "coordinates": [1, 2]}, {"type": "MultiPoint", "coordinates": [[3, 4], [5, 6]]}]
    text = json.dumps({"type": "GeometryCollection", "geometries": parts})
    assert_data(read(text), [[2, 1], [4, 3], [6, 5]], "haversine")


def test_projected_coordinates_are_flat():
    point = feature([500_000, 6_000_000])
    assert_data(read(collection(point, crs={"properties": {"name": "EPSG:25832"}})), [[500_000, 6_000_000]])
    assert "--metric euclidean" in refusal(collection(point))
    assert_data(read(collection(point), metric="euclidean"), [[500_000, 6_000_000]])


def test_names():
    text = collection(feature([1, 2], NAME="NA", zip="00501") | {"id": 7}, feature([3, 4], NAME=None, zip=12.0))
    assert read(text).names == ["NA", ""]
    assert read(text, name_column="Zip").names == ["00501", "12"]
    assert read(text, name_column="id").names == ["7", ""]
    assert "Choose from: ['id', 'NAME', 'zip']" in refusal(text, name_column="city")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (collection(TWO[0], {"type": "Feature", "geometry": None}), "Feature 1 has no geometry"),
        (collection(TWO[0], feature([[0, 0], [1, 1]], "LineString")), "Feature 1 is a 'LineString'"),
        (collection(feature([1, None])), "[1, null]"),
        (collection(feature([1, float("nan")])), "[1, NaN]"),
        (collection(feature([10, 100])), "longitude first"),
        (collection(), "no points"),
        (collection(*TWO)[:-9], "line 1, column"),
        (collection(TWO[0], {"x": 1, "y": 2}), "not GeoJSON"),
        ('{"features":' + "[" * 100_000, "nested too deeply"),
    ],
    ids=range(9),
)
def test_no_feature_is_dropped(text, cause):
    assert cause in refusal(text)


def test_records_are_not_geojson():
    assert "not GeoJSON" in refusal('[{"x": 1, "y": 2}]', format="geojson")


@pytest.mark.parametrize(
    "name", ["EPSG:6706", "urn:ogc:def:crs:EPSG:9.8:7912", "http://www.opengis.net/def/crs/EPSG/0/3824", "ESRI:104199"]
)
def test_a_geographic_crs_outside_the_usual_range(name):
    pytest.importorskip("pyproj")
    text = collection(*TWO, crs={"properties": {"name": name}})
    assert_data(read(text), [[10, 100.5], [30.5, -20]], "haversine", ["A", "B"])


@pytest.mark.parametrize("crs", [{"properties": {"name": "EPSG:4647"}}, {"properties": {"code": 4087}}])
def test_a_projected_crs_inside_the_usual_range_is_flat_even_near_its_origin(crs):
    pytest.importorskip("pyproj")
    assert_data(read(collection(feature([30, 40, 7]), crs=crs)), [[30, 40]])


def test_a_geocentric_crs_has_three_axes():
    pytest.importorskip("pyproj")
    assert_data(read(collection(feature([4e6, 1e6, 5e6]), crs={"properties": {"code": 4978}})), [[4e6, 1e6, 5e6]])


def test_coordinates_in_quotes():
    assert_data(read(collection(feature(["8.5", "47"]))), [[47, 8.5]], "haversine")


def test_esri_features():
    features = [{"attributes": {"NAME": "A", "POP": 7}, "geometry": {"x": 10.5, "y": 50}}]
    text = json.dumps({"spatialReference": {"wkid": 4326}, "features": features})
    assert_data(read(text), [[50, 10.5]], "haversine", ["A"])
