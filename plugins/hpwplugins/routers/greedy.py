"""Greedy routing, in any metric."""

from typing import NamedTuple

import attrs

from hpwcore import Graph, Overlay
from hpwcore.kernels import View, distance, implements, wide
from hpwplugins.routers.walking import LOST, Walker, choose


class _Nearest(NamedTuple):
    space: View


@attrs.frozen(slots=False)
class Greedy(Walker):
    """Go to the neighbour nearest to the target. The message is lost if none is nearer than the current vertex."""

    def rule(self, overlay: Overlay) -> _Nearest:
        overlay.require_space("Greedy routing")
        return _Nearest(overlay.view)


@implements(choose, _Nearest)
def _nearest_to_target(rule: _Nearest, graph: Graph, v: int, target: int) -> int:
    best, least = LOST, distance(rule.space, v, target)
    for slot in range(graph.offsets[v], graph.offsets[v + 1]):
        w = wide(graph.neighbours[slot])
        left = distance(rule.space, w, target)
        if left < least:
            best, least = w, left
    return best
