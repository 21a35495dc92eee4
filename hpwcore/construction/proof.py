"""From a builder's pairs to the guarantee of their tables."""

import math

import attrs

from hpwcore._util.execution import Run
from hpwcore.construction.triangle import check_triangle
from hpwcore.errors import NotAMetricError
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.pairs import Pairs
from hpwcore.records.guarantee import Goal, Guarantee


def prove(pairs: Pairs, hierarchy: Hierarchy, goal: Goal, run: Run, assumption: str | None) -> Guarantee:
    """The builder's own guarantee or, without one, what its pairs prove.

    `assumption` is the sentence that `check_triangle` returned, or None if the triangle inequality is not yet checked.
    """
    from hpwcore.kernels.pairs.certificate import proven_stretch

    guarantee = pairs.guarantee
    if guarantee is None:
        if assumption is None:
            try:
                assumption = check_triangle(hierarchy.space, hierarchy.order, run)
            except NotAMetricError:
                assumption = None
        stretch = proven_stretch(pairs, hierarchy, goal, run, triangle=assumption is not None)
        if stretch < math.inf:
            basis = "Computed from the pairs: no climb, crossing and descent exceed this times the pair's gap."
            guarantee = Guarantee(stretch, stretch, basis=basis)
        else:
            guarantee = Guarantee(basis="No stretch is proven: the sides of some pair are at distance 0.")
    return attrs.evolve(guarantee, hops=hierarchy.hop_bound).noting(assumption or "")
