"""Generators, measures and traffic in a study."""

import csv
import shutil

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwcore.study import run_study
from hpwcore.study.grid.definition import load_study
from tests.support.plugins import experiment

RING = {"generator": "ring", "n": 20}
TOWNS = "name,x,y\nams,0,0\nfra,1,0\nzrh,2,0\nmil,3,0\n"


def study_of(*datasets, **keys):
    return {"plugins": [experiment.__file__], "measures": ["longest"], "datasets": list(datasets)} | keys


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    (folder / "towns.csv").write_text(TOWNS)
    for name, lines in {"fits": "ams,mil,1\nams,fra,3", "strange": "ams,rome,1"}.items():
        (folder / f"{name}.csv").write_text(f"source,target,demand\n{lines}\n")
    towns = {"file": folder / "towns.csv", "traffic": ["none", folder / "fits.csv", folder / "strange.csv"]}
    study = study_of(RING | {"n": [20, 11, 12, 13], "radius": 5}, towns, backends={"links": "greedy"}, seeds=4)
    study["plots"] = {"x": "n_points", "y": "longest_edge"}
    first = run_study(study, folder / "out", jobs=1)
    study["datasets"][0]["n"], towns["traffic"] = 20, "none"
    assert run_study(study, shutil.copytree(folder / "out", folder / "again")).reused == 2
    return first


def test_a_plugins_generator_and_measure_reach_every_output(result):
    points = experiment.ring(20, 4, radius=5)
    longest = cdist(points, points)[tuple(hpw.build(points, links="greedy").edges.T)].max()
    assert result.rows[0]["longest_edge"] == pytest.approx(longest)
    summary = next(csv.DictReader(result.csv.with_name("summary.csv").read_text().splitlines()))
    assert float(summary["longest_edge_mean"]) == pytest.approx(longest)
    for name in "summary.tex", "report.html", "plots/longest_edge-n_points.svg":
        assert "Longest" in (result.csv.parent / name).read_text("utf-8")


def test_a_fault_costs_one_row(result):
    assert [row["status"] for row in result.rows] == ["ok", "failed", "failed", "crashed", "ok", "ok", "failed"]
    raised, wordy, crashed, misfit = (row for row in result.rows if row["status"] != "ok")
    assert "ZeroDivisionError while measuring longest" in raised["reason"]
    assert "returned 'far' for longest_edge" in wordy["reason"]
    assert (raised["longest_edge"], raised["delivery_rate"]) == (None, 1)
    assert "status 3 while making the data" in crashed["reason"]
    assert all(part in misfit["reason"] for part in ("does not fit", "rome"))


def test_traffic_weighs_the_messages(result):
    alike, weighed = result.rows[4:6]
    assert (alike["mean_hops"], alike["max_load"]) == pytest.approx((20 / 12, 4 / 12))
    assert (weighed["mean_hops"], weighed["max_load"]) == pytest.approx((6 / 4, 1 / 4))


def jobs(study):
    return [case.job for case in load_study(study).cases]


def test_options_are_keys_or_stand_in_the_spec():
    own, disk, free = jobs(
        study_of(
            RING | {"radius": 2}, RING | {"generator": "ring:radius=2", "radius": 3}, {"generator": "any", "size": 5}
        )
    )
    assert own.source.options == disk.source.options == {"n": 20, "radius": 2, "seed": 0}
    assert (own.radius, disk.radius, free.source.options) == (None, 3, {"size": 5, "seed": 0})


@pytest.mark.parametrize("uses", [{"measures": []}, {"datasets": [{"generator": "uniform", "n": 9}]}])
def test_an_edit_to_a_generator_or_a_measure_makes_its_runs_anew(tmp_path, uses):
    plugin = tmp_path / "edited.py"
    shutil.copy(experiment.__file__, plugin)
    studies = (
        study_of(RING, plugins=[plugin]) | uses,
        study_of({"generator": "grid", "n": 9}, plugins=plugin, measures=[]),
    )
    before = [jobs(study)[0].run_id for study in studies]
    plugin.write_text(plugin.read_text() + "# edited\n")
    assert [jobs(study)[0].run_id == old for study, old in zip(studies, before, strict=True)] == [False, True]


def test_other_traffic_is_another_run():
    demands = [None, np.ones((20, 20)), np.eye(20)[::-1].tolist(), {(0, 1): 1}]
    assert len({jobs(study_of(RING | {"traffic": demand}))[0].run_id for demand in demands}) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"measures": ["longst"]}, "measures: Unknown measure 'longst'. Did you mean longest"),
        ({"measures": [experiment.Longest]}, "measures: Give text"),
        ({"datasets": [RING | {"radios": 2}]}, "Did you mean radius"),
        ({"datasets": [RING | {"generator": "ring:width=2"}]}, "Its options: n, seed, radius"),
        ({"datasets": [RING | {"traffic": "absent.csv"}]}, "traffic: .*absent.csv"),
        ({"datasets": [RING | {"traffic": [[0, -1], [1, 0]]}]}, "traffic: .*from 0 up"),
        ({"summary": {"columns": ["longest"]}}, "Did you mean longest_edge"),
        ({"summary": {"columns": ["seed"]}}, "seed names a run"),
    ],
)
def test_mistakes_are_named_before_anything_runs(change, message):
    with pytest.raises(hpw.HpwError, match=message):
        load_study(study_of(RING) | change)
