"""Picks the source of edges for an update, and adds spare links to any source."""

from collections.abc import Sequence

from hpwcore._util.arrays import Ints
from hpwcore.construction.graph_sources import BaselineSource, GivenSource
from hpwcore.construction.parts import Parts
from hpwcore.construction.sources import GraphSource
from hpwcore.construction.stages import GraphStages, Plan, Stages
from hpwcore.records.guarantee import Goal
from hpwcore.updates.change import edges_of, reversed_match, surviving
from hpwcore.updates.revision import Earlier, RevisedSource
from hpwcore.updates.survival import SurvivingSource


def source_of(plan: Plan, goal: Goal, names: Sequence[str] | None, previous: tuple[Parts, Ints]) -> GraphSource:
    """The source that carries out a plan as an update. `previous` is the old network, and each new row's old one."""
    source: GraphSource
    old, rows = previous
    if isinstance(plan, Stages):
        source = RevisedSource(plan, goal, Earlier(old.overlay, old.nodes), rows)
    elif isinstance(plan, GraphStages) and plan.baseline is not None:
        source = BaselineSource(plan, goal, plan.baseline, _kept(old, rows))
    else:
        assert isinstance(plan, GraphStages)
        source = GivenSource(plan, goal)
    return with_spares(source, names, previous) if goal.survive else source


def with_spares(
    source: GraphSource, names: Sequence[str] | None, previous: tuple[Parts, Ints] | None = None
) -> GraphSource:
    """The same source, with the spare links that let its network survive a loss."""
    return SurvivingSource(source, names, previous)


def _kept(old: Parts, rows: Ints) -> Ints:
    return surviving(edges_of(old.overlay), reversed_match(rows, len(old.overlay)))
