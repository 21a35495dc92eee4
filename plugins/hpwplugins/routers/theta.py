"""Theta routing, in the plane."""

from typing import NamedTuple, cast

import attrs

from hpwcore import BackendError, Graph, Overlay, VectorSpace
from hpwcore.kernels import Normed, implements, wide
from hpwplugins.cones import Cones, cone_count, cone_of, holds, is_farther, make_cones
from hpwplugins.routers.walking import LOST, Walker, choose


class _FirstInCone(NamedTuple):
    space: Normed
    cones: Cones


@attrs.frozen(slots=False)
class Theta(Walker):
    """Among the neighbours in the cone that holds the target, go to the first along the cone's bisector.

    Its ratio is proven only on the Theta graph with as many cones, which states it.
    """

    cones: int = attrs.field(default=8, converter=cone_count)
    needs = frozenset({"plane"})

    def rule(self, overlay: Overlay) -> _FirstInCone:
        space = overlay.require_space("Theta routing")
        if not isinstance(space, VectorSpace) or (space.p, space.radius, space.coordinates.shape[1]) != (2, 0, 2):
            raise BackendError(
                "Theta routing needs flat Euclidean points in two dimensions. "
                "Give two columns (--columns X,Y), or use the router compass or greedy."
            )
        view = cast(Normed, overlay.view)
        return _FirstInCone(view, make_cones(view.points, self.cones))


@implements(choose, _FirstInCone)
def _first_in_cone(rule: _FirstInCone, graph: Graph, v: int, target: int) -> int:
    cone, best = cone_of(rule.cones, v, target), LOST
    for slot in range(graph.offsets[v], graph.offsets[v + 1]):
        w = wide(graph.neighbours[slot])
        if holds(rule.cones, cone, v, w) and (best == LOST or is_farther(rule.cones, cone, w, best)):
            best = w
    return best
