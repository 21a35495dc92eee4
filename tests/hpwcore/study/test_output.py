import csv
import sys
from xml.etree import ElementTree

import pytest

from hpwcore.study import run_study
from hpwcore.study.columns import NUMERIC
from hpwcore.study.grid.definition import Study
from hpwcore.study.grid.plots import Plot
from hpwcore.study.writing.output import write_results
from tests.support.browser import browser, open_page  # noqa: F401
from tests.support.studies import row, small_study

HOSTILE = '"></title></svg><script>alert(1)</script><img src=x onerror=alert(2)>'
FIGURES = {"edges_per_point": 2.0, "max_stretch": 1.5, "max_hops": 3}
ROWS = [
    row(HOSTILE, n_edges=100, **FIGURES),
    row("=1+1", dataset=HOSTILE, n_edges=9, routes_exhaustive=True, **FIGURES),
    row("00501", status="impossible", reason=f"a,b\n{HOSTILE}"),
    row("bell\a", n_edges=2000, **FIGURES),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    plot = Plot("own", HOSTILE, "n_edges", ["max_hops"], y_title=HOSTILE)
    write_results(Study(HOSTILE, [], [plot], 1.0, 1, b""), ROWS, folder)
    return folder


def test_names_stay_text_in_the_csv_file_and_the_plots(folder):
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
        written = list(csv.DictReader(file))
    assert [one["backend"] for one in written[:3]] == [HOSTILE, "'=1+1", "00501"]
    assert (written[2]["reason"], written[2]["n_edges"]) == (ROWS[2]["reason"], "")
    assert written[1]["routes_exhaustive"] == "true"
    assert HOSTILE in ElementTree.parse(folder / "plots" / "own.svg").getroot().itertext()


def test_the_report_in_a_browser(folder, open_page):  # noqa: F811
    page = open_page(folder / "report.html")
    assert page.title() == page.inner_text("h1") == HOSTILE
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    assert (page.locator("svg").count(), page.locator("svg .front").count()) == (9, 4)
    assert HOSTILE in page.inner_text("details.setback summary")

    heading = page.locator('th[title="Edges"]')
    column = page.locator(f"tbody tr:visible td:nth-child({heading.evaluate('th => th.cellIndex') + 1})")
    heading.click()
    assert column.all_inner_texts() == ["9", "100", "2,000", ""]
    heading.click()
    assert column.all_inner_texts() == ["2,000", "100", "9", ""]
    page.fill("#filter", "OK =1+")
    assert column.all_inner_texts() == ["9"]
    page.uncheck("input[value=size]")
    assert not heading.is_visible()


@pytest.mark.parametrize("width", [1280, 1920])
def test_plots_fill_the_page_and_hops_show_without_scrolling(tmp_path, open_page, width):  # noqa: F811
    names = {"dataset": "uniform", "dataset_variant": "n=100000 dimensions=2", "backend_variant": "wspd=exact:limit=32"}
    full = dict.fromkeys(NUMERIC, 1234.5) | names
    rows = [row("path-greedy + shortest-path", **full), *(row(status="impossible", reason=str(k)) for k in range(30))]
    write_results(Study("T", [], [], 1.0, 1, b""), rows, tmp_path)
    page = open_page(tmp_path / "report.html", viewport={"width": width, "height": 800})
    right = "(element) => element.getBoundingClientRect().right"
    assert page.get_by_text("Hops against size").first.bounding_box()["y"] < 400
    edge = page.locator("h1").evaluate(right)
    assert page.locator("svg").nth(1).evaluate(right) == pytest.approx(edge, abs=1)
    assert page.locator('th[title="Mean hops"]').evaluate(right) <= edge > 0.95 * width


def test_without_matplotlib_a_study_writes_its_results_and_names_the_extra(tmp_path, monkeypatch):
    study = small_study(plots=[{"name": "own", "x": "n_points", "y": "n_edges"}])
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib", None)
        with pytest.warns(UserWarning, match=r"no plots.*\.\[plot\]"):
            result = run_study(study, tmp_path)
    assert result.counts == {"ok": 1}
    assert '"ok"' in result.csv.read_text()
    assert all(part in result.report.read_text("utf-8") for part in (".[plot]", "<table>"))
    assert run_study(study, tmp_path).reused == 1
    assert "<title>" in (tmp_path / "plots" / "own.svg").read_text("utf-8")
