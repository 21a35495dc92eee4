"""A wrong vertex number is an error, never a crash or a wrapped index."""

import math

import numpy as np
import pytest

import hpwcore as hpw

WRONG = [5, -1, -5, 1.5, math.nan, 2**32, 2**32 + 1, 2**64 + 1, np.uint64(2**63), np.int8(-1), "1", None, True]


@pytest.fixture(scope="module", params=["heavy-path", "build-path"])
def net(request):
    return hpw.build([0, 1, 3, 7, 15], router=request.param)


@pytest.mark.parametrize("vertex", WRONG, ids=repr)
def test_a_wrong_vertex_is_refused_everywhere(net, vertex):
    for ask in (
        lambda: net.route(vertex, 0),
        lambda: net.route(0, vertex),
        lambda: net.table(vertex),
        lambda: net.paper_table(vertex),
        lambda: net.route_many([vertex], [0]),
        lambda: net.route_many([0, 1], vertex),
    ):
        with pytest.raises(hpw.InputError, match="from 0 to 4"):
            ask()


def test_one_wrong_vertex_among_many_is_named(net):
    with pytest.raises(hpw.InputError, match="vertex 9"):
        net.route_many([0, 1, 2], [4, 9, 3])


@pytest.mark.parametrize(("sources", "targets"), [([0, 1], [1]), ([[0, 1]], [[1, 2]]), ([0, [1]], [1, 2])])
def test_sources_and_targets_must_match(net, sources, targets):
    with pytest.raises(hpw.InputError):
        net.route_many(sources, targets)


@pytest.mark.parametrize("kind", [np.uint8, np.int32, np.uint64])
def test_integers_of_any_width_will_do(net, kind):
    assert net.route(kind(0), kind(4)) == net.route(0, 4)
    assert net.route_many(np.array([0, 4], kind)[::-1], kind(0)).lengths.tolist() == [net.route(4, 0).length, 0]


@pytest.mark.parametrize("label", [-1, 1.5, "1", None, True])
def test_forward_refuses_what_is_no_label(label):
    net = hpw.build([0, 1, 3])
    with pytest.raises(hpw.InputError, match="label"):
        net.router.forward(net.table(0), label)


@pytest.mark.parametrize("label", [3, 2**32, 2**70])
def test_a_message_to_a_label_past_the_last_is_dropped_at_the_root(label):
    net = hpw.build([0, 1, 3])
    assert [net.router.forward(net.table(v), label) for v in net.vertices] == [None, 0, 0]
