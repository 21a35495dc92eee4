"""Time by stage, peak memory and routing, for each kind of input."""

import numpy as np

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import WORKERS, heading, in_fresh_process, median_seconds, row

CASES = [
    ("uniform", 100_000, 2),
    ("uniform", 1_000_000, 2),
    ("clustered", 1_000_000, 2),
    ("uniform", 100_000, 3),
    ("clustered", 100_000, 3),
    ("usa13509",),
    ("bunny",),
]
STAGES = "metric", "tree", "chooser", "builder", "tables"
ROUTES = 1_000_000


def measure(points):
    times = [list(map(hpw.build(points, workers=WORKERS).stats.seconds.get, STAGES)) for _ in range(6)]
    network = hpw.build(points, workers=WORKERS)
    ends = np.random.default_rng(1).integers(len(points), size=(2, ROUTES))
    routing = median_seconds(lambda: network.route_many(*ends, workers=WORKERS), 5)
    return network.n_edges, np.median(times[1:], axis=0), routing


def main():
    heading("Stages, in ms", "input", "points", "edges per point", *STAGES, "peak GB", "million routes a second")
    for case in CASES:
        if (points := inputs.points(*case)) is None:
            continue
        (edges, times, routing), peak = in_fresh_process(measure, points)
        n, dimensions = points.shape
        stages = [f"{1e3 * time:.0f}" for time in times]
        row(
            f"{case[0]}, {dimensions}D",
            f"{n:,}",
            f"{edges / n:.1f}",
            *stages,
            f"{peak:.2f}",
            f"{ROUTES / routing / 1e6:.1f}",
        )
