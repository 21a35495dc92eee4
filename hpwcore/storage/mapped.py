"""Single routes from a mapped file, without reading it all and, for coordinates and matrices, without numba."""

import functools
import itertools
import math
import operator

import numpy as np

from hpwcore.construction.backends import recorded_backend
from hpwcore.construction.declarations import provides_of
from hpwcore.interfaces import Metric
from hpwcore.model.spaces import Space
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.records.routes import Route
from hpwcore.records.tables import ForwardingTable
from hpwcore.registry import Registry, default_registry
from hpwcore.storage.binding import bind_stored, bound_space
from hpwcore.storage.container import Container
from hpwcore.storage.fields import require
from hpwcore.storage.items import read_items
from hpwcore.storage.plain_distance import plain_distance
from hpwcore.storage.strings import require_offsets
from hpwcore.storage.summary import Summary

CHECKED_WHOLE = 1 << 26
"""Up to this many bytes, all checksums take so little time that opening a file checks them."""


class MappedFile:
    """An open file, of which only the parts that a question needs are read and checked."""

    def __init__(self, container: Container, registry: Registry | None = None) -> None:
        self._container, self._registry, self._has_via = container, registry, "via" in container
        with container.reporting():
            self.summary = Summary.read(container)
            if container.size <= CHECKED_WHOLE:
                container.check()

    def max_degree(self) -> int:
        """The most neighbours that a vertex has."""
        with self._container.reporting():
            return int(np.diff(self._container.array("graph_offsets" if self._has_via else "offsets")).max())

    def cut_vertices(self) -> list[int]:
        """The rows whose loss would cut the network in parts."""
        from hpwcore.kernels.checks.cuts import cut_vertices

        read = self._container.array
        with self._container.reporting():
            offsets = read("graph_offsets" if self._has_via else "offsets")
            neighbours = read("neighbours") if self._has_via else read("entries")[:, 0]
            require_offsets(offsets, len(neighbours), "offsets")
            in_range = neighbours.min(initial=0) >= 0 and neighbours.max(initial=0) < self.summary.n_points
            require(in_range, "a neighbour is out of range")
            return sorted(read("order")[cut_vertices(Graph(offsets, neighbours))].tolist())

    def route(self, source: int, target: int) -> Route:
        """Follow the tables between two rows."""
        with self._container.reporting():
            labels = self._follow(self._label(source), self._label(target))
            rows = [self._item("order", label) for label in labels]
            slots = list(itertools.starmap(self._slot, itertools.pairwise(labels)))
            if "weights" in self._container:
                steps = [float(self._container.array("weights", slot, slot + 1)[0]) for slot in slots]
                require(all(0 <= step < math.inf for step in steps), "a length is negative or not finite")
                self._require_lengths(rows, steps)
            else:
                steps = list(itertools.starmap(self._between_points, itertools.pairwise(rows)))
            # Not `sum`, which from Python 3.12 on rounds differently from the kernels.
            length, delivered = functools.reduce(operator.add, steps, 0.0), rows[-1] == target
            return Route(rows, length if delivered else math.inf, self._direct(source, target), delivered)

    def _item(self, array: str, index: int) -> int:
        return int(self._container.array(array, index, index + 1)[0])

    def _label(self, row: int) -> int:
        label = self._item("labels", row)
        require(self._item("order", label) == row, "order and labels are not inverses")
        return label

    def _follow(self, source: int, target: int) -> list[int]:
        path = [source]
        while path[-1] != target and len(path) <= self.summary.hop_limit:
            table = self._table(path[-1])
            hop = table.descend(target)
            if hop is None and (hop := table.ascend()) is None:
                break
            path.append(hop)
        return path

    def _table(self, label: int) -> ForwardingTable:
        span = self._item("offsets", label), self._item("offsets", label + 1)
        entries, up = self._container.array("entries", *span), self._item("up", label)
        first, last = entries.T
        sound = (first[1:] > last[:-1]).all() and (
            (first >= 0) & (first <= last) & (last < self.summary.n_points)
        ).all()
        if not self._has_via:
            sound = (
                sound and not ((first <= label) & (label <= last)).any() and (up == -1 or (up < label and up in first))
            )
        require(sound, f"label {label} has a bad table")
        via = self._container.array("via", *span) if self._has_via else None
        return ForwardingTable(label, None if up < 0 else up, entries, via)

    def _slot(self, label: int, hop: int) -> int:
        """The place of an edge among all neighbours."""
        offsets = "graph_offsets" if self._has_via else "offsets"
        begin, end = self._item(offsets, label), self._item(offsets, label + 1)
        listed = (
            self._container.array("neighbours", begin, end)
            if self._has_via
            else self._container.array("entries", begin, end)[:, 0]
        )
        require(hop in listed, f"label {label} has a bad table")
        return begin + int(np.argmax(listed == hop))

    def _require_lengths(self, rows: list[int], steps: list[float]) -> None:
        """A link has a length of its own; any other edge has the distance between its ends."""
        for ends, step in () if self.summary.on_links else zip(itertools.pairwise(rows), steps, strict=True):
            direct = self._direct(*ends)
            require(direct is None or math.isclose(direct, step, rel_tol=TOLERANCE), "its items do not fit its edges")

    def _between_points(self, source: int, target: int) -> float:
        norm = self.summary.norm
        assert norm is not None
        ends = np.concatenate([self._container.array("coordinates", row, row + 1) for row in (source, target)])
        here, there = norm.space(ends).coordinates.tolist()
        return plain_distance(here, there, norm.p, norm.radius)

    def _direct(self, source: int, target: int) -> float | None:
        summary, n = self.summary, self.summary.n_points
        if summary.norm is not None:
            return self._between_points(source, target)
        if self._holds_distances:
            if source == target:
                return 0.0
            low, high = sorted([source, target])
            slot = low * (2 * n - low - 3) // 2 + high - 1
            distance = float(self._container.array("data", slot, slot + 1)[0].real)
            require(0 <= distance < math.inf, "a distance is negative or not finite")
            return distance
        return None if self._space is None else self._space.distance(source, target)

    @functools.cached_property
    def _metric(self) -> Metric | None:
        metric: Metric | None = recorded_backend("metric", self.summary.backends, self._registry or default_registry())
        return metric

    @functools.cached_property
    def _holds_distances(self) -> bool:
        """Whether the stored items are the distances themselves, so that one can be read without the rest."""
        pairs, container = math.comb(self.summary.n_points, 2), self._container
        has_shape = not self.summary.on_links and "data" in container and container.shape("data") == (pairs,)
        return has_shape and self._metric is not None and "condensed" in provides_of(self._metric)

    @functools.cached_property
    def _space(self) -> Space | None:
        items, metric = read_items(self._container), self._metric
        if items is None or metric is None:
            return None
        return bind_stored(lambda: bound_space(metric, items, self.summary.n_points), self._container.path)
