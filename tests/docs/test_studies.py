"""The three published studies, on fewer points, held against bounds that are written out here."""

import importlib.util
import math
import runpy
import tomllib
from pathlib import Path
from unittest import mock

import attrs
import pytest

import hpwcore as hpw
from hpwcore.measures import Effort
from hpwcore.study import generators, run_study
from hpwcore.study.columns import COLUMNS, STATUSES
from hpwcore.study.grid.plots import Plot
from tests.support.studies import plain_reports  # noqa: F401

pytestmark = pytest.mark.usefixtures("plain_reports")
DOCS = Path(__file__).parents[2] / "docs"
SLACK = 1 + 1e-9


def run_reduced(name, folder):
    study = tomllib.loads((DOCS / "studies" / f"{name}.toml").read_text())
    study["plugins"] = [DOCS / "studies" / file for file in study.get("plugins", [])]
    study |= {"seeds": 0, "measure": {"messages": 50}}
    for dataset in study["datasets"]:
        if "n" in dataset:
            dataset["n"] = [30, 60] if isinstance(dataset["n"], list) else 80 if "radius" in dataset else 40
        if "radius" in dataset:
            dataset["radius"] = 0.25
    with mock.patch("hpwcore.study.writing.drawing.as_pdf", return_value=b""):  # the page shows only the SVG files
        result = run_study(study, folder / name, jobs=1)
    for plot in study["plots"]:
        assert "No finished run" not in (folder / name / "plots" / f"{plot['name']}.svg").read_text()
        assert f"images/{plot['name']}.svg" in (DOCS / "results.md").read_text()
    return result


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return run_reduced("paper", tmp_path_factory.mktemp("paper"))


@pytest.fixture(scope="module")
def baselines(tmp_path_factory):
    return run_reduced("baselines", tmp_path_factory.mktemp("baselines"))


@pytest.fixture(scope="module")
def routers(tmp_path_factory):
    if importlib.util.find_spec("hpw_example") is None:
        pytest.skip("install plugins/example")
    return run_reduced("routers", tmp_path_factory.mktemp("routers"))


def test_the_papers_upper_bounds(paper):
    assert set(paper.counts) == {"ok"}
    assert {(row["tree"], row["separation"]) for row in paper.rows} >= {
        (tree, s) for tree in ("quadtree", "net-tree") for s in (2.1, 32)
    }
    for row in paper.rows:
        s, climb = row["separation"], 1.1 if row["tree"] == "net-tree" else 2
        assert row["routes_exhaustive"] and row["spanning_exhaustive"] and row["delivery_rate"] == 1  # noqa: PT018
        assert row["spanning_ratio"] <= row["max_stretch"] * SLACK
        assert row["spanning_ratio"] <= 1 + 2 / s + 2 / (s - 1)
        assert row["max_stretch"] <= 1 + (2 + climb) / s + 1 / (s - 1)
        assert row["max_hops"] <= 2 * math.log2(row["n_points"]) + 1


def test_the_lower_bound_example_is_on_its_curve(paper):
    rows = {row["separation"]: row for row in paper.rows if row["dataset"] == "lower-bound"}
    for s in 6, 14, 30:
        assert rows[s]["n_edges"] == 13
        assert [rows[s]["max_stretch"], rows[s]["spanning_ratio"]] == pytest.approx([1 + 4 / s] * 2, abs=1e-4)


def test_every_construction_meets_its_stretch(baselines):
    for row in baselines.rows:
        planar = row["backend"] in ("theta", "yao", "delaunay")
        assert row["status"] == ("impossible" if planar and row["metric"] == "manhattan" else "ok")
        # No stretch is asked of three rivals. Chew's routing proves 5.9, and the other two prove none.
        bound = row["stretch"] or (5.9 if row["router"] == "chew" else math.inf)
        assert row["stretch"] or row["router"] == "chew" or row["baseline"] in ("gabriel", "relative-neighbourhood")
        if row["status"] == "ok":
            assert row["spanning_ratio"] <= bound * SLACK
        if row["status"] == "ok" and row["router"] != "greedy":
            assert (row["delivery_rate"], row["max_stretch"] <= bound * SLACK) == (1, True)


def test_every_router_is_measured_on_all_pairs(routers):
    assert set(routers.counts) == {"ok"}
    assert {row["router"].partition(":")[0] for row in routers.rows} >= {
        offer.backend.name for offer in hpw.Registry().offers("router") if offer.provider in ("hpwplugins", "example")
    }
    assert len({row["n_edges"] for row in routers.rows if row["backend"] == "paper"}) == 1
    for row in routers.rows:
        assert row["routes_exhaustive"]
        if row["router"] not in ("greedy", "compass"):
            assert (row["delivery_rate"], row["max_stretch"] <= row["guaranteed_stretch"] * SLACK) == (1, True)


def test_the_page_has_a_place_for_every_table(paper, baselines, routers):
    publish = runpy.run_path(str(DOCS / "studies" / "publish.py"))
    page, tables = (DOCS / "results.md").read_text(), publish["tables"](paper.rows, baselines.rows, routers.rows)
    rewritten = publish["with_tables"](page, tables)
    assert all(table in rewritten for table in tables.values())
    assert rewritten.count("\n## ") == page.count("\n## ")


def test_every_column_status_generator_and_setting_is_documented():
    page = (DOCS / "studies.md").read_text() + (DOCS / "measures.md").read_text()
    names = [*COLUMNS, *STATUSES, *generators.GENERATORS, *attrs.fields_dict(Effort), *attrs.fields_dict(Plot)]
    assert [name for name in names if f"`{name}`" not in page] == []
