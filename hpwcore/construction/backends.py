"""From what a caller names to one backend, and the record of it."""

from collections.abc import Callable, Set
from typing import Any

import attrs
import numpy as np

from hpwcore.construction.metric_input import MetricSpec, declared_input
from hpwcore.errors import BackendError, PluginError
from hpwcore.interfaces import HierarchicalTree, Metric, RepresentativeChooser, Router, Stage, WSPDBuilder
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


def resolve(kind: str, given: Any, registry: Registry) -> tuple[Any, BackendRecord]:
    """The backend for a spec, an object, a class or, as a metric, a function."""
    interface = INTERFACES[kind]
    if isinstance(given, str):
        backend, record = registry.create(kind, given)
    else:
        backend = instantiate(given) if isinstance(given, type) and issubclass(given, Stage) else given
        record = BackendRecord(getattr(backend, "__name__", type(backend).__name__), plain_options(backend))
    if kind == "metric" and callable(backend) and not isinstance(backend, Stage):
        backend = CallableMetric(backend)
    if not isinstance(backend, interface):
        raise BackendError(
            f"The {kind} {given!r} is not a hpwcore.{interface.__name__}. "
            f"Give an object of that class, or one of: {', '.join(registry.names(kind))}."
        )
    for declared in backend.needs, backend.provides:
        if not isinstance(declared, Set | list | tuple) or not all(isinstance(word, str) for word in declared):
            raise PluginError(
                f"The {kind} {record} declares {declared!r}. "
                'Give `needs` and `provides` as sets of words, such as frozenset({"coordinates"}).'
            )
    return backend, record


def stated_metric(metric: Metric, record: BackendRecord) -> str | Callable[..., Any]:
    """A metric as reading takes it: the caller's own function, or else a spec."""
    return metric.function if isinstance(metric, CallableMetric) else metric_spec(metric, record)


def metric_spec(metric: Metric, record: BackendRecord) -> MetricSpec:
    """The metric's spec, which also says what kind of data it takes."""
    return MetricSpec.of(str(record), declared_input(metric, record))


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
