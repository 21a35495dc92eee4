"""The record that a `WSPDBuilder` returns."""

from typing import Any, Self

import attrs
import numpy as np

from hpwcore.arrays import Ints, as_indices
from hpwcore.errors import PluginError
from hpwcore.guarantee import Guarantee
from hpwcore.hierarchy import Hierarchy


@attrs.frozen(eq=False)
class Pairs:
    """Pairs of nodes of a `Hierarchy` that cover every two items exactly once.

    Attributes:
        chunks: (k, 2) arrays of node numbers. Their order does not matter.
        guarantee: The builder's own proof. Without one, the pipeline computes it from the pairs.
        is_partition: Set by the shared walk, whose pairs need no checking.
    """

    chunks: tuple[Ints, ...]
    guarantee: Guarantee | None = None
    is_partition: bool = attrs.field(default=False, kw_only=True)

    @classmethod
    def of(cls, pairs: Any, guarantee: Guarantee | None = None) -> Self:
        """From a list of `(a, b)`, or an (m, 2) array."""
        return cls((pairs,), guarantee)

    def __len__(self) -> int:
        return sum(map(len, self.chunks))

    def proving(self, guarantee: Guarantee) -> Self:
        """The same pairs, with their proof."""
        return attrs.evolve(self, guarantee=guarantee)

    def checked(self, hierarchy: Hierarchy) -> Self:
        """These pairs as kernels expect them, the lower node first. Raises `PluginError` if they are wrong."""
        if self.is_partition:
            return self
        chunks = tuple(_as_chunk(chunk, hierarchy) for chunk in self.chunks if len(chunk))
        _require_partition(chunks, hierarchy)
        return attrs.evolve(self, chunks=chunks, is_partition=True)


def _as_chunk(pairs: Any, hierarchy: Hierarchy) -> Ints:
    try:
        array = np.asarray(pairs)
    except ValueError as error:
        raise PluginError("Each pair must be two node numbers.") from error
    if array.ndim != 2 or array.shape[1] != 2:
        raise PluginError(f"Pairs must have shape (m, 2), not {array.shape}.")
    chunk = np.sort(as_indices(array.reshape(-1), "pairs", 0, len(hierarchy)).reshape(-1, 2), axis=1)
    nested = chunk[:, 1] < hierarchy.after[chunk[:, 0]]
    if nested.any():
        a, b = chunk[np.argmax(nested)]
        raise PluginError(f"Nodes {a} and {b} share items, so they cannot be a pair.")
    return chunk


def _require_partition(chunks: tuple[Ints, ...], hierarchy: Hierarchy) -> None:
    """Give each label a random 64-bit weight: the weights of a label's partners must add up to all the others'."""
    first, stop, n = hierarchy.first, hierarchy.last + 1, len(hierarchy.order)
    weights = np.random.default_rng(0).integers(0, 2**64, n, np.uint64)
    below = np.concatenate([np.zeros(1, np.uint64), np.cumsum(weights)])
    steps = np.zeros(n + 1, np.uint64)
    for own, far in _both_ways(chunks):
        partners = below[stop[far]] - below[first[far]]
        np.add.at(steps, first[own], partners)
        np.subtract.at(steps, stop[own], partners)
    wrong = np.cumsum(steps[:-1]) != below[-1:] - weights
    if not wrong.any():
        return
    label, covered = int(np.argmax(wrong)), np.zeros(n, np.int64)
    for own, far in _both_ways(chunks):
        for node in far[(first[own] <= label) & (label < stop[own])]:
            covered[first[node] : stop[node]] += 1
    covered[label] = 1
    other = int(np.argmax(covered != 1))
    raise PluginError(
        f"Rows {hierarchy.order[label]} and {hierarchy.order[other]} are covered {covered[other]} times. "
        "Every two items must be covered by exactly one pair."
    )


def _both_ways(chunks: tuple[Ints, ...]) -> list[tuple[Ints, Ints]]:
    return [(chunk[:, side], chunk[:, 1 - side]) for chunk in chunks for side in (0, 1)]
