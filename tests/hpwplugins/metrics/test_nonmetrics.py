"""Distances that break the triangle inequality get a true guarantee or a refusal, never a false guarantee."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import METRIC_TREES, Case, backends

POINTS = np.random.default_rng(0).normal(size=(60, 2))
POINTS[50:] = POINTS[:10]
NOISE = squareform(np.random.default_rng(0).lognormal(size=60 * 59 // 2))
# Two rows at distance 0 that differ in their other distances.
HOLES = np.where(NOISE < 0.3, 0, NOISE)
SQUARES = squareform(pdist(POINTS, "sqeuclidean"))
CASES = {
    "sqeuclidean": Case("sqeuclidean", POINTS, SQUARES),
    "cosine": Case("cosine", POINTS, 2 * np.sin(np.subtract.outer(*[np.arctan2(*POINTS.T)] * 2) / 2) ** 2),
    "p below 1": Case("minkowski:p=0.5", POINTS, minkowski(POINTS, 0.5)),
    "a matrix": Case("precomputed", NOISE, NOISE),
    "a matrix with zeros": Case("precomputed", HOLES, HOLES),
    "a function": Case(lambda a, b: ((a - b) ** 2).sum(), POINTS, SQUARES),
}
each_case = pytest.mark.parametrize("given", CASES.values(), ids=CASES)


@each_case
@backends(METRIC_TREES, ["exact"])
def test_exact_proves_the_stretch(given, backend):
    for router, stretch in ("heavy-path", 1.5), ("heavy-path", 6), ("build-path", 3):
        net = hpw.build(given.data, metric=given.metric, router=router, stretch=stretch, **backend)
        assert net.guarantee.stretch == stretch
        assert "not needed" in net.guarantee.basis
        audit(net, given.distances)
        assert net.verify().ok


@each_case
@backends(METRIC_TREES, ["classic", "certified", "exact:limit=32"])
def test_the_others_refuse_with_a_violating_triple(given, backend):
    with pytest.raises(hpw.NotAMetricError, match='wspd="exact"') as refusal:
        hpw.build(given.data, metric=given.metric, **backend)
    a, b, c = refusal.value.triple
    assert given.distances[a, c] > given.distances[a, b] + given.distances[b, c]
    assert f"d({a}, {c}) = {given.distances[a, c]:.12g}"[:16] in str(refusal.value)


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine", "minkowski:p=0.5"])
def test_a_coordinate_tree_is_refused_before_any_work(metric):
    with pytest.raises(hpw.BackendError, match="bisector"):
        hpw.Pipeline(metric=metric, tree="kd-ball", wspd="exact")
