"""The exact stretch factor against all-pairs Dijkstra, and the pairs' arrays against the decomposition."""

import functools

import numpy as np
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from tests.benchmarks.harness import WORKERS, at_most, in_fresh_process, seconds, targets, timed

POINTS, SOURCES, QUERIES = 100_000, 50, 1_000_000


def stretch_against_all_pairs(metric):
    points = np.random.default_rng(0).random((POINTS, 2))
    edges = hpw.build_baseline(points, "delaunay").edges
    find = functools.partial(hpw.stretch_factor, points, edges, metric=metric, workers=WORKERS)
    graph = hpw.build_baseline(points, edges, metric=metric).to_scipy()
    all_pairs = seconds(lambda: dijkstra(graph, indices=range(0, POINTS, POINTS // SOURCES))) * POINTS / SOURCES
    return min(seconds(find), seconds(find)), all_pairs  # the first call may compile


def time_stretch():
    targets(f"The stretch factor of the Delaunay triangulation of {POINTS:,} uniform points")
    for metric in "euclidean", "manhattan":
        (exact, all_pairs), peak = in_fresh_process(stretch_against_all_pairs, metric)
        at_most(f"{metric}: time over all pairs'", exact / all_pairs, 0.01, f"{exact:.1f} s, {all_pairs:,.0f} s")
        at_most(f"{metric}: peak memory, GB", peak, 1)


def pair_times(points, separation):
    random, n = np.random.default_rng(1), len(points)
    ps = random.integers(n, size=QUERIES)
    qs = (ps + random.integers(1, n, size=QUERIES)) % n
    pairs, built = timed(lambda: hpw.decompose(points, separation=separation, tree="kd-ball"))
    arrays = seconds(lambda: (pairs.representatives, pairs.sizes, pairs.radii))
    return len(pairs), built, arrays, seconds(lambda: pairs.pair_of(ps, qs))


def time_pairs():
    targets("A million pairs, and a million queries, over the time of the decomposition")
    for n, separation in (47_000, 2), (3_000, 16):
        points = np.random.default_rng(0).random((n, 2))
        count, built, arrays, queries = np.median([pair_times(points, separation) for _ in range(7)], axis=0)
        case = f"{count:,.0f} pairs of {n:,} points"
        at_most(f"arrays, {case}", arrays / built, 3, f"{arrays * 1e3:.0f} ms")
        at_most(f"`pair_of`, {case}", queries / built, 3, f"{queries * 1e3:.0f} ms")


def main():
    time_stretch()
    time_pairs()
