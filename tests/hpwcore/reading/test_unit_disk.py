import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.oracles import distances
from tests.support.oracles.spanners import small_grids
from tests.support.samples.inputs import case


def as_matrix(graph):
    """Infinite where there is no edge."""
    arcs, matrix = graph.tocoo(), np.full(graph.shape, math.inf)
    matrix[arcs.row, arcs.col] = arcs.data
    return matrix


def least_radius(direct):
    """The largest, over all pairs, of the least that the longest step of a path between them can be."""
    steps = direct.copy()
    for k in range(len(steps)):
        steps = np.minimum(steps, np.maximum(steps[:, [k]], steps[k]))
    return steps.max()


def assert_is_the_definition(points, metric, direct, radius):
    """If the radius is too small, the one that the error offers is tried."""
    if (least := least_radius(direct)) > radius * (1 + 1e-12):
        with pytest.raises(hpw.InputError, match=r"--radius.*--largest-part") as refusal:
            hpw.unit_disk(points, radius=radius, metric=metric)
        radius = float(re.search(r"connects them is (\S+?)(?: km)?\. ", str(refusal.value))[1])
        assert least * (1 - 1e-9) <= radius <= least * (1 + 2e-5)
    wanted = np.where((direct <= radius * (1 + 1e-12)) & ~np.eye(len(direct), dtype=bool), direct, math.inf)
    found = as_matrix(hpw.unit_disk(points, radius=radius, metric=metric).data)
    np.testing.assert_allclose(found, wanted, rtol=1e-7)


@pytest.mark.parametrize("name", ["euclidean", "manhattan", "chebyshev", "minkowski", "haversine", "angular"])
@pytest.mark.parametrize("share", [1e-6, 0.02, 0.6, 3])
def test_it_links_exactly_the_pairs_within_the_radius(name, share):
    metric, points, direct = case(name, 150)
    assert_is_the_definition(points, metric, direct, share * direct.max())


@settings(max_examples=80)
@given(
    small_grids,
    st.sampled_from([1, 2, 40, math.inf]),
    st.sampled_from([0.5, 1, 2, 5]),
    st.sampled_from([1, 2.0**-700, 2.0**700]),
)
def test_ties_copies_and_any_magnitude(points, p, radius, scale):
    assert_is_the_definition(points * scale, f"minkowski:p={p}", distances.minkowski(points * scale, p), radius * scale)


def test_rounding_drops_no_edge_of_a_grid():
    assert hpw.unit_disk(np.indices((10, 10)).reshape(2, -1).T * 0.1, radius=0.1).data.nnz == 2 * 180


def test_degrees_are_linked_across_the_date_line_in_km_and_keep_their_names():
    frame = pd.DataFrame({"name": ["a", "b", "c"], "lon": [179.5, -179.5, -178.5], "lat": [0, 0, 0]})
    disk = hpw.unit_disk(frame, radius=120)
    assert (list(disk.names), disk.metric, disk.positions.degrees) == (["a", "b", "c"], "graph", True)
    assert disk.positions.points.tolist() == [[0, 179.5], [0, -179.5], [0, -178.5]]
    assert "2 edges between 3 points within 120 km" in disk.description
    route = hpw.build(disk, links="given").route(0, 2)
    assert (route.path, round(route.length, 1)) == ([0, 1, 2], 222.4)
    with pytest.raises(hpw.InputError, match=r"radius of 100 km.* 3 parts.* is 111\.196 km"):
        hpw.unit_disk(frame, radius=100)


def test_the_largest_part_keeps_its_own_names_and_positions():
    disk = hpw.unit_disk(hpw.Dataset(np.array([[9.0], [0], [1], [1]]), list("abcd")), radius=1, largest_part=True)
    assert (disk.names, disk.positions.points.tolist()) == (["b", "c", "d"], [[0], [1], [1]])
    assert (disk.positions.radius, disk.positions.metric) == (1, "euclidean")
    assert as_matrix(disk.data)[1].tolist() == [1, math.inf, 0]


@pytest.mark.parametrize(
    "points", [np.zeros((200_000, 2)), np.random.default_rng(0).random((200_000, 2))], ids=["pile", "cloud"]
)
def test_too_many_edges_are_refused_before_they_are_listed(points):
    with pytest.raises(hpw.BudgetError, match=r"2\.0e\+10 edges.*smaller radius"):
        hpw.unit_disk(points, radius=2)


@pytest.mark.parametrize("radius", [0, -1, math.nan, "far", None])
def test_a_bad_radius_is_refused(radius):
    with pytest.raises(hpw.InputError, match="radius"):
        hpw.unit_disk([[0, 0], [1, 1]], radius=radius)


@pytest.mark.parametrize(
    ("items", "metric"), [(["cat", "cot"], None), ([[0, 1], [1, 0]], "precomputed"), ([[0, 1], [2, 3]], math.dist)]
)
def test_items_without_coordinates_are_refused(items, metric):
    with pytest.raises(hpw.InputError, match="needs points under a norm"):
        hpw.unit_disk(items, radius=1, metric=metric)
