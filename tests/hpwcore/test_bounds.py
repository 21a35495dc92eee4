"""Each function against the formula as the paper prints it."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpwcore as hpw
from hpwcore import bounds

each_s = pytest.mark.parametrize("s", [2.001, 3, 11, 40, 1e6])
SEPARATIONS = 2 + np.geomspace(1e-9, 1e4, 400)


@each_s
def test_the_euclidean_bounds(s):
    assert bounds.spanning_ratio(s) == bounds.build_path_ratio(s) == pytest.approx(1 + 2 / s + 2 / (s - 1), 1e-14)
    assert bounds.ascent_ratio(s) == 2 / s
    assert bounds.descent_ratio(s) == pytest.approx(1 + 2 / s + 1 / (s - 1), 1e-14)
    assert bounds.routing_ratio(s) == pytest.approx(1 + 4 / s + 1 / (s - 1), 1e-14)
    assert bounds.lower_bound(s) == 1 + 4 / s < bounds.spanning_ratio(s) < bounds.routing_ratio(s)
    assert bounds.absolute_error(s) == pytest.approx(2 / s - 1 / (s - 1))
    assert bounds.relative_error(s) == pytest.approx((s - 2) / (s**2 + 3 * s - 2))


@each_s
@pytest.mark.parametrize("tau", [11, 25])
def test_the_doubling_space_bounds(s, tau):
    spanning = 1 + (2 + 2 * tau / (tau - 1)) / s if s <= tau else 1 + 2 / s + 2 / (s - 1)
    error = abs(1 / (s - 1) - tau / (s * (tau - 1)))
    assert bounds.ascent_ratio(s, tau) == pytest.approx(tau / (s * (tau - 1)), 1e-14)
    assert bounds.routing_ratio(s, tau) == pytest.approx(1 + (2 + tau / (tau - 1)) / s + 1 / (s - 1), 1e-14)
    assert bounds.spanning_ratio(s, tau) == pytest.approx(spanning, 1e-14)
    assert s > tau or spanning <= 1 + 4.2 / s + 1e-15
    assert bounds.absolute_error(s, tau) == pytest.approx(error)
    assert bounds.relative_error(s, tau) == pytest.approx(error / spanning)


@pytest.mark.parametrize(
    ("error", "at", "largest"),
    [(bounds.absolute_error, 2 + 2**0.5, 3 - 2 * 2**0.5), (bounds.relative_error, 2 + 8**0.5, (7 - 32**0.5) / 17)],
)
def test_the_largest_euclidean_errors(error, at, largest):
    assert max(map(error, SEPARATIONS)) <= error(at) == pytest.approx(largest)


@pytest.mark.parametrize("tau", [11, 100, 1e9])
def test_the_largest_doubling_space_errors(tau):
    assert max(bounds.absolute_error(s, tau) for s in SEPARATIONS) == pytest.approx((2 - tau) / (2 - 2 * tau))
    assert max(bounds.relative_error(s, tau) for s in SEPARATIONS) == pytest.approx((tau - 2) / (6 * tau - 4))


@given(st.floats(1, 1e9, exclude_min=True), st.sampled_from([None, 11, 50]))
def test_an_inverse_gives_the_least_separation_that_suffices(target, tau):
    for inverse, ratio in (
        (bounds.separation_for_stretch, bounds.routing_ratio),
        (bounds.separation_for_spanning, bounds.spanning_ratio),
    ):
        s = inverse(target, tau)
        assert ratio(s, tau) <= target
        assert (below := math.nextafter(s, 0)) == 2 or ratio(below, tau) > target


def test_hops_and_bits():
    sizes = 1, 2, 3, 4, 5, 1023, 1024, 1025
    assert [bounds.hop_bound(n) for n in sizes] == [1, 3, 4, 5, 5, 20, 21, 21]
    assert [bounds.label_bits(n) for n in sizes] == [0, 1, 2, 2, 3, 10, 10, 11]
    assert (bounds.paper_table_bits(7, 1000), bounds.table_bits(7, 1000)) == (220, 160)


def test_the_net_trees_radii():
    assert bounds.covering_radius(np.array([2, -1, -math.inf]), 11) == pytest.approx([2.2 * 121, 0.2, 0])
    assert bounds.packing_radius(2, 11) == pytest.approx(0.3 * 11)


def test_the_example_has_the_corrected_scale():
    assert [64 * x for x in bounds.lower_bound_example(6)] == [1, 3, 5, 7, 57, 59, 61, 63]
    assert [128 * x for x in bounds.lower_bound_example(6.1, 0.5)] == [0.5, 3, 5, 7.5, 120.5, 123, 125, 127.5]


@pytest.mark.parametrize("s", [2, 0, -5, math.nan, math.inf, 10**400, "4", None, True])
def test_a_separation_must_be_a_number_above_two(s):
    for bound in bounds.spanning_ratio, bounds.routing_ratio, bounds.lower_bound, bounds.lower_bound_example:
        with pytest.raises(hpw.InputError, match="above 2"):
            bound(s)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (bounds.routing_ratio, (4, 10.9)),
        (bounds.spanning_ratio, (4, 3)),
        (bounds.separation_for_stretch, (1,)),
        (bounds.lower_bound_example, (6, 1)),
        (bounds.hop_bound, (0,)),
        (bounds.label_bits, (2.5,)),
    ],
)
def test_nothing_is_promised_outside_the_theorems(function, arguments):
    with pytest.raises(hpw.InputError):
        function(*arguments)
