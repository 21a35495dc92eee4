"""A brute-force judge of networks. It reads a network's public results and imports nothing of the product.

Routes are worked out from the paper's definitions, given only `net.pairs`, the tree's nodes and a distance
matrix, and the network's own routes are then held against them.
"""

import collections
import functools
import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

SLACK = 1 + 1e-9


def audit(net, distances, *, heavy=True, targets=None):
    """Check all that the network promises, on every route or on all routes to `targets`; return the oracle."""
    oracle = Oracle(net, distances, targets)
    oracle.check_edges()
    oracle.check_separation()
    oracle.check_routes(heavy)
    oracle.check_spanning()
    return oracle


class Oracle:
    """Making one checks that the pairs cover every two points exactly once."""

    def __init__(self, net, distances, targets=None):
        self.net, self.distances, self.n = net, distances, len(distances)
        assert net.n_points == self.n
        assert sorted(net.labels) == list(range(self.n))
        self.targets = np.arange(self.n) if targets is None else np.asarray(targets)
        self.pairs = list(net.pairs)
        self.near = self._near_representatives()

    def _near_representatives(self):
        """`near[p, q]` represents p's side of the pair that separates p from q."""
        near, covered = np.full((self.n, self.n), -1, np.int32), 0
        # Pairs whose sides have the same sizes are written together.
        by_sizes = collections.defaultdict(list)
        for a, b in self.pairs:
            by_sizes[len(a), len(b)].append((a, b))
        for pairs in by_sizes.values():
            a, b = (np.array(sides) for sides in zip(*pairs, strict=True))
            near[a[:, :, None], b[:, None]], near[b[:, :, None], a[:, None]] = a[:, :1, None], b[:, :1, None]
            covered += 2 * a.size * b.shape[1]
        assert (near.diagonal() == -1).all(), "a pair's sides overlap"
        np.fill_diagonal(near, np.arange(self.n))
        assert (near >= 0).all(), f"rows {np.argwhere(near < 0)[0]} are not covered"
        assert covered == self.n * (self.n - 1), "some rows are covered twice"
        return near

    @functools.cached_property
    def up(self):
        """For each point u, the representative of the parent of h(u); -1 for the root's."""
        rows, up, open_nodes = np.argsort(self.net.labels), np.full(self.n, -1), []
        for first, last in zip(*(ends.tolist() for ends in self.net.nodes), strict=True):
            while open_nodes and open_nodes[-1][1] < first:
                open_nodes.pop()
            if open_nodes and open_nodes[-1][0] != first:
                up[rows[first]] = rows[open_nodes[-1][0]]
            open_nodes.append((first, last))
        return up

    @functools.cached_property
    def is_edge(self):
        joined, (u, v) = np.zeros((self.n, self.n), bool), self.net.edges.T
        joined[u, v] = joined[v, u] = True
        return joined

    def local_path(self, p, q):
        """The paper's routing algorithm."""
        path = [p]
        while (u := path[-1]) != q:
            path.append(int(self.near[q, u] if self.near[u, q] == u else self.up[u]))
        return path

    def build_path(self, p, q):
        """The paper's recursive BuildPath."""
        if p == q:
            return [p]
        return self.build_path(p, int(self.near[p, q])) + self.build_path(int(self.near[q, p]), q)

    def local_routes(self, sources, targets):
        """The lengths and hops of `local_path`, for many messages at once."""
        lengths, hops = np.zeros(len(sources)), np.zeros(len(sources), int)
        message = np.flatnonzero(sources != targets)
        u, q = sources[message], targets[message]
        while len(message):
            v = np.where(self.near[u, q] == u, self.near[q, u], self.up[u])
            assert (v >= 0).all(), "a message is lost"
            assert self.is_edge[u, v].all(), "a hop is not an edge"
            lengths[message] += self.distances[u, v]
            hops[message] += 1
            assert hops[message[0]] < self.n, "a message circles"
            message, u, q = (part[v != q] for part in (message, v, q))
        return lengths, hops

    def build_paths(self, sources, targets):
        """The lengths and hops of `build_path`, one level of the recursion at a time."""
        lengths, hops = np.zeros(len(sources)), np.zeros(len(sources), int)
        message, p, q = np.arange(len(sources)), sources, targets
        while (pending := p != q).any():
            message, p, q = message[pending], p[pending], q[pending]
            a, b = self.near[p, q], self.near[q, p]
            assert self.is_edge[a, b].all(), "a hop is not an edge"
            np.add.at(lengths, message, self.distances[a, b])
            np.add.at(hops, message, 1)
            message, p, q = np.tile(message, 2), np.r_[p, b], np.r_[a, q]
        return lengths, hops

    def check_edges(self):
        net = self.net
        assert net.n_edges == len(self.pairs) == len(net.weights) == self.is_edge.sum() // 2
        assert net.edges.tolist() == [[a.item(0), b.item(0)] for a, b in self.pairs]
        np.testing.assert_allclose(net.weights, self.distances[tuple(net.edges.T)], rtol=1e-9, atol=0)

    def check_separation(self):
        s = self.net.guarantee.separation
        if s is None:
            return
        diameter = functools.cache(lambda rows: self.distances[np.ix_(rows, rows)].max() if len(rows) > 1 else 0.0)
        for a, b in self.pairs:
            if len(a) + len(b) > 2:
                widest = max(diameter(tuple(a.tolist())), diameter(tuple(b.tolist())))
                assert s * widest <= self.distances[a[:, None], b].min() * SLACK, f"{a} and {b} are not separated"

    def check_routes(self, heavy=True):
        guarantee = self.net.guarantee
        sources, targets = (side.ravel() for side in np.meshgrid(np.arange(self.n), self.targets))
        follow = self.build_paths if self.net.backends["router"].name == "build-path" else self.local_routes
        lengths, hops = follow(sources, targets)
        self.max_stretch, self.max_hops = _worst_ratio(lengths, self.distances[sources, targets]), hops.max()
        assert self.max_stretch <= guarantee.stretch * SLACK
        assert self.max_hops <= guarantee.hops
        assert not heavy or guarantee.hops <= 2 * math.log2(self.n) + 1
        routes = self.net.route_many(sources, targets)
        assert routes.delivered.all()
        np.testing.assert_array_equal(routes.hops, hops)
        np.testing.assert_allclose(routes.lengths, lengths, rtol=1e-9, atol=0)

    def check_spanning(self):
        u, v = self.net.edges.T
        graph = sparse.csr_array((self.distances[u, v], (u, v)), shape=(self.n, self.n))
        shortest = dijkstra(graph, directed=False, indices=self.targets)
        assert _worst_ratio(shortest, self.distances[self.targets]) <= self.net.guarantee.spanning * SLACK


def _worst_ratio(lengths, direct):
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(lengths == direct, 1.0, lengths / direct).max()


def same_network(one, other):
    """Whether two networks have the same labels, edges, lengths and guarantee."""
    arrays = ("labels", "edges", "weights")
    return one.guarantee == other.guarantee and all(np.array_equal(getattr(one, a), getattr(other, a)) for a in arrays)
