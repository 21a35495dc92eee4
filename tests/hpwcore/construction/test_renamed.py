"""A stranger's backend is as good as ours: every built-in class, offered under another name, gives the same results."""

import codecs
import functools
import re
import types

import attrs
import numpy as np
import pytest
from scipy import sparse

import hpwcore as hpw
from hpwcore.pictures import plot
from hpwcore.pictures.contents import page_contents
from hpwcore.plugin.hookspecs import HOOKS
from hpwcore.plugin.spec import BUILT_IN
from tests.compatibility import digests
from tests.support.samples.formats import FORMATS, sample

OPTIONS = {"chooser": "representatives", "builder": "wspd"}
BUILT_INS = [offer for offer in hpw.Registry().offers() if offer.provider == BUILT_IN]


def renamed(spec):
    name, colon, options = spec.partition(":")
    return codecs.encode(name, "rot13") + colon + options


def _stranger():
    def hook(kind):
        offers = [offer.backend for offer in BUILT_INS if offer.kind == kind]
        return hpw.hookimpl(lambda: [attrs.evolve(backend, name=renamed(backend.name)) for backend in offers])

    plugin = types.ModuleType("stranger")
    vars(plugin).update({name: hook(kind) for kind, name in HOOKS.items()})
    return plugin


REGISTRY = hpw.Registry([_stranger()])
# Two readers of one format would both claim its files.
STRANGER_ALONE = hpw.Registry([_stranger()], entry_points=False)
RECIPES = {name: recipe for name, recipe in digests.RECIPES.items() if not callable(recipe[1].get("metric"))}
RECIPES |= {
    "few kd-ball": ("few", {"tree": "kd-ball"}),
    "few planned": ("few", {"links": "planned", "no_transit": [2]}),
    "few theta": ("few", {"router": "theta"}),
}
# Updates and pages take longer, so they get one network of each kind, and every kind of input.
FEWER = [
    *(name for name, (data, _) in RECIPES.items() if data in ("places", "delays", "words")),
    *["roads", "roads links=given", "plane tree=net-tree representatives=native", "plane representatives=first"],
    *["plane router=balls", "plane router=boxes", "plane baseline=theta", "grid wspd=relay"],
    *["few kd-ball", "few planned", "few survive=1 links=any", "few survive=1 links=greedy"],
]


@functools.cache
def twins(recipe):
    """A network of the built-ins, and the same with the stranger's names for its backends."""
    data, options = RECIPES[recipe]
    build = hpw.build_baseline if "baseline" in options else hpw.build
    ours = digests.network(recipe) if recipe in digests.RECIPES else build(digests.INPUTS[data], **options)
    # A builder is to pick its own tree, and a baseline its own router. Greedy links name no baseline.
    implied = {"tree", "baseline", *(["router"] if "baseline" in options else [])} - options.keys()
    named = {OPTIONS.get(kind, kind): renamed(str(record)) for kind, record in ours.backends.items()}
    named = {option: spec for option, spec in named.items() if option not in implied}
    return ours, build(digests.INPUTS[data], **(options | named), registry=REGISTRY)


def assert_same(ours, theirs):
    assert digests.digest(theirs) == digests.digest(ours)
    assert (theirs.guarantee, theirs.goal) == (ours.guarantee, ours.goal)


def nameless(text, net):
    """A text without the names of a network's backends, in either spelling."""
    names = {spelling for record in net.backends.values() for spelling in (record.name, renamed(record.name))}
    return re.sub("|".join(map(re.escape, sorted(names, key=len, reverse=True))), "", text)


def later(data):
    """The items without the first, in reverse, and each one's earlier row."""
    if isinstance(data, hpw.Dataset):
        items, rows = later(data.data)
        return attrs.evolve(data, data=items), rows
    rows = np.arange(np.shape(data)[0] - 1, 0, -1)
    if sparse.issparse(data) or np.shape(data) == (len(rows) + 1,) * 2:
        return data[rows][:, rows], rows
    return [data[row] for row in rows], rows


def test_the_recipes_rename_every_built_in_that_builds():
    used = {(kind, record.name) for recipe in RECIPES for kind, record in twins(recipe)[1].backends.items()}
    building = {kind for kind, _ in used} | {"planner"}
    assert {(offer.kind, renamed(offer.backend.name)) for offer in BUILT_INS if offer.kind in building} - used == set()


@pytest.mark.parametrize("recipe", RECIPES)
def test_building_loading_and_the_viewer(recipe, tmp_path):
    ours, theirs = twins(recipe)
    assert_same(ours, theirs)
    assert theirs.scheme.keeps_to_edges == ours.scheme.keeps_to_edges
    theirs.save(tmp_path / "net.hpw")
    loaded = hpw.load(tmp_path / "net.hpw", registry=REGISTRY)
    assert_same(ours, loaded)
    assert hpw.open_network(tmp_path / "net.hpw", registry=REGISTRY).route(3, 20) == ours.route(3, 20)
    if recipe in FEWER and ours.scheme.known_paths is not None:
        (facts, arrays), (their_facts, their_arrays) = page_contents(ours), page_contents(loaded)
        assert nameless(str(their_facts), theirs) == nameless(str(facts), ours)
        assert their_arrays.keys() == arrays.keys()
        for name, array in arrays.items():
            np.testing.assert_allclose(their_arrays[name], array, atol=1e-9, err_msg=name)


@pytest.mark.parametrize("recipe", FEWER)
def test_updating_and_losing_a_vertex(recipe):
    ours, theirs = twins(recipe)
    items, rows = later(digests.INPUTS[RECIPES[recipe][0]])
    assert_same(ours.update(items, rows=rows), theirs.update(items, rows=rows))
    if ours.goal.survive:
        assert_same(ours.without(1), theirs.without(1))


@pytest.mark.parametrize(
    ("recipe", "options"),
    [
        ("plane tree=quadtree", {"layers": "cells,tree"}),
        ("few kd-ball", {"diagram": True}),
        ("places", {"route": (0, 1)}),
    ],
)
def test_drawing(recipe, options):
    def drawn(net):
        ax = plot(net, **options)
        texts = [ax.get_xlabel(), *(text.get_text() for text in ax.figure.findobj(lambda a: hasattr(a, "get_text")))]
        return nameless(" ".join(texts), net), [
            [path.vertices for path in collection.get_paths()] for collection in ax.collections
        ]

    ours, theirs = twins(recipe)
    np.testing.assert_equal(drawn(theirs), drawn(ours))


def outcome(path, **options):
    """What a file is read as, or the kind of error that refuses it."""
    try:
        dataset = hpw.read(path, **options)
    except hpw.HpwError as error:
        return type(error)
    return dataset.data.toarray() if sparse.issparse(dataset.data) else dataset.data, list(dataset.names or ())


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nParis,2.35,48.86\nOslo,10.75,59.91\nRome,12.5,41.9\n",
        "a,b,rtt\nams,fra,7\nfra,waw,20\nams,waw,22\n",
        "0,3\n3,0\n",
        "12345\n12399\n",
    ],
)
def test_reading_under_each_metric(text, tmp_path):
    (path := tmp_path / "data.csv").write_text(text)
    names = [offer.backend.name for offer in BUILT_INS if offer.kind == "metric"]
    specs = ["sklearn:name=canberra" if name == "sklearn" else name for name in names]
    ours = {spec: outcome(path, metric=spec) for spec in specs}
    assert {type(found) for found in ours.values()} == {tuple, type}
    np.testing.assert_equal(
        {spec: outcome(path, metric=renamed(spec), registry=STRANGER_ALONE) for spec in specs}, ours
    )


@pytest.mark.parametrize("form", FORMATS)
def test_reading_with_each_reader(form, tmp_path):
    (path := tmp_path / f"data{FORMATS[form].extension}").write_bytes(sample(form))
    expected = outcome(path)
    assert isinstance(expected, tuple)
    np.testing.assert_equal(outcome(path, registry=STRANGER_ALONE), expected)
