import json

import numpy as np
import pytest

from tests.support.samples.files import MATRIX, NAMES, POINTS, assert_data, edges_of, flags_in, read, refusal
from tests.support.samples.writers import LAT_LON

SITES = list(zip(NAMES, LAT_LON, strict=True))
RECORDS = [{"name": name, "staff": 7, "open": True, "lng": lon, "lat": lat} for name, (lat, lon) in SITES]
DOUBLED = (2 * np.array(MATRIX)).tolist()


def read_json(document, **flags):
    return read(json.dumps(document), "a.json", **flags)


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        {"status": "ok", "meta": {"page": 1}, "result": {"count": 4, "stops": RECORDS}},
        [{"name": name, "geometry": {"location": {"lat": a, "lng": b}}, "tags": ["x"]} for name, (a, b) in SITES],
        [{"name": name, "lat": str(a), "lon": str(b), "id": 10**30} for name, (a, b) in SITES],
        [{"name": name, "n": 3, "latlng": point} for name, point in SITES],
        [{"name": name, "n": 3, "at": {"type": "Point", "coordinates": point[::-1]}} for name, point in SITES],
        {name: {"lat": a, "lon": b} for name, (a, b) in SITES},
        {key: [record[key] for record in RECORDS] for key in RECORDS[0]},
        {"names": NAMES, "latlon": LAT_LON},
        [["name", "lat", "lon"], *([name, *point] for name, point in SITES)],
    ],
    ids=["records", "wrapped", "nested", "text", "pair", "geometry", "by name", "columns", "lists", "rows"],
)
def test_ways_to_write_the_same_places(document):
    assert_data(read_json(document), LAT_LON, "haversine", NAMES)


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "lines"])
def test_what_pandas_writes(orient):
    frame = pytest.importorskip("pandas").DataFrame(RECORDS)
    text = frame.to_json(orient="records", lines=True) if orient == "lines" else frame.to_json(orient=orient)
    assert_data(read(text), LAT_LON, "haversine", NAMES)


@pytest.mark.parametrize("orient", ["columns", "index", "split"])
def test_a_matrix_that_pandas_writes(orient):
    frame = pytest.importorskip("pandas").DataFrame(MATRIX, NAMES, NAMES)
    assert_data(read(frame.to_json(orient=orient)), MATRIX, "precomputed", NAMES)


def test_bare_lists():
    assert_data(read(json.dumps(POINTS)), POINTS)
    assert_data(read(json.dumps(MATRIX)), MATRIX, "precomputed")
    assert_data(read_json(dict(zip(NAMES, POINTS, strict=True))), POINTS, names=NAMES)
    assert edges_of(read_json([["a", "b", 2], ["b", "c", 3]])) == {("a", "b"): 2, ("b", "c"): 3}
    assert edges_of(read_json({"a": ["b", "c"], "b": []})) == {("a", "b"): 1, ("a", "c"): 1}


@pytest.mark.parametrize("diagonal", [0, 1])
def test_triangles(diagonal):
    for rows in (
        [row[: at + diagonal] for at, row in enumerate(MATRIX)],
        [row[at + 1 - diagonal :] for at, row in enumerate(MATRIX)],
    ):
        assert_data(read_json(rows), MATRIX, "precomputed")
        assert_data(read_json([row for row in rows if row]), MATRIX, "precomputed")


def test_a_pair_of_unknown_order_is_not_taken_for_a_plane():
    assert "degrees" in refusal(json.dumps([{"staff": 3, "coordinates": point} for point in LAT_LON]))
    assert "degrees" in refusal(json.dumps({"locations": LAT_LON, "profile": "car"}))


def test_what_is_ambiguous_names_the_flags():
    text = json.dumps({"depots": RECORDS[:1], "stops": RECORDS})
    assert [len(read(text, **flags).data) for flags in flags_in(refusal(text))] == [1, 4]
    text = json.dumps({"a": [1.5, 2, 3, 4, 5], "b": [6.5, 7, 8, 9, 1]})
    assert [read(text, **flags).data.shape for flags in flags_in(refusal(text))] == [(2, 5), (5, 2)]


ENDS = [{"name": name, "location": point, "distance": 3} for name, point in SITES]


@pytest.mark.parametrize(
    "reply",
    [
        {"code": "Ok", "distances": DOUBLED, "durations": MATRIX, "sources": ENDS, "destinations": ENDS},
        {"data": {"locations": LAT_LON, "labels": NAMES, "distance_matrix": MATRIX}},
        {"origin_addresses": NAMES, "rows": [{"elements": [{"duration": {"value": v}} for v in r]} for r in MATRIX]},
        {"names": NAMES, "sources_to_targets": [[{"time": v, "distance": 2 * v} for v in row] for row in MATRIX]},
        {"matrix": {"numOrigins": 4, "numDestinations": 4, "travelTimes": np.ravel(MATRIX).tolist(), "ids": NAMES}},
        {"hosts": NAMES, "values": MATRIX},
    ],
    ids=["OSRM", "wrapped", "Google", "Valhalla", "HERE", "any key"],
)
def test_a_routing_reply(reply):
    assert_data(read_json(reply), MATRIX, "precomputed", None if "code" in reply else NAMES)  # OSRM names streets


def test_the_other_matrix_of_a_reply_can_be_chosen():
    reply = {"durations": MATRIX, "distances": DOUBLED}
    assert "not used: 'distances'" in read_json(reply).description
    for flags in {"columns": "distances"}, {"format": "json:key=distances"}:
        assert read_json(reply, **flags).data.tolist() == DOUBLED


@pytest.mark.parametrize("flags", [{"format": "matrix"}, {"metric": "precomputed"}])
def test_a_reply_that_is_said_to_be_a_matrix(flags):
    assert read_json({"durations": MATRIX, "sources": ENDS}, **flags).data.tolist() == MATRIX


def test_null_in_a_reply_takes_the_other_direction():
    assert read_json({"durations": [[0, None], [8, 0]]}, symmetrize="mean").data.tolist() == [[0, 8], [8, 0]]


def test_nested_objects_are_matched_by_key():
    assert_data(read_json({"a": {"b": 12.5}}), [[0, 12.5], [12.5, 0]], "precomputed", ["a", "b"])
    assert read_json({"a": {"b": 1, "c": 2}, "b": {"c": 2}}, format="matrix").data[0].tolist() == [0, 1, 2]
    nested = {"x": {"y": 1, "z": 2}, "y": {"y": 0, "z": 2.5, "x": 1}, "z": {"y": 2.5, "x": 2}}
    for document in nested, {"unit": "ms", "latency": nested}:
        assert_data(read_json(document), [[0, 1, 2], [1, 0, 2.5], [2, 2.5, 0]], "precomputed", ["x", "y", "z"])


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"durations": MATRIX[:2], "sources": ENDS[:2]}, "must be square"),
        ({"durations": MATRIX, "sources": ENDS, "destinations": ENDS[::-1]}, "other sources than destinations"),
        ({"durations": [[0, "far"], [1, 0]]}, "'far'"),
        ({"code": "NoRoute"}, "no rows of data"),
        ([*RECORDS, {"name": "lost", "lat": None, "lng": 1}], "row 4"),
        ([*RECORDS, 7], "Row 4"),
        ([[1, 2], [3, 4], [5]], "Row 2"),
        ({"type": "Topology", "objects": {}}, "TopoJSON"),
        ([{f"k{at}": 1} for at in range(5000)], "different keys"),
    ],
    ids=range(9),
)
def test_faults(document, cause):
    assert cause in refusal(json.dumps(document), "a.json")
