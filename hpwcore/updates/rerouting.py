"""Finds the vertices whose next hops differ between two networks."""

import numpy as np

from hpwcore._util.arrays import Ints, Longs
from hpwcore.construction.parts import Parts
from hpwcore.errors import InputError
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Scheme, checked_hops_toward, checked_path
from hpwcore.planning.tables import next_hops_of

# The most vertices, by how the next hops are found: in the tables, by one search a destination, or route by route.
_MOST_IN_TABLES, _MOST_BY_SEARCH, _MOST_BY_ROUTE = 5_000, 2_000, 300


def rerouted_rows(old: Parts, new: Parts, old_rows: Ints) -> Longs | None:
    """The new rows that have another next hop for some destination; None if that cannot be told."""
    if _is_too_large(old) or _is_too_large(new):
        return None
    stayed = np.flatnonzero(old_rows >= 0)
    labels_before, labels_now = old.overlay.labels[old_rows[stayed]], new.overlay.labels[stayed]
    # Each new label as an old one. A newcomer differs from all of those, and no hop at all stays -1.
    as_before = np.full(len(new.overlay) + 1, -2, np.int32)
    as_before[labels_now], as_before[-1] = labels_before, -1
    try:
        before, now = _first_hops(old), _first_hops(new)
    except InputError:  # The router needs the metric, and the network was loaded without it.
        return None
    differs = np.zeros(len(stayed), np.bool_)
    for target_before, target_now in zip(labels_before, labels_now, strict=True):
        differs |= before[target_before, labels_before] != as_before[now[target_now, labels_now]]
    return stayed[differs]


def _is_too_large(network: Parts) -> bool:
    assert network.prepared is not None
    limits = {"tables": _MOST_IN_TABLES, "shortest-path": _MOST_BY_SEARCH}
    n, scheme = len(network.overlay), network.prepared.scheme
    if n > limits.get(scheme.known_paths or "", _MOST_BY_ROUTE):
        return True
    return n > _MOST_BY_ROUTE and not _follows_tables(network) and scheme.hops_toward(network.overlay, 0) is None


def _follows_tables(network: Parts) -> bool:
    return network.prepared is not None and network.prepared.scheme.known_paths == "tables"


def _first_hops(network: Parts) -> Ints:
    """By label, `[q, v]` is where v sends a message for q; -1 for nowhere."""
    overlay, labels = network.overlay, range(len(network.overlay))
    if _follows_tables(network):
        return next_hops_of(overlay.tables)
    assert network.prepared is not None
    return np.array([_toward(network.prepared.scheme, overlay, target) for target in labels], np.int32)


def _toward(scheme: Scheme, overlay: Overlay, target: int) -> Ints:
    if (known := checked_hops_toward(scheme, overlay, target)) is not None:
        return known
    paths = (checked_path(scheme, overlay, v, target) for v in range(len(overlay)))
    return np.array([path[1] if len(path) > 1 else -1 for path in paths], np.int32)
