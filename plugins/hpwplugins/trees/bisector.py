"""The default tree without coordinates."""

from typing import NamedTuple

import attrs
import numpy as np

from hpwcore import Floats, HierarchicalTree, Ints, Run, Space, Tree
from hpwcore.kernels import View, distance, grow_tree, implements, inline, pointer, sampled_median, split, wide

# Ties are halved where it would take more splits than this to peel them off.
_MOST_PEELS = 256
_NEAR = 0.25
# After this many splits in a row in which all items but the poles were tied, the rest are taken to be tied too.
_TIES_TO_TRUST = 8


@attrs.frozen
class Bisector(HierarchicalTree):
    """Takes two items of a cluster that lie far apart, and gives every other item to the nearer one.

    It needs no property of the distance, and costs two distances an item a level. Where split after split
    finds nearly all items as near to one pole as to the other, as among records that differ only in an id, a large
    cluster is halved, and a small one sheds its items one by one with few more distances.
    """

    def build(self, space: Space, run: Run) -> Tree:
        n = len(space)
        order, tied = np.arange(n, dtype=np.int32), np.zeros(n + 1, np.int32)
        splitter = _Poles(space.view(run=run), order, np.empty(n), np.empty(n), tied)
        splitter.reach[:] = space.distances(0, splitter.order, run)
        return Tree(space, splitter.order, *grow_tree(splitter, n, run))


class _Poles(NamedTuple):
    """The items by position, and what the splits so far have found.

    Attributes:
        reach: An item's distance to the pole that it joined last. The farthest item of a cluster is its next pole.
        lead: How much nearer an item is to the second pole than to the first.
        tied: For the cluster that ends at a position, how many splits in a row have shed only a pole among ties.
    """

    space: View
    order: Ints
    reach: Floats
    lead: Floats
    tied: Ints


@inline
def _farthest(reach: Floats, start: int, stop: int) -> int:
    farthest = start
    for item in range(start + 1, stop):
        if reach[item] > reach[farthest]:
            farthest = item
    return farthest


@inline
def _swap(poles: _Poles, i: int, j: int) -> None:
    poles.order[i], poles.order[j] = poles.order[j], poles.order[i]
    poles.reach[i], poles.reach[j] = poles.reach[j], poles.reach[i]


@inline
def _stand_alone(reach: Floats, start: int, stop: int, apart: float) -> bool:
    """Whether no item is a copy of a pole, or nearly. If one is, the ties likely hide more such groups.

    Halving would cut those, and each two pieces would need edges of their own.
    """
    near = 0
    for item in range(start, stop):
        near += reach[item] < _NEAR * apart
    return near <= 2


@implements(split, _Poles)
def _join_nearer_pole(poles: _Poles, node: int, start: int, stop: int, stalled: bool) -> int:
    if stop - start == 2:
        return start + 1
    space, order, reach, lead, tied = poles
    farthest, streak = _farthest(reach, start, stop), wide(tied[stop])
    # The ties are measured again whenever the streak has doubled.
    is_power_of_two = (streak & (streak - 1)) == 0
    if streak > _TIES_TO_TRUST and not is_power_of_two and not stalled:
        _swap(poles, start, farthest)
        tied[stop] += 1
        return start + 1
    pole, tied[stop] = wide(order[farthest]), 0
    for item in range(start, stop):
        reach[item] = distance(space, pole, wide(order[item]))
    opposite = _farthest(reach, start, stop)
    apart = reach[opposite]
    if apart == 0.0:
        return start
    pole = wide(order[opposite])
    for item in range(start, stop):
        other = distance(space, pole, wide(order[item]))
        reach[item], lead[item] = min(reach[item], other), reach[item] - other
    cut = sampled_median(pointer(lead, start), 1, stop - start) if stalled else 0.0
    below = above = 0
    for item in range(start, stop):
        below, above = below + (lead[item] < cut), above + (lead[item] > cut)
    # Ties stay together, so that copies do, and join the smaller side.
    joining = stop - start if below < above else 0
    if stalled and (below + above) * _MOST_PEELS <= stop - start and _stand_alone(reach, start, stop, apart):
        joining = (stop - start) // 2 - below
    middle = start
    for item in range(start, stop):
        if lead[item] < cut or (lead[item] == cut and joining > 0):
            joining -= lead[item] == cut
            _swap(poles, item, middle)
            middle += 1
    if below == above == middle - start == 1:
        tied[stop] = streak + 1
    elif below == above == 1:
        # The ties were halved, and each half has earned the same trust.
        tied[middle] = tied[stop] = min(streak, _TIES_TO_TRUST)
    return middle
