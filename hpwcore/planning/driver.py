"""Runs a planner, and makes an overlay and a guarantee of its answer."""

from collections.abc import Sequence

import numpy as np

from hpwcore._util import budget
from hpwcore._util.execution import Run
from hpwcore.errors import BackendError, InputError, PluginError
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space
from hpwcore.planning.interface import Planner, Routing
from hpwcore.planning.problem import Earlier, pose
from hpwcore.planning.proof import checked_answer, measured_bounds
from hpwcore.planning.tables import compact_order, tabulate
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import TOLERANCE, Goal, Guarantee

# The problem's two matrices, the answer, and the lengths and hops of all routes.
_BYTES_A_PAIR = 56
_FOLLOWED = "Every route was followed from the tables."
_AGAINST_DETOURS = "Stretch is against the shortest path of allowed links through vertices that may forward."
_SURVIVES = "After the loss of any one vertex, the others keep this on the remaining links."


def plan_overlay(
    planner: Planner, space: Space, goal: Goal, names: Sequence[str] | None, run: Run, earlier: Earlier | None = None
) -> tuple[Overlay, Guarantee]:
    """The planned network of a space under `goal.rules`, and what is proven of it.

    Raises:
        InputError: If the planner does not take the problem, or finds no answer to it.
        PluginError: If its answer breaks the goal or a rule.
    """
    n = len(space)
    _require_suited(planner, space, goal)
    _require_edges(n - 1, n, run)
    run.begin("Measuring all pairs")
    problem = pose(space, goal, goal.rules, names, earlier, run)
    run.begin("Planning")
    routing = planner.plan(problem, run)
    if not isinstance(routing, Routing):
        raise PluginError(f"plan must return a hpwcore.Routing, not a {type(routing).__name__}.")
    run.begin("Following every route")
    graph, next_hops = checked_answer(routing, problem)
    _require_edges(graph.n_edges, n, run)
    stretch, hops = measured_bounds(next_hops, problem)
    if goal.survive:
        stretch, hops = problem.stretch, max(hops, int(routing.hops_after_loss or problem.max_hops or n - 1))
    assert goal.stretch is not None
    stretch = goal.stretch if stretch <= goal.stretch * (1 + TOLERANCE / 2) else min(stretch, problem.stretch)
    remarks = {_FOLLOWED: True, _AGAINST_DETOURS: problem.has_gaps, _SURVIVES: goal.survive}
    basis = " ".join(remark for remark, applies in remarks.items() if applies)

    order = None if earlier is None else earlier.row_of_label()
    if order is None or len(order) != n or order.min() < 0:
        order = compact_order(graph, next_hops)
    overlay = Overlay(
        tabulate(next_hops, order),
        order,
        space,
        None,
        max(1, hops),
        graph=Graph.of_edges(np.argsort(order)[graph.edges()], n),
        on_links=space.links is not None,
        rules=goal.rules,
    )
    return overlay, Guarantee(stretch, stretch, hops, basis)


def _require_suited(planner: Planner, space: Space, goal: Goal) -> None:
    n, options = len(space), {"max_hops": goal.max_hops, "survive": goal.survive, "links": space.links is not None}
    asked = goal.rules.words() | {option for option, value in options.items() if value}
    if missing := asked - set(planner.provides):
        raise BackendError(
            f"The planner {type(planner).__name__} does not provide {' or '.join(sorted(missing))}, which this "
            "network needs. Use another planner (--planner)."
        )
    remedy = 'Use wspd="relay" (--wspd relay) or, on a graph, links="greedy"; neither keeps rules.'
    if n > planner.max_points:
        raise InputError(
            f"The planner looks at every pair, so it takes at most {planner.max_points:,} vertices, not {n:,}. {remedy}"
        )
    budget.require_memory(_BYTES_A_PAIR * n * n, "The planner's matrices", remedy)


def _require_edges(count: int, n: int, run: Run) -> None:
    if run.max_edges is not None and count > run.max_edges:
        raise budget.over_budget(run.max_edges, n)
