"""From a file to a network's parts. Kernels check no bounds, so every array is checked here first."""

import math
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.construction.backends import recorded_backend
from hpwcore.construction.parts import Parts
from hpwcore.model.overlay import Overlay
from hpwcore.records.dataset import Positions
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import Goal
from hpwcore.records.relays import Spares
from hpwcore.records.tables import Tables, ViaTables
from hpwcore.registry import Registry
from hpwcore.storage.binding import DeferredSpace
from hpwcore.storage.container import Container
from hpwcore.storage.fields import Damage, require
from hpwcore.storage.history import read_history, read_nodes
from hpwcore.storage.items import read_items
from hpwcore.storage.routers import with_router
from hpwcore.storage.strings import Strings, require_offsets
from hpwcore.storage.summary import SCHEME_PREFIX, Summary


def read_parts(container: Container, router: Any, registry: Registry) -> Parts:
    """Check all of an open file, and read its network."""
    with container.reporting():
        summary = Summary.read(container)
        container.check()
        items, overlay = read_items(container), _overlay(container, summary)
        if summary.norm is not None:
            overlay = attrs.evolve(overlay, space=summary.norm.space(container.array("coordinates"), items))
        elif items is not None and (metric := recorded_backend("metric", summary.backends, registry)) is not None:
            deferred = DeferredSpace(metric, items, overlay, summary.in_python, container.path)
            overlay = attrs.evolve(overlay, space=deferred)
        fields: dict[str, Any] = {
            "overlay": overlay,
            "names": read_names(container),
            "nodes": read_nodes(container, "nodes", summary.n_points),
            "history": read_history(container, overlay.order),
            "stats": summary.stats,
            "goal": summary.goal,
            "positions": _positions(container),
            "spares": _spares(container, summary.n_points),
            "registry": registry,
            "stored_items": items if overlay.space is None else None,
        }
        own = {
            name.removeprefix(SCHEME_PREFIX): container.array(name)
            for name in container
            if name.startswith(SCHEME_PREFIX)
        }
        return with_router(fields, summary, own, router, registry)


def read_names(container: Container) -> Strings | None:
    """The vertices' names, if they have any."""
    return Strings.read(container, "names") if "names_offsets" in container else None


def _order(container: Container) -> Ints:
    order, labels = container.array("order"), container.array("labels")
    in_range = order.min() >= 0 and order.max() < len(order)
    require(in_range and (labels[order] == np.arange(len(order))).all(), "order and labels are not inverses")
    return order


def _overlay(container: Container, summary: Summary) -> Overlay:
    """The edges and tables, checked, without a space."""
    graph, tables = None, Tables(*map(container.array, Tables._fields))
    require_offsets(tables.offsets, len(tables.entries), "offsets")
    if "via" in container:
        graph = Graph(container.array("graph_offsets"), container.array("neighbours"))
        require_offsets(graph.offsets, len(graph.neighbours), "graph_offsets")
    else:
        require(((tables.up >= -1) & (tables.up < np.arange(len(tables.up)))).all(), "the array up does not lead up")
    followed = tables if graph is None else ViaTables(*map(container.array, ViaTables._fields))
    rest = _order(container), None, _weights(container), summary.hop_limit
    overlay = Overlay(followed, *rest, graph=graph, on_links=summary.on_links, rules=(summary.goal or Goal()).rules)
    if fault := overlay.fault(Run()):
        raise Damage("from label {} to label {}, {}".format(*fault))
    return overlay if summary.has_tables else attrs.evolve(overlay, tables=None, graph=overlay.graph)


def _spares(container: Container, n: int) -> Spares | None:
    if "spare_links" not in container:
        return None
    container.expect("spare_links", "<i4", None, 2)
    container.expect("spare_counts", "<i4", n)
    links, counts = container.array("spare_links"), container.array("spare_counts")
    in_range = ((links >= 0) & (links < n)).all() and ((counts >= 0) & (counts <= len(links))).all()
    require(in_range and (links[:, 0] != links[:, 1]).all(), "a spare link is out of range")
    return Spares(links, counts)


def _positions(container: Container) -> Positions | None:
    if "positions" not in container:
        return None
    points, fields = container.array("positions"), container.metadata.fields("positions")
    degrees, disk = fields.members.get("degrees") is True, fields.has("radius")
    require(points.size and np.isfinite(points).all(), "a position is not finite")
    require(not degrees or (points.shape[1] == 2 and np.abs(points[:, 0]).max() <= 90), "a position is not in degrees")
    metric = fields.text("metric") if disk or fields.has("metric") else None
    return Positions(points, degrees, fields.number("radius") if disk else None, metric)


def _weights(container: Container) -> Floats | None:
    if "weights" not in container:
        return None
    weights = container.array("weights")
    require(weights.min(initial=0) >= 0 and weights.max(initial=0) < math.inf, "a length is negative or not finite")
    return weights
