"""General metrics: distance evaluations behind a callable, and a road network."""

import math

from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import WORKERS, at_most, in_fresh_process, median_seconds, real_file, seconds, targets

SIZES = 5_000, 50_000


def net_tree_alone(items):
    space = hpw.CallableMetric(math.dist).bind(items)
    hpw.default_registry().create("tree", "net-tree")[0].build(space, hpw.Run(inline=True))
    return space.evaluations


def whole_pipeline(items):
    return hpw.build(items, metric=math.dist).stats.evaluations


def evaluations():
    for name, count in ("the net tree", net_tree_alone), ("the default pipeline", whole_pipeline):
        small, large = (count(inputs.points("uniform", n).tolist()) / n for n in SIZES)
        at_most(f"evaluations per point of {name}, 50,000 over 5,000", large / small, 2, f"{large:.0f}, {small:.0f}")
    at_most("evaluations per point of the default pipeline, 50,000 points", large, 400)


def build_roads(path):
    roads = hpw.read(path)
    return median_seconds(lambda: hpw.build(roads, workers=WORKERS), 3)


def california():
    if (path := real_file("road/cal.cedge")) is None:
        return
    ours, peak = in_fresh_process(build_roads, path)
    graph = hpw.read(path).data
    theirs = seconds(lambda: dijkstra(graph))
    at_most("California: build over SciPy's all-pairs Dijkstra", ours / theirs, 1, f"{ours:.3g} s, {theirs:.3g} s")
    at_most("California: peak GB of the process", peak, 1)


def main():
    targets("General metrics")
    evaluations()
    california()
