"""Checked datasets of graphs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hpwcore._util.arrays import Flags, Floats, Longs
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.directions import combine, differ, reverse_lengths, shortest_arcs, two_way_graph
from hpwcore.reading.datasets.gaps import UNMEASURED, find_sentinels, sentinel_notes
from hpwcore.reading.datasets.items import counted, describe
from hpwcore.records.dataset import Dataset


def graph_dataset(
    n_vertices: int,
    sources: ArrayLike,
    targets: ArrayLike,
    lengths: ArrayLike,
    *,
    origin: str,
    directed: bool | None,
    names: Sequence[str] | None = None,
    symmetrize: str | None = None,
    notes: Sequence[str] = (),
    where: Callable[[int], str] = "arc {}".format,
    gaps: bool = False,
) -> Dataset:
    """A dataset of a graph, from arcs between vertices numbered from 0. Of repeated arcs, the shortest is kept.

    It takes O(m log m) time. `origin`, `names` and `notes` are as for `points_dataset`.

    Args:
        directed: If true, each arc needs an equal reverse, or `symmetrize`. None is for formats that do
            not say: the list is then directed if some pair occurs in both directions.
        where: Takes an arc's number and returns its place in the file, for error messages.
        gaps: Leave out, and count, the arcs whose length is NaN, infinite, -1 or a sentinel such as 2147483647.

    Raises:
        InputError: A vertex is out of range, a length is negative, or two directions differ.
    """
    tails, heads = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
    listed = np.asarray(lengths, dtype=np.float64)
    kept, skipped = measured(listed) if gaps else (np.ones(len(listed), bool), [])
    check_arcs(n_vertices, tails, heads, np.where(kept, listed, 0), where)
    graph, merged = merge_arcs(n_vertices, tails[kept], heads[kept], listed[kept], directed, names, symmetrize)
    content = f"graph of {counted(n_vertices, 'vertex', 'vertices')} and {counted(graph.nnz // 2, 'edge')}"
    return Dataset(
        graph, names, METRIC_FOR["edges"], describe(origin, content, METRIC_FOR["edges"], [*notes, *skipped, *merged])
    )


def measured(lengths: Floats) -> tuple[Flags, list[str]]:
    """A mask of the pairs that have a length, and notes on the other pairs for the description."""
    sentinels = find_sentinels(lengths)
    absent = np.isnan(lengths) | np.isin(lengths, [np.inf, UNMEASURED, *sentinels])
    if not absent.any():
        return ~absent, []
    if absent.all():
        raise InputError("No pair has a length: all are empty, -1 or another mark for none. Give at least one.")
    return ~absent, [f"{counted(int(absent.sum()), 'pair')} with no length left out", *sentinel_notes(sentinels)]


def merge_arcs(
    n: int,
    tails: Longs,
    heads: Longs,
    lengths: Floats,
    directed: bool | None,
    names: Sequence[str] | None,
    symmetrize: str | None,
    *,
    one_way_suffices: bool = False,
) -> tuple[Any, list[str]]:
    """Merge checked arcs into a symmetric CSR matrix. Also returns notes on the merging for the description."""
    proper = tails != heads
    if directed is False:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys, forward = shortest_arcs((tails * n + heads)[proper], lengths[proper])
    backward = reverse_lengths(keys, forward, n)
    one_way = np.isnan(backward)
    notes = []
    if loops := int((~proper).sum()):
        notes.append(f"{counted(loops, 'loop')} ignored")
    if repeats := int(proper.sum()) - len(keys):
        notes.append(f"{counted(repeats, 'repeated arc')} merged, keeping the shortest")
    uneven = differ(forward, backward) | (one_way & (not one_way_suffices))
    if (directed or not one_way.all()) and uneven.any():
        if not symmetrize:
            arc = int(uneven.argmax())
            tail, head = (quoted(names[v]) if names else v for v in divmod(int(keys[arc]), n))
            reverse = "it has no reverse" if one_way[arc] else f"its reverse has {backward[arc]:.15g}"
            raise InputError(
                f"The graph is directed: the arc from {tail} to {head} has length {forward[arc]:.15g}, and "
                f"{reverse}. To make every arc two-way, give --symmetrize min (or mean, or max)."
            )
        notes.append(f"symmetrized by {symmetrize}")
    return two_way_graph(keys, combine(forward, backward, symmetrize or "mean"), n), notes


def check_arcs(n: int, tails: Longs, heads: Longs, lengths: Floats, where: Callable[[int], str]) -> None:
    """Refuse vertices out of range, and lengths that are not finite or are negative."""
    if n < 1:
        raise InputError("The graph has no vertices. Give at least one.")
    # A few bytes can declare billions of vertices, which no list of arcs this short could join.
    if n > 2 * len(tails) + 1000:
        raise InputError(
            f"The file declares {n:,} vertices but has only {counted(len(tails), 'arc')}, far too few to "
            "connect them. Correct the size, or get a whole copy."
        )
    if (wrong := (np.minimum(tails, heads) < 0) | (np.maximum(tails, heads) >= n)).any():
        raise InputError(
            f"At {where(int(wrong.argmax()))}, a vertex is not among the {n:,} that the file declares. "
            "Correct the arc or the size."
        )
    if (wrong := ~(np.isfinite(lengths) & (lengths >= 0))).any():
        arc = int(wrong.argmax())
        raise InputError(
            f"At {where(arc)}, the length is {lengths[arc]:g}; it must be finite and not negative. "
            "Correct or remove that edge."
        )
