"""Updates: the guarantee holds whatever the precedent, and few links change."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwplugins.builders.relay.builder import Relay
from tests.support.oracles import distances
from tests.support.oracles.via_oracle import audit_tables, audit_via
from tests.support.samples import inputs

GRID = np.mgrid[:20, :20].reshape(2, -1).T * 0.1


def hierarchy_of(points, tree="kd-ball", chooser="heavy-path"):
    def backend(kind, name):
        return hpw.default_registry().create(kind, name)[0]

    grown = backend("tree", tree).build(backend("metric", "euclidean").bind(points), hpw.Run())
    return hpw.Hierarchy.of(grown, backend("chooser", chooser).choose(grown, hpw.Run()))


def precedent_of(tables, old, new):
    """The old tables and their edges, for another hierarchy over the same rows."""
    new_label = new.labels[old.order]
    edges = np.r_[np.c_[tables.owners(), tables.via], np.c_[1 : len(tables.up), tables.up[1:]]]
    return hpw.Precedent(hpw.Graph.of_edges(new_label[edges], len(new_label)), tables, old.labels[new.order], new_label)


@settings(max_examples=40)
@given(
    st.sampled_from([GRID, inputs.clustered(300, 2), inputs.clustered(7, 2)]),
    st.sampled_from([0, 1e-3, 0.1, 10]),
    st.sampled_from(["kd-ball", "quadtree", "net-tree"]),
    st.sampled_from(["heavy-path", "random"]),
    st.none() | st.integers(2, 12),
)
def test_any_precedent_keeps_the_guarantee_and_a_second_revision_changes_nothing(points, noise, tree, chooser, limit):
    goal, run = hpw.Goal(stretch=2, max_hops=limit), hpw.Run()
    moved = points + noise * np.random.default_rng(0).normal(size=points.shape)
    old, new = hierarchy_of(points), hierarchy_of(moved, tree, chooser)
    built = Relay().decompose(old, goal, run)
    revised = Relay().revise(new, goal, precedent_of(built.tables, old, new), run)
    audit_tables(revised.tables, distances.minkowski(moved[new.order]), 2, revised.guarantee.hops)
    for hierarchy, relays in (old, built), (new, revised):
        again = Relay().revise(hierarchy, goal, precedent_of(relays.tables, hierarchy, hierarchy), run)
        assert all(map(np.array_equal, again.tables, relays.tables))


def test_links_that_no_entry_uses_are_dropped():
    hierarchy, goal = hierarchy_of(GRID), hpw.Goal(stretch=2)
    tables = Relay().decompose(hierarchy, goal, hpw.Run()).tables
    every_link = hpw.Graph.of_edges(np.column_stack(np.triu_indices(len(GRID), 1)), len(GRID))
    precedent = precedent_of(tables, hierarchy, hierarchy)._replace(links=every_link)
    assert all(map(np.array_equal, Relay().revise(hierarchy, goal, precedent, hpw.Run()).tables, tables))


@pytest.mark.parametrize("joins", [False, True])
def test_one_host_costs_few_links(real_data, joins):
    matrix = np.loadtxt(real_data / "latency/PlanetLabData_1")
    n, added = len(matrix), []
    whole = hpw.build(matrix, metric="precomputed", wspd="relay")
    for host in range(0, n, 33):
        rest = np.delete(np.arange(n), host)
        fewer = matrix[np.ix_(rest, rest)]
        if joins:
            old = hpw.build(fewer, metric="precomputed", wspd="relay")
            data, rows = matrix, np.insert(np.arange(n - 1), host, -1)
        else:
            old, data, rows = whole, fewer, rest
        new = old.update(data, rows=rows)
        added.append(len(hpw.diff(old, new, rows=rows).added))
    audit_via(new, data)
    assert np.mean(added) <= 5
