"""The kit passes sound measures, and each check fails one that is wrong in its way."""

import itertools

import pytest

import hpwcore as hpw
from hpwcore.testing import check_backend

CALLS = itertools.count()


def measure_of(figure, name="x"):
    return type("Odd", (hpw.Measure,), {"columns": {name: "X"}, "measure": lambda _, net, run: {name: figure(net)}})


def scribble(net):
    net.overlay.space.data[0, 0] += 1e-9
    return 1


@pytest.mark.parametrize(
    ("measure", "failing"),
    [
        (measure_of(lambda net: net.weights.max()), []),
        (measure_of(lambda net: len(net.pairs)), ["gives_its_columns"]),
        (measure_of(lambda net: 1, "max_load"), ["has_own_columns"]),
        (measure_of(lambda net: next(CALLS)), ["measures_alike"]),
        (measure_of(scribble), ["leaves_network_alone"]),
        ("load", []),
    ],
)
def test_checks(measure, failing):
    assert [result.name for result in check_backend(measure) if not result.ok] == failing
