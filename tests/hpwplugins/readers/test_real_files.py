import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.files import flags_in

# Each file's size and metric and, where it is refused at first, the flags that its message must name.
FILES = {
    "geo/airports.dat": (7_698, "haversine", {"columns": "lat=6,lon=7", "name_column": "1"}),
    "geo/ne_50m_populated_places_simple.json": (1_249, "haversine", {}),
    "geo/zipcodes.csv": (42_049, "haversine", {}),
    "latency/PlanetLabData_1": (490, "precomputed", {}),
    "road/OL.cedge": (6_105, "graph", {}),
    "road/cal.cedge": (21_048, "graph", {}),
    "road/rome99.gr": (3_353, "graph", {"symmetrize": "min"}),
    "scan/bunny_ascii.ply": (35_947, "euclidean", {}),
    "scan/bunny_binary_f32.ply": (34_834, "euclidean", {}),
    "tsplib/a280.tsp": (280, "euclidean", {}),
    "tsplib/att48.tsp": (48, "euclidean", {}),
    "tsplib/bayg29.tsp": (29, "precomputed", {}),
    "tsplib/berlin52.tsp": (52, "euclidean", {}),
    "tsplib/br17.atsp": (17, "precomputed", {"symmetrize": "min"}),
    "tsplib/dsj1000.tsp": (1_000, "euclidean", {}),
    "tsplib/gr120.tsp": (120, "precomputed", {}),
    "tsplib/gr17.tsp": (17, "precomputed", {}),
    "tsplib/gr666.tsp": (666, "haversine", {}),
    "tsplib/pr1002.tsp": (1_002, "euclidean", {}),
    "tsplib/tsp225.tsp": (225, "euclidean", {}),
    "tsplib/ulysses22.tsp": (22, "haversine", {}),
    "tsplib/usa13509.tsp": (13_509, "euclidean", {}),
    "words/sgb-words.txt": (5_757, "levenshtein", {}),
}


def test_no_file_is_left_out(real_data):
    assert {f"{path.parent.name}/{path.name}" for path in real_data.glob("*/*") if path.suffix != ".tour"} == {*FILES}


@pytest.mark.parametrize("name", FILES)
def test_a_file_builds_and_verifies(real_data, name):
    size, metric, flags = FILES[name]
    if flags:
        with pytest.raises(hpw.InputError) as caught:
            hpw.read(real_data / name)
        assert flags_in(str(caught.value)) == [{flag: value} for flag, value in flags.items()]
    dataset = hpw.read(real_data / name, **flags)
    assert (np.shape(dataset.data)[0], dataset.metric) == (size, metric)
    # The network of all the words has nine million edges, each of which is a call of a Python function.
    net = hpw.build(dataset.data[:1_500] if metric == "levenshtein" else dataset)
    assert net.guarantee.stretch <= 2 * (1 + 1e-9)
    assert net.verify(exhaustive=net.n_points < 700, samples=2_000).ok


def nearest(data, a, b):
    return math.floor(math.sqrt(((data[a] - data[b]) ** 2).sum()) + 0.5)


def upward(data, a, b):
    return math.ceil(math.dist(data[a], data[b]))


def geographic(data, a, b):
    """TSPLIB's own sphere, value of pi and rounding."""
    (lat_a, lon_a), (lat_b, lon_b) = data[[a, b]] * 3.141592 / 180
    cosine = np.sin(lat_a) * np.sin(lat_b) + np.cos(lat_a) * np.cos(lat_b) * np.cos(lon_a - lon_b)
    return int(6378.388 * math.acos(cosine) + 1)


def listed(data, a, b):
    return data[a, b]


@pytest.mark.parametrize(
    ("name", "distance", "published"),
    [
        ("berlin52", nearest, 7542),
        ("a280", nearest, 2579),
        ("tsp225", nearest, 3916),
        ("pr1002", nearest, 259045),
        ("att48", upward, 10628),
        ("ulysses22", geographic, 7013),
        ("gr666", geographic, 294358),
        ("bayg29", listed, 1610),
        ("gr120", listed, 6942),
    ],
)
def test_the_published_tour_length(real_data, name, distance, published):
    dataset = hpw.read(real_data / "tsplib" / f"{name}.tsp")
    nodes = (real_data / "tsplib" / f"{name}.opt.tour").read_text().partition("TOUR_SECTION")[2].split()
    tour = [dataset.names.index(node) for node in nodes if node.isdigit()]
    assert sum(distance(dataset.data, a, b) for a, b in zip(tour, np.roll(tour, 1), strict=True)) == published
