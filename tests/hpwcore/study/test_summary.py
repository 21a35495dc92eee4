"""The tables for a paper, and the copy of the study."""

import csv
import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.study import COLUMNS, StudyResult
from hpwcore.study.grid.definition import Study, load_study
from hpwcore.study.summary import shortfalls, summarise
from hpwcore.study.writing import output
from hpwcore.study.writing.latex import render_table
from hpwcore.study.writing.repeating import write_copy
from tests.support.studies import MISCHIEF, mischief, row, small_study

HOPS = [3, 9, 4]
ROWS = [
    *(
        row("a_b & 50%", stretch=2, seed=seed, max_hops=hops, edges_per_point=hops / 2, max_stretch=1.9 + seed / 10)
        for seed, hops in enumerate(HOPS)
    ),
    row("a_b & 50%", stretch=2, seed=3, max_hops=99, status="timeout"),
    row("=lossy", stretch=3, max_stretch=2.0, delivery_rate=0.5, routes_exhaustive=False, spanning_ratio=math.inf),
]


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setattr(output, "missing_for_plots", lambda: hpw.MissingExtraError("No plots."))
    return lambda: output.write_results(Study("T", [], [], 1.0, 1, b""), ROWS, tmp_path)


def test_a_row_of_the_summary_covers_the_seeds_that_finished(write, tmp_path):
    write()
    first, second = csv.DictReader((tmp_path / "summary.csv").read_text().splitlines())
    found = [float(first[f"max_hops_{key}"]) for key in ("mean", "std", "min", "max", "count")]
    assert found == pytest.approx([np.mean(HOPS), np.std(HOPS, ddof=1), 3, 9, 3])
    marks = ["backend", "runs", "status", "misses_stretch", "loses_messages", "routes_exhaustive"]
    assert [first[key] for key in marks] == ["a_b & 50%", "4", "3 ok, 1 timeout", "1", "0", ""]
    assert [second[key] for key in marks] == ["'=lossy", "1", "1 ok", "0", "1", "false"]
    assert (second["max_stretch_std"], second["spanning_ratio_max"], second["weight_count"]) == ("", "inf", "0")


def test_the_latex_table_has_spreads_and_marks(write, tmp_path):
    write()
    lines = (tmp_path / "summary.tex").read_text().splitlines()
    first, second = (
        [cell.strip(" \\") for cell in line.split(" & ")] for line in lines if " ok" in line or "lossy" in line
    )
    assert first[:3] == [r"a\_b \& 50\%$^{\dagger}$ (3 ok, 1 timeout)", "2", r"$2.67 \pm 1.61$"]
    assert first[-2:] == [r"$1.90\mbox{--}2.10$", r"$3\mbox{--}9$"]
    assert (second[0], second[-3:]) == (r"=lossy$^{\ddagger}$", [r"$\infty$", r"$2.00{}^\ast$", "--"])


@pytest.mark.parametrize(("worst", "marked"), [(2 + 1e-12, False), (2.001, True), (math.inf, True)])
def test_a_miss_is_more_than_rounding(worst, marked):
    assert shortfalls(row(stretch=2, max_stretch=worst))["misses_stretch"] is marked
    assert shortfalls(row(separation=4, max_stretch=worst))["misses_stretch"] is False


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="LaTeX is not installed")
@pytest.mark.parametrize("main", ["summary", "paper"])
def test_latex_prints_names_as_they_are(tmp_path, main):
    names = ["a&b 50% #1 $x$", r"\input{paper}", "[1em] *<a|b>", "a--b", "!`?`''\"~^_", "Zürich Łódź ą θ 東京\a\ud800"]
    rows = [row(name, dataset=name, max_hops=1, weight=10.0 ** (9 * k - 20)) for k, name in enumerate(names)]
    chosen = {"max_hops": COLUMNS["max_hops"]._replace(title="[50%] of *all* a_b"), "weight": COLUMNS["weight"]}
    (tmp_path / "summary.tex").write_text(render_table(summarise(rows, COLUMNS), chosen), "utf-8")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{summary}\par After\end{document}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", main], cwd=tmp_path, stdin=subprocess.DEVNULL, check=True)
    text = subprocess.check_output(["pdftotext", tmp_path / f"{main}.pdf", "-"], text=True)
    assert [name for name in [*names[:4], "(U+6771)"] if name not in text] == []
    assert ("After" in text) == (main == "paper")


def test_somebody_elses_files_are_left_alone(write, tmp_path):
    theirs = [tmp_path / "summary.csv", tmp_path / "summary.tex", tmp_path / "study" / "study.toml"]
    (tmp_path / "study").mkdir()
    for path in theirs:
        path.write_text("dataset,dataset_variant,backend,backend_variant,mine")
    with pytest.warns(UserWarning, match="left as it is") as caught:  # noqa: PT031
        output.require_own_files(tmp_path)
        write_copy(load_study(small_study()).origin, tmp_path)
    write()
    assert (len(caught), [path.read_text()[-4:] for path in theirs]) == (3, ["mine"] * 3)


def test_a_result_shows_itself_briefly():
    result = StudyResult([*ROWS, *(row(f"<b>{k}") for k in range(99))], 0, Path("out/results.csv"), Path())
    assert repr(result) == "<StudyResult: 104 runs (103 ok, 1 timeout) in out>"
    page = result._repr_html_()
    assert (page.count("<tr>") < 70, "<b>" in page, "loses messages" in page) == (True, False, True)
    assert list(result.to_pandas().columns) == list(COLUMNS)
    assert result.to_pandas(summary=True)["max_hops_max"][0] == 9


def ids(study, registry=None):
    return [(case.labels["dataset"], case.job.run_id) for case in load_study(study, registry).cases]


@pytest.mark.parametrize("where", ["beside", "elsewhere", "mapping"])
def test_the_folder_alone_repeats_the_study(tmp_path, where):
    home, out = tmp_path / "home", tmp_path / "out"
    for folder in home / "in" / "data", home / "data", out:
        folder.mkdir(parents=True)
    for k, folder in enumerate([home / "in" / "data", home / "data"]):
        (folder / "sites.csv").write_text(f"x,y\n0,0\n1,{k}\n")
    plugin = Path(shutil.copy(MISCHIEF, home / "in"))
    text = '# Mine.\n[[backends]]\nrepresentatives = "mischief:act=hang"\n[[datasets]]\nfile = "data/sites.csv"\n'
    study, registry = home / "in" / "my study.toml", None
    if where == "beside":
        study.write_text(text := f'plugins = "mischief.py"\n{text}')
    elif where == "elsewhere":
        study.write_text(text + '[[datasets]]\nname = "other"\nfile = "../data/sites.csv"')
        registry = hpw.Registry([plugin])
    else:
        datasets = [{"file": home / "data" / "sites.csv", "metric": None}, {"data": [[0, 1], [2, 3]]}]
        study = small_study(mischief("hang"), plugins=[plugin], datasets=datasets, seeds=np.arange(2))
    expected = ids(study, registry)
    for _ in range(2):
        write_copy(load_study(study, registry).origin, out)
    shutil.rmtree(home)
    (copy,) = Path(shutil.move(out, tmp_path / "sent")).glob("study/*.toml")
    assert ids(copy) == expected
    assert (copy.read_text() == text) == (where == "beside")


def test_the_copy_says_what_it_lacks(tmp_path):
    write_copy(load_study(small_study(datasets=[{"data": [1, 2], "traffic": {(0, 1): 5}}])).origin, tmp_path)
    assert "Not copied: the `traffic` in datasets" in (tmp_path / "study" / "README.txt").read_text()
    with pytest.raises(hpw.InputError, match="not copied"):
        load_study(tmp_path / "study" / "study.toml")
