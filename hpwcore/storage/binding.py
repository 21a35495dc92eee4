"""Giving a saved network its metric back: by the recorded name when it is first needed, or from the caller."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.construction.backends import recorded_backend, resolve
from hpwcore.construction.fit import require_router_fits
from hpwcore.construction.parts import Parts
from hpwcore.errors import BudgetError, FormatError, InputError, PluginError
from hpwcore.interfaces import Metric
from hpwcore.model.links import link_lengths
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space, Triangle, VectorSpace
from hpwcore.records.dataset import Dataset
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.registry import Registry, default_registry

if TYPE_CHECKING:
    from hpwcore.kernels.compiler.views import View

# Stored items under the recorded metric can only be wrong if the plugin has changed, which a sample shows.
_SPOT_CHECKS = 256
_Parts = TypeVar("_Parts", bound=Parts)


class DeferredSpace(Space):
    """Stored items, bound to their metric only when the first distance is asked for, as that is slow for a graph."""

    def __init__(self, metric: Metric, data: Any, overlay: Overlay, in_python: bool, path: Path) -> None:
        self.data, self.in_python = data, in_python
        self._metric, self._overlay, self._path = metric, overlay, path
        self._spaces: list[Space] = []

    def __len__(self) -> int:
        return len(self._overlay)

    @property
    def bound(self) -> Space:
        """The metric's own space."""
        if not self._spaces:
            # Threads that bind at once all get the first: a view is valid only while its space lives.
            self._spaces.append(
                bind_stored(lambda: _checked_space(self._metric, self.data, self._overlay, _SPOT_CHECKS), self._path)
            )
        return self._spaces[0]

    @property
    def triangle(self) -> Triangle:  # type: ignore[override]
        return self.bound.triangle

    @property
    def symmetric(self) -> bool:  # type: ignore[override]
        return self.bound.symmetric

    @property
    def links(self) -> Any:
        return self.bound.links

    def distances(self, rows_a: Any, rows_b: Any, run: Run | None = None) -> Floats:
        return self.bound.distances(rows_a, rows_b, run)

    @property
    def evaluations(self) -> int | None:
        return self.bound.evaluations if self._spaces else 0

    def view(self, order: Ints | None = None, run: Run | None = None) -> "View":
        return self.bound.view(order, run)


def bind_stored(bind: Callable[[], Space], path: Path) -> Space:
    """Bind a file's items to its recorded metric, and blame the file for any failure."""
    try:
        return bind()
    except (BudgetError, MemoryError):
        raise
    except Exception as error:
        raise FormatError(
            f"The items in {path} do not fit its recorded metric. The file is altered, or the metric's "
            f"plugin has changed: install the recorded version, or build the network again. {error}"
        ) from error


def bound_space(metric: Metric, items: Any, n: int) -> Space:
    """The space of a network's n items."""
    space = metric.bind(items)
    if not isinstance(space, Space):
        raise PluginError(f"The metric must return a hpwcore.Space, not a {type(space).__name__}.")
    if len(space) != n:
        raise InputError(f"The network has {n:,} points, and the data have {len(space):,}. Give the same.")
    return space


def items_of(network: Parts) -> Any:
    """What a metric can be bound to, or None."""
    if network.overlay.space is not None:
        return network.overlay.space.data
    return network.stored_items


def attach_metric(network: _Parts, metric: Any, data: Any = None, registry: Registry | None = None) -> _Parts:
    """See `Network.with_metric`. The metric must give every edge the length that it has."""
    registry, backends = registry or network.registry or default_registry(), dict(network.backends)
    if metric is not None:
        backend, backends["metric"] = resolve("metric", metric, registry)
    elif (backend := recorded_backend("metric", backends, registry)) is None:
        raise InputError(f"The metric {backends.get('metric')} is not a registered backend. Pass it too: metric=...")
    items = data.data if isinstance(data, Dataset) else data
    items = items_of(network) if items is None else items
    if items is None:
        raise InputError(
            "The network's items were not stored with it: only an array, a sparse matrix or strings can be. "
            "Pass them too, in their original order: data=your_items."
        )
    overlay = network.overlay
    space = _checked_space(backend, items, overlay)
    weights = overlay.weights if isinstance(space, VectorSpace) else overlay.edge_lengths()
    overlay = attrs.evolve(overlay, space=space, weights=weights)
    require_router_fits(network.router, backends, overlay)
    return attrs.evolve(
        network, overlay=overlay, backends=backends, stored_items=None, stages={**network.stages, "metric": backend}
    )


def _checked_space(metric: Metric, items: Any, overlay: Overlay, samples: int | None = None) -> Space:
    """The items' space, held against the lengths of all edges, or of evenly spread `samples`."""
    space = bound_space(metric, items, len(overlay))
    stored = overlay.edge_lengths()
    slots = np.arange(0, len(stored), 1 if samples is None else 1 + len(stored) // samples)
    if samples is None:
        measured = attrs.evolve(overlay, space=space).measure_edges()
    elif overlay.on_links:
        measured = link_lengths(space.links, *_ends(overlay, slots))
    else:
        measured = space.distances(*_ends(overlay, slots))
    wrong = ~np.isclose(measured, stored[slots], rtol=TOLERANCE, atol=0)
    if wrong.any():
        k = np.argmax(wrong)
        source, target = _ends(overlay, slots[k])
        raise InputError(
            f"The edge from row {source} to row {target} has length {stored[slots[k]]:.12g}, but the metric gives "
            f"{measured[k]:.12g}. Give the metric and the items, in their order, that built this network."
        )
    return space


def _ends(overlay: Overlay, slots: Any) -> tuple[Any, Any]:
    owners = np.searchsorted(overlay.graph.offsets, slots, side="right") - 1
    return overlay.order[owners], overlay.order[overlay.graph.neighbours[slots]]
