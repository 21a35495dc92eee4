"""A network from a planner, under its owner's rules. `hpwcore.planning` does the work."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from hpwcore._util.execution import Run
from hpwcore.construction.clock import Clock
from hpwcore.construction.promises import require_router_serves
from hpwcore.construction.sources import Built
from hpwcore.construction.stages import PlannedStages, graph_share
from hpwcore.model.spaces import Space
from hpwcore.planning import Earlier, plan_overlay
from hpwcore.records.rules import Rules


@attrs.frozen(eq=False)
class PlannedSource:
    """Links and next hops as a planner chooses them, with any spare links that `survive` takes.

    Attributes:
        rules: The caller's options `max_degree`, `no_transit`, `required` and `forbidden`, each of which replaces
            that rule of the goal. They name vertices, so they can be read only once the items are known.
        earlier: For an update or a loss, the network to start from.
    """

    plan: PlannedStages
    names: Sequence[str] | None
    rules: Mapping[str, Any] = attrs.Factory(dict)
    earlier: Earlier | None = None

    def connect(self, space: Space, run: Run) -> Built:
        kept = self.plan.goal.rules.as_json()
        kept["max_degree"] = {None: kept["max_degree"], **dict(kept.pop("caps"))}
        goal = attrs.evolve(self.plan.goal, rules=Rules.of(len(space), self.names, **{**kept, **self.rules}))
        require_router_serves(attrs.evolve(self.plan, goal=goal))
        share = attrs.evolve(goal, stretch=graph_share(goal, self.plan.router) or goal.stretch)
        clock = Clock(self.plan.records, run)
        with clock.stage("planner", "Planning"):
            overlay, guarantee = plan_overlay(self.plan.planner, space, share, self.names, run, self.earlier)
        return Built(overlay, guarantee, clock.records, clock.seconds)
