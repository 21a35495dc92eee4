"""Each deliberately wrong backend fails the check that is named for its fault, with a witness."""

import itertools
import math
import re

import attrs
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import hpwcore as hpw
from hpwcore.testing import check_backend, checks_for
from hpwplugins.metrics.strings import Levenshtein
from hpwplugins.routers.heavy_path import HeavyPath
from hpwplugins.trees.net_tree import NetTree
from tests.support.plugins import false_claims
from tests.support.plugins.backends import POINTS, Scanning, Siblings, Smallest, Thirds, having, taxicab
from tests.support.plugins.schemes import Listed, with_scheme


def squared(a, b):
    return math.dist(a, b) ** 2


def metric(bind, **members):
    return having(hpw.Metric, bind=bind, **members)


def tree(base, edit, **members):
    def build(space, run):
        made = base.build(space, run)
        return attrs.evolve(made, **edit(made))

    return having(hpw.HierarchicalTree, build=build, **members)


def builder(edit):
    return having(Siblings, edit=edit)


def doubling(data):
    data *= 2
    return hpw.VectorSpace(data)


def reordering(made, run):
    made.order[:] = made.order[::-1].copy()
    return Smallest().choose(made, run)


class Relabelling(Siblings):
    def decompose(self, hierarchy, goal, run):
        hierarchy.order.sort()
        return super().decompose(hierarchy, goal, run)


class Restless(hpw.RepresentativeChooser):
    calls = 0

    def choose(self, tree, run):
        self.calls += 1
        return [(tree.children(node) or [-1])[-(self.calls % 2)] for node in range(len(tree))]


def via_the_root(overlay, source, target):
    return [*HeavyPath().path(overlay, source, 0), *HeavyPath().path(overlay, 0, target)[1:]]


def no_lengths(overlay, sources, targets, run):
    return np.zeros(len(sources)), np.zeros(len(sources), int)


def relays(**changes):
    """Via tables in which label 0 is the hub of a star, but for the changes."""

    def decompose(hierarchy, goal, run):
        spokes = np.arange(1, len(hierarchy.order))
        star = hpw.ViaTables(np.r_[0, spokes * 0 + len(spokes), len(spokes)], np.c_[spokes, spokes], spokes, None)
        tables = star._replace(up=np.r_[-1, spokes * 0])
        edited = {name: edit(getattr(tables, name)) for name, edit in changes.items()}
        return hpw.Relays(tables._replace(**edited), hpw.Guarantee(hops=2))

    return having(hpw.WSPDBuilder, decompose=decompose, provides={"via"})


def noting_the_target(self, vertex):
    self.target = vertex


def counting_hops(self, table, header):
    self.hops = 1
    return Listed.step(self, table, header)


PEEKING = with_scheme(table=lambda self, v: v, step=lambda self, v, q: (self.nexts[v, q], q))
SMUGGLING = with_scheme(table=lambda self, v: (self, v), step=lambda self, t, q: (t[0].nexts[t[1], q], q))
ASKING = with_scheme(table=lambda self, v: lambda q: self.nexts[v, q], step=lambda self, ask, q: (ask(q), q))
REMEMBERING = with_scheme(address=noting_the_target, step=lambda self, table, _: (table[self.target], None))
GROWING = with_scheme(header=lambda self, q: [q], step=lambda self, table, h: (table[h[0]], [*h, 0]))
GIVING_UP = {"step": lambda self, table, header: (None, header)}
NO_BITS = with_scheme(bits=lambda self: None)
FORGETFUL = with_scheme(arrays=lambda self: {"nexts": np.where(self.nexts == 0, None, self.nexts)})
SMALL_RADIUS = tree(Thirds(), lambda t: {"center": t.balls().center, "radius": 0.9 * t.balls().radius})
NOT_A_CHILD = having(hpw.RepresentativeChooser, choose=lambda tree, run: np.arange(len(tree)))
COVERED_TWICE = builder(lambda pairs: hpw.Pairs.of(pairs + pairs[-1:]))
NOT_AN_EDGE = having(hpw.Router, forward=lambda table, label: label)
CLAIMS = {"stretch": hpw.Guarantee(1.1), "spanning": hpw.Guarantee(None, 1.1), "s": hpw.Guarantee(separation=2.5)}

WRONG = [
    *false_claims.FALSE_CLAIMS,
    (metric(lambda data: np.array(data)), "binds_data", "must return a hpwcore.Space, not a ndarray"),
    (metric(lambda data: hpw.VectorSpace(data[1:])), "binds_data", "40 rows, but the space has 39"),
    (metric(lambda data: hpw.CallableSpace(data, taxicab), provides={"coordinates"}), "binds_data", "VectorSpace"),
    (metric(lambda data: hpw.VectorSpace(data, 1), provides={"euclidean"}), "binds_data", "p=2"),
    (lambda a, b: math.nan if a[0] > 0.9 else 1.0, "finite_distances", r"nan for rows \d+ and \d+"),
    (lambda a, b: math.dist(a, b) + 1, "zero_to_itself", r"d\(0, 0\) = 1"),
    (lambda a, b: math.dist(a, b) * (1 + (a[0] < b[0])), "symmetry", r"d\((\d+), (\d+)\) = .* but d\(\2, \1\)"),
    (hpw.CallableMetric(squared, "proven"), "triangle_inequality", r"d\(\d+, \d+\) = .* > d"),
    (metric(doubling), "copies_data", "changed row 0"),
    (metric(lambda data: hpw.CallableSpace(data, taxicab)), "copies_data", "overwritten"),
    (metric(lambda data: hpw.VectorSpace(data * 2)), "rebinds_saved_data", r"d\(0, 1\) is"),
    (lambda a, b: taxicab(a, b), "pickles", "top level"),
    (tree(Thirds(), lambda t: {"order": t.order * 0}), "nested_clusters", "row 1 is missing"),
    (tree(Thirds(), lambda t: {"space": hpw.VectorSpace(POINTS)}), "nested_clusters", "the space that it was given"),
    (having(hpw.HierarchicalTree, build=lambda space, run: 1 / 0), "nested_clusters", r"ZeroDiv.*_backends.py line"),
    (having(Thirds, provides={"pivots"}), "declared_fields", "pivot is None"),
    (SMALL_RADIUS, "balls_hold_items", r"radius of node 0 is .*, but row \d+ lies"),
    (
        tree(Thirds(), lambda t: {"cells": hpw.Boxes(t.boxes().lower, t.boxes().lower)}, needs={"coordinates"}),
        "cells_hold_points",
        r"Row \d+, at .* outside the cell of node 0",
    ),
    (tree(Thirds(), lambda t: {"pivot": t.order[t.start] * 0}), "pivots_are_inherited", r"pivot of node \d+"),
    (tree(NetTree(), lambda t: {"level": t.level - 2}), "levels_bound_clusters", "covering radius of node 0"),
    (tree(NetTree(), lambda t: {"level": np.full(len(t), 9)}), "levels_bound_clusters", "Node 1 has level 9"),
    (NOT_A_CHILD, "chooses_children", r"node 0 it chose 0, which is not one of its children, \[1, \d+\]"),
    (having(Smallest, choose=reordering), "leaves_tree_alone", r"Tree.order\[0\]"),
    (Restless(), "deterministic", r"edge between rows \d+ and \d+"),
    (builder(lambda pairs: pairs), "pairs_of_nodes", "must return a hpwcore.Pairs, not a list"),
    (builder(lambda pairs: hpw.Pairs.of([(0, 1)])), "pairs_of_nodes", "Nodes 0 and 1 share items"),
    (COVERED_TWICE, "covers_pairs_once", r"Rows \d+ and \d+ are covered 2 times"),
    (builder(lambda pairs: hpw.Pairs.of(pairs[1:])), "covers_pairs_once", "covered 0 times"),
    (builder(lambda pairs: hpw.Pairs.of(pairs, CLAIMS["s"])), "keeps_separation", "less than 2.5 times"),
    (builder(lambda pairs: hpw.Pairs.of(pairs, CLAIMS["stretch"])), "keeps_guarantee", r"route from row \d+ to"),
    (builder(lambda pairs: hpw.Pairs.of(pairs, CLAIMS["spanning"])), "keeps_guarantee", "shortest path from row"),
    (Relabelling(), "leaves_hierarchy_alone", r"Hierarchy.order\["),
    (NOT_AN_EDGE, "hops_along_edges", r"from label \d+ to \d+, which is not an edge"),
    (having(hpw.Router, path=lambda overlay, p, q: [p, q][: 1 + (p != q)]), "hops_along_edges", "not an edge"),
    (having(hpw.Router, forward=lambda table, label: table.up, follows="tables"), "delivers", r"stops after \[0\]"),
    (having(Scanning, path=via_the_root), "forward_agrees_with_path", "path goes to .* but forward to"),
    (having(Scanning, route_many=no_lengths), "batches_agree_with_path", "route_many gives length 0"),
    (having(Scanning, follows="shortest-path"), "follows_what_it_claims", "that of shortest-path has"),
    (having(hpw.Router, path=via_the_root, follows="tables"), "follows_what_it_claims", "that of tables has"),
    (having(Scanning, follows="its nose"), "follows_what_it_claims", "follows must be"),
    (having(hpw.Router, forward=lambda table, label: None), "delivers", "No message arrives at all"),
    (with_scheme(**GIVING_UP), "delivers", "No message arrives at all"),
    (with_scheme(**GIVING_UP, delivers=False), "delivers", "No message arrives at all"),
    (with_scheme(hop_limit=1), "delivers", r"stops after \[\d+, \d+\]\.$"),
    (with_scheme(step=lambda self, table, header: table[header]), "hops_along_edges", "a hop and a header"),
    (PEEKING, "steps_locally", "step reads self.nexts"),
    (with_scheme(step=counting_hops), "steps_locally", "step writes self.hops"),
    (REMEMBERING, "steps_locally", "from copies of the table and the header, step goes to"),
    (SMUGGLING, "steps_locally", "A table holds the whole Faulty"),
    (ASKING, "steps_locally", "A table must be plain data"),
    (NO_BITS, "counts_its_bits", "must return a hpwcore.Bits, not None"),
    (with_scheme(bits=lambda self: hpw.Bits(np.ones(3, int), 1, 0)), "counts_its_bits", "each of 40 tables"),
    (with_scheme(bits=lambda self: Listed.bits(self)._replace(address=-1)), "counts_its_bits", "from 0 up"),
    (GROWING, "counts_its_bits", r"0 bits, but label \d+ turns \[\d+\] into \[\d+, 0\]"),
    (FORGETFUL, "keeps_its_scheme", "but once restored it is"),
    (with_scheme(arrays=lambda self: {}), "keeps_its_scheme", "KeyError"),
    (having(Siblings, provides={"via"}), "pairs_of_nodes", "must return a hpwcore.Relays, not a Pairs"),
    (relays(via=lambda via: via + 1), "pairs_of_nodes", "via"),
    (relays(offsets=lambda offsets: offsets[:-1]), "pairs_of_nodes", "offsets must be 41 integers"),
    (relays(entries=lambda entries: entries[::-1]), "pairs_of_nodes", "From label 0 to label"),
    (relays(up=lambda up: up * 0 - 1), "keeps_guarantee", r"from row \d+ to row \d+ is lost"),
]


@pytest.mark.parametrize(("backend", "name", "witness"), WRONG, ids=[name for _, name, _ in WRONG])
def test_a_fault_fails_its_check(backend, name, witness):
    (result,) = (check.run() for check in checks_for(backend) if check.name == name)
    assert not result.ok
    assert re.search(witness, result.witness), result.witness


def test_every_check_is_shown_to_fail():
    one_of_each = "euclidean", "kd-ball", "first", "exact", "build-path", "yao", "local-search", "csv"
    names = {check.name for check in itertools.chain(*map(checks_for, one_of_each))}
    assert names == {name for _, name, _ in WRONG}


@pytest.mark.parametrize(
    ("backend", "name"),
    [
        (squared, "triangle_inequality"),
        (SMALL_RADIUS, "balls_hold_items"),
        (NOT_A_CHILD, "chooses_children"),
        (COVERED_TWICE, "covers_pairs_once"),
        (NOT_AN_EDGE, "hops_along_edges"),
        (NO_BITS, "counts_its_bits"),
    ],
)
def test_one_fault_fails_no_unrelated_check(backend, name):
    failed = {result.name for result in check_backend(backend) if not result.ok}
    # These classes are made on the fly, so they do not pickle.
    assert failed - {"pickles", "keeps_guarantee"} == {name}


def test_the_witness_of_a_broken_triangle_is_true():
    (result,) = (r for r in check_backend(squared, data=POINTS) if r.name == "triangle_inequality")
    a, c, b = POINTS[list(map(int, re.search(r"d\((\d+), (\d+)\) = .* > d\(\d+, (\d+)\)", result.witness).groups()))]
    assert squared(a, c) > squared(a, b) + squared(b, c)


def test_a_router_that_claims_nothing_may_lose_messages():
    climbing = having(hpw.Router, forward=lambda table, label: table.up)
    (result,) = (check.run() for check in checks_for(climbing) if check.name == "delivers")
    assert result.skipped
    assert "claims nothing" in result.witness


def test_the_relays_that_are_spoilt_above_are_right():
    assert {result.name for result in check_backend(relays()) if not result.ok} == {"pickles"}


@pytest.mark.parametrize("backend", [false_claims.Revising(), false_claims.Direct(), false_claims.Pairs()])
def test_the_backends_whose_claims_are_spoilt_are_right(backend):
    data = None if isinstance(backend, hpw.Reader) else POINTS[:12]
    assert {result.name for result in check_backend(backend, data=data) if not result.ok} <= {"pickles"}


@pytest.mark.parametrize(
    ("backend", "data"),
    [
        (having(Levenshtein, provides={"hamming"}), ["stop", "tops", "spot"]),
        (metric(lambda data: hpw.CallableSpace(data, taxicab, data=pdist(data)), provides={"condensed"}), POINTS[:5]),
    ],
)
def test_a_false_claim_about_a_spaces_data_is_found(backend, data):
    (result,) = (check.run() for check in checks_for(backend, data=data) if check.name == "binds_data")
    assert f"provides {min(backend.provides)}" in result.witness
