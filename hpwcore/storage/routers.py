"""Gives a saved network a router, and no more of a guarantee or a goal than that router can serve."""

import warnings
from collections.abc import Mapping
from typing import Any

import attrs

from hpwcore.construction import defaults
from hpwcore.construction.backends import recorded_backend, resolve
from hpwcore.construction.declarations import needs_of
from hpwcore.construction.fit import require_router_fits
from hpwcore.construction.parts import Parts, Prepared, prepare, with_scheme
from hpwcore.construction.plan import make_plan, makes_tables, recorded_backends
from hpwcore.construction.promises import unserved_options
from hpwcore.errors import BudgetError, RouterWarning
from hpwcore.interfaces import Router
from hpwcore.model.overlay import Overlay
from hpwcore.plugin.discovery import describe
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import SURVIVAL, TOLERANCE, Goal, Guarantee
from hpwcore.registry import Registry
from hpwcore.storage.container import Arrays
from hpwcore.storage.fields import Damage
from hpwcore.storage.summary import Summary

# Warnings point at the line that called `load`.
_CALLER = 5
_NOT_ASKED: dict[str, Any] = {"max_hops": None, "survive": 0}


def with_router(fields: Mapping[str, Any], summary: Summary, arrays: Arrays, given: Any, registry: Registry) -> Parts:
    """The network with these fields and the given router, else the recorded one, else a stand-in.

    Args:
        arrays: Those that the recorded router's scheme saved.
    """
    overlay = fields["overlay"]
    routing: dict[str, Any] = {"guarantee": summary.guarantee, "backends": summary.backends, "proven": summary.proven}
    if given is not None or not (prepared := _recorded(summary, overlay, arrays, registry)):
        router, record = resolve("router", _stand_in(summary, overlay) if given is None else given, registry)
        prepared, routing = _replaced(router, record, summary, overlay, arrays, registry)
    return _without_unserved(
        Parts(**{**fields, "router": prepared.router, **routing, **with_scheme(overlay, prepared)})
    )


def _replaced(
    router: Router, record: BackendRecord, summary: Summary, overlay: Overlay, arrays: Arrays, registry: Registry
) -> tuple[Prepared, dict[str, Any]]:
    """Another router, prepared, and the network's fields that it changes."""
    saved, records, goal = summary.backends.get("router"), {**summary.backends, "router": record}, summary.goal
    require_router_fits(router, records, overlay)
    if "tables" in needs_of(router) and not makes_tables(records):
        # It follows the tables that the recorded router made. That one stays on record, as an update needs it.
        records = dict(summary.backends)
    else:
        goal = _planned_goal(router, records, summary, registry)
    proven = _proven_for(router, summary)
    is_saved = saved is not None and (record.name, record.options) == (saved.name, saved.options)
    if is_saved and arrays:
        prepared = _restored(router, overlay, proven, arrays)
    else:
        prepared = prepare(overlay, router, proven, overlay.run())
    is_same = is_saved and saved is not None and record.provider is not None and record.provider == saved.provider
    guarantee = summary.guarantee if is_same else prepared.scheme.guarantee
    return prepared, {"guarantee": guarantee, "backends": records, "proven": proven, "goal": goal}


def _planned_goal(
    router: Router, records: Mapping[str, BackendRecord], summary: Summary, registry: Registry
) -> Goal | None:
    """The goal of the build that would make this network with this router. Refuses a router that no build takes."""
    # A file of the first release has no goal. All that matters here is whether it was a stretch or a separation.
    separation = summary.guarantee.separation
    goal = summary.goal or Goal(None if separation else defaults.STRETCH, separation)
    if router.own_stretch is not None and goal.stretch is not None and (goal.links != "any" or makes_tables(records)):
        # The graph stays as it is, so the router's own factor comes on top of the graph's.
        whole = router.own_stretch * (summary.proven.spanning or goal.stretch)
        goal = attrs.evolve(goal, stretch=whole) if whole > goal.stretch * (1 + TOLERANCE) else goal
    given = recorded_backends(records, goal, {"router": router}, registry)
    plan = make_plan(given, _giving_up(goal, unserved_options(goal, router, records, None)), registry)
    return summary.goal and attrs.evolve(goal, build_path=plan.goal.build_path)


def _without_unserved(network: Parts) -> Parts:
    """The network, less the promises that its router cannot keep."""
    goal, proven = network.goal, network.proven
    if goal is None or not (unserved := unserved_options(goal, network.router, network.backends, network)):
        return network
    asked = " and ".join(f"{option}={getattr(goal, option)}" for option in unserved)
    warnings.warn(
        f"Under the router {network.backends.get('router')}, this network and its updates no longer keep {asked}. "
        "To keep that, use the router with which it was built.",
        RouterWarning,
        stacklevel=_CALLER,
    )
    network = attrs.evolve(network, goal=_giving_up(goal, unserved))
    if "survive" not in unserved:
        return network
    return attrs.evolve(
        network, spares=None, guarantee=_not_surviving(network.guarantee), proven=proven and _not_surviving(proven)
    )


def _giving_up(goal: Goal, options: Mapping[str, str]) -> Goal:
    return attrs.evolve(goal, **{option: _NOT_ASKED[option] for option in options})


def _not_surviving(guarantee: Guarantee) -> Guarantee:
    return attrs.evolve(guarantee, basis=guarantee.basis.replace(f" {SURVIVAL}", ""))


def _recorded(summary: Summary, overlay: Overlay, arrays: Arrays, registry: Registry) -> Prepared | None:
    """The recorded router or, failing that, the built-in one that takes the same paths."""
    routers = [recorded_backend("router", summary.backends, registry)]
    if summary.follows is not None:
        routers.append(resolve("router", defaults.ROUTER_FOLLOWING[summary.follows], registry).backend)
    for router in filter(None, routers):
        require_router_fits(router, summary.backends, overlay)
        prepared = _restored(router, overlay, summary.proven, arrays)
        if summary.follows in (None, prepared.scheme.known_paths):
            return prepared
    return None


def _restored(router: Router, overlay: Overlay, proven: Guarantee, arrays: Arrays) -> Prepared:
    try:
        return Prepared.of(overlay, router, router.restore(overlay, proven, arrays))
    except (BudgetError, MemoryError):
        raise
    except Exception as error:
        raise Damage(f"its router cannot restore its tables ({describe(error)})") from error


def _stand_in(summary: Summary, overlay: Overlay) -> str:
    name = defaults.ROUTER_FOLLOWING["tables" if overlay.has_tables else "shortest-path"]
    warnings.warn(
        f"The network's router {summary.backends.get('router')} is not a registered backend, so {name} routes "
        "in its place. Install or register its plugin, or pass it again: hpw.load(path, router=your_router).",
        RouterWarning,
        stacklevel=_CALLER,
    )
    return name


def _proven_for(router: Router, summary: Summary) -> Guarantee:
    """A stretch holds for the tables' routes or for BuildPath's, whichever the pairs were made for."""
    made_for_build_path = summary.goal.build_path if summary.goal else summary.follows == "build-path"
    if summary.proven.stretch is None or made_for_build_path == ("build-path" in needs_of(router)):
        return summary.proven
    return attrs.evolve(summary.proven, stretch=None).noting(
        "The network was saved with a router that takes other paths."
    )
