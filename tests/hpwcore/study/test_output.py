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
    assert (page.locator("svg").count(), page.locator("svg .front").count()) == (10, 4)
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


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """Twelve backends that span a factor of 15, with eight at the bottom, on two sizes of data and two seeds."""
    heights = [*(2 + k / 10 for k in range(8)), 6, 12, 20, 30]
    rows = [
        row(
            f"backend-{k} + shortest-path",
            dataset="uniform",
            dataset_variant=f"n={n}",
            n_points=n,
            seed=seed,
            stretch=2.5 if k else 2,
            tree="kd-ball" if k < 3 else "sklearn-kd",
            edges_per_point=height,
            max_hops=k,
            max_stretch=2.25,
            delivery_rate=0.5 if k == 1 else 1,
        )
        for n in (10, 100)
        for k, height in enumerate(heights)
        for seed in (3, 33)
    ]
    for one in rows:
        one |= dict.fromkeys([name for name in NUMERIC if "table" in name or "degree" in name], 1234.5)
    plots = [
        Plot("all", "All", "stretch", ["edges_per_point"]),
        Plot("few", "Few", "stretch", ["max_hops"], backends=["backend-5 + shortest-path"]),
    ]
    folder = tmp_path_factory.mktemp("crowded")
    write_results(Study("T", [], plots, 1.0, 1, b""), rows, folder)
    return folder / "report.html"


def test_each_dataset_has_a_panel_and_a_line_can_be_picked_out(crowded, open_page):  # noqa: F811
    page = open_page(crowded, viewport={"width": 1280, "height": 800})
    every, few = page.locator("figure").nth(0), page.locator("figure").nth(1)
    assert every.locator("h4").all_inner_texts() == ["uniform: 10 points", "uniform: 100 points"]
    assert "stands for 2 runs" in every.locator("figcaption").inner_text()
    markers = every.locator("svg").first.locator("use:has(title)")
    heights = sorted(markers.evaluate_all("all => all.map((one) => one.getBoundingClientRect().y)"))
    assert heights[-1] - heights[-8] > 25

    button = every.get_by_role("button", name="backend-5 ")
    assert button.locator("i").evaluate("i => i.outerHTML") == few.locator("button i").evaluate("i => i.outerHTML")
    clear = """all => all.filter((one) => getComputedStyle(one.closest('[data-line]')).opacity == 1)
        .map((one) => one.textContent)"""
    button.focus()
    page.keyboard.press("Enter")
    assert [tip.split()[2] for tip in markers.evaluate_all(clear)] == ["backend-5"]
    assert few.locator("button").get_attribute("aria-pressed") == "true"
    page.keyboard.press("Escape")
    assert len(markers.evaluate_all(clear)) == 12
    markers.last.click()
    assert [tip.split()[2] for tip in markers.evaluate_all(clear)] == ["backend-11"]


def test_the_filter_takes_whole_words_and_columns_and_outlasts_leaving(crowded, browser):  # noqa: F811
    page = browser.new_page(offline=True)
    page.goto(crowded.as_uri())
    for query, count in {
        "": 48,
        "n=10": 24,
        "n=1": 0,
        "seed=3": 24,
        "stretch=2": 4,
        "stretch=2.0": 4,
        "kd-ball": 12,
        "KD-B": 12,
        "tree=kd": 0,
        "backend-1": 4,
        'backend="backend-1 + shortest-path" seed=33': 2,
        "max_hops>=10": 8,
        "loses": 4,
        "misses n=100": 2,
    }.items():
        page.fill("#filter", query)
        assert (page.locator("tbody tr:visible").count(), page.inner_text("#count")) == (count, f"{count} of 48 runs")
    page.uncheck("input[value=size]")
    page.goto("about:blank")
    for come_back in page.go_back, page.reload:
        come_back()
        assert (page.input_value("#filter"), page.locator("tbody tr:visible").count()) == ("misses n=100", 2)
        assert page.locator('th[title="Mean degree"]').is_visible() == page.is_checked("input[value=size]")
    assert page.locator("tbody tr.setback").count() == 8
    page.close()


@pytest.mark.parametrize("width", [360, 1280])
def test_names_stay_in_view_and_whole_and_text_is_legible(crowded, open_page, width):  # noqa: F811
    page = open_page(crowded, viewport={"width": width, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.check("input[value=run]")
    name = page.locator("tbody th").first
    before = name.bounding_box()
    assert page.locator(".scroll").evaluate("box => { box.scrollLeft = 9999; return box.scrollLeft; }") > 0
    assert name.bounding_box() == before
    assert before["width"] < width / 2
    assert name.inner_text() == "backend-0 + shortest-path stretch=2\nuniform n=10 seed=3"
    heights = page.locator("tbody th span").evaluate_all("all => all.map((word) => word.offsetHeight)")
    assert len(set(heights)) == 1, "a word is broken over two lines"
    sizes = page.locator(".legend > *, .panels text").evaluate_all(
        """all => all.map((one) =>
            parseFloat(getComputedStyle(one).fontSize) * (one.ownerSVGElement?.getScreenCTM().a ?? 1))"""
    )
    assert 10.5 < min(sizes) <= max(sizes) < 16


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
