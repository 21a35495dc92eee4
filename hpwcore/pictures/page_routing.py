"""How the viewer finds routes. A page cannot run a router's Python code.

It can follow the tables, run BuildPath or find shortest paths. For other routers it stores all the routes of a small
network, and otherwise shows a notice that its routes are not the router's.
"""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore.model.plain_scheme import PlainScheme
from hpwcore.model.table_scheme import TableScheme
from hpwcore.network import Network
from hpwcore.pictures.journey import rounded_up

Arrays = dict[str, NDArray[Any]]

MOST_RECORDED = 200
"""Up to this many vertices, a page stores every route of a scheme whose paths it cannot compute."""

_NOTICES = {
    "tables": "",
    "build-path": "This network's router is BuildPath, which is not local: it finds the pair of the two ends, "
    "and climbs by the tables' route to the source, backwards.",
    "shortest-path": "This network's router takes shortest paths, which no single table decides. "
    "Among equally short ones, the page may pick another.",
}
_OWN_SCHEME_NOTICES = {
    "tables": "Its routes are exactly those of the network's tables of labels, which are shown in their place.",
    "build-path": "Its routes are exactly BuildPath's, which the page works out from the network's tables of labels.",
    "shortest-path": "Its routes are shortest paths. Among equally short ones, the page may pick another.",
    "recorded": "The routes are its own, worked out when the page was written.",
}


def page_routing(network: Network) -> tuple[dict[str, Any], Arrays]:
    """Which paths the page takes, the bounds that hold of those, a notice on them, and the arrays that they need."""
    scheme, guarantee, overlay = network.scheme, network.guarantee, network.overlay
    name = network.backends.get("router") or type(network.router).__name__
    has_own_tables = not isinstance(scheme, PlainScheme | TableScheme)
    mode: str | None = scheme.known_paths
    if mode is None and has_own_tables and network.n_points <= MOST_RECORDED:
        mode = "recorded"
    stretch, hops = guarantee.stretch, guarantee.hops
    if mode is None:
        notice = f"A page cannot run this network's router, {name}, so these are not its routes. They are "
        notice += "those of the tables." if overlay.has_tables else "shortest paths."
        mode, stretch = ("tables", None) if overlay.has_tables else ("shortest-path", guarantee.spanning)
        hops = None
    elif has_own_tables:
        notice = f"This network's router, {name}, has tables of its own, which the page does not hold. "
        notice += _OWN_SCHEME_NOTICES[mode]
    else:
        notice = _NOTICES[mode]
    bound = None if stretch is None or math.isinf(stretch) else rounded_up(stretch)
    arrays = _recorded(network) if mode == "recorded" else {} if mode == "shortest-path" else _tables(network)
    return {"mode": mode, "stretch": bound, "hops": hops, "notice": notice}, arrays


def _tables(network: Network) -> Arrays:
    """The tables as arrays. Without `via`, the entries start at the neighbours' labels, which the page already has."""
    tables: Any = network.overlay.tables
    first, last = tables.entries.T
    arrays = {"extent": last - first, "up": tables.up}
    if network.overlay.has_via:
        arrays |= {"entryOffsets": tables.offsets.astype(np.int32), "first": first, "via": tables.via}
    return arrays


def _recorded(network: Network) -> Arrays:
    """The paths between all labels, end to end, source by source."""
    paths = [network.route(*ends).path for ends in itertools.product(network.vertices.tolist(), repeat=2)]
    offsets = np.cumsum([0, *map(len, paths)], dtype=np.int32)
    return {"pathOffsets": offsets, "paths": network.labels[np.concatenate(paths)]}
