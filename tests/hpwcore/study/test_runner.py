"""Whole studies on local processes. Starting one is dear, so most tests read the rows of one study."""

import csv
import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import hpwcore as hpw
from hpwcore.study import COLUMNS, generators, run_study
from tests.support.studies import (
    MISCHIEF,
    caught_at,
    has_ended,
    mischief,
    plain_reports,  # noqa: F401
    small_study,
    wait_until,
)

pytestmark = pytest.mark.usefixtures("plain_reports")
WORDS = ["cold", "cord", "card", "ward", "warm", "worm", "word"]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    backends = [
        mischief("die"),
        mischief("throw"),
        mischief("hog", 120),
        mischief("chatter"),
        {"router": "stuck"},
        {"baseline": "liar", "router": ["shortest-path", "greedy"]},
        {"baseline": "yao"},
        {"name": "dense", "stretch": 1.0001},
    ]
    backends = [backend | {"datasets": "uniform"} for backend in backends]
    backends += [{}, {"name": "cells", "tree": "quadtree", "datasets": "words"}]
    datasets = [{"generator": "uniform", "n": 30}, {"name": "words", "data": WORDS}, {"generator": "lower-bound"}]
    study = small_study(*backends, datasets=datasets, seeds=4, max_edges=400)
    before = set(psutil.Process().children())
    result = run_study(study, tmp_path_factory.mktemp("study") / "new" / "folder", jobs=1)
    assert set(psutil.Process().children()) <= before
    return result


@pytest.fixture
def find(result):
    rows = {(row["backend"], row["dataset"]): row for row in result.rows}
    return lambda backend, dataset="uniform": rows[backend, dataset]


def test_a_row_has_every_figure(find):
    row, net = find("default"), hpw.build(generators.uniform(30, seed=4))
    assert list(row) == list(COLUMNS)
    empty = {key for key, value in row.items() if value is None}
    assert empty == {"separation", "reason", "baseline", "distance_evaluations"}
    assert (row["n_edges"], row["max_stretch"]) == (net.n_edges, net.verify().max_stretch)
    assert (row["tree"], row["wspd"], row["router"]) == ("kd-ball", "certified", "heavy-path")
    assert f"hpwcore {hpw.__version__}" in row["versions"]
    assert row["build_seconds"] >= sum(row[f"{stage}_seconds"] for stage in net.stats.seconds) > 0


def test_other_metrics_and_baselines(find):
    words, yao = find("default", "words"), find("yao")
    assert (words["metric"], words["mst_weight"]) == ("levenshtein", len(WORDS) - 1)
    assert words["distance_evaluations"] == hpw.build(WORDS, workers=1).stats.evaluations
    assert (yao["status"], yao["router"], yao["tree"]) == ("ok", "shortest-path", None)
    assert yao["max_stretch"] == pytest.approx(yao["spanning_ratio"])
    assert yao["builder_seconds"] > 0


@pytest.mark.parametrize(
    ("run", "status", "reason"),
    [
        (["die"], "crashed", "killed by SIGKILL while building"),
        (["throw"], "failed", "on purpose"),
        (["stuck"], "failed", "LookupError while routing: no way"),
        (["dense"], "failed", "max_edges=400"),
        (["cells", "words"], "impossible", "needs coordinates"),
        (["default", "lower-bound"], "impossible", "needs a separation"),
        (["liar + shortest-path"], "violated", "the route has stretch"),
        (["liar + greedy"], "violated", "the shortest path has stretch"),
    ],
)
def test_setbacks_are_rows_with_a_reason(find, run, status, reason):
    assert find(*run)["status"] == status
    assert reason in find(*run)["reason"]


def test_a_setback_keeps_the_figures_that_can_be_had(find):
    assert find("stuck")["n_edges"] == find("default")["n_edges"]
    assert find("stuck")["max_stretch"] is None
    assert find("liar + shortest-path")["max_load"] > 0.4


def test_memory_is_each_runs_own_and_printing_does_no_harm(find):
    assert find("hog")["peak_memory_mb"] == pytest.approx(120, abs=10)
    assert find("chatter")["status"] == "ok"
    assert find("chatter")["peak_memory_mb"] < 10


def test_the_csv_file_holds_the_rows(result):
    with result.csv.open(newline="", encoding="utf-8") as file:
        written = list(csv.DictReader(file))
    assert [row["status"] for row in written] == [row["status"] for row in result.rows]
    assert [float(row["weight"]) if row["weight"] else None for row in written] == [r["weight"] for r in result.rows]
    assert result.counts == {"ok": 5, "violated": 2, "impossible": 2, "failed": 3, "crashed": 1}


def test_compiling_is_off_the_clock_and_hanging_is_not(tmp_path):
    study = small_study(mischief("compile", 4), mischief("hang"), timeout=3)
    compiling, hanging = run_study(study, tmp_path, jobs=1).rows
    assert compiling["status"] == "ok"
    assert compiling["chooser_seconds"] < 4
    assert (hanging["status"], hanging["n_edges"]) == ("timeout", None)
    assert "after 3 s, while building" in hanging["reason"]


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_study_resumes(tmp_path, stop):
    gate, file, out = tmp_path / "gate", tmp_path / "study.toml", tmp_path / "out"
    file.write_text(
        f"plugins = [{json.dumps(str(MISCHIEF))}]\n"
        '[[datasets]]\ngenerator = "uniform"\nn = 30\n'
        f'[[backends]]\nrepresentatives = ["first", "heavy-path", "mischief:act=gate,value={gate}", "random"]'
    )
    # A test runner that was started in the background would pass on its deafness to SIGINT.
    main = "import signal, hpwcore.cli; signal.signal(signal.SIGINT, signal.default_int_handler); hpwcore.cli.main()"
    with subprocess.Popen([sys.executable, "-c", main, "study", file, "-o", out, "-j", "1"]) as process:
        try:
            worker, _ = caught_at(gate)
            wait_until(lambda: len(list(out.glob("runs/*.json"))) == 2)
            process.send_signal(stop)
            process.wait(120)
        finally:
            process.kill()
    wait_until(lambda: has_ended(worker))
    kept = {path.stem: json.loads(path.read_text())["figures"] for path in out.glob("runs/*.json")}
    assert len(kept) == 2
    if stop == signal.SIGINT:
        assert (out / "results.csv").read_text().count('"pending"') == 2
        return
    resumed = run_study(file, out, jobs=1)
    assert (resumed.reused, resumed.counts) == (2, {"ok": 4})
    assert all(kept[row["run_id"]].items() <= row.items() for row in resumed.rows[:2])
    again = run_study(file, out)
    assert (again.reused, again.rows) == (4, resumed.rows)


def test_a_plugin_that_a_worker_cannot_load_is_a_failure_that_is_tried_again(tmp_path):
    plugin = tmp_path / "homebound.py"
    plugin.write_text(f"{MISCHIEF.read_text()}\nassert os.getpid() == {os.getpid()}, 'not here'\n")
    (row,) = run_study(small_study(mischief("chatter"), plugins=[plugin]), tmp_path).rows
    assert row["status"] == "failed"
    assert "not here" in row["reason"]


def test_bad_arguments(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "results.csv").write_text("x,y\n1,2\n")
    for arguments, message in [
        ({"out": tmp_path / "file"}, "Give another folder"),
        ({}, "would be replaced"),
        ({"jobs": 0}, "jobs must be"),
        ({"jobs": 2, "scheduler": "unused"}, "Leave out --jobs"),
        ({"study": 3}, "path of a TOML file"),
    ]:
        with pytest.raises(hpw.InputError, match=message):
            run_study(**{"study": small_study(), "out": tmp_path} | arguments)


def test_a_radius_makes_a_graph_and_goals_reach_the_build(tmp_path):
    line = {"data": [[0, 0], [1, 1], [2, 2], [3, 3]], "metric": "manhattan", "radius": [1.5, 2, 4]}
    study = small_study(
        {"links": "given", "router": "shortest-path"}, {"wspd": "certified", "max_hops": 2}, datasets=[line], plugins=[]
    )
    rows = run_study(study, tmp_path, jobs=1).rows
    given = [(row["source"].split()[-1], row["status"], row["n_edges"], row["weight"]) for row in rows[::2]]
    assert given == [("1.5", "failed", None, None), ("2", "ok", 3, 6), ("4", "ok", 5, 14)]
    assert [(row["status"], "hops" in row["reason"]) for row in rows[3::2]] == [("impossible", True)] * 2
