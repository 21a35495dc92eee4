"""What `view` writes, without a browser."""

import json
import re

import pytest

import hpwcore as hpw
from hpwcore.pictures import contents, view, viewer
from tests.support.samples.pictured import pictured, uniform


def test_the_page_refers_to_nothing_and_may_load_nothing(tmp_path):
    view(pictured("world"), tmp_path / "net.html")
    page = (tmp_path / "net.html").read_text(encoding="utf-8")
    assert re.findall(r'(?:src|href)="([^"]*)"', page) == ["data:,"]
    assert "://" not in page
    assert "default-src 'none'; script-src 'sha256-" in page


def test_no_name_can_open_or_close_an_element(tmp_path):
    network = pictured("named")
    view(network, tmp_path / "net.html", title="</title><script>{{arrays}}")
    page = (tmp_path / "net.html").read_text(encoding="utf-8")
    assert (page.count("<script"), page.count("</script"), page.count("<!--")) == (3, 3, 0)
    assert "<title>&lt;/title&gt;&lt;script&gt;{{arrays}}</title>" in page
    facts = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert facts["names"] == [network.names[row] for row in network.vertices]


@pytest.mark.parametrize("limit", ["MAX_PAGE_POINTS", "MAX_PAGE_EDGES"])
def test_too_large_a_network_is_refused_with_a_remedy(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(viewer, limit, 59)
    (tmp_path / "net.html").write_text("earlier")
    with pytest.raises(hpw.InputError, match=r"too large for a page: it has 60 points.* 59\b.*hpw plot"):
        view(pictured("plane"), tmp_path / "net.html")
    assert (tmp_path / "net.html").read_text() == "earlier"


def test_too_many_entries_are_refused_though_the_edges_would_fit(tmp_path, monkeypatch):
    network = pictured("greedy links")
    monkeypatch.setattr(viewer, "MAX_PAGE_EDGES", network.n_edges)
    with pytest.raises(hpw.InputError, match=f"{network.n_entries:,} table entries"):
        view(network, tmp_path / "net.html")


@pytest.mark.parametrize("kind", ["plane", "graph", "matrix"])
def test_distances_that_do_not_fit_are_left_out_with_a_reason(kind, monkeypatch):
    monkeypatch.setattr(contents, "MOST_NUMBERS", 10)
    monkeypatch.setattr(contents, "MOST_PYTHON_CALLS", 10)
    facts, arrays = contents.page_contents(pictured(kind))
    assert "too many for a page" in facts["metric"]["reason"]
    assert arrays["weights"].sum() == pytest.approx(pictured(kind).weights.sum())


def test_a_function_is_not_taken_for_the_built_in_metric_of_its_name():
    def levenshtein(a, b):
        return abs(len(a) - len(b))

    assert contents.page_contents(hpw.build(["a", "bb", "cccc"], metric=levenshtein))[0]["metric"]["kind"] == "matrix"


def test_bad_arguments_are_refused(tmp_path):
    with pytest.raises(hpw.InputError, match=r"End the name in \.html"):
        view(pictured("plane"), tmp_path / "net.hpw")
    with pytest.raises(hpw.InputError, match="no vertex -1"):
        view(pictured("plane"), tmp_path / "net.html", route=(0, -1))
    with pytest.raises(hpw.InputError, match="Give a Network"):
        view(uniform(5), tmp_path / "net.html")
    assert not list(tmp_path.iterdir())
