"""Checks that backends can work together: every word that one needs must be provided by another, or by the data."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set

from hpwcore.construction.backends import INTERFACES, resolve
from hpwcore.construction.declarations import needs_of, provides_of
from hpwcore.construction.stages import Plan, Stages
from hpwcore.errors import BackendError
from hpwcore.interfaces import Router, Stage
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space, VectorSpace
from hpwcore.plugin.spec import BackendRecord
from hpwcore.registry import Registry

_PAIRS = "the tables of a pair decomposition, in which each entry is an edge"
_MEANINGS = {
    "coordinates": "coordinates under a norm",
    "euclidean": "flat Euclidean coordinates",
    "plane": "flat Euclidean coordinates in two dimensions",
    "cells": "a tree with cells",
    "levels": "a tree with levels",
    "pivots": "a tree with centres of its own",
    "stretch": "a stretch, not a separation",
    "separation": "a separation, not a stretch",
    "tables": "the tables of a pair decomposition",
    "pairs": _PAIRS,
    "build-path": _PAIRS,
}
_OF_A_NETWORK = frozenset({"coordinates", "euclidean", "plane", "tables", "pairs", "build-path"})
"""The words that can be checked on a finished network. The others describe how it was built."""
Remedy = Callable[[str, list[str]], str]
"""What to do about a kind of stage and the words that it lacks."""


class Absent(Stage):
    """Stands in a plan for a saved network's backend whose plugin is missing."""


def require_plan_fits(plan: Plan, space: Space | None = None, registry: Registry | None = None) -> None:
    """Refuse a plan that cannot work. This is asked before the data are read, and again once their `space` is known.

    With a `registry`, the refusal names the registered backends that would do.
    """
    stages, asked = plan.backends, "separation" if plan.goal.separation else "stretch"
    provided, judged = stages_provide(stages, asked, space), None
    if any(isinstance(stage, Absent) for stage in stages.values()):
        # The others have run already, and what the absent one provided shows in the network: see `require_router_fits`.
        provided, judged = provided | _OF_A_NETWORK, ["router"]
    remedy = _swap_remedy(stages, asked, registry) if registry and isinstance(plan, Stages) else _general_remedy(space)
    _require_fit(stages, provided, plan.records, remedy, objections=space is None, judged=judged)


def require_router_fits(router: Router, records: Mapping[str, BackendRecord], overlay: Overlay) -> None:
    """Refuse a router that needs what a finished network does not have, such as tables or coordinates."""
    provided = overlay_provides(overlay) | (needs_of(router) - _OF_A_NETWORK)
    remedy = 'Leave the router out, or load it with another: hpw.load(path, router="shortest-path").'
    _require_fit({"router": router}, provided, records, lambda kind, unmet: remedy, objections=False)


def space_provides(space: Space | None) -> set[str]:
    """What the items themselves offer."""
    if not isinstance(space, VectorSpace):
        return set()
    flat = space.p == 2 and not space.radius
    offered = {"coordinates": True, "euclidean": flat, "plane": flat and space.coordinates.shape[1] == 2}
    return {word for word, holds in offered.items() if holds}


def overlay_provides(overlay: Overlay) -> set[str]:
    """What a finished network offers a router."""
    return space_provides(overlay.space) | (_table_words(overlay.has_via) if overlay.has_tables else set())


def stages_provide(stages: Mapping[str, Stage], asked: str, space: Space | None = None) -> set[str]:
    """What the stages offer each other. Before there is a `space`, flat coordinates may yet be a plane."""
    words = {"triangle", asked}.union(*map(provides_of, stages.values()))
    if "builder" in stages or "planner" in stages:
        words |= _table_words("via" in words or "planner" in stages)
    if "euclidean" in words and (space is None or "plane" in space_provides(space)):
        words.add("plane")
    return words


def _table_words(via: bool) -> set[str]:
    return {"tables"} if via else {"tables", "pairs", "build-path"}


def _require_fit(
    stages: Mapping[str, Stage],
    provided: Set[str],
    records: Mapping[str, BackendRecord],
    remedy: Remedy,
    *,
    objections: bool = True,
    judged: Iterable[str] | None = None,
) -> None:
    """Refuse the first stage, of all or of the `judged` kinds, that lacks a word or objects to the others."""
    for kind in judged or stages:
        stage = stages[kind]
        if unmet := sorted(needs_of(stage) - provided):
            setting = (other for other in ("metric", "tree", "builder", "baseline", "planner") if other != kind)
            others = ", ".join(f"{other} {records[other]}" for other in setting if other in records)
            wanted = " and ".join(dict.fromkeys(_MEANINGS.get(need, need) for need in unmet))
            raise BackendError(
                f"The {kind} {records.get(kind) or type(stage).__name__} needs {wanted}, "
                f"which it does not get here{f' ({others})' if others else ''}. {remedy(kind, unmet)}"
            )
        if objections and (objection := stage.objection(dict(stages))):
            raise BackendError(f"The {kind} {records[kind]} cannot run: {objection}")


def _swap_remedy(stages: dict[str, Stage], asked: str, registry: Registry) -> Remedy:
    """Offers the other goal, and the registered backends that would do."""

    def remedy(kind: str, unmet: list[str]) -> str:
        other_goal = "separation" if asked == "stretch" else "stretch"
        remedies = [f"a {other_goal}"] if unmet == [other_goal] else []
        remedies += _swaps(kind, stages, asked, registry)
        return f"Use {'; or '.join(remedies) or 'a backend that provides it'}."

    return remedy


def _general_remedy(space: Space | None) -> Remedy:
    """Offers the backends that work on any graph."""

    def remedy(kind: str, unmet: list[str]) -> str:
        general = "the router balls, shortest-path or greedy" if kind == "router" else f"the {kind} path-greedy"
        if "plane" in unmet and space is not None and space.coordinates is not None:
            columns = space.coordinates.shape[1]
            return f"Give points in two dimensions, not {columns} (--columns X,Y), or use {general}."
        if {"coordinates", "euclidean", "plane"}.intersection(unmet):
            return f"Use a metric that provides it (project latitude and longitude to a plane first), or {general}."
        return f"Leave the {kind} out, or use {general}."

    return remedy


def _misfits(stages: dict[str, Stage], asked: str) -> set[str]:
    provided = stages_provide(stages, asked)
    return {kind for kind, stage in stages.items() if needs_of(stage) - provided or stage.objection(stages)}


def _swaps(kind: str, stages: dict[str, Stage], asked: str, registry: Registry) -> Iterator[str]:
    """The single replacements that would satisfy this stage, and upset no other."""
    misfits = _misfits(stages, asked)
    for other in dict.fromkeys([kind, *INTERFACES]):
        fitting = [
            name
            for name, candidate in _candidates(other, registry)
            if _fits({**stages, other: candidate}, asked, misfits - {kind, other})
        ]
        if fitting:
            yield f"the {other} {' or '.join(fitting)}"


def _fits(stages: dict[str, Stage], asked: str, excused: set[str]) -> bool:
    try:
        return _misfits(stages, asked) <= excused
    except Exception:
        # The caller did not ask for this candidate, so its bugs must not replace the refusal.
        return False


def _candidates(kind: str, registry: Registry) -> Iterator[tuple[str, Stage]]:
    """The backends of a kind that can be made without options, each under a name that is unique."""
    offers = sorted(registry.offers(kind), key=lambda offer: offer.backend.name)
    names = [offer.backend.name for offer in offers]
    for name, offer in zip(names, offers, strict=True):
        try:
            candidate = resolve(kind, offer.qualified_name, registry)[0]
        except Exception:
            continue
        yield name if names.count(name) == 1 else offer.qualified_name, candidate
