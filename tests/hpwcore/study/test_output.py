import csv
from xml.etree import ElementTree

import pytest

from hpwcore.study.definition import Study
from hpwcore.study.output import write_results
from hpwcore.study.plots import Plot
from tests.support.browser import browser, open_page  # noqa: F401
from tests.support.studies import row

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
