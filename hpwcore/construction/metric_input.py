"""The kind of data that a metric measures, as the metric itself declares it in `Metric.takes`."""

from collections.abc import Set
from typing import Self

from hpwcore.construction.defaults import TAKES_BY_NAME
from hpwcore.errors import BackendError, PluginError
from hpwcore.interfaces import Metric
from hpwcore.plugin.spec import BackendRecord
from hpwcore.registry import Registry, default_registry

_KINDS = ("points", "degrees", "matrix", "edges", "words")


class MetricSpec(str):
    """A metric's spec that knows what the metric takes, so that reading need not look it up again."""

    takes: frozenset[str] = frozenset()
    _metric: Metric | None = None

    @classmethod
    def of(cls, spec: str, takes: frozenset[str], metric: Metric | None = None) -> Self:
        """The spec of a metric that takes these kinds of data."""
        known = cls(spec)
        known.takes, known._metric = takes, metric
        return known

    def metric(self) -> Metric:
        """The metric itself."""
        return self._metric or default_registry().create("metric", self)[0]

    def __getstate__(self) -> dict[str, object]:
        return {"takes": self.takes}  # a metric need not pickle


def declared_input(metric: Metric | None, record: BackendRecord) -> frozenset[str]:
    """The kinds of data that a metric takes; none if that is not known."""
    takes = getattr(metric, "takes", None)
    if takes is None:
        return frozenset(TAKES_BY_NAME.get(record.name.lower(), "").split())
    kinds = takes if isinstance(takes, Set | list | tuple) else [takes]
    if not all(kind in _KINDS for kind in kinds):
        raise PluginError(f"The metric {record} declares takes = {takes!r}. Choose from: {', '.join(_KINDS)}.")
    return frozenset(kinds)


def looked_up(spec: str, registry: Registry | None = None) -> MetricSpec:
    """The spec together with what its metric takes. A fault in the spec is left for the build to report."""
    if isinstance(spec, MetricSpec):
        return spec
    try:
        metric, record = (registry or default_registry()).create("metric", spec)
    except BackendError:
        metric, record = None, BackendRecord(spec.partition(":")[0].rpartition("/")[2].strip())
    return MetricSpec.of(spec, declared_input(metric, record), metric)
