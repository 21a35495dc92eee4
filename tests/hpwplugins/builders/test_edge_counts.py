"""How sparse the networks are at stretch 2, on inputs of a realistic size."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import audit


def require_sparse(net, edges_a_point):
    assert net.guarantee.stretch == 2
    assert net.n_edges <= edges_a_point * net.n_points
    assert net.verify(exhaustive=False, samples=20_000).ok


@pytest.mark.parametrize(("builder", "most"), [(None, 28), ("exact", 18)])
def test_uniform_points(builder, most):
    require_sparse(hpw.build(np.random.default_rng(0).random((100_000, 2)), wspd=builder), most)


def test_uniform_points_behind_a_function():
    points = np.random.default_rng(0).random((5000, 2)).tolist()
    net = hpw.build(points, metric=math.dist)
    assert net.stats.evaluations < 400 * len(points)
    require_sparse(net, 42)


@pytest.mark.parametrize(
    ("file", "builder", "n", "most"),
    [
        ("tsplib/usa13509.tsp", None, 13_509, 23),
        ("scan/bunny_ascii.ply", None, 35_947, 40),
        ("road/OL.cedge", "certified", 6105, 30),
        ("road/OL.cedge", "exact", 6105, 13.5),
    ],
)
def test_real_data(real_data, file, builder, n, most):
    net = hpw.build(hpw.read(real_data / file), wspd=builder)
    assert net.n_points == n
    require_sparse(net, most)


def test_latencies_get_a_sparse_network_although_they_are_no_metric(real_data):
    path = real_data / "latency/PlanetLabData_1"
    net = hpw.build(hpw.read(path))
    require_sparse(net, 11)
    audit(net, np.loadtxt(path))
    found = net.verify()
    assert (found.ok, found.exhaustive, found.n_delivered) == (True, True, 490 * 489)


@pytest.mark.parametrize("builder", ["certified", "classic"])
def test_latencies_are_refused_by_the_builders_that_need_a_metric(real_data, builder):
    path = real_data / "latency/PlanetLabData_1"
    with pytest.raises(hpw.NotAMetricError, match="exact") as refusal:
        hpw.build(hpw.read(path), wspd=builder)
    (a, b, c), matrix = refusal.value.triple, np.loadtxt(path)
    assert matrix[a, c] > matrix[a, b] + matrix[b, c]
    assert f"rows {a}, {b} and {c}" in str(refusal.value)
