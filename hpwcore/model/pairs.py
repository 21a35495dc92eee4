"""The record that a `WSPDBuilder` returns."""

import math
from collections.abc import Iterator, Set
from typing import Any, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Ints, as_indices
from hpwcore.errors import PluginError
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.records.guarantee import Guarantee

_REMEDY = "Return Pairs.of(a list of two node numbers each)."


@attrs.frozen(eq=False, init=False)
class Pairs:
    """Pairs of nodes of a `Hierarchy`, such that every two items lie on opposite sides of exactly one pair.

    Attributes:
        chunks: (k, 2) arrays of node numbers. Their order does not matter.
        guarantee: The builder's own proof. Without one, the pipeline computes it from the pairs.
        is_partition: Whether the pairs are known to be right, as those of `kernels.find_pairs` are, and so need no
            check. A copy made with `attrs.evolve` is checked again.
    """

    chunks: tuple[Ints, ...]
    guarantee: Guarantee | None = None
    is_partition: bool = attrs.field(default=False, init=False)

    def __init__(
        self, chunks: tuple[Ints, ...], guarantee: Guarantee | None = None, *, is_partition: bool = False
    ) -> None:
        for name, value in ("chunks", chunks), ("guarantee", guarantee), ("is_partition", is_partition):
            object.__setattr__(self, name, value)

    @classmethod
    def of(cls, pairs: Any, guarantee: Guarantee | None = None) -> Self:
        """From any collection of `(a, b)`, or an (m, 2) array, of node numbers. Nothing is checked until `checked`."""
        listed: Any = list(pairs) if isinstance(pairs, Iterator | Set) else pairs
        return cls((listed,), guarantee)

    def __len__(self) -> int:
        return sum(map(len, self.chunks))

    def proving(self, guarantee: Guarantee) -> Self:
        """The same pairs, with their proof."""
        return type(self)(self.chunks, guarantee, is_partition=self.is_partition)

    def checked(self, hierarchy: Hierarchy) -> Self:
        """These pairs as kernels expect them, the lower node first, in time linear in the pairs and the items.

        Raises:
            PluginError: If two items are not covered exactly once, or the guarantee is malformed.
        """
        _require_guarantee(self.guarantee)
        if self.is_partition:
            return self
        if not isinstance(self.chunks, tuple | list):
            raise PluginError(f"chunks must be a tuple of arrays. {_REMEDY}")
        chunks = tuple(filter(len, (as_chunk(chunk, hierarchy) for chunk in self.chunks)))
        _require_partition(chunks, hierarchy)
        return type(self)(chunks, self.guarantee, is_partition=True)


def _require_guarantee(guarantee: Any) -> None:
    if guarantee is None:
        return
    if not isinstance(guarantee, Guarantee):
        raise PluginError(f"The pairs' guarantee must be a hpwcore.Guarantee or None, not {guarantee!r}.")
    for bound in guarantee.stretch, guarantee.spanning:
        if bound is not None and not (isinstance(bound, int | float) and 1 <= bound < math.inf):
            raise PluginError(f"A guarantee's ratios must be None, or finite numbers from 1 up, not {bound!r}.")


def as_chunk(pairs: Any, hierarchy: Hierarchy) -> Ints:
    """A backend's pairs as an (m, 2) array of nodes that share no item, the lower node first."""
    try:
        array = np.asarray(pairs)
    except ValueError as error:
        raise PluginError("Each pair must be two node numbers.") from error
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise PluginError(f"Pairs must have shape (m, 2), not {array.shape}. {_REMEDY}")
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
