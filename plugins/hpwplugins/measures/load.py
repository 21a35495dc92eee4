"""Where messages pass: the load on each vertex and edge, and how many come back by another way."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, Graph, Ints, Longs, Measure, Network, PluginError, Survey, Tables, ViaTables
from hpwcore.kernels import edge_slot, kernel, next_hop, wide
from hpwcore.measures import Traffic, standard_columns
from hpwplugins.measures.messages import sample

# By default, all pairs are counted if they are no more than the first number; else a sample as large as the second.
_IN_TABLES, _ONE_BY_ONE = (4_000_000, 200_000), (40_000, 2_000)
_LABELS_A_BATCH, _PATHS_A_BATCH = 1 << 19, 256


class _Paths(NamedTuple):
    """Path k is `labels[ends[k]:ends[k + 1]]`. An odd one is the way back of the one before it."""

    labels: Ints
    ends: Longs


class Load(Measure):
    """Adds the arrays `vertex_load` and `edge_load`. A lost message counts as far as it came."""

    columns = standard_columns("max_load max_edge_load asymmetric_share load_exhaustive")
    uses_distances = False
    activity = "counting the load"

    def measure(self, net: Network, run: Survey) -> dict[str, Any]:
        n, graph, in_tables = net.n_points, net.overlay.graph, net.scheme.known_paths == "tables"
        most, sampled = (run.effort.messages,) * 2 if run.effort.messages else _IN_TABLES if in_tables else _ONE_BY_ONE
        exhaustive = (n * (n - 1) if run.traffic is None else len(run.traffic.demands)) <= most
        sources, targets, demands = _round_trips(net, None if exhaustive else sampled, run)
        passed, crossed, asymmetric, done = np.zeros(n), np.zeros(len(graph.neighbours)), 0.0, 0
        for paths in (_in_tables if in_tables else _one_by_one)(net, sources, targets):
            count = len(paths.ends) - 1
            differing = _count(graph, paths, demands[done : done + count], passed, crossed)
            if differing < 0:
                raise PluginError(f"The router {net.scheme} made a hop that is not an edge. Run verify to find it.")
            asymmetric, done = asymmetric + differing, done + count
            run.report(done, len(sources))
        total = demands.sum() or 1.0
        run.arrays["vertex_load"] = passed[net.labels] / total
        run.arrays["edge_load"] = crossed[graph.neighbours > graph.owners()] / total
        return {
            "max_load": passed.max() / total,
            "max_edge_load": crossed.max(initial=0) / total,
            "asymmetric_share": asymmetric / total,
            "load_exhaustive": exhaustive,
        }


def _round_trips(net: Network, sample_size: int | None, run: Survey) -> Traffic:
    """Messages by label, each followed by its way back. Under traffic, that is sent only to be compared."""
    if sample_size is not None:
        there = sample(net.n_points, sample_size if run.traffic else (sample_size + 1) // 2, run.traffic, run.seed)
    elif run.traffic is not None:
        there = run.traffic
    else:
        sources, targets = np.array(np.triu_indices(net.n_points, 1), np.int32)
        there = Traffic(sources, targets, np.ones(len(sources)))
    ends = np.column_stack([net.labels[there.sources], net.labels[there.targets]])
    demands = np.column_stack([there.demands, np.zeros(len(ends)) if run.traffic else there.demands])
    return Traffic(ends.ravel(), ends[:, ::-1].flatten(), demands.ravel())


def _in_tables(net: Network, sources: Ints, targets: Ints) -> Iterator[_Paths]:
    limit, done = net.overlay.hop_limit, 0
    size = min(_LABELS_A_BATCH, len(sources) * (limit + 1)) + 2 * (limit + 1)
    buffers = _Paths(np.empty(size, np.int32), np.zeros(size + 1, np.int64))
    while done < len(sources):
        count = _follow(net.overlay.tables, sources[done:], targets[done:], limit, buffers)
        yield _Paths(buffers.labels, buffers.ends[: count + 1])
        done += count


def _one_by_one(net: Network, sources: Ints, targets: Ints) -> Iterator[_Paths]:
    for start in range(0, len(sources), _PATHS_A_BATCH):
        ends = (side[start : start + _PATHS_A_BATCH].tolist() for side in (sources, targets))
        paths = [net.scheme.path(net.overlay, source, target) for source, target in zip(*ends, strict=True)]
        yield _Paths(np.concatenate(paths).astype(np.int32), np.cumsum([0, *map(len, paths)], dtype=np.int64))


@kernel
def _follow(tables: Tables | ViaTables, sources: Ints, targets: Ints, limit: int, paths: _Paths) -> int:
    """Write as many round trips as are sure to fit, and return the number of paths."""
    end = 0
    for k in range(len(sources)):
        if k % 2 == 0 and end + 2 * (limit + 1) > len(paths.labels):
            return k
        v, target = wide(sources[k]), wide(targets[k])
        while v >= 0 and end - paths.ends[k] <= limit:
            paths.labels[end] = v
            v, end = -1 if v == target else next_hop(tables, v, target), end + 1
        paths.ends[k + 1] = end
    return len(sources)


@kernel
def _count(graph: Graph, paths: _Paths, demands: Floats, passed: Floats, crossed: Floats) -> float:
    """Add each path's demand to its inner vertices, and to its edges at their lower ends.

    Returns the demand whose way back is another, or -1 if a path leaves the edges.
    """
    labels, ends, asymmetric = paths.labels, paths.ends, 0.0
    for k in range(len(demands)):
        for place in range(ends[k] + 1, ends[k + 1]):
            v, w = wide(labels[place - 1]), wide(labels[place])
            slot = (
                edge_slot(graph.offsets, graph.neighbours, min(v, w), max(v, w)) if 0 <= min(v, w) < len(passed) else -1
            )
            if slot < 0:
                return -1.0
            crossed[slot] += demands[k]
            passed[v] += demands[k] if place > ends[k] + 1 else 0.0
        if k % 2:
            length = ends[k + 1] - ends[k]
            is_same = length == ends[k] - ends[k - 1]
            for step in range(length if is_same else 0):
                is_same &= labels[ends[k] + step] == labels[ends[k] - 1 - step]
            asymmetric += 0.0 if is_same else demands[k - 1] + demands[k]
    return asymmetric
