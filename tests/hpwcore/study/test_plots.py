import math
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hpwcore.study.axes import Axis
from hpwcore.study.plots import Plot, pareto_front, series_of
from hpwcore.study.svg import draw
from tests.support.studies import row

TRADE_OFF = Plot("p", "P", "n_edges", ["max_stretch"], pareto=True)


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
    assert len(ElementTree.fromstring(draw(TRADE_OFF, rows)).findall(".//{*}title")) == len(runs)


@given(st.lists(st.floats(0, 1.7e308), min_size=1, max_size=4), st.sampled_from([None, True, False]))
def test_an_axis_holds_any_values_and_has_ticks(values, log):
    axis = Axis(values, log, 0, 100)
    assert all(0 <= axis.place(value) <= 100 for value in values + axis.ticks())
    assert 1 <= len(axis.ticks()) <= 9


@pytest.mark.parametrize("values", [[1, 1.0001], [1e6, 1e6 + 3], [0, 1], [0.001, 4000]])
def test_ticks_read_differently(values):
    labels = Axis(values, None, 0, 100).labels()
    assert len(set(labels)) == len(labels) > 2
