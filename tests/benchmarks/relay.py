"""The relay builder at stretch 2: its edges, its speed beside the reference time, and its refusals."""

import functools
import math

import numpy as np

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import (
    WORKERS,
    at_least,
    at_most,
    heading,
    in_fresh_process,
    median_seconds,
    medians_in_turn,
    real_file,
    reference,
    row,
    targets,
)
from tests.benchmarks.process import interruption, refusal

MILLION = 1_000_000
FILES = {
    "usa13509": ("tsplib/usa13509.tsp", 3.8),
    "bunny": ("scan/bunny_ascii.ply", 5.4),
    "PlanetLab": ("latency/PlanetLabData_1", 3.4),
}
HOPELESS = {
    "200,000 points in 50D": "uniform(200_000, 50)",
    "the same under a Python function": "uniform(200_000, 50).tolist(), metric=math.dist",
    "stretch 1.0001": "uniform(200_000), stretch=1.0001",
}
relay = functools.partial(hpw.build, wspd="relay", workers=WORKERS)


def sizes(network):
    """Edges per point, the largest degree, and table entries per point."""
    n = network.n_points
    return network.n_edges / n, np.bincount(network.edges.ravel()).max(), len(network.overlay.tables.via) / n


def edges():
    links, degree, entries = sizes(relay(inputs.points("uniform", 100_000)))
    at_most("edges per point, 100,000 points", links, 3.05)
    at_most("largest degree, 100,000 points", degree, 65)
    at_most("table entries per point, 100,000 points", entries, 20)
    for name, (file, limit) in FILES.items():
        if (path := real_file(file)) is not None:
            links, degree, _ = sizes(relay(hpw.read(path)))
            at_most(f"edges per point, {name}", links, limit, f"largest degree {degree}")
    points = inputs.points("uniform", 10_000)
    at_most("edges per point, 10,000 points in 10 hops", sizes(relay(points, max_hops=10))[0], 6.2)
    calls = relay(inputs.points("uniform", 50_000).tolist(), metric=math.dist).stats.evaluations
    row("evaluations per point of a Python function, 50,000 points", f"{calls / 50_000:.0f}", "none")


def speed(n, limit, repeats):
    points = inputs.points("uniform", n)
    works = [lambda: reference(points), lambda: relay(points), lambda: relay(points, workers=1)]
    yardstick, two, one = medians_in_turn(works, repeats)
    at_most(f"build, {n:,} points, over the reference time", two / yardstick, limit, f"{two:.3g} s, {yardstick:.3g} s")
    at_least(f"one worker over two, {n:,} points", one / two, 1.6)
    return yardstick


def route_a_million():
    network = relay(inputs.points("uniform", MILLION))
    ends = np.random.default_rng(1).integers(MILLION, size=(2, MILLION))
    return median_seconds(lambda: network.route_many(*ends, workers=WORKERS), 7)


def waiting():
    for name, arguments in HOPELESS.items():
        at_most(f"refusal under 4 GB, s: {name}", refusal(f"hpw.build({arguments}, wspd='relay')"), 10)
    build = "hpw.build(uniform(2_000_000), wspd='relay')"
    at_most("Ctrl-C, worst of three moments, s", max(interruption(build, delay) for delay in (0.5, 2, 4)), 1)


def trade_offs():
    heading(
        "Relay networks on 10,000 points",
        "dimensions",
        "stretch",
        "edges per point",
        "largest degree",
        "entries per point",
    )
    for dimensions, stretch in (2, 3), (2, 2), (2, 1.5), (2, 1.1), (3, 2):
        links, degree, entries = sizes(relay(inputs.points("uniform", 10_000, dimensions), stretch=stretch))
        row(dimensions, stretch, f"{links:.2f}", degree, f"{entries:.1f}")


def main():
    targets("The relay builder")
    edges()
    speed(100_000, 4.5, 7)
    yardstick = speed(MILLION, 3, 3)
    time, peak = in_fresh_process(route_a_million)
    at_most("peak GB of the process, 1,000,000 points", peak, 1.5)
    at_most("a million routes on a million points, over the reference time", time / yardstick, 0.15, f"{time:.3g} s")
    waiting()
    trade_offs()
