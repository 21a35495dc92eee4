"""Later data for a network: read as its own were, bound to its metric, and matched with its rows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.construction.backends import resolve
from hpwcore.construction.clock import Clock
from hpwcore.construction.driver import bind
from hpwcore.construction.metric_input import declared_input
from hpwcore.construction.parts import Parts
from hpwcore.construction.plan import metric_of
from hpwcore.errors import InputError
from hpwcore.model.spaces import Space
from hpwcore.reading.base.metrics import shape_for
from hpwcore.reading.datasets.nodes import is_networkx
from hpwcore.reading.unit_disk import unit_disk
from hpwcore.records.dataset import Dataset
from hpwcore.records.history import Reading
from hpwcore.registry import default_registry
from hpwcore.storage.binding import items_of
from hpwcore.updates.backend_rows import follows_rows, moved_backend
from hpwcore.updates.change import match_rows
from hpwcore.updates.rereading import Rereader


class Later(NamedTuple):
    """Today's items.

    Attributes:
        rows: For each of their rows, the network's row; -1 for a newcomer.
        seconds: The time that the metric took to bind them.
    """

    dataset: Dataset
    space: Space
    rows: Ints
    seconds: float


def read_later(old: Parts, data: Any, run: Run, rows: Any = None) -> Later:
    """Read, bind and match later data. `data` and `rows` are as for `Network.update`.

    Raises:
        InputError: If the data are of another kind or dimension than the network's, or for another metric.
    """
    dataset, (metric, record) = later_dataset(old, data), metric_of(old)

    def matched(n: int) -> Ints:
        return match_rows(old.names, len(old.overlay), dataset.names, n, rows)

    if follows_rows(metric):
        # Such a metric cannot bind the items until it has moved, so they must be counted without its help.
        n = dataset.data.shape[0] if hasattr(dataset.data, "shape") else len(dataset.data)
        metric = moved_backend(metric, "metric", record, matched(n))
    space = bind(dataset, metric, clock := Clock(old.backends, run))
    items, kinds = items_of(old), declared_input(metric, record)
    # The rows of a square array may well be distances, unless the metric says that they are points.
    if "points" in kinds or (not kinds and getattr(items, "shape", None) != (len(old.overlay),) * 2):
        _require_dimension(items, space.data)
    return Later(dataset, space, matched(len(space)), clock.seconds["metric"])


def later_dataset(old: Parts, data: Any, options: Mapping[str, Any] | None = None) -> Dataset:
    """Just the reading. The `options` of `read` replace the remembered ones, and an empty string clears one."""
    first, registry, disk = old.history.reading or Reading(), old.registry or default_registry(), old.positions
    is_graph = hasattr(data, "tocoo") or is_networkx(data) or shape_for(getattr(data, "metric", None)) == "edges"
    if not (disk and disk.metric) or (disk.radius is not None and is_graph):
        return Rereader(first, metric_of(old), registry).dataset(data, options or {})
    # The network is a graph whose edges were measured between its positions, by this metric.
    points = Rereader(first, resolve("metric", disk.metric, registry), registry).dataset(data, options or {})
    if disk.radius is None:
        return points
    assert points.reading is not None
    graph = unit_disk(
        points, disk.radius, metric=disk.metric, largest_part=points.reading.largest_part, registry=registry
    )
    assert graph.positions is not None
    _require_dimension(disk.points, graph.positions.points)
    return graph.read_with(suggested=first.suggested)


def _require_dimension(before: Any, now: Any) -> None:
    if all(isinstance(each, np.ndarray) and each.ndim == 2 for each in (before, now)) and (
        before.shape[1] != now.shape[1]
    ):
        raise InputError(
            f"The network's items have {before.shape[1]:,} coordinates each, and these have {now.shape[1]:,}. "
            "Choose the same columns (--columns), or build a new network."
        )
