"""Beside the `wspd` package, for pairs, and beside SciPy's Dijkstra, for paths."""

import functools
import sys

import numpy as np
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import WORKERS, heading, median_seconds, row

SEPARATION = 4


def pairs(points):
    try:
        import wspd
    except ImportError:
        print("Skipped the wspd package: pip install wspd", file=sys.stderr)
        return
    heading(f"Pairs, {len(points):,} uniform points, s = {SEPARATION}, one worker", "library", "pairs", "seconds")
    theirs = [wspd.point(point) for point in points.tolist()]
    ours = functools.partial(hpw.decompose, points, separation=SEPARATION, workers=1)
    works = {
        # Its separation is relative to a radius, and ours to a diameter.
        f"`wspd`, S = {2 * SEPARATION}": lambda: wspd.build_wspd(*points.shape, 2 * SEPARATION, theirs),
        # It splits the widest side of tight boxes, as kd-ball does.
        "`hpw.decompose`, kd-ball": functools.partial(ours, tree="kd-ball"),
        "`hpw.decompose`, the paper's quadtree": ours,
    }
    for name, work in works.items():
        row(name, f"{len(work()):,}", f"{median_seconds(work, 3):.3g}")


def paths(points):
    network = hpw.build(points)
    graph, (sources, targets) = network.to_scipy(), np.random.default_rng(1).integers(len(points), size=(2, 100_000))
    heading(f"Paths, {len(points):,} uniform points, stretch 2", "method", "µs per message", "mean stretch")
    direct, few = np.linalg.norm(points[sources] - points[targets], axis=1), 20
    works = {
        "`route_many`": lambda: network.route_many(sources, targets, workers=WORKERS).lengths,
        "SciPy's Dijkstra on the same edges": lambda: dijkstra(graph, indices=sources[:few])[range(few), targets[:few]],
    }
    for name, work in works.items():
        lengths = work()
        apart = direct[: len(lengths)] > 0
        stretch = np.mean(lengths[apart] / direct[: len(lengths)][apart])
        row(name, f"{1e6 * median_seconds(work, 3) / len(lengths):,.2f}", f"{stretch:.3f}")


def main():
    pairs(inputs.points("uniform", 10_000))
    paths(inputs.points("uniform", 100_000))
