"""The plan of a network: its backends by kind, a record of each, and its goal. `plan.make_plan` makes one."""

from collections.abc import Mapping

import attrs

from hpwcore.construction.backends import Chosen
from hpwcore.interfaces import Baseline, HierarchicalTree, Metric, RepresentativeChooser, Router, Stage, WSPDBuilder
from hpwcore.planning import Planner
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import Goal


@attrs.frozen(kw_only=True)
class Plan:
    """What every plan has. Each subclass adds the backends for one way of finding the edges.

    Attributes:
        records: For each kind of backend in the plan, its name, options and provider, in the order in which they run.
    """

    metric: Metric
    router: Router
    records: Mapping[str, BackendRecord]
    goal: Goal

    @property
    def backends(self) -> dict[str, Stage]:
        """The backends by kind."""
        return {kind: getattr(self, kind) for kind in self.records}


@attrs.frozen(kw_only=True)
class Stages(Plan):
    """The plan of a network that a builder makes from a tree of clusters.

    Attributes:
        rival: A second builder, where only trying both shows which makes fewer edges.
    """

    tree: HierarchicalTree
    chooser: RepresentativeChooser
    builder: WSPDBuilder
    rival: Chosen | None = None


@attrs.frozen(kw_only=True)
class GraphStages(Plan):
    """The plan of a network that starts as a bare graph, without a tree or tables.

    Attributes:
        baseline: What finds the edges; None takes the input's own links.
        has_own_router: Whether `router` is the one that the baseline's guarantee describes.
    """

    baseline: Baseline | None = None
    has_own_router: bool = False


@attrs.frozen(kw_only=True)
class PlannedStages(Plan):
    """The plan of a network whose links and next hops a planner chooses."""

    planner: Planner


def graph_share(goal: Goal, router: Router) -> float | None:
    """The part of the goal's stretch that a router leaves for the graph; None if it leaves none.

    A route may exceed the graph's shortest path by the router's `own_stretch`, so the two factors multiply.
    """
    left = (goal.stretch or 0) / (router.own_stretch or 1)
    return left if left > 1 else None
