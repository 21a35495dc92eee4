import itertools

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.pictures import plot, project
from tests.support.plotted import caption, segments
from tests.support.samples.pictured import hosts, places, uniform

pytestmark = pytest.mark.filterwarnings("error")
NAMES = hosts().names
INPUTS = {
    **{kind: hosts(kind) for kind in ("points", "latencies", "copies")},
    "one place": hpw.Dataset(np.ones((40, 2)), NAMES),
    "line": hpw.Dataset(hosts().data[:, :1], NAMES),
    "map": hpw.Dataset(places(5, (-40, 60), (-120, 140))[np.arange(40) % 5] + uniform(40), NAMES, "haversine"),
}


@pytest.mark.parametrize(
    ("kind", "route"), [*((kind, None) for kind in INPUTS), ("copies", (0, 5)), ("points", (0, 7))]
)
def test_every_name_is_written_once_and_can_be_read(kind, route):
    network = hpw.build(INPUTS[kind])
    ax = plot(network, route=route)
    ax.figure.draw_without_rendering()
    texts = [text for text in ax.texts if "°" not in text.get_text()]
    assert sorted(text.get_text() for text in texts) == sorted(NAMES)
    assert "left out" not in caption(ax)
    boxes = [text.get_window_extent() for text in texts]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    dots = ax.transData.transform(project(network).positions)
    leaders = ax.transData.transform(segments(ax, "leaders").reshape(-1, 2)).reshape(-1, 2, 2)
    for text, box in zip(texts, boxes, strict=True):
        row, gaps = NAMES.index(text.get_text()), np.linalg.norm(dots - dots.clip(box.min, box.max), axis=1)
        assert gaps.min() > 0
        assert ax.bbox.padded(2).count_contains(box.corners()) == 4
        has_leader = any(np.allclose(start, dots[row]) and box.padded(6).contains(*end) for start, end in leaders)
        assert has_leader or np.flatnonzero(gaps <= gaps[row]).tolist() == [row]


def test_names_are_a_default_layer_only_where_they_are_few():
    names = [f"host{row}" for row in range(101)]
    assert not plot(hpw.build(hpw.Dataset(uniform(101), names))).texts
    assert not plot(hpw.build(uniform(10))).texts
    assert not plot(hpw.build(hosts()), layers="points,edges").texts


def test_names_without_room_are_counted():
    ax = plot(hpw.build(hpw.Dataset(uniform(60), [f"{row:W<30}" for row in range(60)])), width=2.5)
    assert 0 < len(ax.texts) < 60
    assert f"{60 - len(ax.texts)} names are left out" in caption(ax)
