import itertools
import json

import attrs
import numpy as np
import pytest
from sklearn.metrics.pairwise import haversine_distances

import hpwcore as hpw
from hpwcore.exports import export_edges
from hpwcore.exports.great_circles import geometries
from tests.support.samples.saved import PLACES, POINTS, network, saved


def features(net, folder, **options):
    export_edges(net, folder / "edges.geojson", **options)
    collection = json.loads((folder / "edges.geojson").read_text())
    assert collection["type"] == "FeatureCollection"
    return collection["features"]


def parts(geometry):
    return {"LineString": [geometry["coordinates"]], "MultiLineString": geometry["coordinates"]}[geometry["type"]]


def shape(start, end):
    return parts(json.loads(*geometries(np.array([start], float), np.array([end], float))))


def arcs(place, others):
    return haversine_distances(np.radians([place]), np.radians(others))[0]


def assert_follows_the_great_circle(lines, start, end):
    """Held against what a map draws: straight lines in longitude and latitude."""
    lines = [np.array(line)[:, ::-1] for line in lines]
    for line in lines:
        assert (np.abs(line) <= (90, 180)).all()
        at_pole = np.abs(line[:, 0]) > 89.9999
        assert ((np.abs(np.diff(line, axis=0)) <= 10).all(axis=1) | (at_pole[1:] & at_pole[:-1])).all()
    for one, other in (
        (start, lines[0][0]),
        (end, lines[-1][-1]),
        *((a[-1], b[0]) for a, b in itertools.pairwise(lines)),
    ):
        assert arcs(one, [other])[0] < 1e-9
    drawn = np.concatenate([np.linspace(line[:-1], line[1:], 5).reshape(-1, 2) for line in lines])
    to_start, to_end, length = arcs(start, drawn), arcs(end, drawn), arcs(start, [end])[0]
    # A point that is h off the arc lengthens the way by the two hypotenuses' excess.
    allowed = np.hypot(to_start, 1e-3) - to_start + np.hypot(to_end, 1e-3) - to_end
    assert (to_start + to_end - length <= allowed + 1e-7).all()


def test_every_edge_is_a_feature_on_its_great_circle(tmp_path):
    net = network("sphere")
    found = features(hpw.load(saved(net, tmp_path)), tmp_path)
    for feature, (source, target), weight in zip(found, net.edges.tolist(), net.weights, strict=True):
        assert {"source": source, "target": target, "weight": weight}.items() <= feature["properties"].items()
        lines = parts(feature["geometry"])
        assert (lines[0][0], lines[-1][-1]) == (PLACES[source, ::-1].tolist(), PLACES[target, ::-1].tolist())
        assert_follows_the_great_circle(lines, PLACES[source], PLACES[target])


def test_poles_antipodes_and_the_antimeridian_in_every_combination():
    places = list(itertools.product([-90, -89.9, -35, 0, 35, 89.9999999, 90], [-180, -179.9, -90, 0, 0.1001, 180]))
    ends = np.array(list(itertools.combinations_with_replacement(places, 2)), float)
    ends[::2] = ends[::2, ::-1].copy()
    for (start, end), text in zip(ends, geometries(ends[:, 0], ends[:, 1]), strict=True):
        assert_follows_the_great_circle(parts(json.loads(text)), start, end)


@pytest.mark.parametrize(
    ("start", "end", "lines"),
    [
        ((47, 8), (47.1, 8.2), [[[8, 47], [8.2, 47.1]]]),
        ((0, 179.9), (0, -179.9), [[[179.9, 0], [180, 0]], [[-180, 0], [-179.9, 0]]]),
        ((0, 180), (0, -179.9), [[[-180, 0], [-179.9, 0]]]),
        ((89.9, 0), (89.9, 180), [[[0, 89.9], [0, 90]], [[180, 90], [180, 89.9]]]),
        ((-90, 0), (-89, 120), [[[120, -90], [120, -89]]]),
    ],
)
def test_short_edges_have_no_needless_positions(start, end, lines):
    assert shape(start, end) == lines


@pytest.mark.parametrize(
    ("places", "metric"),
    [([[5, 350], [6, 351]], "haversine"), (np.radians([[5, -10], [6, -9]]), "sklearn:name=haversine")],
)
def test_other_conventions_become_degrees_from_minus_180(places, metric, tmp_path):
    (feature,) = features(hpw.build(places, metric=metric), tmp_path)
    assert np.allclose(sorted(feature["geometry"]["coordinates"]), [[-10, 5], [-9, 6]])


def test_one_point_is_an_empty_collection(tmp_path):
    assert features(hpw.build([[1, 2]], metric="haversine"), tmp_path) == []


def test_without_latitudes_and_longitudes_the_error_names_the_remedies(tmp_path):
    for net in network("plane"), network("words"), hpw.build(POINTS.reshape(16, 3), metric="angular"):
        with pytest.raises(hpw.InputError, match=r"--metric haversine.*locations="):
            features(net, tmp_path)
    assert not list(tmp_path.iterdir())


def test_locations_put_any_network_on_the_map(tmp_path):
    net = network("matrix")
    first = features(net, tmp_path, locations=PLACES)[0]
    assert parts(first["geometry"])[0][0] == PLACES[net.edges[0, 0], ::-1].tolist()
    for wrong, reason in (PLACES[1:], "each of the 24"), (PLACES[:, ::-1], "latitude comes first"):
        with pytest.raises(hpw.InputError, match=reason):
            features(net, tmp_path, locations=wrong)
    with pytest.raises(hpw.InputError, match="Only GeoJSON"):
        export_edges(net, tmp_path / "edges.csv", locations=PLACES)


def test_positions_stand_in_for_coordinates_if_they_are_degrees(tmp_path):
    net = network("matrix")
    placed = attrs.evolve(net, positions=hpw.Positions(PLACES, degrees=True))
    assert features(placed, tmp_path) == features(net, tmp_path, locations=PLACES)
    with pytest.raises(hpw.InputError, match="needs latitudes and longitudes"):
        features(attrs.evolve(net, positions=hpw.Positions(POINTS)), tmp_path)


def test_locations_are_by_the_rows_of_the_whole_network(tmp_path):
    net = network("matrix")
    expected = features(net.without(3), tmp_path, locations=np.delete(PLACES, 3, axis=0))
    found = features(net, tmp_path, locations=PLACES, without=3)
    assert [feature["geometry"] for feature in found] == [feature["geometry"] for feature in expected]
