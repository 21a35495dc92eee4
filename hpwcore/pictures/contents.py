"""The data that a viewer page holds: facts as JSON, and flat arrays in which vertices are identified by label."""

import math
from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.construction.plan import provided_by
from hpwcore.model.spaces import VectorSpace
from hpwcore.network import Network
from hpwcore.pictures.journey import names_of, spare_edges, unit_of
from hpwcore.pictures.page_routing import Arrays, page_routing
from hpwcore.pictures.placing.globe import Globe, World
from hpwcore.pictures.placing.graticule import graticule
from hpwcore.pictures.placing.layout import Layout, project

MOST_NUMBERS = 2_000_000
"""The most coordinates, arcs or distances that a page stores in order to show direct distances."""
MOST_PYTHON_CALLS = 250_000
"""The most distances that a page stores if a Python function must compute them."""

_GRID_STRIDE = 2


def page_contents(network: Network) -> tuple[dict[str, Any], Arrays]:
    """The page's facts and arrays: the edges, the positions, and the data for routes and direct distances."""
    overlay, order, layout = network.overlay, network.vertices, project(network)
    (metric, distances), (routing, tables) = _metric(network), page_routing(network)
    graph, names = overlay.graph, names_of(network)
    arrays: Arrays = {
        "rows": order,
        "offsets": graph.offsets.astype(np.int32),
        "neighbours": graph.neighbours,
        "points": layout.points[order],
        **tables,
        **distances,
    }
    if metric["kind"] != "vectors" or overlay.on_links:
        # An edge's length is stored only at the end with the lower label.
        arrays["weights"] = np.where(graph.neighbours > graph.owners(), overlay.edge_lengths(), 0.0)
    if (spare := spare_edges(network)).any():
        # The mark of a spare link is also stored only at the end with the lower label.
        arrays["spare"] = np.zeros(len(graph.neighbours), np.uint8)
        arrays["spare"][graph.neighbours > graph.owners()] = spare
    facts = {
        "names": None if names is None else [str(names[row]) for row in order.tolist()],
        "surface": layout.surface.name,
        "note": layout.note,
        "unit": unit_of(network),
        "hopLimit": network.overlay.hop_limit,
        "metric": metric,
        "routing": routing,
        "backends": [[kind, str(record)] for kind, record in network.backends.items()],
        "basis": network.guarantee.basis,
        **_map(layout),
    }
    return facts, arrays


def _metric(network: Network) -> tuple[dict[str, Any], Arrays]:
    """The most compact way for the page to get a direct distance, or the reason why there is none."""
    space, order = network.overlay.space, network.vertices
    if space is None:
        return {"kind": "none", "reason": "the network was loaded without its metric"}, {}
    is_plain = not network.overlay.has_detours
    if is_plain and isinstance(space, VectorSpace) and space.coordinates.size <= MOST_NUMBERS:
        norm = {"kind": "vectors", "p": _finite(space.p), "radius": space.radius}
        return norm, {"coordinates": space.coordinates[order]}
    if (
        is_plain
        and isinstance(space.data, list)
        and (known := provided_by(network, "metric") & {"levenshtein", "hamming"})
    ):
        return {"kind": min(known), "words": [space.data[row] for row in order.tolist()]}, {}
    if is_plain and (graph := space.links) is not None and graph.nnz <= MOST_NUMBERS:
        arcs = {"arcOffsets": graph.indptr.astype(np.int32), "arcHeads": graph.indices.astype(np.int32)}
        return {"kind": "graph"}, {**arcs, "arcLengths": graph.data.astype(np.float64)}
    if math.comb(len(order), 2) <= (MOST_PYTHON_CALLS if space.in_python else MOST_NUMBERS):
        higher, lower = np.tril_indices(len(order), -1)
        return {"kind": "matrix"}, {"distances": network.overlay.direct_distances(order[higher], order[lower])}
    return {"kind": "none", "reason": "this metric's distances are too many for a page (hpw route gives any one)"}, {}


def _map(layout: Layout) -> dict[str, Any]:
    globe = layout.surface
    if not isinstance(globe, Globe):
        return {"grid": [], "outline": None}
    lines = [
        {"text": line.text, "curve": _listed(line.curve[::_GRID_STRIDE])} for line in graticule(globe, layout.points)
    ]
    return {"grid": lines, "outline": _listed(globe.outline()) if isinstance(globe, World) else None}


def _listed(curve: Floats) -> list[float | None]:
    return [_finite(float(f"{value:.6g}")) for value in curve.ravel().tolist()]


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
