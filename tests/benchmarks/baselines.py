"""Each baseline at its stated size, and each router that walks on one."""

import functools

import numpy as np

import hpwcore as hpw
from hpwcore.study import generators
from tests.benchmarks.harness import WORKERS, heading, row, timed

SIZES = {"path-greedy": 10_000, "theta": 100_000, "yao": 100_000, "delaunay": 100_000}
SHAPES = "uniform", "clustered", "grid", "circle"
MESSAGES = {"shortest-path": 500, "greedy": 50_000, "compass": 50_000, "theta": 50_000}
build = functools.partial(hpw.build_baseline, workers=WORKERS)


def time_baselines():
    heading("Baselines, in seconds", "baseline", "points", "edges per point, uniform", *SHAPES)
    for name, n in SIZES.items():
        build(generators.circle(50), name)
        runs = [timed(functools.partial(build, getattr(generators, shape)(n), name)) for shape in SHAPES]
        row(f"`{name}`", f"{n:,}", f"{runs[0][0].n_edges / n:.2f}", *(f"{seconds:.1f}" for _, seconds in runs))


def time_routers():
    points = generators.uniform(SIZES["theta"])
    heading(f"Routers, on the Theta graph of {len(points):,} points", "router", "messages a second", "mean hops")
    for router, count in MESSAGES.items():
        net = build(points, "theta", router=router)
        ends = np.random.default_rng(0).integers(len(points), size=(2, count))
        net.route_many(*ends[:, :2])
        routes, seconds = timed(functools.partial(net.route_many, *ends, workers=WORKERS))
        row(f"`{router}`", f"{count / seconds:,.0f}", f"{routes.hops.mean():.0f}")


def main():
    time_baselines()
    time_routers()
