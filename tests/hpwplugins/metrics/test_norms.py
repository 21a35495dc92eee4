import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import same_network
from tests.support.samples.inputs import clustered


@pytest.mark.parametrize(("name", "p"), [("manhattan", 1), ("euclidean", 2), ("chebyshev", "inf")])
def test_the_named_norms_are_minkowskis(name, p):
    points = clustered(50, 3)
    assert same_network(hpw.build(points, metric=name), hpw.build(points, metric=f"minkowski:p={p}"))


@pytest.mark.parametrize("p", [0, -1, "nan", "-inf", "three", "true"])
def test_p_must_be_a_positive_number(p):
    with pytest.raises(hpw.InputError, match="p must be"):
        hpw.Pipeline(metric=f"minkowski:p={p}")
