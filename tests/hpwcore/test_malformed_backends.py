"""Whatever a backend returns is refused, with the backend's name, before a kernel reads it."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwplugins.builders.certified import Certified
from hpwplugins.trees.kd_ball import KdBall
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.plugins.backends import POINTS, Siblings, Smallest, having

SPOILERS = {
    "none": lambda array: None,
    "number": lambda array: 3,
    "text": lambda array: "abc",
    "strings": lambda array: array.astype(str),
    "objects": lambda array: [None] * len(array),
    "ragged": lambda array: [[1], [2, 3]],
    "fractions": lambda array: array + 0.5,
    "booleans": lambda array: array > 0,
    "empty": lambda array: array[:0],
    "short": lambda array: array[:-1],
    "doubled": lambda array: np.concatenate([array, array]),
    "nested": lambda array: array[np.newaxis],
    "negative": lambda array: array - 1000,
    "large": lambda array: array + 1000,
    "past 32 bits": lambda array: array.astype(np.int64) + 2**32,
    "constant": lambda array: array * 0 + 1,
    "dictionary": lambda array: dict(enumerate(array.tolist())),
}
LAYOUTS = {
    "list": lambda array: array.tolist(),
    "wide": lambda array: array.astype(np.int64),
    "big-endian": lambda array: array.astype(">i4"),
    "strided": lambda array: array.repeat(2, axis=0)[::2],
    "read-only": lambda array: np.broadcast_to(array, array.shape),
}
spoilers = pytest.mark.parametrize("spoil", SPOILERS.values(), ids=SPOILERS)
PARENTS = np.array([40 + row // 10 for row in range(40)] + [44] * 4 + [-1])


def tree_from(make):
    return {"tree": having(hpw.HierarchicalTree, build=lambda space, run: make(space, KdBall().build(space, run)))}


def tree_with(field, change):
    return tree_from(lambda space, tree: attrs.evolve(tree, **{field: change(getattr(tree, field))}))


def chooser_with(change):
    chooser = having(Smallest, choose=lambda tree, run: change(np.array(Smallest().choose(tree, run))))
    return {"representatives": chooser}


def builder_with(change):
    return {"wspd": having(Siblings, edit=lambda pairs: hpw.Pairs.of(change(np.array(pairs))))}


def assert_refused(kind, options, message=""):
    with pytest.raises(hpw.PluginError, match=f"(?s)The {kind} Faulty is at fault.*{message}"):
        hpw.build(POINTS, **options)


@spoilers
def test_malformed_arrays(spoil):
    for field in "order", "start", "stop", "after":
        assert_refused("tree", tree_with(field, spoil))
    assert_refused("tree", tree_from(lambda space, _: hpw.Tree.from_parents(space, spoil(PARENTS))))
    assert_refused("chooser", chooser_with(spoil))
    assert_refused("builder", builder_with(spoil))


@pytest.mark.parametrize("name", ["number", "text", "objects", "ragged", "short", "nested", "dictionary"])
@pytest.mark.parametrize("field", ["center", "radius", "pivot", "level", "cells"])
def test_malformed_optional_fields(field, name):
    def make(space, tree):
        return attrs.evolve(tree, **{"center": tree.order[tree.start], field: SPOILERS[name](tree.start)})

    assert_refused("tree", tree_from(make))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda space, tree: None, "must return a hpwcore.Tree"),
        (lambda space, tree: hpw.Tree.from_parents(space, [*PARENTS[:40], 41, 40, 44, 44, -1]), "cycle"),
        (lambda space, tree: hpw.Tree.from_parents(space, [-1, 0]), "holders"),
        (lambda space, tree: hpw.Tree.from_parents(space, PARENTS, level=[1, 2]), "level"),
        (lambda space, tree: hpw.Tree.from_split(space, lambda rows: rows / 2), "split must give"),
        (lambda space, tree: hpw.Tree.from_split(space, lambda rows: (rows[:1], rows[1:])), "split must give"),
        (lambda space, tree: attrs.evolve(tree, center=tree.start, radius=tree.start * 0), "too small"),
        (lambda space, tree: attrs.evolve(tree, cells=hpw.Boxes(*tree.boxes()[::-1])), "does not hold"),
        (lambda space, tree: attrs.evolve(tree, level=tree.start, tau=11), "pivot"),
    ],
)
def test_malformed_trees(make, message):
    assert_refused("tree", tree_from(make), message)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda pairs: pairs, "must return a hpwcore.Pairs"),
        (lambda pairs: hpw.Pairs(pairs), "Pairs.of"),
        (lambda pairs: hpw.Pairs(None), "Pairs.of"),
        (lambda pairs: hpw.Pairs.of([*pairs, (3, 3)]), "share items"),
        (lambda pairs: hpw.Pairs.of([*pairs, pairs[0][::-1]]), "covered 2 times"),
        (lambda pairs: hpw.Pairs.of(pairs, 1.5), "must be a hpwcore.Guarantee"),
        (lambda pairs: hpw.Pairs.of(pairs, hpw.Guarantee(0.5)), "from 1 up"),
        (lambda pairs: hpw.Pairs.of(pairs, hpw.Guarantee(np.nan)), "from 1 up"),
    ],
)
def test_malformed_pairs(edit, message):
    assert_refused("builder", {"wspd": having(Siblings, edit=edit)}, message)


def test_a_built_in_builders_pairs_are_checked_again_once_edited():
    def decompose(hierarchy, goal, run):
        pairs = Certified().decompose(hierarchy, goal, run)
        return attrs.evolve(pairs, chunks=tuple(chunk[1:] for chunk in pairs.chunks))

    assert_refused("builder", {"wspd": having(Siblings, decompose=decompose)}, "covered 0 times")


@pytest.mark.parametrize("bind", [np.array, lambda data: None, lambda data: hpw.CallableSpace(data, max)])
def test_malformed_spaces(bind):
    assert_refused("metric", {"metric": having(hpw.Metric, bind=bind, provides={"coordinates"})})


@pytest.mark.parametrize("follows", [None, "tables"])
@pytest.mark.parametrize("path", [None, [], 3, "ab", [1], [0.0], [0, 0], [0, -1], [0, 10**12], [0, True], np.eye(2)])
def test_malformed_paths(path, follows):
    net = hpw.build(POINTS, router=having(hpw.Router, path=lambda overlay, source, target: path, follows=follows))
    for send in net.route, net.route_many:
        with pytest.raises(hpw.PluginError, match="The router Faulty"):
            send(*net.vertices[:2])


@pytest.mark.parametrize("change", LAYOUTS.values(), ids=LAYOUTS)
def test_any_layout_of_right_numbers_will_do(change):
    for make in lambda each: tree_with("after", each), chooser_with, builder_with:
        assert np.array_equal(hpw.build(POINTS, **make(change)).edges, hpw.build(POINTS, **make(np.array)).edges)


@pytest.mark.parametrize("collect", [iter, set, tuple])
def test_any_collection_of_pairs_will_do(collect):
    assert hpw.build(POINTS, wspd=having(Siblings, edit=lambda pairs: hpw.Pairs.of(collect(pairs)))).n_edges == 39


@settings(max_examples=150)
@given(st.sampled_from(["order", "start", "stop", "after", "chosen", "pairs"]), st.integers(0, 99), st.integers(-1, 16))
def test_one_changed_number_is_refused_or_harmless(field, place, value):
    def change(array):
        array = array.copy()
        array.flat[place % array.size] = value
        return array

    options = {"chosen": chooser_with(change), "pairs": builder_with(change)}.get(field) or tree_with(field, change)
    try:
        net = hpw.build(POINTS[:8], **options)
    except hpw.PluginError:
        return
    audit(net, minkowski(POINTS[:8]), heavy=False)


class Surprise(Exception):
    pass


def explode(*arguments):
    raise Surprise("my own words")


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("metric", {"metric": having(hpw.Metric, bind=explode)}),
        ("tree", tree_from(lambda space, _: hpw.Tree.from_split(space, explode))),
        ("chooser", chooser_with(explode)),
        ("builder", {"wspd": having(hpw.AcceptanceBuilder, accept=explode)}),
    ],
)
def test_a_plugins_own_exception_comes_through_with_its_name(kind, options):
    with pytest.raises(Surprise, match=f"(?s)my own words.*{kind} Faulty") as raised:
        hpw.build(POINTS, **options)
    assert raised.traceback[-1].name == "explode"


def test_an_acceptance_test_that_forgets_to_return_is_refused():
    assert_refused("builder", {"wspd": having(hpw.AcceptanceBuilder, accept=lambda *_: None)}, "True or False")
