"""The balls router on given links: its tables, and its time and memory up to a million vertices."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from hpwcore.study import generators
from tests.benchmarks.harness import WORKERS, at_most, heading, in_fresh_process, real_file, row, targets, timed
from tests.support.samples.link_graphs import linked, ring, road_like, unit_disk

ROUTERS = "balls:stretch=2", "balls:stretch=2,slack=0", "balls:stretch=1.2", "balls:stretch=1"
SAMPLED_SOURCES = 100


def build(graph, router="balls:stretch=2"):
    return hpw.build(graph, metric="graph", links="given", router=router, workers=WORKERS)


def roads(name):
    """A public road network, or None. Of roads that repeat, the shortest counts."""
    if (path := real_file(f"road/{name}.cedge")) is None:
        return None
    rows = np.loadtxt(path)
    rows = rows[np.argsort(rows[:, 3])]
    return linked(int(rows[:, 1:3].max()) + 1, rows[:, 1:3], rows[:, 3])


def entries(net):
    return np.diff(net.overlay.tables.offsets)


def compare_tables(graphs):
    heading("Tables of the balls router", "graph", "router", "entries per vertex", "largest", "mean stretch", "worst")
    for name, graph in graphs.items():
        n = graph.shape[0]
        sources = np.random.default_rng(0).choice(n, SAMPLED_SOURCES, replace=False)
        shortest = dijkstra(graph, indices=sources).ravel()
        for router in ROUTERS:
            net = build(graph, router)
            lengths = net.route_many(sources.repeat(n), np.tile(np.arange(n), len(sources))).lengths
            ratios, sizes = lengths[shortest > 0] / shortest[shortest > 0], entries(net)
            row(name, f"`{router}`", f"{sizes.mean():.1f}", sizes.max(), f"{ratios.mean():.3f}", f"{ratios.max():.2f}")


def build_saved(path):
    build(ring(5))
    graph = sparse.load_npz(path)
    net, seconds = timed(lambda: build(graph))
    return seconds, entries(net).mean()


def build_alone(graph):
    """Seconds, entries per vertex and peak GB, in a process that did not have to make the graph."""
    with tempfile.TemporaryDirectory() as folder:
        sparse.save_npz(Path(folder, "graph.npz"), graph, compressed=False)
        (seconds, mean_entries), peak = in_fresh_process(build_saved, Path(folder, "graph.npz"))
    return seconds, mean_entries, peak


def all_pairs_seconds(graph):
    """SciPy's all-pairs Dijkstra, a few hundred rows at a time so that it needs no gigabytes."""
    parts = np.array_split(np.arange(graph.shape[0]), 50)
    return sum(timed(lambda part=part: dijkstra(graph, indices=part))[1] for part in parts)


def main():
    graphs = {"Oldenburg": roads("OL"), "unit disk, 5,000 points": unit_disk(generators.uniform(5000), 0.03)}
    graphs = {name: graph for name, graph in graphs.items() if graph is not None}
    compare_tables(graphs)
    heading(
        "The balls router on road-like graphs, at stretch 2", "vertices", "seconds", "entries per vertex", "peak GB"
    )
    for n in 100_000, 1_000_000:
        seconds, mean_entries, peak = build_alone(road_like(n))
        row(f"{n:,}", f"{seconds:.1f}", f"{mean_entries:.1f}", f"{peak:.2f}")
    targets("The balls router, at stretch 2")
    at_most("peak GB, a million vertices", peak, 4)
    for name, graph in graphs.items():
        at_most(f"entries per vertex, {name}", entries(build(graph)).mean(), 20 if name == "Oldenburg" else 85)
    if (california := roads("cal")) is not None:
        (seconds, _, peak), yardstick = build_alone(california), all_pairs_seconds(california)
        at_most("California / all-pairs Dijkstra", seconds / yardstick, 0.1, f"{seconds:.2f} s / {yardstick:.0f} s")
        at_most("peak GB, California", peak, 1)
