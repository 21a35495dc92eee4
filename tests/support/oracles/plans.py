"""A brute-force judge of planned networks. It imports nothing of the product, and reads only public tables."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from tests.support.oracles.via_oracle import next_hops, walk_all


class Wanted(NamedTuple):
    """What was asked for, by row. `lengths` is infinite where the data allow no link."""

    lengths: np.ndarray
    is_graph: bool = False
    stretch: float = 2.0
    max_hops: Any = None
    max_degree: Any = None
    no_transit: Any = ()
    required: Any = ()
    forbidden: Any = ()

    def options(self):
        return {name: value for name, value in list(self._asdict().items())[2:] if value} | {"links": "planned"}

    def caps(self):
        n = len(self.lengths)
        if isinstance(self.max_degree, dict):
            return [self.max_degree.get(v, n) for v in range(n)]
        return [self.max_degree or n] * n

    def allowed(self):
        lengths = np.array(self.lengths, float)
        for group in self.forbidden:
            for a, b in itertools.permutations(group, 2):
                lengths[a, b] = np.inf
        np.fill_diagonal(lengths, 0)
        return lengths

    def distances(self):
        """What stretch is measured against."""
        return shortest(self.allowed(), self.no_transit) if self.is_graph or self.forbidden else self.allowed()

    def without(self, lost):
        rest = [v for v in range(len(self.lengths)) if v != lost]

        def renumbered(rows):
            return [rest.index(v) for v in rows if v != lost]

        return self._replace(
            lengths=self.lengths[np.ix_(rest, rest)],
            max_degree=dict(enumerate(np.delete(self.caps(), lost).tolist())),
            no_transit=renumbered(self.no_transit),
            required=[renumbered(pair) for pair in self.required if lost not in pair],
            forbidden=[group for group in map(renumbered, self.forbidden) if len(group) > 1],
        )


def shortest(lengths, no_transit=()):
    """Floyd and Warshall's algorithm, through the vertices that forward."""
    found = lengths.copy()
    for middle in set(range(len(found))) - set(no_transit):
        found = np.minimum(found, found[:, [middle]] + found[[middle]])
    return found


def links(net):
    return {tuple(sorted(edge)) for edge in net.edges.tolist()}


def hops_by_row(net):
    """`hop[v, q]`, the row to which v sends a message for q."""
    tables = [net.table(v) for v in net.vertices.tolist()]
    by_label = next_hops([(table.entries, table.via, table.up) for table in tables])
    hop = np.where(by_label < 0, -1, net.vertices[by_label])[np.ix_(net.labels, net.labels)]
    np.fill_diagonal(hop, -1)
    return hop


def audit_plan(net, wanted):
    """Follow every message, and raise AssertionError if a rule or the guarantee is broken. Returns the `Walks`."""
    n, allowed, hop, edges = len(wanted.lengths), wanted.allowed(), hops_by_row(net), links(net)
    assert all(allowed[edge] < np.inf for edge in edges), "a link is not allowed"
    assert {tuple(sorted(pair)) for pair in wanted.required} <= edges, "a required link is missing"
    degrees = np.bincount(np.array(list(edges), int).ravel(), minlength=n)
    assert (degrees <= wanted.caps()).all(), "a vertex has too many links"
    steps = {(min(v, w), max(v, w)) for v in range(n) for w in set(hop[v].tolist()) - {-1}}
    assert steps <= edges, "a hop is no link"
    assert not (np.isin(hop, list(wanted.no_transit)) & (hop != np.arange(n))).any(), "a vertex must not forward"
    assert net.guarantee.stretch <= wanted.stretch
    assert net.guarantee.hops <= (wanted.max_hops or n)
    if n == 1:
        return None
    walks = walk_all(hop, allowed, np.inf, net.guarantee.hops)
    distances = wanted.distances()
    with np.errstate(all="ignore"):
        worst = np.where(walks.lengths == distances, 1, walks.lengths / distances).max()
    assert worst <= net.guarantee.stretch * (1 + 1e-9), f"a route has stretch {worst}"
    return walks._replace(max_stretch=worst)


def has_paths(wanted):
    """Whether the allowed links hold a path for each pair within the stretch and the hops."""
    allowed, n = wanted.allowed(), len(wanted.lengths)
    found, forwarding = allowed, np.where(np.isin(np.arange(n), list(wanted.no_transit))[:, None], np.inf, allowed)
    for _ in range((wanted.max_hops or n) - 1):
        found = np.minimum(found, (found[:, :, None] + forwarding).min(axis=1))
    return bool((found < np.inf).all() and (found <= wanted.stretch * wanted.distances() * (1 + 1e-10)).all())


def has_trees(wanted):
    """Whether some next hops on the allowed links keep the stretch and the hops. It tries them all."""
    allowed, distances, n = wanted.allowed(), wanted.distances(), len(wanted.lengths)

    def grows(target, routes):
        if len(routes) == n:
            return True
        state = frozenset(routes.items())
        if state in seen:
            return False
        seen.add(state)
        for v, (w, (length, hops)) in itertools.product(set(range(n)) - set(routes), routes.items()):
            longer = length + allowed[v, w]
            fits = longer <= wanted.stretch * distances[v, target] * (1 + 1e-10) and hops < (wanted.max_hops or n)
            if fits and (w == target or w not in wanted.no_transit) and grows(target, routes | {v: (longer, hops + 1)}):
                return True
        return False

    for target in range(n):
        seen = set()
        if not grows(target, {target: (0.0, 0)}):
            return False
    return True
