"""The bisector tree where distances tie."""

import numpy as np
import pytest
from scipy import sparse

import hpwcore as hpw
from hpwplugins.trees.bisector import Bisector


def hubs_with_leaves(n, hubs):
    ends = np.arange(1, n), np.r_[np.arange(hubs - 1), np.arange(hubs, n) % hubs]
    graph = sparse.csr_array((np.ones(n - 1), ends), shape=(n, n))
    return "graph", graph + graph.T


def identified(ids):
    return "hamming", np.c_[ids, np.zeros(len(ids))]


def grow(metric, data):
    space = hpw.default_registry().create("metric", metric)[0].bind(data)
    before = space.evaluations
    return Bisector().build(space, hpw.Run()), space.evaluations - before


TIED = {
    "star": lambda n: hubs_with_leaves(n, 1),
    "ten hubs": lambda n: hubs_with_leaves(10 * n // 3, 10),
    "ids": lambda n: identified(np.arange(n)),
}


@pytest.mark.parametrize("make", TIED.values(), ids=TIED)
def test_four_times_the_items_take_about_four_times_the_distances(make):
    assert grow(*make(12_000))[1] < 5 * grow(*make(3000))[1]


def records(n, values=3, columns=3):
    return "hamming", np.c_[np.arange(n), np.random.default_rng(0).integers(values, size=(n, columns))]


@pytest.mark.parametrize(("values", "columns"), [(3, 3), (2, 3), (7, 1)])
def test_many_small_groups_of_ties_take_few_distances(values, columns):
    few, many = (grow(*records(n, values, columns))[1] for n in (1500, 6000))
    assert many < 5.5 * few
    assert many < 50 * 6000


def test_the_centre_of_a_star_is_not_shed_among_its_leaves():
    tree, _ = grow(*hubs_with_leaves(300, 1))
    leaf = np.flatnonzero((tree.sizes == 1) & (tree.order[tree.start] == 0))[0]
    assert tree.sizes[tree.parent[leaf]] == 2


def test_copies_among_ties_stay_together():
    ids = np.random.default_rng(0).permutation(3000) // 2
    tree, _ = grow(*identified(ids))
    assert np.count_nonzero(np.diff(ids[tree.order])) == 1499


def test_a_network_on_halved_ties_keeps_its_stretch():
    metric, graph = hubs_with_leaves(1200, 1)
    report = hpw.build(graph, metric=metric, wspd="exact", stretch=3).verify(exhaustive=True)
    assert report.ok
