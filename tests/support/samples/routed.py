"""Small networks whose entries are not their edges, or whose router has tables of its own."""

import functools

import numpy as np
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.plugins import own_router
from tests.support.samples.saved import AWKWARD_NAMES, POINTS, WORDS, roads

REGISTRY = hpw.Registry([own_router])


def with_gaps():
    matrix = squareform(pdist(POINTS))
    matrix[:8, :8] = np.where(np.eye(8), 0, np.nan)
    return matrix


_RECIPES = {
    "relay": lambda: hpw.build(hpw.Dataset(POINTS, AWKWARD_NAMES), wspd="relay"),
    "relay on words": lambda: hpw.build(WORDS, wspd="relay"),
    "spares": lambda: hpw.build(pdist(POINTS[:10]), metric="precomputed", survive=1),
    "given": lambda: hpw.build(hpw.Dataset(roads(), None, "graph", positions=(POINTS[:12], False)), links="given"),
    "greedy": lambda: hpw.build(with_gaps(), metric="precomputed", links="greedy"),
    "scheme": lambda: hpw.build(roads(), links="given", router="by-way-of", registry=REGISTRY),
}
ROUTED = list(_RECIPES)
"""Those that are saved in version 2 of the format."""
_RECIPES["planned"] = lambda: hpw.build(with_gaps(), metric="precomputed", no_transit=[0, 9], required=[(1, 10)])


@functools.cache
def routed(kind):
    return _RECIPES[kind]()
