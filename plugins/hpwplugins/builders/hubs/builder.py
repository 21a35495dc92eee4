"""The hubs backend, and its choice between two hops and three."""

import attrs

from hpwcore import (
    BudgetError,
    Goal,
    Guarantee,
    Hierarchy,
    NotAMetricError,
    Overlay,
    Relays,
    Run,
    ViaTables,
    WSPDBuilder,
    check_triangle,
)
from hpwcore.kernels import EdgeCounter, can_measure_all
from hpwplugins.builders.hubs.buffers import buffer_pool
from hpwplugins.builders.hubs.limits import REMEDY
from hpwplugins.builders.hubs.ranking import rank_hubs
from hpwplugins.builders.hubs.routes import Problem
from hpwplugins.builders.hubs.tables import complete_tables, finish_tables
from hpwplugins.builders.hubs.workers import walk_all

_MOST_HOPS = 3
_BASIS = "Hubs: each pair of clusters has one or two hubs, through which all its routes keep the stretch."
_MEASURED = "Every route was measured, so the triangle inequality is not needed."


@attrs.frozen
class Hubs(WSPDBuilder):
    """Routes in at most 3 hops, or in the 1 or 2 that `max_hops` asks for, through hubs that many items link to.

    One hop is the complete graph. Where the distance is not known to be a metric, it measures every route if the
    items are few, come as a matrix, or show a broken triangle; that takes time in proportion to n^2.
    """

    needs = frozenset({"stretch"})
    provides = frozenset({"via", "max_hops", "any-tree"})

    def widest(self, goal: Goal) -> float:
        # Wider pairs are proven piece by piece, which takes as long as if they were split.
        assert goal.stretch is not None
        return 0.0 if goal.max_hops == 1 else (goal.stretch - 1) / (goal.stretch + 1)

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Relays:
        assert goal.stretch is not None
        n, hops = len(hierarchy.order), min(goal.max_hops or _MOST_HOPS, _MOST_HOPS)
        if hops == 1 or n == 1:
            return Relays(run.call(complete_tables, n, run), Guarantee(1.0, 1.0, 1, "Every two items are linked."))
        is_metric, assumption = _trust_triangles(hierarchy, run)
        view = hierarchy.view(run)
        problem = Problem(view, rank_hubs(hierarchy, view, run), float(goal.stretch), hops, is_metric)
        tables = _sparsest(hierarchy, problem, run)
        return Relays(tables, Guarantee(goal.stretch, goal.stretch, hops, _BASIS).noting(assumption))


def _sparsest(hierarchy: Hierarchy, problem: Problem, run: Run) -> ViaTables:
    """Past the plane, two hops often need fewer links than three. So they get a try, with three's links as budget."""
    n, pool, budget = len(hierarchy.order), buffer_pool(hierarchy.space), run.max_edges
    best, refusals = None, []
    for hops in range(problem.hops, 1, -1):
        # A refusal stops the workers of its own attempt only.
        attempt = run.child(max_edges=budget, stops_alone=True)
        posed = problem._replace(space=hierarchy.view(attempt), hops=hops)
        try:
            tables = finish_tables(*walk_all(hierarchy, posed, pool, attempt), problem.ranking.rank, attempt)
            edges = attempt.call(_count_edges, tables, hierarchy)
            EdgeCounter(attempt, n, REMEDY).add(edges)
        except BudgetError as error:
            refusals.append(error.with_traceback(None))
        else:
            best, budget = tables, edges - 1
            # No network has fewer edges than a tree.
            if edges < n:
                break
    if best is None:
        raise refusals[0]
    return best


def _count_edges(tables: ViaTables, hierarchy: Hierarchy) -> int:
    return Overlay(tables, hierarchy.order, hierarchy.space, None, _MOST_HOPS).n_edges


def _trust_triangles(hierarchy: Hierarchy, run: Run) -> tuple[bool, str]:
    """Whether the proof may use the triangle inequality, and what the guarantee's basis must then say."""
    space = hierarchy.space
    if space.triangle != "proven" and can_measure_all(space):
        return False, _MEASURED
    try:
        return True, check_triangle(space, hierarchy.order, run)
    except NotAMetricError:
        return False, _MEASURED
