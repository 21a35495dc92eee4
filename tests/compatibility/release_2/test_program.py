"""A program written against release d568acc. It must keep working unedited."""

import json
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore import testing
from tests.compatibility.record import parameters
from tests.compatibility.release_2.record import NAMED, PLUGIN, POINTS, flags, json_keys

RELEASE = Path(__file__).parents[2] / "fixtures" / "release-2"
NAMES, COMMANDS = (json.loads((RELEASE / f"{name}.json").read_text()) for name in ("names", "commands"))


@pytest.fixture(scope="module")
def registry():
    return hpw.Registry([PLUGIN])


def test_every_public_name_takes_the_arguments_that_it_took():
    for name, before in NAMES.items():
        now = parameters(pkgutil.resolve_name(name))
        if before is None:
            continue
        places, positional = ([each.strip("=") for each in listed if each[0] != "*"] for listed in (now, before))
        assert places[: len(positional)] == positional, name
        assert {each.strip("*=") for each in before} <= {each.strip("*=") for each in now}, name
        required = [{each.strip("*") for each in listed if each[-1] != "="} for listed in (now, before)]
        assert required[0] <= required[1], name


def test_every_command_keeps_its_flags_and_its_keys(tmp_path):
    for aspect, now in ("flags", flags()), ("keys", json_keys(tmp_path)):
        for command, before in COMMANDS[aspect].items():
            assert not {*before} - {*now[command]}, command


def test_a_network_is_updated_and_compared():
    net = hpw.build(hpw.Dataset(POINTS[:-1], NAMED.names[:-1]), wspd="relay")
    new = net.update(hpw.Dataset(POINTS[1:], NAMED.names[1:]), max_edges=1000, workers=1, progress=False)
    change = hpw.diff(net, new)
    assert (change.joined, change.left, change.rows.tolist()) == (["host15"], ["host0"], [*range(1, 15), -1])
    assert new.n_edges - net.n_edges == len(change.added_rows) - len(change.dropped_rows)
    assert not hpw.diff(net, net.update(POINTS[-2::-1], rows=np.arange(15)[::-1]), rows=np.arange(15)[::-1])
    assert not hpw.Change([], [], [], [], change.rows, change.added_rows[:0], change.dropped_rows[:0])


def test_a_pipeline_shows_its_stages():
    dataset, stages = hpw.Pipeline(max_hops=8).prepare(POINTS)
    assert dataset.metric == str(stages.records["metric"]) == "euclidean"
    assert isinstance(stages.tree, hpw.HierarchicalTree)
    assert isinstance(stages.chooser, hpw.RepresentativeChooser)
    assert ("via" in stages.builder.provides, stages.rival[1].name) == (True, "hubs")
    stages = hpw.Pipeline(links="greedy").stages("euclidean")
    assert (stages.baseline.stretch * stages.router.own_stretch, stages.has_own_router) == (pytest.approx(2), False)


def test_a_builder_that_revises_its_via_tables_survives(registry):
    net = hpw.build(POINTS, wspd="wheel", max_hops=2, survive=1, registry=registry)
    assert (net.guarantee.hops, net.verify().n_losses) == (2, len(POINTS))
    assert hpw.diff(net, net.without(0), rows=range(1, len(POINTS))).added == []


@pytest.mark.parametrize("options", [{"wspd": "halves"}, {"links": "greedy"}])
@pytest.mark.parametrize("router", ["intervals", "lists"])
def test_a_plugin_builds_saves_loads_and_updates(options, router, registry, tmp_path):
    hpw.build(POINTS[:-2], router=router, registry=registry, **options).save(tmp_path / "net.hpw")
    new = hpw.load(tmp_path / "net.hpw", registry=registry).update(POINTS)
    assert new.verify().max_stretch <= new.guarantee.stretch <= 2


def test_a_baseline_is_given_the_edges_that_it_may_keep(registry):
    net = hpw.build_baseline(POINTS, "nearest", registry=registry)
    assert not hpw.diff(net, net.update(POINTS[::-1]))
    assert hpw.diff(net, hpw.build_baseline(POINTS[::-1], "nearest", registry=registry))


def test_a_reader_hands_its_table_to_the_core(registry, tmp_path):
    (path := tmp_path / "two.pipes").write_text("name|a|b|c\nAlder|0|1|7\nBirch|2|3|9\n")
    dataset = hpw.read(path, columns="b,a", name_column="name", registry=registry)
    assert (dataset.data.tolist(), list(dataset.names)) == ([[1, 0], [3, 2]], ["Alder", "Birch"])


def test_its_builder_passes_the_conformance_kit(registry):
    assert [each for each in testing.check_backend("wheel", registry=registry, data=POINTS) if not each.ok] == []
