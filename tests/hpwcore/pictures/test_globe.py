import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hpwcore.pictures.placing.globe import Region, World, map_for, unit_vectors
from hpwcore.pictures.placing.graticule import graticule
from tests.support.samples.pictured import places

WORLD = World(0.0, 0.0)
PLACES = st.tuples(st.floats(-90, 90), st.floats(-180, 180))


def vectors(*degrees):
    return unit_vectors(*np.array(degrees, float).T)


def placed(globe, *degrees):
    return globe.place(globe.turn(vectors(*degrees)))


def pieces(curve):
    parts = np.split(curve, np.flatnonzero(np.isnan(curve[:, 0])))
    return [part for part in (part[np.isfinite(part[:, 0])] for part in parts) if len(part)]


@pytest.mark.parametrize("globe", [WORLD, World(0.0, 150.0), Region(40.0, 170.0)])
def test_maps_keep_areas_with_east_to_the_right_and_north_up(globe):
    step = 1e-4
    for latitude, longitude in places(30, (-10, 80), (120, 179)):
        here, east, north = placed(
            globe, (latitude, longitude), (latitude, longitude + step), (latitude + step, longitude)
        )
        area = np.linalg.det([east - here, north - here]) / np.radians(step) ** 2
        assert area == pytest.approx(np.cos(np.radians(latitude)), rel=1e-4)


def test_the_world_has_the_proportions_of_equal_earth():
    width, height = np.ptp(WORLD.outline(), axis=0)
    assert width / height == pytest.approx(2.05, abs=0.005)


def test_an_edge_over_the_antimeridian_leaves_by_one_rim_and_returns_by_the_other():
    east, west = pieces(WORLD.join(vectors((30, 170)), vectors((30, -170))))
    # Napier's rule gives the latitude of the arc's highest point.
    top = np.degrees(np.arctan(np.tan(np.radians(30)) / np.cos(np.radians(10))))
    assert east[[0, -1]] == pytest.approx(placed(WORLD, (30, 170), (top, 180)))
    assert west[[0, -1]] == pytest.approx(placed(WORLD, (top, -180), (30, -170)))


def test_an_edge_follows_the_great_circle_and_not_the_parallel():
    (arc,) = pieces(WORLD.join(vectors((45, -45)), vectors((45, 45))))
    assert arc[:, 1].max() == pytest.approx(placed(WORLD, (np.degrees(np.arctan(2**0.5)), 0))[0, 1], abs=1e-3)


@given(PLACES, PLACES)
def test_no_edge_streaks_across_the_map(start, end):
    parts = pieces(WORLD.join(vectors(start), vectors(end)))
    assert parts[0][0] == pytest.approx(placed(WORLD, start)[0], abs=1e-9) or abs(start[0]) > 89.9
    assert parts[-1][-1, 1] == pytest.approx(placed(WORLD, end)[0, 1], abs=1e-9)
    for part in parts:
        # A pole is a line on this map, along which an edge may run.
        away_from_poles = np.abs(part[1:, 1]) < 1.25
        assert (np.linalg.norm(np.diff(part, axis=0), axis=1)[away_from_poles] < 0.2).all()


@pytest.mark.parametrize("ends", [((0, 0), (0, 180)), ((90, 0), (-90, 0)), ((5, 5), (5, 5)), ((0, 180), (0, -180))])
def test_antipodes_and_copies_have_an_edge_too(ends):
    assert sum(map(len, pieces(WORLD.join(vectors(ends[0]), vectors(ends[1]))))) >= 2


def test_the_map_suits_the_points():
    assert map_for(vectors(*places(200, (-80, 80), (-180, 180)))).longitude == 0
    islands = map_for(vectors(*places(50, (-20, -10), (175, 185))))
    assert isinstance(islands, Region)
    assert abs(islands.longitude) == pytest.approx(180, abs=2)
    rim = map_for(vectors(*places(200, (-60, 60), (90, 290))))
    assert isinstance(rim, World)
    assert rim.longitude == pytest.approx(-170, abs=5)


def test_grid_lines_pass_through_what_they_are_named_for():
    points = vectors(*places(50, (45.3, 45.5), (-75.8, -75.6)))
    globe = map_for(points)
    lines = {line.text: line.curve for line in graticule(globe, globe.turn(points))}
    crossing = placed(globe, (45.4, -75.7))
    for text in "45.4°N", "75.7°W":
        assert np.linalg.norm(lines[text] - crossing, axis=1).min() < np.radians(0.003)
