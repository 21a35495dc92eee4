import math
import shutil
import subprocess
from xml.etree import ElementTree

import attrs
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hpwcore.study.grid.plots import Plot
from hpwcore.study.writing.axes import keys_of
from hpwcore.study.writing.charts import Charts, pareto_front
from hpwcore.study.writing.drawing import as_pdf, as_svg
from tests.support.studies import row

TRADE_OFF = Plot("p", "P", "n_edges", ["max_stretch"], pareto=True)


def series_of(plot, rows):
    return Charts(rows).of(plot).series


def draw(plot, rows):
    return as_svg(Charts(rows).of(plot))


def drawn(plot, rows):
    return {series.label: [point[:2] for point in series.points] for series in series_of(plot, rows)}


def test_seeds_give_the_worst_of_a_worst_case_and_the_mean_of_the_rest():
    rows = [
        row("a", stretch=2, seed=0, n_edges=10, max_stretch=1.5),
        row("a", stretch=2, seed=1, n_edges=20, max_stretch=1.9),
        row("a", stretch=3, n_edges=5, max_stretch=2.5),
        row("b", n_edges=7, max_stretch=1.1),
        row("c", n_edges=7, max_stretch=1.1, status="timeout"),
        row("d", n_edges=7, max_stretch=math.inf),
    ]
    assert drawn(TRADE_OFF, rows) == {"a": [(5, 2.5), (15, 1.9)], "b": [(7, 1.1)]}


def test_against_n_each_goal_has_a_line():
    rows = [row(dataset_variant=f"n={n}", n_points=n, separation=s, max_hops=n // s) for n in (8, 16) for s in (4, 8)]
    found = drawn(Plot("p", "P", "n_points", ["max_hops"], curves=["hop-bound"]), rows)
    assert (found["separation=4"], found["separation=8"]) == ([(8, 2), (16, 4)], [(8, 1), (16, 2)])
    assert (found["2 lg n + 1"][0], found["2 lg n + 1"][-1]) == ((8, 7), (16, 9))


def test_by_merges_what_it_does_not_name():
    rows = [row(dataset=name, separation=4, max_hops=hops) for name, hops in (("x", 3), ("y", 5), ("z", 9))]
    assert drawn(Plot("p", "P", "separation", ["max_hops"], by=["backend"], datasets=["x", "y"]), rows) == {
        "b": [(4, 5)]
    }


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(1, 6), st.booleans()), max_size=12))
def test_the_front_is_what_nothing_beats_among_runs_that_deliver(runs):
    rows = [row(str(k), n_edges=x, max_stretch=y, delivery_rate=1 - lost / 2) for k, (x, y, lost) in enumerate(runs)]
    sound = {(x, y) for x, y, lost in runs if not lost}
    unbeaten = [p for p in sorted(sound) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in sound)]
    assert [point[:2] for point in pareto_front(series_of(TRADE_OFF, rows))] == unbeaten


def picture(values, **options):
    rows = [row(str(k), n_edges=value, max_stretch=value, delivery_rate=1 - k % 2) for k, value in enumerate(values)]
    return ElementTree.fromstring(draw(attrs.evolve(TRADE_OFF, **options), rows))


def tips(svg):
    """The height of each marker that has a tip, by that tip."""
    return {use.findtext("{*}title"): float(use.get("y")) for use in svg.findall(".//{*}use[{*}title]")}


def ticks(svg):
    return [text.text for text in svg.findall(".//{*}text") if "text-anchor: end" in text.get("style")]


def test_each_tip_is_on_its_own_point():
    rows = [row(stretch=k, n_edges=k, max_stretch=k, delivery_rate=1 - k % 2) for k in (3, 1, 4, 2)]
    heights = tips(ElementTree.fromstring(draw(TRADE_OFF, rows)))
    assert sorted(heights, key=heights.get) == [f"d b stretch={k}: {k}, {k}" for k in (4, 3, 2, 1)]


def test_names_are_not_taken_for_formulas_or_hidden():
    names = ["_own", "$x^$", "東京", '<g id="points-0-False">']
    svg = ElementTree.fromstring(draw(TRADE_OFF, [row(name, n_edges=1, max_stretch=1) for name in names]))
    assert set(names) <= {text.text for text in svg.findall(".//{*}text")}


@pytest.mark.filterwarnings("error")
@settings(max_examples=15, deadline=None)
@example([5e-324, 1.7e308], True)
@example([0, 1.7e308], None)
@given(st.lists(st.floats(0, 1.7e308), min_size=1, max_size=4), st.sampled_from([None, True, False]))
def test_an_axis_holds_any_values_and_has_ticks(values, log):
    svg = picture(values, log_x=log, log_y=log)
    assert len(tips(svg)) == len(values)
    assert all(0 <= height <= float(svg.get("viewBox").split()[3]) for height in tips(svg).values())
    assert 1 <= len(ticks(svg)) <= 9


@pytest.mark.parametrize("values", [[1, 1.0001], [1e6, 1e6 + 3], [0, 1], [0.001, 4000]])
def test_ticks_read_differently(values):
    labels = ticks(picture(values))
    assert len(set(labels)) == len(labels) > 2


SEEDS = [row(seed=seed, n_points=50, n_edges=10 * (seed + 1), max_stretch=1.5 + seed / 4) for seed in range(3)]


def test_bars_show_the_spread_and_the_caption_says_how():
    chart = Charts(SEEDS).of(TRADE_OFF)
    ((point,),) = (series.points for series in chart.series)
    assert (point.x, point.x_bar, point.y, point.y_bar) == (20, (10, 30), 2, (1.5, 2))
    assert all(part in chart.caption for part in ("3 runs", "Edges: their mean", "Worst stretch: their worst case"))
    assert [heading for heading, _ in chart.panels] == ["d: 50 points"]
    lines = [
        len(ElementTree.fromstring(draw(TRADE_OFF, rows)).findall(".//*[@data-line]")) for rows in (SEEDS, SEEDS[:1])
    ]
    assert lines == [7, 1], "two bars with two caps each, besides the marker"


def test_an_infinite_seed_is_not_averaged_away_and_a_sample_is_named():
    rows = [*SEEDS, row(seed=3, n_edges=1, max_stretch=math.inf), row("c", n_edges=1, max_stretch=1)]
    rows[-1]["routes_exhaustive"] = False
    chart = Charts(rows).of(TRADE_OFF)
    assert [series.label for series in chart.series] == ["c"]
    assert "infinite" in chart.caption
    assert "Not measured on all pairs: Worst stretch." in chart.caption


def test_a_look_never_stands_for_two_backends():
    names = [f"b{k}" for k in range(15)]
    figures = {"n_points": 9, "n_edges": 1, "max_stretch": 1, "max_hops": 1}
    rows = [row(name, stretch=t, **figures) for name in names for t in (2, 3)]
    plots = [attrs.evolve(TRADE_OFF, backends=some, pareto=False) for some in (names, names[3:5], names[-1:])]
    plots.append(Plot("p", "P", "n_points", ["max_stretch", "max_hops"], backends=names[1:]))
    owners = {}
    for key in (key for plot in plots for key in keys_of(Charts(rows).of(plot))):
        backend = key.label.split()[0]
        assert owners.setdefault((key.look["color"], key.look["marker"]), backend) == backend


def test_a_point_that_misses_its_stretch_is_hollow():
    keys = keys_of(Charts([row(stretch=2, n_edges=1, max_stretch=2.1)]).of(TRADE_OFF))
    assert (keys[-1].label, keys[-1].look["markerfacecolor"]) == ("misses its stretch", "white")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")
def test_a_pdf_holds_its_words_as_text_and_is_the_same_each_time():
    chart = Charts([*SEEDS, row("a_b & 50% 東", n_edges=-4, max_stretch=1)]).of(TRADE_OFF)
    pdf = as_pdf(chart)
    assert (pdf == as_pdf(chart), b"/Type3" in pdf) == (True, False)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    assert all(words in text for words in ("a_b & 50% (U+6771)", "d: 50 points", "1 to 3 runs"))


def test_a_backend_keeps_its_look_where_its_variants_are_joined():
    figures = {"n_edges": 1, "max_stretch": 1}
    rows = [row(name, **figures) for name in "ab"] + [row(dataset="e", backend_variant=k, **figures) for k in "xy"]
    (joined,) = series_of(attrs.evolve(TRADE_OFF, datasets=["e"], by=["backend"]), rows)
    assert joined.style == series_of(TRADE_OFF, rows)[1].style == 1
