"""The example plugin's compiled metric against `euclidean`: `python -m tests.benchmarks.example_plugin`.

Both build the same uniform points with the bisector tree and the certified builder. The target is a ratio of 3.
"""

import argparse
import sys
import time

import numpy as np

import hpwcore as hpw

TARGET = 3.0
METRICS = "euclidean", "torus"


def timed_build(points, metric):
    """Wall seconds, CPU seconds, and the network's edges."""
    wall, cpu = time.perf_counter(), time.process_time()
    network = hpw.build(points, metric=metric, tree="bisector", wspd="certified", stretch=2)
    return time.perf_counter() - wall, time.process_time() - cpu, network.n_edges


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=5, help="the fastest counts")
    options = parser.parse_args(arguments)
    if "torus" not in hpw.default_registry().names("metric"):
        sys.exit("The example plugin is not installed. Run: pip install ./plugins/example")
    points = np.random.default_rng(0).random((options.points, 2))
    for metric in METRICS:
        timed_build(points[:5000], metric)
    # The metrics take turns, so that a busy moment slows both.
    runs = [[timed_build(points, metric) for metric in METRICS] for _ in range(options.repeats)]
    best = np.min(runs, axis=0)
    print(f"{options.points:,} points, bisector, certified, stretch 2; the fastest of {options.repeats}")
    for metric, (wall, cpu, edges) in zip(METRICS, best, strict=True):
        print(f"{metric:<10} {wall:6.3f} s  {cpu:6.3f} s of CPU  {edges:12,.0f} edges")
    wall, cpu, _ = best[1] / best[0]
    verdict = "met" if wall <= TARGET else "MISSED"
    print(f"ratio      {wall:6.2f}    {cpu:6.2f} in CPU time; the target of {TARGET:g} is {verdict}")
    return int(wall > TARGET)


if __name__ == "__main__":
    sys.exit(main())
