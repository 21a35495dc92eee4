"""A third party's planner is treated like the built-in one, and its answer is not trusted."""

import attrs
import numpy as np
import pytest

import hpwcore as hpw

POINTS = np.random.default_rng(0).random((6, 2))
ROWS = np.arange(6)
EVERY_LINK = np.column_stack(np.triu_indices(6, 1))
DIRECT = np.repeat(ROWS[:, None], 6, axis=1)


@attrs.frozen(eq=False)
class Answers(hpw.Planner):
    links: object = EVERY_LINK
    next_hops: object = DIRECT
    provides = frozenset({"max_hops", "max_degree", "no_transit", "required", "forbidden"})

    def plan(self, problem, run):
        return hpw.Routing(self.links, self.next_hops)


def changed(*entries):
    next_hops = DIRECT.copy()
    for target, vertex, hop in entries:
        next_hops[target, vertex] = hop
    return next_hops


def test_the_guarantee_comes_from_following_the_answer():
    net = hpw.build(POINTS, planner=Answers(next_hops=changed((0, 1, 2))), links="planned", stretch=50)
    assert (net.route(1, 0).path, net.guarantee.hops, net.n_edges) == ([1, 2, 0], 2, 15)
    assert net.verify()


@pytest.mark.parametrize(
    ("planner", "options", "fault"),
    [
        (Answers(links=[1, 2, 3]), {}, r"links must be \(m, 2\)"),
        (Answers(next_hops=DIRECT[1:]), {}, r"next_hops \(6, 6\)"),
        (Answers(next_hops=changed((0, 1, 6))), {}, "must be from 0 to 5"),
        (Answers(links=[(0, 0)]), {}, "row 0 to row 0, which is not allowed"),
        (Answers(links=EVERY_LINK[1:]), {}, "not its neighbour"),
        (Answers(links=EVERY_LINK[1:]), {"required": [(0, 1)]}, "left out the required link"),
        (Answers(), {"forbidden": [(2, 3)]}, "row 2 to row 3, which is not allowed"),
        (Answers(), {"max_degree": {4: 3}}, "row 4 more links"),
        (Answers(next_hops=changed((0, 1, 2), (0, 2, 1))), {}, "not delivered"),
        (Answers(next_hops=changed((0, 1, 1))), {}, "not delivered"),
        (Answers(next_hops=changed((0, 1, 2))), {"no_transit": [2]}, "may not forward"),
        (Answers(next_hops=changed((0, 1, 2))), {"max_hops": 1}, "more hops"),
        (Answers(next_hops=changed((0, 1, 2))), {"stretch": 1.0001}, "passes the stretch"),
    ],
)
def test_a_wrong_answer_is_refused(planner, options, fault):
    with pytest.raises(hpw.PluginError, match=fault):
        hpw.build(POINTS, links="planned", planner=planner, **options)


def test_an_option_that_a_planner_does_not_provide_is_refused():
    with pytest.raises(hpw.BackendError, match="survive"):
        hpw.build(POINTS, links="planned", planner=Answers(), survive=1)
