import csv
import os

from tests.support.cli import hpw, refusal
from tests.support.studies import MISCHIEF

DATASET = '[[datasets]]\ngenerator = "uniform"\nn = 20\n'


def test_a_study_with_a_plugin_that_lies(tmp_path):
    file, out = tmp_path / "study.toml", tmp_path / "out"
    file.write_text(DATASET + '[[backends]]\n[[backends]]\nname = "[bold]"\nbaseline = "liar"')
    command = "--plugin", MISCHIEF, "study", file, "-o", out, "-j", 1
    first = hpw(*command, status=1)
    assert "1 ok, 1 violated" in first.stdout
    assert "Marked" not in first.stdout, "the liar was asked for no stretch"
    assert "[bold] on uniform seed=0: violated." in first.stderr
    assert hpw(*command, "--json", status=1).json == {
        "n_runs": 2,
        "reused": 2,
        "counts": {"ok": 1, "violated": 1},
        "csv": os.fspath(out / "results.csv"),
        "report": os.fspath(out / "report.html"),
    }

    file.write_text(DATASET)
    assert "1 ok (1 from an earlier start)" in hpw(*command).stdout
    assert [row["backend"] for row in csv.DictReader((out / "results.csv").read_text().splitlines())] == ["default"]
    assert hpw(*command, "--fresh", "--json").json["reused"] == 0


def test_a_mistake_leaves_nothing_behind(tmp_path):
    (tmp_path / "study.toml").write_text("strech = 2\n" + DATASET)
    assert "Did you mean stretch?" in refusal("study", tmp_path / "study.toml", "-o", tmp_path / "out")
    assert not (tmp_path / "out").exists()
