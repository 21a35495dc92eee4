import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

import hpwcore as hpw
from hpwcore.pictures import LAYERS, plot
from hpwcore.pictures.figure import layers
from hpwcore.pictures.themes import DARK, LIGHT
from tests.support.plotted import artist, caption, segments
from tests.support.samples.pictured import HOSTILE_NAMES, legs_by_pairs, longest_route, pictured, uniform

pytestmark = pytest.mark.filterwarnings("error")
SHAPES = ["quadtree", "line", "world", "pacific", "one place", "no metric", "one point", "copies", "tiny", "baseline"]
SHAPES += ["relay", "radios", "gaps"]
SMALL = {"width": 4, "dpi": 50}


def pixels(path):
    with Image.open(path) as picture:
        return np.asarray(picture.convert("RGB")) / 255


@pytest.mark.parametrize("kind", SHAPES)
def test_every_kind_of_network_is_drawn_inside_the_frame(kind, tmp_path):
    network = pictured(kind)
    chosen = ["points", "edges"] if network.nodes is None else LAYERS[:5]
    ax = plot(network, tmp_path / "net.png", route=(0, network.n_points - 1), layers=chosen, clusters=6, **SMALL)
    dots = ax.transData.transform(artist(ax, "points").get_offsets())
    assert len(dots) == network.n_points
    assert all(ax.bbox.contains(*dot) for dot in dots)
    assert pixels(tmp_path / "net.png").std() > 0


def test_the_edges_drawn_are_the_networks():
    drawn = segments(plot(pictured("plane")), "edges")
    assert sorted(drawn.tolist()) == sorted(uniform(60)[pictured("plane").edges].tolist())


def test_each_leg_has_its_own_colour_and_a_line_in_the_legend():
    network = pictured("plane")
    ends = longest_route(network)
    ax, legs, path = plot(network, route=ends), np.array(legs_by_pairs(network, *ends)), network.route(*ends).path
    hops = np.stack([uniform(60)[path[:-1]], uniform(60)[path[1:]]], axis=1)
    names = ["climb", "crossing", "descent"]
    for leg in names:
        assert np.array_equal(segments(ax, leg), hops[legs == leg])
    assert len({tuple(artist(ax, leg).get_color()[0]) for leg in names}) == 3
    assert [text.get_text().split(",")[0] for text in ax.get_legend().get_texts()] == names
    assert f"{len(legs)} hops" in ax.get_title("left")


@pytest.mark.parametrize(
    ("kind", "n"), [("relay", 60), ("hubs", 40), ("unit disk", 60), ("greedy links", 60), ("skips", 40)]
)
def test_a_route_without_legs_is_the_routers_and_runs_on_drawn_edges(kind, n):
    network = pictured(kind)
    ends = longest_route(network)
    ax, path = plot(network, route=ends), network.route(*ends).path
    assert np.array_equal(segments(ax, "route"), uniform(n)[np.column_stack([path[:-1], path[1:]])])
    edges = [sorted(edge) for edge in segments(ax, "edges").tolist()]
    assert len(edges) == network.n_edges
    assert all(sorted(hop) in edges for hop in segments(ax, "route").tolist())


def test_the_edges_that_no_table_uses_are_drawn_as_spares():
    network = pictured("spares")
    hops = {(row, label) for row in range(25) for label in [*network.table(row).via, network.table(row).up]}
    used = {frozenset((row, network.vertices[label])) for row, label in hops if label is not None}
    spare = [edge for edge in network.edges.tolist() if frozenset(edge) not in used]
    ax = plot(network)
    assert sorted(segments(ax, "spares").tolist()) == sorted(uniform(25)[spare].tolist())
    assert len(segments(ax, "edges")) == len(used)
    assert f"({len(spare)} spare)" in ax.get_title("left")


def test_a_graph_at_its_positions_claims_no_more_than_is_true():
    ax = plot(hpw.build(hpw.unit_disk(uniform(60), 0.25)), layers="edges,balls,cells")
    assert all("drawn positions" in text.get_text() for text in ax.get_legend().get_texts())
    assert "Edges that the input graph lacks" in caption(ax)
    with pytest.raises(hpw.InputError, match="the balls router keep none"):
        plot(pictured("unit disk"), diagram=True)


def test_paths_that_an_update_has_left_light_are_not_called_heavy():
    points = np.vstack([uniform(20), uniform(20)[0] + 1e-3 * uniform(3, seed=1)])
    old = hpw.build(points[:20], wspd="relay")
    firsts = [
        plot(network, layers="tree").get_legend().get_texts()[0].get_text() for network in (old, old.update(points))
    ]
    assert firsts == ["heavy path", "chosen path"]


def test_zooming_frames_the_route():
    network = hpw.build(uniform(400))
    near = int(np.linalg.norm(uniform(400)[1:] - uniform(400)[0], axis=1).argmin()) + 1
    ax = plot(network, route=(0, near), zoom=True)
    assert ax.viewLim.width < 0.2
    assert ax.viewLim.contains(*uniform(400)[near])
    assert "no end in the frame" in caption(ax)


@pytest.mark.parametrize("kind", ["plane", "deep"])
def test_in_the_diagram_heavy_paths_are_upright(kind, tmp_path):
    network = pictured(kind)
    ax = plot(network, tmp_path / "tree.png", diagram=True, route=longest_route(network), **SMALL)
    heavy, light = segments(ax, "heavy-paths"), segments(ax, "light-edges")
    assert (heavy[:, 0, 0] == heavy[:, 1, 0]).all()
    assert (light[:, 0, 0] > light[:, 1, 0]).all()
    assert len(light) == network.n_points - 1
    assert len(heavy) + len(light) == len(network.nodes[0]) - 1


def test_a_crowd_is_thinned_and_is_no_blob(tmp_path, monkeypatch):
    monkeypatch.setattr(layers, "MOST_EDGES", 20_000)
    monkeypatch.setattr(layers, "MOST_POINTS", 2_000)
    ax = plot(hpw.build(uniform(3_000)), tmp_path / "net.png", layers="points,edges,cells,names", width=4, dpi=100)
    assert f"thinned out by length: {len(segments(ax, 'edges')):,} are drawn" in caption(ax)
    assert "A random 2,000 of 3,000 points" in caption(ax)
    assert "400 largest of 2,999 clusters" in caption(ax)
    assert "names are left out" in caption(ax)
    assert pixels(tmp_path / "net.png").mean() > 0.7


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_the_name_gives_the_format_and_the_same_picture_is_the_same_file(suffix, start, tmp_path):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        plot(pictured("line"), path, **SMALL)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_a_palette_keeps_the_colours_of_the_route(theme, tmp_path):
    network = pictured("plane")
    plot(network, tmp_path / "net.png", route=longest_route(network), dark=theme is DARK, colors=32, width=4, dpi=80)
    colors = np.unique(pixels(tmp_path / "net.png").reshape(-1, 3), axis=0)
    assert len(colors) <= 32
    for color in theme.paper, theme.climb, theme.crossing, theme.descent:
        assert np.abs(colors - to_rgb(color)).max(axis=1).min() < 0.06


@pytest.mark.parametrize(("fonts", "ends"), [("none", (0, 3)), ("path", (2, 5))])
def test_names_stay_text(fonts, ends, tmp_path):
    title = "$\\bad$ --> <b>"
    with matplotlib.rc_context({"svg.fonttype": fonts}):
        ax = plot(pictured("named"), tmp_path / "net.svg", route=ends, layers="", title=title)
    elements = list(ElementTree.parse(tmp_path / "net.svg").iter())
    assert not [element for element in elements if element.tag.endswith(("}script", "}img", "}b"))]
    assert HOSTILE_NAMES[ends[0]] in [text.get_text() for text in ax.texts]
    assert (title in {element.text for element in elements}) == (fonts == "none")


def test_it_draws_into_given_axes_and_needs_no_pyplot(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    left, right = Figure().subplots(1, 2)
    assert plot(pictured("plane"), ax=right) is right
    assert right.collections
    assert not left.collections
    assert plot(pictured("plane")).figure.canvas.manager is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"path": "net.jpg"}, "End the name in .png"),
        ({"path": "missing/net.png"}, "Create its folder"),
        ({"layers": "points,roads"}, "no layer 'roads'. Choose from: points"),
        ({"layers": 3}, "no layer 3"),
        ({"route": 3}, "two row numbers"),
        ({"route": (0, 1, 2)}, "two row numbers"),
        ({"route": (0, 60)}, "no vertex 60"),
        ({"route": ("a", "b")}, "no vertex 'a'"),
        ({"zoom": True}, "Give a route"),
        ({"width": float("nan")}, "width"),
        ({"dpi": 1e5}, "Lower the width or the dpi"),
        ({"clusters": 0}, "clusters"),
        ({"clusters": 10**6}, "Ask for fewer"),
        ({"path": "net.svg", "colors": 8}, "colors is for a .png"),
        ({"path": "net.png", "colors": 300}, "2 to 256"),
        ({"ax": "left"}, "matplotlib Axes"),
    ],
)
def test_bad_arguments_are_refused(options, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(hpw.HpwError, match=words):
        plot(pictured("plane"), **{**SMALL, **options})
    assert not list(tmp_path.iterdir())


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(hpw.InputError, match="no tree"):
        plot(pictured("baseline"), layers="cells")
    with pytest.raises(hpw.InputError, match="Give a Network"):
        plot("net.hpw")


def test_without_matplotlib_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(hpw.MissingExtraError, match=r"\.\[plot\]"):
        plot(pictured("plane"))


def test_the_pairs_layer_rings_both_sides_of_the_largest_pairs_and_joins_their_representatives():
    points = np.random.default_rng(0).random((60, 2))
    network = hpw.build(points)
    largest = sorted(network.pairs, key=lambda pair: -len(pair[0]) * len(pair[1]))[:3]
    drawn = {each.get_gid(): each for each in plot(network, layers="pairs", clusters=3).collections}
    for edge, (a, b) in zip(drawn["pair-edges"].get_segments(), largest, strict=True):
        assert edge.tolist() == points[[a[0], b[0]]].tolist()
    for ring, side in zip(drawn["pair-sides"].get_segments(), [side for pair in largest for side in pair], strict=True):
        center = (ring.min(axis=0) + ring.max(axis=0)) / 2
        assert np.linalg.norm(points[side] - center, axis=1).max() == pytest.approx(np.ptp(ring[:, 0]) / 2)
    with pytest.raises(hpw.InputError, match="has no pairs"):
        plot(hpw.build(points, wspd="relay"), layers="pairs")
