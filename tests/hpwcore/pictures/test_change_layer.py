import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.pictures import plot
from hpwcore.pictures.figure import change_layer
from tests.support.plotted import artist, caption, segments
from tests.support.samples.pictured import hosts, pictured, uniform

pytestmark = pytest.mark.filterwarnings("error")


def links(network, titles=None):
    return {frozenset((titles or network.names)[row] for row in edge) for edge in network.edges.tolist()}


def drawn_links(ax, layer, titles):
    return {frozenset(titles[tuple(end)] for end in edge) for edge in segments(ax, layer)}


@pytest.mark.parametrize("kind", ["points", "latencies"])
def test_a_diff_marks_exactly_what_changed(kind):
    old = hpw.build(hosts(kind), wspd="relay")
    new = old.update(hosts(kind, [41, 40, *range(39, 2, -1)]))
    ax = plot(new, diff=old)
    titles = {tuple(text.xy): text.get_text() for text in ax.texts}
    assert sorted(titles.values()) == sorted({*old.names, *new.names})
    for layer, one, other in ("joined", new, old), ("left", old, new):
        assert {titles[tuple(spot)] for spot in artist(ax, layer).get_offsets()} == {*one.names} - {*other.names}
    added, dropped = links(new) - links(old), links(old) - links(new)
    assert (drawn_links(ax, "added", titles), drawn_links(ax, "dropped", titles)) == (added, dropped)
    assert ax.get_title("left") == f"2 joined, 3 left; {len(added)} edges added, {len(dropped)} dropped"
    ax.figure.draw_without_rendering()
    assert ax.xaxis.label.get_window_extent().x1 < ax.figure.bbox.x1
    places = {name: spot for spot, name in titles.items()}
    for leaver in old.names[:3]:
        nearest = min(new.names, key=lambda name: np.linalg.norm(np.subtract(places[name], places[leaver])))
        assert nearest[:3] == leaver[:3]


def test_rows_match_unnamed_items_and_zooming_frames_the_change():
    points = np.vstack([uniform(300), [0.5, 0.5]])
    old, kept = hpw.build(points, wspd="relay"), np.arange(299, -1, -1)
    new = old.update(points[kept], rows=kept)
    ax, titles = plot(new, diff=old, rows=kept, zoom=True), {tuple(spot): row for row, spot in enumerate(points)}
    assert artist(ax, "left").get_offsets().tolist() == [[0.5, 0.5]]
    dropped = links(old, range(301)) - links(new, kept.tolist())
    assert drawn_links(ax, "dropped", titles) == dropped
    assert [text.get_text() for text in ax.texts] == ["300"]
    assert caption(ax).split("Dropped: ")[1].count("↔") == len(dropped)
    assert ax.viewLim.width < 1


@pytest.mark.parametrize(
    ("new", "old"),
    [("pacific", "world"), ("pacific", "plane"), ("line", "plane"), ("matrix", "plane"), ("one point", "graph")],
)
def test_any_two_networks_fit_one_frame(new, old):
    ax = plot(pictured(new), diff=pictured(old))
    left = artist(ax, "left").get_offsets()
    assert len(left) == pictured(old).n_points - pictured(new).n_points
    assert ax.viewLim.count_contains(left) == len(left)


def test_no_change_and_too_many_are_both_said(monkeypatch):
    assert plot(pictured("plane"), diff=pictured("plane"), zoom=True).get_title("left") == "Nothing changed"
    monkeypatch.setattr(change_layer, "MOST_EDGES", 20)
    ax = plot(pictured("relay"), diff=pictured("plane"))
    assert len(segments(ax, "dropped")) == 20
    assert "A random 20 of the" in caption(ax)


def test_what_makes_no_diff_is_refused():
    network = pictured("plane")
    for options, words in [
        ({"diff": "old.hpw"}, "Give two Networks"),
        ({"diff": network, "diagram": True}, "Give no route or diagram"),
        ({"diff": network, "rows": [0]}, "one integer for each"),
        ({"rows": [0]}, "Give that as diff"),
    ]:
        with pytest.raises(hpw.InputError, match=words):
            plot(network, **options)
    with pytest.raises(hpw.InputError, match="no vertex in common"):
        plot(hpw.build(hosts("latencies", range(5))), diff=hpw.build(hosts("latencies", range(5, 10))))
