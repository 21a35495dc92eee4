"""The oracle on inputs and options that Hypothesis draws."""

import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import squareform

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import BUILDERS, METRIC_TREES, TREES

# Differences of these stay clear of the subnormal numbers, which have too few digits for a guarantee.
ANY_SCALE = st.floats(-1e100, 1e100).map(lambda x: x if abs(x) > 1e-100 else 0.0)
COORDINATES = st.sampled_from([st.integers(-3, 3), ANY_SCALE, st.integers(-40, 0).map(lambda k: 2.0**k)])
OPTIONS = st.fixed_dictionaries(
    {
        "representatives": st.sampled_from(["heavy-path", "first", "central", "random"]),
        "router": st.sampled_from(["heavy-path", "build-path"]),
        "stretch": st.sampled_from([1 + 1e-12, 1.1, 2, 3, 10, 1e300]),
    }
)


@st.composite
def point_sets(draw):
    coordinate, d = draw(COORDINATES), draw(st.integers(1, 4))
    return draw(st.lists(st.tuples(*[coordinate] * d), min_size=1, max_size=24))


def check(data, distances, options, **more):
    net = hpw.build(data, **options, **more)
    assert net.guarantee.stretch <= options["stretch"]
    oracle = audit(net, distances, heavy=options["representatives"] == "heavy-path")
    found = net.verify()
    assert found.ok
    assert math.isclose(found.max_stretch, max(oracle.max_stretch, 1))
    assert found.max_hops == oracle.max_hops


@settings(max_examples=120)
@given(point_sets(), st.sampled_from([1, 2, 7, math.inf]), st.sampled_from(TREES), st.sampled_from(BUILDERS), OPTIONS)
def test_any_points(points, p, tree, builder, options):
    check(points, minkowski(points, p), options, metric=f"minkowski:p={p}", tree=tree, wspd=builder)


@settings(max_examples=80)
@given(st.data(), st.integers(2, 9), st.sampled_from(METRIC_TREES), st.sampled_from(BUILDERS), OPTIONS)
def test_any_matrix_gets_a_true_guarantee_or_a_true_refusal(data, n, tree, builder, options):
    values = data.draw(st.sampled_from([(2, 3, 4), (0, 1, 2), (0, 1e-9, 1, 5, 1e9)]))
    matrix = squareform(np.array([data.draw(st.sampled_from(values)) for _ in range(math.comb(n, 2))], float))
    try:
        check(matrix, matrix, options, metric="precomputed", tree=tree, wspd=builder)
    except hpw.NotAMetricError as refusal:
        a, b, c = refusal.triple
        assert builder != "exact"
        assert matrix[a, c] > matrix[a, b] + matrix[b, c]
