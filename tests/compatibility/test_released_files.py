"""Files of every kind that release ad7bebe saved open whole."""

import json
from pathlib import Path

import pytest

import hpwcore as hpw
from tests.compatibility.record import PLUGIN, contents
from tests.support.oracles.hpw_files import read_file
from tests.support.samples.saved import taxicab

RELEASE = Path(__file__).parents[1] / "fixtures" / "release-1"
CONTENTS = json.loads((RELEASE / "contents.json").read_text())
pytestmark = pytest.mark.parametrize("kind", CONTENTS)


@pytest.fixture(scope="module")
def registry():
    return hpw.Registry([PLUGIN])


@pytest.mark.parametrize("mmap", [False, True])
def test_it_loads_whole(kind, mmap, registry):
    assert contents(hpw.load(RELEASE / f"{kind}.hpw", registry=registry, mmap=mmap)) == CONTENTS[kind]


def test_it_verifies(kind, registry):
    net = hpw.load(RELEASE / f"{kind}.hpw", registry=registry, metric=taxicab if kind == "function" else None)
    found = net.verify()
    assert found.ok or (kind == "greedy" and found.witness.reason == "the message is not delivered")


def test_it_routes_when_mapped(kind, registry):
    opened = hpw.open_network(RELEASE / f"{kind}.hpw", registry=registry)
    paths = [path for path in CONTENTS[kind]["paths"] if kind != "greedy" or len(path) == 2]
    assert paths == [opened.route(path[0], path[-1]).path for path in paths]


def test_it_is_saved_again_in_version_1(kind, registry, tmp_path):
    hpw.load(RELEASE / f"{kind}.hpw", registry=registry).save(again := tmp_path / "again.hpw")
    assert again.read_bytes()[8:12] == (1).to_bytes(4, "little")
    (_, before), (_, after) = read_file(RELEASE / f"{kind}.hpw"), read_file(again)
    assert {name: after[name].tolist() for name in before} == {name: before[name].tolist() for name in before}
