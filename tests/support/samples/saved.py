"""Small networks of every kind that storage and exports tell apart."""

import functools
import itertools

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist

import hpwcore as hpw
from hpwcore.baselines import build_baseline

POINTS = np.random.default_rng(0).random((24, 2))
PLACES = (POINTS - 0.5) * (180, 360)
WORDS = ["", "a", "naïve", "knave", "navel", "novel", "hovel", "日本", "日本語", "novel"]
AWKWARD_NAMES = [
    *("", " padded ", "NA", "00501", "<script>&amp;]]>", "=1+1", "'=1+1", "'s-Hertogenbosch", "-1", " @x", "\tx"),
    *('a,"b"', "two\r\nlines", "%d %s", "Zürich", "😀", "nul\0", "\x1b[1m", "\ud83d\ude00", "\udcff", "\uffff"),
    *("twin", "twin", "twins"),
]


def taxicab(a, b):
    return float(abs(a[0] - b[0]) + abs(a[1] - b[1]))


def roads():
    tails, lengths = np.arange(12), np.arange(12.0) % 5
    ends = np.r_[tails, (tails + 1) % 12], np.r_[(tails + 1) % 12, tails]
    return sparse.csr_array((np.r_[lengths, lengths], ends))


_RECIPES = {
    "plane": lambda: hpw.build(hpw.Dataset(POINTS, AWKWARD_NAMES)),
    "one point": lambda: hpw.build([[1.0, 2.0]]),
    "copies": lambda: hpw.build(np.repeat(POINTS[:3], 7, axis=0)),
    "chebyshev": lambda: hpw.build(POINTS, metric="minkowski:p=inf"),
    "sphere": lambda: hpw.build(hpw.Dataset(PLACES, AWKWARD_NAMES, "haversine")),
    "build-path": lambda: hpw.build(POINTS, router="build-path"),
    "words": lambda: hpw.build(WORDS),
    "matrix": lambda: hpw.build(pdist(POINTS), metric="precomputed"),
    "graph": lambda: hpw.build(roads()),
    "baseline": lambda: build_baseline(POINTS, "delaunay"),
    "function": lambda: hpw.build(POINTS, metric=taxicab),
}
KINDS = list(_RECIPES)
SELF_CONTAINED = [kind for kind in KINDS if kind != "function"]


@functools.cache
def network(kind):
    return _RECIPES[kind]()


def saved(net, folder):
    """The path of a file that holds this network, or the one of this kind."""
    path = folder / "network.hpw"
    (network(net) if isinstance(net, str) else net).save(path)
    return path


def all_routes(net):
    return [net.route(*ends) for ends in itertools.product(range(net.n_points), repeat=2)]
