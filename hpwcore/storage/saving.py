"""From a network to a file."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from hpwcore._util.atomic import FilePath, replacing
from hpwcore._version import __version__
from hpwcore.construction.parts import Parts
from hpwcore.errors import PluginError
from hpwcore.model.scheme import Scheme
from hpwcore.model.spaces import VectorSpace
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import Goal
from hpwcore.storage.binding import items_of
from hpwcore.storage.container import Arrays, write_container
from hpwcore.storage.history import pack_history
from hpwcore.storage.items import is_portable, pack_items
from hpwcore.storage.strings import Strings
from hpwcore.storage.summary import SCHEME_PREFIX, version_for


def save(network: Parts, path: FilePath) -> None:
    """See `Network.save`."""
    assert network.prepared is not None
    overlay, scheme = network.overlay, network.prepared.scheme
    geometry, arrays = _geometry(network)
    history, remembered = pack_history(network)
    metadata: dict[str, Any] = {
        "writer": f"hpwcore {__version__}",
        "n_points": len(overlay),
        "n_edges": overlay.n_edges,
        # No message that arrives makes more hops, and a reader allots room for this many.
        "hop_limit": min(overlay.hop_limit, 2 * len(overlay) + 1),
        "guarantee": attrs.asdict(network.guarantee),
        "follows": scheme.known_paths,
        "proven": network.proven and attrs.asdict(network.proven),
        "goal": goal_fields(network.goal),
        "has_tables": overlay.has_tables,
        "on_links": overlay.on_links,
        "backends": {kind: _record(record) for kind, record in network.backends.items()},
        "stats": attrs.asdict(network.stats, recurse=False),
        **geometry,
        **history,
    }
    arrays = {"order": overlay.order, "labels": overlay.labels, **overlay.tables._asdict(), **arrays, **remembered}
    if overlay.has_via:
        arrays |= {"graph_offsets": overlay.graph.offsets, "neighbours": overlay.graph.neighbours}
    if network.spares is not None:
        arrays["spare_links"], arrays["spare_counts"] = network.spares
    if network.positions is not None:
        metadata["positions"] = network.positions._asdict()
        arrays["positions"] = metadata["positions"].pop("points")
    if network.nodes is not None:
        arrays["nodes"] = np.array(network.nodes, np.int32)
    if network.names is not None:
        arrays |= Strings.of(network.names).arrays("names")
    arrays |= _scheme_arrays(scheme)
    with replacing(path, "wb") as file:
        write_container(file, metadata, arrays, version_for(network.goal, arrays))


def goal_fields(goal: Goal | None) -> dict[str, Any] | None:
    """A goal as JSON. Only planned links have `rules`."""
    if goal is None:
        return None
    fields = attrs.asdict(goal, filter=attrs.filters.exclude("rules"))
    return {**fields, "rules": goal.rules.as_json()} if goal.links == "planned" else fields


def _scheme_arrays(scheme: Scheme) -> Arrays:
    arrays = scheme.arrays()
    for name, array in arrays.items() if isinstance(arrays, Mapping) else [(None, None)]:
        if not (isinstance(name, str) and isinstance(array, np.ndarray) and array.ndim and is_portable(array)):
            raise PluginError(
                f"The scheme {scheme} cannot be saved: its arrays must map names to numeric numpy arrays of at "
                f"least one dimension{'' if name is None else f', and {name!r} does not'}."
            )
    return {SCHEME_PREFIX + name: array for name, array in arrays.items()}


def _geometry(network: Parts) -> tuple[dict[str, Any], Arrays]:
    """What gives lengths without the metric, and the items to which the metric can be bound again."""
    overlay, space, items = network.overlay, network.overlay.space, items_of(network)
    # Of a metric that is missing, assume what is always safe: that it must run on the caller's thread.
    metadata: dict[str, Any] = {"norm": None, "in_python": space is None or space.in_python}
    arrays: Arrays = {}
    if isinstance(space, VectorSpace):
        metadata["norm"], arrays["coordinates"] = {"p": space.p, "radius": space.radius}, space.coordinates
        items = None if items is space.coordinates else items
    if overlay.weights is not None or not isinstance(space, VectorSpace):
        arrays["weights"] = overlay.edge_lengths()
    metadata["data"], packed = pack_items(items)
    return metadata, arrays | packed


def _record(record: BackendRecord) -> dict[str, Any]:
    # A one-file plugin's __version__ may be of any type.
    return attrs.asdict(record, recurse=False) | {"version": None if record.version is None else str(record.version)}
