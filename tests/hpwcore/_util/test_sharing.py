"""The toolkit for tasks that share a build: child runs, the pool of buffers, and the counter of edges."""

import pytest

import hpwcore as hpw
from hpwcore.kernels import BufferPool, EdgeCounter


def test_only_a_child_that_stops_alone_leaves_its_parent_running():
    for stops_alone in True, False:
        run = hpw.Run(2)
        with pytest.raises(ZeroDivisionError):
            run.child(stops_alone=stops_alone).call(lambda: 1 / 0)
        assert run.stop[0] != stops_alone


def test_a_child_reports_its_tasks_or_its_gauge_or_nothing():
    reports = []
    run = hpw.Run(progress=lambda *report: reports.append(report[1:]), inline=True)
    for options, expected in ({}, {(1, 1)}), ({"gauge": lambda: (3, 7)}, {(3, 7)}), ({"quiet": True}, set()):
        reports.clear()
        run.child(**options).call(int)
        assert set(reports) == expected


def test_a_pool_makes_a_set_only_when_none_is_idle():
    pool = BufferPool(list)
    first, second = pool.borrow(), pool.borrow()
    assert first is not second
    pool.give_back(first)
    assert pool.borrow() is first
    pool.give_back(second)
    assert len(list(pool.drain())) == 1


def test_the_counter_allows_the_budget_and_no_more():
    run = hpw.Run(4, max_edges=1000)
    counter = EdgeCounter(run, 100, "Try this")
    run.map(counter.add, [1] * 1000)
    with pytest.raises(hpw.BudgetError, match=r"max_edges=1,000.*Try this, or raise"):
        counter.add(1)
