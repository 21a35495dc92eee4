"""The search for a breach of the triangle inequality, and what the guarantee says of it."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import minkowski

LARGE = np.random.default_rng(0).random((1600, 2))


def certify(data, metric):
    return hpw.build(data, metric=metric, wspd="certified", stretch=5)


@pytest.mark.parametrize(("a", "b"), [(0, 1), (0, 199), (198, 199), (57, 123)])
def test_one_bad_entry_in_a_small_input_is_found(a, b):
    matrix = 1 - np.eye(200)
    matrix[a, b] = matrix[b, a] = 2 + 1e-9
    with pytest.raises(hpw.NotAMetricError) as refusal:
        certify(matrix, "precomputed")
    assert refusal.value.triple[::2] == (a, b)


def test_rounding_on_a_line_is_no_breach():
    assert "every triple" in certify(minkowski(np.outer(LARGE[:100, 0], [0.1, 0.7])), "precomputed").guarantee.basis


def test_a_large_input_is_sampled_and_the_basis_says_so():
    for data, metric in (minkowski(LARGE), "precomputed"), (LARGE[:700].tolist(), math.dist):
        basis = certify(data, metric).guarantee.basis
        assert "assumes the triangle inequality" in basis
        assert "seeded sample" in basis


@pytest.mark.parametrize(
    "distort",
    [
        np.square,
        lambda d: np.where(d < 0.03, d * d / 0.03, d),
        lambda d: np.where(d > 1, 1.2 * d, d),
        lambda d: d.round(3),
    ],
    ids=["everywhere", "between neighbours only", "between far points only", "by rounding"],
)
def test_the_sample_finds_a_breach_at_any_scale(distort):
    matrix = distort(minkowski(LARGE))
    with pytest.raises(hpw.NotAMetricError) as refusal:
        certify(matrix, "precomputed")
    a, b, c = refusal.value.triple
    assert matrix[a, c] > matrix[a, b] + matrix[b, c]


def test_a_distance_known_to_be_broken_is_never_assumed_sound():
    # On a line p makes no difference, so no sample can show a breach.
    with pytest.raises(hpw.NotAMetricError, match="does not keep"):
        certify(LARGE[:, 0], "minkowski:p=0.5")


def test_a_metric_that_is_proven_or_vouched_for_is_not_searched():
    points = LARGE[:200].tolist()
    vouched, searched = certify(points, hpw.CallableMetric(math.dist, "proven")), certify(points, math.dist)
    assert "triangle" not in vouched.guarantee.basis + certify(points, None).guarantee.basis
    assert searched.stats.evaluations >= vouched.stats.evaluations + math.comb(200, 2)
