"""The core goes by what a backend declares, and infers only what it can keep."""

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.construction.declarations import provides_of
from hpwplugins.builders.certified import Certified
from hpwplugins.builders.relay.builder import Relay
from hpwplugins.choosers.ranked import HeavyPath
from hpwplugins.metrics.precomputed import Precomputed
from hpwplugins.routers import heavy_path
from tests.support.plugins.backends import POINTS, Apart, Siblings, having


class Star(hpw.WSPDBuilder):
    """Every message goes by way of label 0. It says nothing of `max_hops`."""

    provides = frozenset({"via"})
    hops = 2

    def decompose(self, hierarchy, goal, run):
        others = np.arange(1, n := len(hierarchy.order))
        tables = hpw.ViaTables([0, *[n - 1] * n], np.c_[others, others], others, [-1, *[0] * (n - 1)])
        return hpw.Relays(tables, hpw.Guarantee(hops=self.hops))


def revising(base, **members):
    return having(base, revise=lambda *arguments: None, **members)


@pytest.mark.parametrize(
    ("backend", "words"),
    [
        (Siblings(), set()),
        (having(Apart, needs={"stretch"}), {"any-tree"}),
        (having(Apart, needs={"stretch", "coordinates"}), {"any-tree"}),
        (having(Apart, provides={"any-tree"}), {"any-tree"}),
        (having(Certified, needs={"stretch", "cells"}), set()),
        (revising(Siblings, provides={"survive"}), set()),
        (Star(), {"via", "any-tree"}),
        (revising(Star), {"via", "any-tree", "survive"}),
        (having(Relay, needs={"levels"}), {"via", "max_hops"}),
        (having(HeavyPath), {"light-depth"}),
        (having(HeavyPath, choose=lambda tree, run: None), set()),
        (having(Precomputed, bind=lambda data: None), {"measured"}),
    ],
)
def test_what_a_backend_provides(backend, words):
    assert provides_of(backend) == words


def test_a_pair_builder_that_overrides_revise_promises_no_survival():
    with pytest.raises(hpw.BackendError, match="cannot survive a loss"):
        hpw.build(POINTS, wspd=revising(Certified), survive=1)


def test_the_default_tree_is_the_builders_own_choice():
    def tree(builder):
        return hpw.Pipeline(wspd=builder).stages("euclidean").records["tree"].name

    assert tree(type("Classic", (Siblings,), {})()) == "kd-ball"
    assert tree(having(Siblings, default_tree=lambda metric: "bisector")) == "bisector"
    with pytest.raises(hpw.PluginError, match="default_tree must return a spec"):
        tree(having(Siblings, default_tree=lambda metric: 3))


def test_via_tables_are_judged_by_the_hops_that_they_prove():
    assert hpw.build(POINTS, wspd=Star(), max_hops=2).verify().max_hops == 2
    with pytest.raises(hpw.BackendError, match="proves 2 hops here"):
        hpw.build(POINTS, wspd=Star(), max_hops=1)
    with pytest.raises(hpw.BackendError, match="builder Faulty proves no bound"):
        hpw.build(POINTS, wspd=having(Star, hops=None), max_hops=2)


def test_a_router_that_changes_the_paths_does_not_inherit_the_trust():
    assert hpw.build(POINTS, router=heavy_path.HeavyPath()).scheme.keeps_to_edges
    astray = having(heavy_path.HeavyPath, path=lambda overlay, source, target: [source, source, target])
    with pytest.raises(hpw.PluginError, match="not an edge"):
        hpw.build(POINTS, router=astray).route(0, 1)
