"""`update` and `without`: a network's own backends and goal, run again on other items."""

from typing import Any

import attrs
import numpy as np

from hpwcore._util.execution import Run
from hpwcore.construction.backends import stated_metric
from hpwcore.construction.driver import construct
from hpwcore.construction.parts import Parts
from hpwcore.construction.plan import goal_of, plan_of
from hpwcore.construction.sources import Built, GraphSource
from hpwcore.construction.stages import GraphStages, Plan, Stages
from hpwcore.errors import InputError
from hpwcore.model.spaces import Space
from hpwcore.reading import as_dataset
from hpwcore.reading.unit_disk import unit_disk
from hpwcore.records.dataset import Dataset
from hpwcore.records.guarantee import Goal
from hpwcore.storage.binding import DeferredSpace
from hpwcore.updates.change import among, edges_of, match_rows
from hpwcore.updates.remaining import items_at, other_rows, require_no_cut
from hpwcore.updates.revision import Earlier
from hpwcore.updates.sources import source_of
from hpwcore.updates.survival import LossSource, RemainingSource


def update(old: Parts, data: Any, rows: Any, run: Run) -> Parts:
    """See `Network.update`."""
    stages = plan_of(old)
    disk = old.positions if old.positions is not None and old.positions.radius is not None else None
    dataset = as_dataset(data, None if disk else stated_metric(stages.metric, stages.records["metric"]))
    if disk and disk.radius is not None and dataset.metric != "graph":
        dataset = unit_disk(dataset, radius=disk.radius, metric=disk.metric, registry=old.registry)
    return _construct(old, dataset, _Matching(stages, goal_of(old), old, dataset, rows), run)


def without(old: Parts, row: int, run: Run, stages: Plan | None = None) -> Parts:
    """See `Network.without`. A caller that asks for many losses passes the network's `stages`."""
    space, rest = old.overlay.require_space("Taking a vertex out"), other_rows(len(old.overlay), row)
    stages, goal = stages or plan_of(old), goal_of(old)
    if not len(rest):
        raise InputError("The network has no other vertex.")
    space = space.bound if isinstance(space, DeferredSpace) else space
    require_no_cut(space, old.names, row)
    names = None if old.names is None else [old.names[other] for other in rest.tolist()]
    positions = old.positions and old.positions._replace(points=old.positions.points[rest])
    dataset = Dataset(items_at(space, stages.metric, rest), names, positions=positions)
    plain = attrs.evolve(goal, survive=0)
    if not goal.survive:
        return _construct(old, dataset, source_of(stages, plain, names, (old, rest)), run)
    assert isinstance(stages, Stages | GraphStages)
    source = (
        _loss_source(old, row, stages, plain)
        if isinstance(stages, Stages)
        else RemainingSource(stages, plain, old, row)
    )
    after = _construct(old, dataset, source, run)
    links = rest[edges_of(after.overlay)]
    if len(missing := links[~among(links, edges_of(old.overlay))]):
        raise InputError(
            f"Without row {row}, the network needs a link from row {missing[0, 0]} to row {missing[0, 1]} that it "
            "does not have. It was altered, or built by a builder that has changed since: update it."
        )
    return after


def _loss_source(old: Parts, row: int, stages: Stages, goal: Goal) -> LossSource:
    overlay = old.overlay
    if old.spares is None or old.nodes is None:
        raise InputError("The network has lost its tree or its record of spare links. Load it with its own router.")
    own = attrs.evolve(overlay, graph=None).graph.edges()
    at_hand = np.concatenate([own, old.spares.links[: old.spares.counts[overlay.labels[row]]]])
    return LossSource(stages, goal, Earlier(overlay, old.nodes), row, at_hand)


def _construct(old: Parts, dataset: Dataset, source: GraphSource, run: Run) -> Parts:
    return attrs.evolve(
        construct(dataset, source.stages.metric, source, source.stages.router, run), registry=old.registry
    )


@attrs.frozen(eq=False)
class _Matching:
    """An update's source. Rows can be matched only once the metric has said how many there are."""

    stages: Plan
    goal: Goal
    old: Parts
    dataset: Dataset
    rows: Any

    def connect(self, space: Space, run: Run) -> Built:
        names = self.dataset.names
        rows = match_rows(self.old.names, len(self.old.overlay), names, len(space), self.rows)
        return source_of(self.stages, self.goal, names, (self.old, rows)).connect(space, run)
