"""Picks the source of edges for an update, and adds spare links to any source."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from hpwcore import planning
from hpwcore._util.arrays import Ints
from hpwcore.construction.graph_sources import BaselineSource, GivenSource
from hpwcore.construction.parts import Parts
from hpwcore.construction.planned_source import PlannedSource
from hpwcore.construction.sources import GraphSource
from hpwcore.construction.stages import GraphStages, Plan, PlannedStages, Stages
from hpwcore.updates.change import edges_of, reversed_match, surviving
from hpwcore.updates.revision import Earlier, RevisedSource
from hpwcore.updates.survival import SurvivingSource


def source_of(plan: Plan, names: Sequence[str] | None, previous: tuple[Parts, Ints], **options: Any) -> GraphSource:
    """The source that carries out a plan as an update.

    Args:
        previous: The old network, and for each new row its old one, or -1.
        options: For planned links only: those of `replanned`.
    """
    source: GraphSource
    old, rows = previous
    if isinstance(plan, PlannedStages):
        source = replanned(plan, names, previous, **options)
    elif isinstance(plan, Stages):
        source = RevisedSource(plan, Earlier.of(old), rows, old.history.drift)
    elif isinstance(plan, GraphStages) and plan.baseline is not None:
        source = BaselineSource(plan, plan.baseline, _kept(old, rows))
    else:
        assert isinstance(plan, GraphStages)
        source = GivenSource(plan)
    return with_spares(source, names, previous)


def replanned(
    plan: PlannedStages,
    names: Sequence[str] | None,
    previous: tuple[Parts, Ints],
    *,
    tolerate: float | None = None,
    fixed: bool = False,
    rules: Mapping[str, Any] | None = None,
) -> PlannedSource:
    """The source of a planned network's update. Its rules follow their vertices to the new rows.

    Args:
        tolerate: The stretch up to which nothing is to change.
        fixed: Whether the network has lost a vertex that it was to survive, so that no link may be added.
        rules: Options such as `no_transit`, in terms of the new items, that replace the earlier ones. The cap for
            all vertices and the caps of single vertices are two rules.
    """
    old, rows = previous
    goal = attrs.evolve(plan.goal, rules=plan.goal.rules.moved(reversed_match(rows, len(old.overlay))))
    share = None if tolerate is None else max(1, tolerate / (plan.router.own_stretch or 1))
    earlier = planning.Earlier(old.overlay, old.proven or old.guarantee, rows, share, fixed)
    rules = dict(rules or {})
    caps: Any = rules.get("max_degree")
    if hasattr(caps, "items"):
        rules["max_degree"] = {None: goal.rules.max_degree, **dict(caps.items())}
    elif caps is not None:
        rules["max_degree"] = {None: caps, **dict(goal.rules.caps)}
    return PlannedSource(attrs.evolve(plan, goal=goal), names, rules, earlier)


def with_spares(
    source: GraphSource, names: Sequence[str] | None, previous: tuple[Parts, Ints] | None = None
) -> GraphSource:
    """The same source, with spare links if its goal is to survive a loss. A planner finds its own."""
    needs_spares = source.plan.goal.survive and not isinstance(source, PlannedSource)
    return SurvivingSource(source, names, previous) if needs_spares else source


def _kept(old: Parts, rows: Ints) -> Ints:
    return surviving(edges_of(old.overlay), reversed_match(rows, len(old.overlay)))
