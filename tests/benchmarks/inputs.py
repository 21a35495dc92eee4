"""The benchmarks' inputs, by name."""

import numpy as np

import hpwcore as hpw
from hpwcore.study import generators
from tests.benchmarks.harness import real_file

FILES = {"usa13509": "tsplib/usa13509.tsp", "bunny": "scan/bunny_ascii.ply"}


def chained(n, dimensions):
    """Clouds at 500 scales, each half the size of the one before and half as far from the origin."""
    random = np.random.default_rng(0)
    return (1 + random.random((n, dimensions))) * 0.5 ** random.integers(500, size=(n, 1))


def copies(n, dimensions):
    """Half of the rows in one pile, and the rest in piles of about ten."""
    random = np.random.default_rng(0)
    places = random.random((n // 20, dimensions))
    return places[random.integers(len(places), size=n) * (random.random(n) < 0.5)]


KINDS = {"uniform": generators.uniform, "clustered": generators.clustered, "chained": chained, "copies": copies}


def points(kind, n=None, dimensions=2):
    """Generated points, or a public file's; None if the file is absent."""
    if kind in KINDS:
        return KINDS[kind](n, dimensions)
    path = real_file(FILES[kind])
    return None if path is None else hpw.read(path).data
