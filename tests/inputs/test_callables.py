"""A metric that is a Python function."""

import itertools
import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import audit
from tests.support.samples.inputs import METRIC_TREES, backends


class Stop:
    """An item that is no number and no array, and cannot be compared or hashed."""

    __hash__ = None

    def __init__(self, kilometre):
        self.kilometre = kilometre

    def __eq__(self, other):
        raise AssertionError("items must not be compared")


KILOMETRES = np.random.default_rng(0).integers(200, size=50).astype(float)
STOPS = [Stop(kilometre) for kilometre in KILOMETRES]


def along(a, b):
    return abs(a.kilometre - b.kilometre)


def failing_at(call, outcome):
    calls = itertools.count()
    return lambda a, b: outcome() if next(calls) == call else along(a, b)


@backends(METRIC_TREES)
def test_it_sees_only_the_given_items_and_each_call_is_counted(backend):
    given, seen = set(map(id, STOPS)), []

    def strict(a, b):
        seen.append({id(a), id(b)})
        return along(a, b)

    net = hpw.build(STOPS, metric=strict, representatives="central", **backend)
    assert net.stats.evaluations == len(seen)
    audit(net, np.abs(KILOMETRES[:, None] - KILOMETRES), heavy=False)
    assert net.verify().ok
    assert set().union(*seen) == given


def test_routes_in_bulk_cost_no_evaluations():
    calls = []
    net = hpw.build(STOPS, metric=lambda a, b: calls.append(0) or along(a, b))
    calls.clear()
    assert net.route_many(range(50), 7).delivered.all()
    assert len(net.weights) == net.to_scipy().nnz / 2
    assert not calls


@backends(METRIC_TREES, ["classic", "certified", "exact"])
def test_its_error_comes_through_at_every_stage(backend):
    error = KeyError("the user's own")

    def fail():
        raise error

    calls = hpw.build(STOPS, metric=along, **backend).stats.evaluations
    for call in np.linspace(0, calls - 1, 12).astype(int):
        with pytest.raises(KeyError) as caught:
            hpw.build(STOPS, metric=failing_at(call, fail), **backend)
        assert caught.value is error
        with pytest.raises(hpw.InputError, match=r"returned nan for rows \d+ and \d+"):
            hpw.build(STOPS, metric=failing_at(call, lambda: math.nan), **backend)


@pytest.mark.parametrize("error", [KeyboardInterrupt, StopIteration, ZeroDivisionError])
def test_any_kind_of_error_comes_through(error):
    def fail():
        raise error

    with pytest.raises(error):
        hpw.build(STOPS, metric=failing_at(500, fail))


@pytest.mark.parametrize("value", [math.inf, -1.0, None, "3", 1j, [1.0, 2.0], 10**400])
def test_a_value_that_is_no_distance_is_refused(value):
    with pytest.raises(hpw.InputError, match="finite number, 0 or more"):
        hpw.build(STOPS, metric=failing_at(500, lambda: value))


@pytest.mark.parametrize("kind", [int, np.float32, np.int64, np.array])
def test_a_distance_may_be_any_kind_of_number(kind):
    assert hpw.build(STOPS, metric=lambda a, b: kind(along(a, b))).route(0, 1).distance == along(*STOPS[:2])


@pytest.mark.parametrize("n", [2, 3, 12, 50])
def test_an_asymmetric_function_is_refused(n):
    with pytest.raises(hpw.InputError, match="not symmetric"):
        hpw.build(range(n), metric=lambda a, b: abs(a - b) * (1 + (a < b)), wspd="exact")


def test_a_similarity_is_refused():
    with pytest.raises(hpw.InputError, match="itself must be 0"):
        hpw.build(range(20), metric=lambda a, b: 1 / (1 + abs(a - b)))
