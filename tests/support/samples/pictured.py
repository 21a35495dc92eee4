"""Small networks of every kind that a picture has to cope with, by name."""

import functools
import itertools
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwcore.baselines import build_baseline

HOSTILE_NAMES = [
    "<script>alert(1)</script>",
    "</script><img src=x onerror=alert(2)>",
    "<!--<script>",
    "$x$ and $\\nosuchcommand$",
    "{{script}} & \"q\" 'r'",
    "Zürich\x00\u2028\ud800",
]


def uniform(n, d=2, seed=0):
    return np.random.default_rng(seed).random((n, d))


def places(n, latitudes, longitudes):
    random = np.random.default_rng(1)
    return np.column_stack([random.uniform(*latitudes, n), random.uniform(*longitudes, n)])


def reloaded(network):
    with tempfile.TemporaryDirectory() as folder:
        network.save(Path(folder, "net.hpw"))
        return hpw.load(Path(folder, "net.hpw"))


def _ring(n):
    lengths = 1 + uniform(n, 1)[:, 0]
    arcs = sparse.coo_array((lengths, (np.arange(n), (np.arange(n) + 1) % n)), shape=(n, n))
    return (arcs + arcs.T).tocsr()


def _words(n, lengths):
    random = np.random.default_rng(2)
    return ["".join(random.choice(list("abé😀"), random.integers(*lengths))) for _ in range(n)]


def _gaps(n):
    """Latencies that are no metric, of which a third were not measured."""
    noise, unmeasured = np.triu(uniform(n, n, 3), 1), np.triu(uniform(n, n, 4) < 0.3, 1)
    return np.where(unmeasured | unmeasured.T, np.nan, cdist(uniform(n), uniform(n)) * (1 + 2 * (noise + noise.T)))


def hosts(kind="points", rows=range(40)):
    """Named hosts in five tight clusters: as points, as noisy latencies, or as copies of the clusters' centres."""
    random, rows = np.random.default_rng(5), list(rows)
    points = random.random((5, 2))[np.arange(50) % 5] + (kind != "copies") * random.normal(0, 0.012, (50, 2))
    names = [f"{('ams', 'fra', 'nyc', 'sfo', 'sgp')[row % 5]}-node{row // 5}" for row in rows]
    if kind != "latencies":
        return hpw.Dataset(points[rows], names)
    noise = np.triu(random.uniform(1, 3, (50, 50)), 1)
    return hpw.Dataset((100 * cdist(points, points) + noise + noise.T)[np.ix_(rows, rows)], names, "precomputed")


_ODD_PLACES = [(0, 179.9), (0, -179.9), (0, 180), (0, -180), (90, 0), (-90, 0), (0, 0), (89.9, 0), (89.9, 180)]
_RECIPES = {
    "plane": lambda: hpw.build(uniform(60)),
    "named": lambda: hpw.build(hpw.Dataset(uniform(40), names=[*HOSTILE_NAMES, *(f"p{k}" for k in range(6, 40))])),
    "quadtree": lambda: reloaded(hpw.build(uniform(40), separation=2.5, tree="quadtree:origin=0,side=1")),
    "first child": lambda: hpw.build(uniform(40), representatives="first"),
    "line": lambda: hpw.build(uniform(30, 1)),
    "5D": lambda: hpw.build(uniform(30, 5), metric="minkowski:p=3"),
    "chebyshev": lambda: hpw.build(uniform(30, 1).repeat(2, axis=1) ** [1, 3], metric="chebyshev"),
    "world": lambda: hpw.build(np.vstack([_ODD_PLACES, places(40, (-80, 80), (-180, 180))]), metric="haversine"),
    "pacific": lambda: hpw.build(places(30, (-30, 20), (150, 215)), metric="haversine"),
    "one place": lambda: hpw.build([(45.4, -75.7)] * 3, metric="haversine"),
    "directions": lambda: hpw.build(uniform(30, 3) - 0.5, metric="angular"),
    "graph": lambda: reloaded(hpw.build(_ring(30))),
    "matrix": lambda: reloaded(hpw.build(cdist(uniform(30), uniform(30)), metric="precomputed")),
    "words": lambda: reloaded(hpw.build(_words(25, (1, 8)))),
    "hamming": lambda: hpw.build(_words(25, (6, 7)), metric="hamming"),
    "no metric": lambda: reloaded(
        hpw.build(uniform(30).tolist(), metric=lambda a, b: float(np.hypot(*np.subtract(a, b))))
    ),
    "one point": lambda: hpw.build([[1.0, 2.0]]),
    "one word": lambda: hpw.build(["alone"]),
    "copies": lambda: hpw.build(np.ones((9, 3))),
    "tiny": lambda: hpw.build(uniform(20) * 1e-200),
    "huge": lambda: hpw.build(uniform(20, 3) * 1e200),
    "far away": lambda: hpw.build(uniform(20) + 1e12),
    "deep": lambda: hpw.build(2.0 ** -np.arange(0, 1000, 20)),
    "build-path": lambda: hpw.build(uniform(60), router="build-path", stretch=3),
    "shortest-path": lambda: hpw.build(uniform(40), router="shortest-path"),
    "greedy": lambda: hpw.build(uniform(60), router="greedy"),
    "baseline": lambda: build_baseline(uniform(40), "delaunay", router="greedy"),
    "relay": lambda: reloaded(hpw.build(uniform(60), wspd="relay")),
    "hubs": lambda: hpw.build(uniform(40), wspd="hubs", max_hops=3),
    "spares": lambda: reloaded(hpw.build(uniform(25), survive=1)),
    "unit disk": lambda: reloaded(hpw.build(hpw.unit_disk(uniform(60), 0.25), links="given")),
    "radios": lambda: hpw.build(hpw.unit_disk(places(40, (45, 50), (5, 12)), 180, metric="haversine"), links="greedy"),
    "greedy links": lambda: hpw.build(uniform(60), links="greedy"),
    "gaps": lambda: reloaded(hpw.build(_gaps(30), metric="precomputed", links="given")),
    "boxes": lambda: hpw.build(uniform(40), router="boxes"),
    "skips": lambda: hpw.build(uniform(40), router="boxes:reach=2", stretch=1.5, representatives="first"),
    "stack": lambda: hpw.build(uniform(40), router="stack"),
}
KINDS = list(_RECIPES)


@functools.cache
def pictured(kind):
    return _RECIPES[kind]()


def longest_route(network):
    """The ends of a route with the most hops."""
    sources, targets = np.indices((network.n_points,) * 2).reshape(2, -1)
    most = int(network.route_many(sources, targets).hops.argmax())
    return int(sources[most]), int(targets[most])


def legs_by_pairs(network, source, target):
    """The legs of a route, from the definition: the crossing is the edge of the pair that separates the ends."""
    path = network.route(source, target).path
    for side, other in network.pairs:
        for near, far in (side, other), (other, side):
            if source in near and target in far:
                return [
                    "climb" if end in near else "crossing" if start in near else "descent"
                    for start, end in itertools.pairwise(path)
                ]
    return []
