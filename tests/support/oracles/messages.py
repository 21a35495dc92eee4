"""A brute-force judge of any local scheme. It imports nothing of the product.

Each step gets a copy of one vertex's table and the header, from a scheme that has been emptied of all its data.
"""

import copy
import itertools
import pickle
from typing import NamedTuple

import numpy as np
import pytest

SLACK = 1 + 1e-9


class Delivery(NamedTuple):
    """The rows that a message visits, and the header that it carries on each edge."""

    path: list
    headers: list


def send_all(net):
    """The delivery between every two rows."""
    scheme, labels, rows = net.scheme, net.labels.tolist(), np.argsort(net.labels).tolist()
    step = object.__new__(type(scheme)).step
    tables = [copy.deepcopy(scheme.table(label)) for label in labels]
    starts = [copy.deepcopy(scheme.header(scheme.address(label))) for label in labels]
    deliveries = {}
    for source, target in itertools.product(range(len(labels)), repeat=2):
        path, headers, header = [source], [], starts[target]
        while path[-1] != target:
            hop, header = step(tables[path[-1]], header)
            assert hop is not None, f"{path[-1]} gives up on {target}"
            assert len(path) <= 2 * len(labels), f"the message from {source} to {target} circles"
            path.append(rows[hop])
            headers.append(header)
        deliveries[source, target] = Delivery(path, headers)
    return deliveries


def audit_messages(net, distances, links=None):
    """Require that all messages keep to edges and to the guarantee, and that batches say the same of them.

    `links` holds the length of each allowed link, and infinity elsewhere. By default any two rows may be linked.
    """
    links, guarantee, deliveries = distances if links is None else links, net.guarantee, send_all(net)
    edges = {ends for u, v in net.edges.tolist() for ends in ((u, v), (v, u))}
    lengths, hops = [], []
    for (source, target), (path, _) in deliveries.items():
        assert edges.issuperset(itertools.pairwise(path)), f"{path} leaves the edges"
        lengths.append(sum(links[ends] for ends in itertools.pairwise(path)))
        hops.append(len(path) - 1)
        assert lengths[-1] <= guarantee.stretch * SLACK * distances[source, target], f"{path} is too long"
    assert guarantee.hops is None or max(hops) <= guarantee.hops
    batch = net.route_many(*np.array(list(deliveries)).T)
    assert batch.lengths == pytest.approx(np.array(lengths), rel=1e-9, abs=0)
    assert batch.hops.tolist() == hops
    return deliveries


def paths_of(deliveries):
    return {ends: delivery.path for ends, delivery in deliveries.items()}


def assert_survives(net, load, path):
    """Require the same guarantee, bits and paths of a network that was saved, mapped or pickled."""
    net.save(path)
    paths = paths_of(send_all(net))
    for other in load(path), load(path, mmap=True), pickle.loads(pickle.dumps(net)):
        assert (other.guarantee, other.router) == (net.guarantee, net.router)
        assert all(map(np.array_equal, other.scheme.bits(), net.scheme.bits()))
        assert paths_of(send_all(other)) == paths
        assert other.verify().ok
