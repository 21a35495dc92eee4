import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import EARTH_KM, angular, great_circle
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import backends

HALF_TURN = math.pi * EARTH_KM
AWKWARD = [
    *(
        (latitude, longitude)
        for latitude in (-90, -89.9, 0, 45, 89.9, 90)
        for longitude in (-180, -179.9, 0, 179.9, 180)
    ),
    *((-45, 0.1), (0, 360), (12.34, 56.78), (-12.34, -123.22), (-12.3401, -123.22)),
]


@pytest.mark.parametrize(
    ("a", "b", "kilometres"),
    [
        ((0, 179.9), (0, -179.9), 22.239016),
        ((89.9, 0), (89.9, 180), 22.239016),
        ((90, 0), (-90, 0), HALF_TURN),
        ((12.34, 56.78), (-12.34, -123.22), HALF_TURN),
        ((90, 0), (90, 123), 0),
        ((10, 180), (10, -180), 0),
        ((10, 350), (10, -10), 0),
    ],
)
def test_distances_across_the_seam_and_the_poles(a, b, kilometres):
    assert hpw.build([a, b], metric="haversine").route(0, 1).length == pytest.approx(kilometres, rel=1e-8, abs=0)


def test_nearly_antipodal_points_keep_their_precision():
    length = hpw.build([(0, 0), (0, 180 - 1e-7)], metric="haversine").route(0, 1).length
    assert HALF_TURN - length == pytest.approx(math.radians(1e-7) * EARTH_KM, rel=1e-5)


@backends()
def test_the_guarantee_holds_at_the_seam_the_poles_and_antipodes(backend):
    audit(hpw.build(AWKWARD, metric="haversine", **backend), great_circle(AWKWARD))


def test_the_radius_sets_the_unit():
    assert hpw.build([(0, 0), (0, 90)], metric="haversine:radius=2").weights == pytest.approx([math.pi])
    with pytest.raises(hpw.InputError, match="radius"):
        hpw.Pipeline(metric="haversine:radius=1e308")


@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        ([(0, 0), (-122.4, 37.8)], r"Row 1 has latitude -122.4.*column order"),
        ([(0, 0), (90.0001, 0)], "Row 1 has latitude 90.0001"),
        ([(0, 400)], "Row 0 has longitude 400"),
        ([(1, 2, 3)], "two columns"),
    ],
)
def test_what_is_no_place_is_refused(degrees, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.build(degrees, metric="haversine")


def test_an_angle_does_not_depend_on_the_vectors_lengths():
    vectors = np.random.default_rng(0).normal(size=(30, 3))
    audit(hpw.build(vectors * np.geomspace(1e-300, 1e300, 30)[:, None], metric="angular"), angular(vectors))


@pytest.mark.parametrize("metric", ["angular", "cosine"])
def test_a_vector_of_zeros_has_no_direction(metric):
    with pytest.raises(hpw.InputError, match="Row 1 is all zeros"):
        hpw.build([[1, 0], [0, 0]], metric=metric, wspd="exact")
