"""`update` and `without`: a network's own backends and goal, run again on other items."""

import math
import numbers
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.construction.driver import construct
from hpwcore.construction.parts import Parts
from hpwcore.construction.plan import goal_of, plan_of
from hpwcore.construction.sources import GraphSource
from hpwcore.construction.stages import GraphStages, Plan, PlannedStages, Stages
from hpwcore.errors import InputError
from hpwcore.model.spaces import Space
from hpwcore.records.dataset import Dataset
from hpwcore.records.guarantee import Goal
from hpwcore.storage.binding import DeferredSpace
from hpwcore.updates.backend_rows import moved_plan, watching_silent
from hpwcore.updates.change import among, edges_of
from hpwcore.updates.later import read_later
from hpwcore.updates.remaining import items_at, other_rows, require_no_cut
from hpwcore.updates.revision import Earlier
from hpwcore.updates.sources import source_of
from hpwcore.updates.survival import LossSource, RemainingSource
from hpwcore.updates.unchanged import renumbered


def update(
    old: Parts, data: Any, rows: Any, run: Run, *, survive: Any = None, tolerate: Any = None, **rules: Any
) -> Parts:
    """See `Network.update`."""
    plan = plan_of(old, _goal(old, survive))
    options = planning_options(plan.goal, tolerate, {name: rule for name, rule in rules.items() if rule is not None})
    with watching_silent({"metric": plan.metric}, len(old.overlay), is_renumbered=False):
        later = read_later(old, data, run, rows)
    plan = moved_plan(plan, later.rows)
    # A planner itself changes nothing on unchanged data, and it may have to undo an earlier `tolerate`.
    if not isinstance(plan, PlannedStages) and (same := renumbered(old, later, plan, run)):
        return same
    source = source_of(plan, later.dataset.names, (old, later.rows), **options)
    new = _construct(old, later.dataset, later.rows, source, run, later.space)
    return attrs.evolve(new, stats=attrs.evolve(new.stats, seconds={"metric": later.seconds, **new.stats.seconds}))


def _goal(old: Parts, survive: Any) -> Goal:
    goal = goal_of(old)
    if survive is None:
        return goal
    if not isinstance(survive, numbers.Integral) or survive not in (0, 1):
        raise InputError(f"survive (--survive) must be 0 or 1, not {survive!r}: one loss at a time is provided for.")
    if survive and goal.links == "any" and "baseline" in old.backends:
        raise InputError(
            'A baseline has no spare links. To survive a loss, build with links="greedy" (--links greedy).'
        )
    return attrs.evolve(goal, survive=int(survive))


def planning_options(goal: Goal, tolerate: Any, rules: dict[str, Any]) -> dict[str, Any]:
    """The options that only an update of planned links takes, checked."""
    if goal.links != "planned":
        if given := [*(["tolerate"] if tolerate is not None else []), *rules]:
            raise InputError(
                f"{given[0]} (--{given[0].replace('_', '-')}) applies only to planned links, and this network was not "
                'planned. Leave it out, or build the network with links="planned" (--links planned).'
            )
        return {}
    assert goal.stretch is not None
    is_number = isinstance(tolerate, numbers.Real) and not isinstance(tolerate, bool)
    if tolerate is not None and not (is_number and goal.stretch <= tolerate < math.inf):
        raise InputError(
            f"tolerate (--tolerate) is the stretch up to which nothing changes, so it must be a finite number of at "
            f"least the {goal.stretch:g} that the network was planned for, not {tolerate!r}."
        )
    return {"tolerate": None if tolerate is None else float(tolerate), "rules": rules}


def without(old: Parts, row: int, run: Run, plan: Plan | None = None) -> Parts:
    """See `Network.without`. A caller that asks for many losses passes the network's `plan`."""
    space, rest = old.overlay.require_space("Taking a vertex out"), other_rows(len(old.overlay), row)
    plan = plan or plan_of(old)
    if not len(rest):
        raise InputError("The network has no other vertex.")
    space = space.bound if isinstance(space, DeferredSpace) else space
    require_no_cut(space, old.names, row)
    names = None if old.names is None else [old.names[other] for other in rest.tolist()]
    positions = old.positions and old.positions._replace(points=old.positions.points[rest])
    dataset = Dataset(items_at(space, plan, rest), names, positions=positions)
    has_spares, plan = plan.goal.survive, attrs.evolve(moved_plan(plan, rest), goal=attrs.evolve(plan.goal, survive=0))
    if not has_spares:
        return _construct(old, dataset, rest, source_of(plan, names, (old, rest)), run)
    source: GraphSource
    if isinstance(plan, PlannedStages):
        source = source_of(plan, names, (old, rest), fixed=True)
    elif isinstance(plan, Stages):
        source = LossSource(plan, Earlier.of(old), row, _links_at_hand(old, row))
    else:
        assert isinstance(plan, GraphStages)
        source = RemainingSource(plan, old, row)
    after = _construct(old, dataset, rest, source, run)
    links = rest[edges_of(after.overlay)]
    if len(missing := links[~among(links, edges_of(old.overlay))]):
        raise InputError(
            f"Without row {row}, the network needs a link from row {missing[0, 0]} to row {missing[0, 1]} that it "
            "does not have. It was altered, or its builder has changed since. Build it again, or update it with "
            "survive=0 and then with survive=1 (--survive)."
        )
    return after


def _links_at_hand(old: Parts, row: int) -> Ints:
    """The links, by label, that the build had at hand when it worked out the loss of this row."""
    overlay = old.overlay
    if old.spares is None or old.nodes is None:
        raise InputError("The network has lost its tree or its record of spare links. Load it with its own router.")
    own = attrs.evolve(overlay, graph=None).graph.edges()
    return np.concatenate([own, old.spares.links[: old.spares.counts[overlay.labels[row]]]])


def _construct(
    old: Parts, dataset: Dataset, rows: Ints, source: GraphSource, run: Run, space: Space | None = None
) -> Parts:
    with watching_silent(source.plan.backends, len(old.overlay), bool((rows != np.arange(len(rows))).any())):
        new = construct(dataset, source, run, space)
    history = attrs.evolve(new.history, reading=dataset.reading or old.history.reading)
    return attrs.evolve(new, registry=old.registry, history=history)
