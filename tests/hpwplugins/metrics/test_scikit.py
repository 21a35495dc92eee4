import numpy as np
import pytest
from sklearn.metrics import DistanceMetric

import hpwcore as hpw
from tests.support.oracles.oracle import audit

POINTS = np.random.default_rng(0).random((25, 3)) @ [[1, 2, 0], [0, 30, 1], [0, 0, 0.5]]
POINTS[-3:] = POINTS[:3]
FLAGS = np.random.default_rng(0).integers(2, size=(25, 6)).astype(float)
FLAGS[-2:] = 0
NORMS = ["euclidean", "l2", "manhattan", "cityblock", "l1", "chebyshev", "infinity"]
BOOLEAN = ["hamming", "jaccard", "matching", "rogerstanimoto", "sokalmichener", "sokalsneath"]


@pytest.mark.parametrize(
    ("name", "data", "options"),
    [(name, POINTS, {}) for name in [*NORMS, "canberra"]]
    + [(name, FLAGS, {}) for name in BOOLEAN]
    + [
        ("minkowski", POINTS, {"p": 3}),
        ("p", POINTS, {"p": 1.5}),
        ("haversine", POINTS[:, [0, 2]], {}),
        ("seuclidean", POINTS, {"V": POINTS.var(axis=0, ddof=1)}),
        ("mahalanobis", POINTS, {"V": np.cov(POINTS.T)}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_distances_are_scikit_learns(name, data, options):
    matrix = np.nan_to_num(DistanceMetric.get_metric(name, **options).pairwise(data))
    assert (matrix[:, :, None] <= (matrix[:, None, :] + matrix) * (1 + 1e-12)).all()
    spec = f"sklearn:name={name}" + (f",p={options['p']}" if "p" in options else "")
    audit(hpw.build(data, metric=spec), matrix)


@pytest.mark.parametrize("name", ["seuclidean", "mahalanobis"])
@pytest.mark.parametrize("scale", [2.0**-700, 2.0**700])
def test_whitened_distances_do_not_depend_on_the_scale(name, scale):
    plain, scaled = (hpw.build(points, metric=f"sklearn:name={name}") for points in (POINTS, POINTS * scale))
    np.testing.assert_allclose(scaled.weights, plain.weights)


@pytest.mark.parametrize(
    ("spec", "data", "message"),
    [
        ("name=braycurtis", POINTS, "not one of scikit-learn's true metrics.*canberra"),
        ("name=l1,p=3", POINTS, "Leave it out"),
        ("", POINTS, "name"),
        ("name=haversine", [[48.9, 2.4]], 'radians.*metric="haversine"'),
        ("name=seuclidean", [[1, 5], [2, 5]], "column 1 is constant"),
        ("name=mahalanobis", np.outer(POINTS[:, 0], [0.1, 0.7]), "independent columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(spec, data, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.build(data, metric=f"sklearn:{spec}")
