"""What users stored with release d568acc opens whole: networks of every kind, an export and a study."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import hpwcore as hpw
from hpwcore.study import MACHINE_DEPENDENT, run_study
from tests.compatibility.release_2.record import NAMED, PLUGIN, STUDY, contents
from tests.support.samples.saved import taxicab

RELEASE = Path(__file__).parents[2] / "fixtures" / "release-2"
CONTENTS = json.loads((RELEASE / "contents.json").read_text())
every_kind = pytest.mark.parametrize("kind", CONTENTS)


@pytest.fixture(scope="module")
def registry():
    return hpw.Registry([PLUGIN])


def loaded(kind, registry):
    return hpw.load(RELEASE / f"{kind}.hpw", registry=registry, metric=taxicab if kind == "function" else None)


@every_kind
def test_it_loads_whole_and_is_saved_again_whole(kind, registry, tmp_path):
    net = hpw.load(RELEASE / f"{kind}.hpw", registry=registry, mmap=True)
    assert contents(net) == CONTENTS[kind]
    net.save(tmp_path / "again.hpw")
    assert contents(hpw.load(tmp_path / "again.hpw", registry=registry)) == CONTENTS[kind]


@every_kind
def test_it_routes_when_mapped(kind, registry):
    opened, paths = hpw.open_network(RELEASE / f"{kind}.hpw", registry=registry), CONTENTS[kind]["paths"]
    assert paths == [opened.route(path[0], path[-1]).path for path in paths]


@every_kind
def test_it_verifies_after_every_loss_that_it_was_to_survive(kind, registry):
    net = loaded(kind, registry)
    found = net.verify()
    assert found.ok, found.witness
    assert getattr(found, "n_losses", 0) == (net.n_points if net.goal and net.goal.survive else 0)


@every_kind
def test_it_can_be_updated(kind, registry):
    net = loaded(kind, registry)
    rest = net.without(3)
    assert rest.verify().ok
    assert (rest.n_points, rest.backends.keys()) == (net.n_points - 1, net.backends.keys())


def test_an_export_replaces_one_of_that_release(tmp_path):
    folder = shutil.copytree(RELEASE / "export", tmp_path / "mesh")
    (folder / "notes.txt").write_text("mine")
    (hosts := tmp_path / "hosts.csv").write_text("name,address\nhost0,10.77.0.1\nhost1,10.77.0.2\n")
    hpw.export_linux(hpw.build(hpw.Dataset(NAMED.data[:2], NAMED.names[:2])), folder, hosts)
    assert (RELEASE / "export" / "host2").is_dir()
    assert not (folder / "host2").exists()
    assert "10.77.0.3" not in (folder / "host0" / "routes").read_text()
    assert (folder / "notes.txt").read_text() == "mine"


def test_a_study_goes_on_in_a_folder_of_that_release(tmp_path):
    folder = shutil.copytree(RELEASE / "study", tmp_path / "study")
    assert run_study(STUDY, folder, jobs=1).counts == {"ok": 2}
    before, after = (list(csv.DictReader((each / "results.csv").open())) for each in (RELEASE / "study", folder))
    assert before[0].keys() <= after[0].keys()
    # A builder may improve, so only the greedy links must give the same figures.
    figures = [key for key in before[1] if key not in MACHINE_DEPENDENT and before[1][key].replace(".", "").isdigit()]
    assert [float(after[1][key]) for key in figures] == pytest.approx([float(before[1][key]) for key in figures])
