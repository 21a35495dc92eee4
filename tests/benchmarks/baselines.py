"""Times each baseline at its stated size, and each router. Run: python -m tests.benchmarks.baselines

Figures are of one run, after the kernels are compiled: wall-clock time on all cores or, with --cpu, CPU time.
"""

import argparse
import time

import numpy as np

import hpwcore as hpw
from hpwcore.study import generators

SIZES = {"path-greedy": 10_000, "theta": 100_000, "yao": 100_000, "delaunay": 100_000}
SHAPES = "uniform", "clustered", "grid", "circle"
MESSAGES = {"shortest-path": 500, "greedy": 50_000, "compass": 50_000, "theta": 50_000}


def timed(clock, work, *arguments):
    started = clock()
    result = work(*arguments)
    return result, clock() - started


def time_baselines(scale, clock):
    print(f"| baseline | points | edges a point, uniform | {' | '.join(SHAPES)} |\n|{'---|' * (3 + len(SHAPES))}")
    for name, size in SIZES.items():
        n = round(size * scale)
        hpw.build_baseline(generators.circle(50), name)
        runs = [timed(clock, hpw.build_baseline, getattr(generators, shape)(n), name) for shape in SHAPES]
        seconds = " | ".join(f"{seconds:.1f} s" for _, seconds in runs)
        print(f"| `{name}` | {n:,} | {runs[0][0].n_edges / n:.2f} | {seconds} |", flush=True)


def time_routers(scale, clock):
    points = generators.uniform(round(SIZES["theta"] * scale))
    print(f"\n| router, on the Theta graph of {len(points):,} points | messages a second | mean hops |\n|---|---|---|")
    for router, count in MESSAGES.items():
        net = hpw.build_baseline(points, "theta", router=router)
        net.route(0, 1)
        routes, seconds = timed(clock, net.route_many, *np.random.default_rng(0).integers(len(points), size=(2, count)))
        print(f"| `{router}` | {count / seconds:,.0f} | {routes.hops.mean():.0f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="multiply every size by this")
    parser.add_argument("--cpu", action="store_true", help="add up the time of all threads")
    options = parser.parse_args()
    clock = time.process_time if options.cpu else time.perf_counter
    time_baselines(options.scale, clock)
    time_routers(options.scale, clock)


if __name__ == "__main__":
    main()
