"""From what a caller names, or a file records, to one backend and the record of it."""

from collections.abc import Callable, Mapping, Set
from typing import Any, NamedTuple

import attrs
import numpy as np

from hpwcore.construction.metric_input import MetricSpec, declared_input
from hpwcore.errors import BackendError, PluginError
from hpwcore.interfaces import Baseline, HierarchicalTree, Metric, RepresentativeChooser, Router, Stage, WSPDBuilder
from hpwcore.planning import Planner
from hpwcore.plugin.adapters import CallableMetric
from hpwcore.plugin.discovery import describe
from hpwcore.plugin.spec import BackendRecord
from hpwcore.registry import Registry

INTERFACES: dict[str, type[Stage]] = {
    "metric": Metric,
    "tree": HierarchicalTree,
    "chooser": RepresentativeChooser,
    "builder": WSPDBuilder,
    "router": Router,
}
"""The kinds of backend that build a network on a tree, in the order in which they run."""
_EVERY_INTERFACE: dict[str, type[Stage]] = {**INTERFACES, "baseline": Baseline, "planner": Planner}


class Chosen(NamedTuple):
    """A backend, with the record of its name, options and provider."""

    backend: Any
    record: BackendRecord


def resolve(kind: str, given: Any, registry: Registry) -> Chosen:
    """The backend for a spec, an object, a class or, as a metric, a function."""
    if isinstance(given, Chosen):
        return given
    interface = _EVERY_INTERFACE[kind]
    if isinstance(given, str):
        backend, record = registry.create(kind, given)
    else:
        backend = instantiate(given) if isinstance(given, type) and issubclass(given, Stage) else given
        options = plain_options(backend)
        if kind == "baseline":
            # An option that is None is still open, and `for_stretch` will settle it.
            options = {key: value for key, value in options.items() if value is not None}
        record = BackendRecord(getattr(backend, "__name__", type(backend).__name__), options)
    if kind == "metric" and callable(backend) and not isinstance(backend, Stage):
        backend = CallableMetric(backend)
    if not isinstance(backend, interface):
        module = "hpwcore.baselines" if interface is Baseline else "hpwcore"
        raise BackendError(
            f"The {kind} {given!r} is not a {module}.{interface.__name__}. "
            f"Give an object of that class, or one of: {', '.join(registry.names(kind))}."
        )
    _require_declarations(kind, backend, record)
    return Chosen(backend, record)


def recorded_backend(kind: str, records: Mapping[str, BackendRecord], registry: Registry) -> Any:
    """The backend that a saved record names; None if it was an object, or if its own provider cannot make it.

    A file can thus name registered backends, and no other code.
    """
    record = records.get(kind)
    # A function called `euclidean`, or another plugin's backend of that name, need not be the same thing.
    if record is None or record.provider is None:
        return None
    try:
        return resolve(kind, f"{record.provider}/{record}", registry).backend
    except Exception:  # The options come from the file, and a plugin may fail on them in any way.
        return None


def _require_declarations(kind: str, backend: Stage, record: BackendRecord) -> None:
    fault = f"The {kind} {record} is at fault."
    for declared in backend.needs, backend.provides:
        if not isinstance(declared, Set | list | tuple) or not all(isinstance(word, str) for word in declared):
            raise PluginError(
                f"{fault} It declares {declared!r}. "
                'Give `needs` and `provides` as sets of words, such as frozenset({"coordinates"}).'
            )
    if isinstance(backend, Baseline) and not isinstance(backend.router, str):
        raise PluginError(f'{fault} Give `router` as a spec, such as "greedy".')


def stated_metric(metric: Metric, record: BackendRecord) -> str | Callable[..., Any]:
    """A metric as reading takes it: the caller's own function, or else a spec."""
    return metric.function if isinstance(metric, CallableMetric) else metric_spec(metric, record)


def metric_spec(metric: Metric, record: BackendRecord) -> MetricSpec:
    """The metric's spec, which also says what kind of data it takes."""
    return MetricSpec.of(str(record), declared_input(metric, record), metric)


def instantiate(backend: type[Stage]) -> Stage:
    try:
        return backend()
    except TypeError as error:
        raise BackendError(f"Cannot make a {backend.__name__} ({describe(error)}). Pass an object of it.") from error


def plain_options(backend: Any) -> dict[str, Any]:
    """The plain settings of a backend that was passed as an object."""
    fields = attrs.asdict(backend, recurse=False) if attrs.has(type(backend)) else getattr(backend, "__dict__", {})
    values = {key: value.item() if isinstance(value, np.generic) else value for key, value in fields.items()}
    plain = str | int | float | None
    return {key: value for key, value in values.items() if isinstance(value, plain) and not key.startswith("_")}
