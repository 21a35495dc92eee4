"""Planned networks: the core's side of `links="planned"`.

A `Planner` is a backend that looks at every pair of vertices, and chooses links and next hops under the owner's
rules. This package poses its problem as plain matrices, follows every route of its answer to prove the guarantee,
and turns the next hops into labels and via tables.

In reading order: `interface` (what a planner gets and returns), `problem` (how the problem is posed), `proof` (how
the answer is checked), `tables` (labels and tables), and `driver`, whose `plan_overlay` joins them.
"""

from hpwcore.planning.driver import plan_overlay
from hpwcore.planning.interface import Planner, Previous, Problem, Routing
from hpwcore.planning.problem import Earlier

__all__ = ["Earlier", "Planner", "Previous", "Problem", "Routing", "plan_overlay"]
