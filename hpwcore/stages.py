"""From what a caller names to backends that can work together: defaults, look-ups, and refusals."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from hpwcore.adapters import CallableMetric
from hpwcore.errors import BackendError, HpwError
from hpwcore.guarantee import Goal
from hpwcore.interfaces import HierarchicalTree, Metric, RepresentativeChooser, Router, Stage, WSPDBuilder
from hpwcore.registry import Registry
from hpwcore.spec import BackendRecord

INTERFACES: dict[str, type[Stage]] = {
    "metric": Metric,
    "tree": HierarchicalTree,
    "chooser": RepresentativeChooser,
    "builder": WSPDBuilder,
    "router": Router,
}
_MEANINGS = {
    "coordinates": "coordinates under a norm",
    "euclidean": "flat Euclidean coordinates",
    "cells": "a tree with cells",
    "levels": "a tree with levels",
    "pivots": "a tree with centres of its own",
    "stretch": "a stretch, not a separation",
    "separation": "a separation, not a stretch",
}


@attrs.frozen
class Stages:
    """One backend of each kind, and the record of each."""

    metric: Metric
    tree: HierarchicalTree
    chooser: RepresentativeChooser
    builder: WSPDBuilder
    router: Router
    records: Mapping[str, BackendRecord]


def resolve(kind: str, given: Any, registry: Registry) -> tuple[Any, BackendRecord]:
    """The backend for a spec, an object, a class or, as a metric, a function."""
    interface = INTERFACES[kind]
    if isinstance(given, str):
        backend, record = registry.create(kind, given)
    else:
        backend = given() if isinstance(given, type) and issubclass(given, interface) else given
        record = BackendRecord(getattr(backend, "__name__", type(backend).__name__), _options(backend))
    if kind == "metric" and callable(backend) and not isinstance(backend, Stage):
        backend = CallableMetric(backend)
    if not isinstance(backend, interface):
        raise BackendError(
            f"The {kind} {given!r} is not a hpwcore.{interface.__name__}. "
            f"Give an object of that class, or one of: {', '.join(registry.names(kind))}."
        )
    return backend, record


def suggested_metric(data: Any) -> str:
    """The metric for data that come without one."""
    sparse, networkx = sys.modules.get("scipy.sparse"), sys.modules.get("networkx")
    if (sparse and sparse.issparse(data)) or (networkx and isinstance(data, networkx.Graph)):
        return "graph"
    if isinstance(data, list | tuple) and data and all(isinstance(item, str) for item in data):
        return "levenshtein"
    return "euclidean"


def assemble(given: Mapping[str, Any], goal: Goal, registry: Registry) -> Stages:
    """Fill in the defaults for the kinds given as None, and refuse what cannot work."""
    stages: dict[str, Any] = {}
    records = {}

    def settle(kind: str, default: Callable[[], str]) -> None:
        stages[kind], records[kind] = resolve(kind, default() if given[kind] is None else given[kind], registry)

    def builder() -> str:
        if goal.separation is not None:
            return "classic"
        return "exact" if "measured" in stages["metric"].provides else "certified"

    def tree() -> str:
        paper = records["builder"].name == "classic"
        if "coordinates" in stages["metric"].provides:
            return "quadtree" if paper else "kd-ball"
        return "net-tree" if paper else "bisector"

    settle("metric", lambda: "euclidean")
    settle("builder", builder)
    settle("tree", tree)
    settle("chooser", lambda: "heavy-path")
    settle("router", lambda: "heavy-path")
    for kind in INTERFACES:
        _require_fit(kind, stages, records, goal, registry)
    return Stages(**stages, records={kind: records[kind] for kind in INTERFACES})


def _unmet(stage: Stage, stages: Mapping[str, Stage], goal: Goal) -> list[str]:
    asked = "stretch" if goal.separation is None else "separation"
    provided = {"triangle", asked}.union(*(other.provides for other in stages.values()))
    return sorted(set(stage.needs) - provided)


def _require_fit(
    kind: str, stages: dict[str, Stage], records: Mapping[str, BackendRecord], goal: Goal, registry: Registry
) -> None:
    if objection := stages[kind].objection(stages):
        raise BackendError(f"The {kind} {records[kind]} cannot run: {objection}")
    unmet = _unmet(stages[kind], stages, goal)
    if not unmet:
        return
    remedies = []
    for other in dict.fromkeys([kind, *INTERFACES]):
        fitting = [
            name
            for name, candidate in _candidates(other, registry).items()
            if not _unmet((swapped := {**stages, other: candidate})[kind], swapped, goal)
        ]
        if fitting:
            remedies.append(f"the {other} {' or '.join(fitting)}")
    others = ", ".join(f"{other} {records[other]}" for other in ("metric", "tree") if other != kind)
    raise BackendError(
        f"The {kind} {records[kind]} needs {' and '.join(_MEANINGS.get(need, need) for need in unmet)}, "
        f"which it does not get here ({others}). Use {'; or '.join(remedies) or 'a backend that provides it'}."
    )


def _candidates(kind: str, registry: Registry) -> dict[str, Stage]:
    """The backends of a kind that can be made without options."""
    found = {}
    for name in registry.names(kind):
        try:
            found[name] = resolve(kind, name, registry)[0]
        except HpwError:
            continue
    return found


def _options(backend: Any) -> dict[str, Any]:
    """The plain settings of a backend that was passed as an object."""
    fields = attrs.asdict(backend, recurse=False) if attrs.has(type(backend)) else getattr(backend, "__dict__", {})
    plain = str | int | float | None
    return {key: value for key, value in fields.items() if isinstance(value, plain) and not key.startswith("_")}
