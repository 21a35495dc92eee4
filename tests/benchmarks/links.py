"""Greedy links on points and on latencies, and a route and a verification in a huge graph."""

import functools
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

import hpwcore as hpw
from hpwcore.study import generators
from tests.benchmarks import inputs
from tests.benchmarks.harness import WORKERS, at_most, heading, in_fresh_process, real_file, row, targets, timed
from tests.support.samples.link_graphs import road_like
from tests.support.samples.linked import behind_nat

build = functools.partial(hpw.build, links="greedy", stretch=2, workers=WORKERS)


def globe(n):
    random = np.random.default_rng(0)
    degrees = np.column_stack([np.degrees(np.arcsin(random.uniform(-1, 1, n))), random.uniform(-180, 180, n)])
    return hpw.Dataset(degrees, metric="haversine")


SHAPES = {
    "uniform": (generators.uniform, 10_000, 100_000),
    "clustered": (generators.clustered, 100_000),
    "uniform on the sphere": (globe, 100_000),
    "uniform in 3D": (functools.partial(generators.uniform, dimensions=3), 10_000),
    "copies": (functools.partial(inputs.copies, dimensions=2), 100_000),
    "circle": (generators.circle, 10_000),
}


def build_points(shape, n):
    make = SHAPES[shape][0]
    build(make(50))
    net, seconds = timed(functools.partial(build, make(n)))
    return net.n_edges / n, int(net.degrees.max()), net.stats.seconds["baseline"], seconds


def on_points():
    columns = "edges per point", "largest degree", "seconds for the links", "seconds in all", "peak GB"
    heading("Greedy links at stretch 2", "input", "points", *columns)
    results = {}
    for shape, (_, *sizes) in SHAPES.items():
        for n in sizes:
            (edges, degree, for_links, in_all), peak = results[shape, n] = in_fresh_process(build_points, shape, n)
            row(shape, f"{n:,}", f"{edges:.2f}", f"{degree:,}", f"{for_links:.1f}", f"{in_all:.1f}", f"{peak:.2f}")
    targets("Greedy links on uniform points, at stretch 2")
    (edges, degree, *_), _ = results["uniform", 10_000]
    at_most("edges per point, 10,000 points", edges, 2.2)
    at_most("largest degree, 10,000 points", degree, 10)
    at_most("peak GB, 100,000 points", results["uniform", 100_000][1], 2)


def on_latencies():
    if (path := real_file("latency/PlanetLabData_1")) is None:
        return
    matrix = behind_nat(hpw.symmetrize(np.loadtxt(path), "mean"))
    net = build(matrix, metric="precomputed")
    targets("Greedy links on PlanetLab, half of the hosts behind NAT, at stretch 2")
    at_most("links per host", net.n_edges / net.n_points, 2.2, f"largest degree {net.degrees.max()}")


def route_and_verify(path):
    build(road_like(50), links="given").verify()
    net = build(sparse.load_npz(path), links="given")
    route_seconds = timed(lambda: net.route(0, net.n_points - 1))[1]
    verdict, verify_seconds = timed(lambda: net.verify(workers=WORKERS))
    assert verdict.ok
    return net.stats.seconds["metric"], route_seconds, verify_seconds


def on_a_huge_graph(n=1_000_000):
    with tempfile.TemporaryDirectory() as folder:
        sparse.save_npz(Path(folder, "graph.npz"), road_like(n), compressed=False)
        seconds, peak = in_fresh_process(route_and_verify, Path(folder, "graph.npz"))
    targets(f"Given links on a road-like graph of {n:,} vertices")
    at_most(
        "peak GB", peak, 4, "binding {:.1f} s, one route {:.2f} s, a sampled verification {:.0f} s".format(*seconds)
    )


def main():
    on_points()
    on_latencies()
    on_a_huge_graph()
