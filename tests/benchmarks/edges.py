"""Edges per point: by input and builder, by dimension and stretch, and by tree and chooser. Nothing here is timed."""

import math

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import heading, real_file, row

BUILDERS = "classic", "certified", "exact", "relay"
FILES = {
    "usa13509": "tsplib/usa13509.tsp",
    "the bunny, 3D": "scan/bunny_ascii.ply",
    "Oldenburg's roads": "road/OL.cedge",
    "PlanetLab's latencies": "latency/PlanetLabData_1",
    "five-letter words": "words/sgb-words.txt",
}
STRETCHES = 1.25, 1.5, 2, 3, 5
TREES = "kd-ball", "quadtree", "bisector", "sklearn-kd", "sklearn-ball", "net-tree:tau=2", "net-tree"
CHOOSERS = "heavy-path", "central", "first", "random"


def per_point(network):
    return f"{network.n_edges / network.n_points:,.1f}"


def or_refusal(dataset, **options):
    if options["wspd"] == "relay" and dataset.metric == "levenshtein":
        return "not run"
    try:
        return per_point(hpw.build(dataset, **options))
    except hpw.NotAMetricError:
        return "refused"


def datasets():
    yield "uniform, 2D", hpw.Dataset(inputs.points("uniform", 100_000))
    yield "uniform, 2D, behind a callable", hpw.Dataset(inputs.points("uniform", 5000).tolist(), metric=math.dist)
    yield "airports", hpw.read("sample:airports")
    for name, file in FILES.items():
        if path := real_file(file):
            yield name, hpw.read(path)


def main():
    heading("Edges per point at stretch 2", "input", "items", *(f"`{name}`" for name in BUILDERS))
    for name, dataset in datasets():
        n = dataset.data.shape[0] if hasattr(dataset.data, "shape") else len(dataset.data)
        row(name, f"{n:,}", *(or_refusal(dataset, wspd=builder) for builder in BUILDERS))
    heading("Edges per point, 10,000 uniform points", "dimensions", *(f"stretch {stretch}" for stretch in STRETCHES))
    for dimensions in 1, 2, 3, 4, 6, 10:
        points = inputs.points("uniform", 10_000, dimensions)
        row(dimensions, *(per_point(hpw.build(points, stretch=stretch)) for stretch in STRETCHES))
    heading("Edges per point and guaranteed hops, 10,000 uniform points", "tree", *(f"`{name}`" for name in CHOOSERS))
    for tree in TREES:
        networks = [hpw.build(inputs.points("uniform", 10_000), tree=tree, representatives=name) for name in CHOOSERS]
        row(f"`{tree}`", *(f"{per_point(network)} ({network.guarantee.hops})" for network in networks))
