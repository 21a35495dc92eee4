"""Which parts of a goal a backend cannot serve. A build refuses such a backend, and `load` gives up the promise."""

from collections.abc import Mapping

from hpwcore.construction.declarations import provides_of
from hpwcore.construction.fit import Absent
from hpwcore.construction.parts import Parts
from hpwcore.construction.stages import Plan, Stages
from hpwcore.errors import BackendError
from hpwcore.interfaces import Router
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import Goal


def require_builder_serves(plan: Plan) -> None:
    """Refuse a builder that is asked to survive a loss and cannot."""
    if not (plan.goal.survive and isinstance(plan, Stages)) or isinstance(plan.builder, Absent):
        return
    if "survive" not in provides_of(plan.builder):
        raise BackendError(
            f"The builder {plan.records['builder']} cannot keep to existing links, so it cannot survive a loss. "
            'Use wspd="relay" (--wspd relay), or links="greedy".'
        )


def require_router_serves(plan: Plan, network: Parts | None = None) -> None:
    """Refuse a router that cannot serve the goal: by its declarations or, given the finished network, by its work."""
    if plan.goal.links == "planned":
        _require_planned_routes(plan)
    if unserved := unserved_options(plan.goal, plan.router, plan.records, network):
        raise BackendError(next(iter(unserved.values())))


def _require_planned_routes(plan: Plan) -> None:
    """The rules on links hold under any router, but those on routes hold only of the planner's own next hops."""
    goal, follows = plan.goal, plan.router.follows
    at_stake = {
        "no_transit": goal.rules.no_transit and follows != "tables",
        "max_hops": goal.max_hops and follows != "tables",
        # After a loss, the planner starts from its earlier next hops, which a router must not have replaced.
        "survive": goal.survive and (follows is None or plan.router.own_stretch is not None),
    }
    if broken := [option for option, is_broken in at_stake.items() if is_broken]:
        raise BackendError(
            f"The router {plan.records['router']} does not follow the planner's tables, so it cannot keep "
            f"{' or '.join(broken)}. Leave out the router (--router)."
        )


def unserved_options(
    goal: Goal, router: Router, records: Mapping[str, BackendRecord], network: Parts | None
) -> dict[str, str]:
    """For each option of the goal that the router cannot serve, the reason and the remedy."""
    subject, unserved = f"The router {records.get('router')}", {}
    has_lost_spares = network is not None and network.spares is None and len(network.overlay) > 1
    if goal.survive and "builder" in records and (router.own_stretch is not None or has_lost_spares):
        unserved["survive"] = (
            f"{subject} replaces the tables that spare links are made for. "
            'Leave it out, or use links="greedy" (--links greedy).'
        )
    if goal.max_hops is not None and network is not None:
        hops = network.guarantee.hops
        if hops is None or hops > goal.max_hops:
            unserved["max_hops"] = (
                f"{subject} is not proven to arrive within {goal.max_hops} hops. "
                "Leave out the router, or max_hops (--max-hops)."
            )
    return unserved
