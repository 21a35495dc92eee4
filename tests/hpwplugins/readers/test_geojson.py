import json

import pytest

from tests.support.files import assert_data, read, refusal
from tests.support.formats import collection, feature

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
        ('[{"x": 1, "y": 2}]', "not GeoJSON"),
        ('{"features":' + "[" * 100_000, "nested too deeply"),
    ],
    ids=range(9),
)
def test_no_feature_is_dropped(text, cause):
    assert cause in refusal(text)
