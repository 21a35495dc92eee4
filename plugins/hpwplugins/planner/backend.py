"""The planner's options, and what it declares."""

import math
from typing import ClassVar

import attrs
import numpy as np

from hpwcore import Planner, Problem, Routing, Run


@attrs.frozen
class LocalSearch(Planner):
    """Plans a network by local search. It keeps every rule, on any distances and any allowed links.

    Attributes:
        effort: How long to look for fewer links, as a multiple of the usual. With 0 the first plan is kept.
        seed: Fixes the search's random choices.
    """

    effort: float = attrs.field(
        default=1.0, converter=float, validator=[attrs.validators.ge(0), attrs.validators.lt(math.inf)]
    )
    seed: int = attrs.field(default=0, validator=[attrs.validators.instance_of(int), attrs.validators.ge(0)])
    provides = frozenset({"max_hops", "max_degree", "no_transit", "required", "forbidden", "survive", "links"})
    max_points: ClassVar[int] = 3_000

    def plan(self, problem: Problem, run: Run) -> Routing:
        from hpwplugins.planner.planning import plan

        if len(problem) == 1:
            return Routing([], np.zeros((1, 1), np.int32))
        # The kernels call no Python metric, and in a thread they leave the caller free to take Ctrl-C.
        if not (problem.previous and problem.previous.is_fixed):
            run = run.child(inline=False)
        return plan(problem, self.effort, self.seed, run)
