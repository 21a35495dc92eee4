import attrs
import numpy as np
import pytest
from matplotlib.path import Path

import hpwcore as hpw
from hpwcore.pictures import project
from hpwcore.pictures.placing.clusters import Clusters, ball_outlines, cell_outlines
from tests.support.samples.pictured import pictured, uniform


def outlined(network, outline):
    clusters, layout = Clusters.largest(network, 1000, leaves=False), project(network)
    outlines, kind = outline(clusters, layout)
    return [(curve, clusters.members(layout, node)) for node, curve in enumerate(outlines)], kind


@pytest.mark.parametrize("count", [1, 7, 1000])
def test_the_largest_clusters_form_the_top_of_the_tree(count):
    network = pictured("quadtree")
    clusters = Clusters.largest(network, count, leaves=True)
    every = [set(range(first, last + 1)) for first, last in zip(*network.nodes, strict=True)]
    kept = [set(range(first, last + 1)) for first, last in zip(clusters.first, clusters.last, strict=True)]
    assert sorted(map(len, kept)) == sorted(map(len, every))[-count:]
    for node, labels in enumerate(kept[1:], 1):
        above = [other for other in every if labels < other]
        assert kept[clusters.parent[node]] == min(above, key=len)
        assert clusters.depth[node] == len(above)


def test_a_heavy_path_goes_through_the_largest_child():
    clusters = Clusters.largest(pictured("plane"), 1000, leaves=True)
    sizes, heavy = clusters.last - clusters.first, clusters.inherits()
    assert sorted(clusters.parent[heavy]) == np.flatnonzero(sizes).tolist()
    assert all(sizes[node] == sizes[clusters.parent == clusters.parent[node]].max() for node in heavy)
    assert clusters.path_name() == "heavy path"
    assert Clusters.largest(pictured("first child"), 9, leaves=True).path_name() == "chosen path"


def test_a_loaded_quadtree_shows_its_true_cells():
    cells, kind = outlined(pictured("quadtree"), cell_outlines)
    assert kind == "quadtree cells"
    for outline, members in cells:
        low, high = outline.min(axis=0), outline.max(axis=0)
        side = high[0] - low[0]
        assert (high[1] - low[1], np.log2(side) % 1, *(low % side)) == (side, 0, 0, 0)
        assert ((low <= uniform(40)) & (uniform(40) < high)).all(axis=1).sum() == len(members)


@pytest.mark.parametrize("record", [{"options": {"origin": -0.3, "side": 2}}, {"name": "gone"}, {"provider": None}])
def test_cells_that_cannot_be_made_again_give_way_to_tight_boxes(record):
    network = pictured("quadtree")
    backends = {**network.backends, "tree": attrs.evolve(network.backends["tree"], **record)}
    boxes, kind = outlined(attrs.evolve(network, backends=backends), cell_outlines)
    assert kind == "tight boxes"
    for outline, members in boxes:
        assert np.array_equal([outline.min(axis=0), outline.max(axis=0)], [members.min(axis=0), members.max(axis=0)])


def test_cells_follow_points_that_are_rescaled():
    cells, kind = outlined(hpw.build(uniform(20) * 1e-200, separation=3), cell_outlines)
    assert kind == "quadtree cells"
    assert np.ptp(cells[0][0], axis=0) == pytest.approx([1, 1])


@pytest.mark.parametrize(("kind", "named"), [("plane", "balls"), ("pacific", "balls"), ("graph", "circles around")])
def test_a_ball_holds_its_cluster(kind, named):
    balls, said = outlined(pictured(kind), ball_outlines)
    assert said.startswith(named)
    for outline, members in balls:
        rim = outline[:-1]
        grown = rim.mean(axis=0) + 1.01 * (rim - rim.mean(axis=0))
        assert Path(grown).contains_points(project(pictured(kind)).surface.place(members)).all()


def test_a_ball_has_the_shape_of_the_norm():
    square = outlined(pictured("chebyshev"), ball_outlines)[0][0][0][:-1]
    center = (square.min(axis=0) + square.max(axis=0)) / 2
    assert np.abs(square - center).max(axis=1) == pytest.approx(np.ptp(square[:, 0]) / 2)
