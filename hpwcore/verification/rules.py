"""Holds a network against its owner's rules."""

from typing import Any

import numpy as np

from hpwcore._util.execution import Run
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Scheme, checked_path
from hpwcore.planning.tables import next_hops_of
from hpwcore.records.graph import Graph
from hpwcore.records.rules import Rules

Fault = tuple[int, int, str]


def broken_link_rule(rules: Rules, edges: Any, n: int) -> Fault | None:
    """Two rows and a reason, if these (m, 2) edges among n rows break a rule about links."""
    graph, limits = Graph.of_edges(edges, n), rules.degree_limits(n)
    if (graph.degrees > limits).any():
        row = int((graph.degrees > limits).argmax())
        return row, row, f"the vertex has {graph.degrees[row]} links, and max_degree allows it {limits[row]}"
    for a, b in rules.required:
        if b not in graph.row(a):
            return a, b, "the link is required, but the network does not have it"
    if rules.forbidden and (banned := rules.forbids(listed := graph.edges())).any():
        a, b = listed[banned.argmax()].tolist()
        return a, b, "the link is forbidden, but the network has it"
    return None


def broken_rule(overlay: Overlay, scheme: Scheme, run: Run) -> Fault | None:
    """Two labels and a reason, if an overlay whose tables are sound breaks one of its rules."""
    if not overlay.rules:
        return None
    if fault := broken_link_rule(overlay.rules, overlay.order[overlay.graph.edges()], len(overlay)):
        return overlay.labels.item(fault[0]), overlay.labels.item(fault[1]), fault[2]
    if not overlay.rules.no_transit:
        return None
    forwards = overlay.rules.transit(len(overlay))[overlay.order]
    search = _passage_in_tables if scheme.known_paths == "tables" else _passage_in_paths
    if passage := search(overlay, scheme, forwards, run):
        source, target, through = passage
        return source, target, f"the route passes through row {overlay.order[through]}, which is under no_transit"
    return None


def _passage_in_tables(overlay: Overlay, scheme: Scheme, forwards: Any, run: Run) -> tuple[int, int, int] | None:
    """A source, a target and a label between them that must not forward. Each hop is some route's first."""
    hops = next_hops_of(overlay.tables)
    passing = (hops >= 0) & ~forwards[hops] & (hops != np.arange(len(hops))[:, np.newaxis])
    target, source = divmod(int(passing.argmax()), len(hops))
    return (source, target, hops.item(target, source)) if passing[target, source] else None


def _passage_in_paths(overlay: Overlay, scheme: Scheme, forwards: Any, run: Run) -> tuple[int, int, int] | None:
    """The same for a router that does not follow the tables, whose every path must be asked for."""
    for target in range(len(overlay)):
        run.report(target, len(overlay))
        for source in range(len(overlay)):
            between = checked_path(scheme, overlay, source, target)[1:-1]
            if not forwards[between].all():
                return source, target, int(between[forwards[between].argmin()])
    return None
