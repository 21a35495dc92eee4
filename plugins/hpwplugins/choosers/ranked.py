"""Choosers that give every node a score, and take the child with the best."""

from typing import Any

import attrs
import numpy as np

from hpwcore import Ints, RepresentativeChooser, Run, Tree
from hpwcore.kernels import kernel, select


@attrs.frozen
class HeavyPath(RepresentativeChooser):
    """The child with the most items. Any other has at most half, so a route has at most 2 lg n + 1 hops."""

    provides = frozenset({"light-depth"})

    def choose(self, tree: Tree, run: Run) -> Ints:
        return _best_children(tree, tree.sizes, run)


@attrs.frozen
class First(RepresentativeChooser):
    """The first child, whatever its size."""

    def choose(self, tree: Tree, run: Run) -> Ints:
        return _best_children(tree, np.zeros(len(tree)), run)


@attrs.frozen
class Random(RepresentativeChooser):
    """A child drawn uniformly."""

    seed: int = attrs.field(default=0, validator=[attrs.validators.instance_of(int), attrs.validators.ge(0)])

    def choose(self, tree: Tree, run: Run) -> Ints:
        return _best_children(tree, np.random.default_rng(self.seed).permutation(len(tree)), run)


@attrs.frozen
class Native(RepresentativeChooser):
    """The child that shares the node's own centre, so that the net tree's centres are the representatives."""

    needs = frozenset({"pivots"})

    def choose(self, tree: Tree, run: Run) -> Ints:
        pivot = np.asarray(tree.pivot)
        return _best_children(tree, pivot == pivot[tree.parent], run)


def _best_children(tree: Tree, scores: Any, run: Run) -> Ints:
    """Each node's child with the highest score, the first of equals."""
    chosen, scores = np.empty(len(tree), np.int32), np.asarray(scores, np.int32)
    run.map_slices(lambda part: _choose(tree.after, scores, part.start, part.stop, chosen), len(tree), 1 << 17)
    return chosen


@kernel
def _choose(after: Ints, scores: Ints, begin: int, end: int, chosen: Ints) -> None:
    for node in range(begin, end):
        best, best_score, child = -1, -1, node + 1
        while child < after[node]:
            best, best_score = select(scores[child] > best_score, child, best), max(best_score, scores[child])
            child = after[child]
        chosen[node] = best
