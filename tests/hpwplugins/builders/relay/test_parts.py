"""The largest nodes are done in parts, at the same time. A low threshold lets a few points show that."""

import numpy as np
import pytest

import hpwcore as hpw
from hpwplugins.builders.relay import builder, store, tasks, tuning, workers
from hpwplugins.builders.relay.problem import DESCENT_HOPS, FIRST, INNER_LINKS, LAST
from tests.hpwplugins.builders.relay.test_costs import relay, same_tables
from tests.hpwplugins.builders.relay.test_guarantee import audit
from tests.support.oracles import distances
from tests.support.samples import inputs

POINTS = np.random.default_rng(0).random((3000, 2))
SHAPES = {
    "uniform": POINTS[:600],
    "clustered": inputs.clustered(600, 2),
    "grid": np.mgrid[:24, :24].reshape(2, -1).T.astype(float),
    "solid": np.random.default_rng(1).random((400, 3)),
    "with copies": np.repeat(POINTS[:200], 3, axis=0),
}


@pytest.fixture(autouse=True)
def blocks(monkeypatch):
    """The blocks of each part that the test's builds have run."""
    seen, join = [], workers.Workers.join_children

    def watched(self, task, run):
        seen.extend([task.blocks] if task.blocks else [])
        return join(self, task, run)

    monkeypatch.setattr(tuning, "MANY_POINTS", 1)
    monkeypatch.setattr(tasks, "LARGE", 20)
    monkeypatch.setattr(tasks, "_FACING", 0.5)
    monkeypatch.setattr(workers.Workers, "join_children", watched)
    return seen


@pytest.mark.parametrize("name", SHAPES)
def test_every_route_keeps_the_guarantee(blocks, name):
    audit(SHAPES[name], distances.minkowski(SHAPES[name]))
    assert blocks


def test_neither_the_workers_nor_the_order_of_a_wave_matter(monkeypatch, blocks):
    first = relay(POINTS, workers=1)
    assert len(blocks) > 30
    assert same_tables(first, relay(POINTS, workers=5))
    monkeypatch.setattr(builder, "waves", lambda *given: (wave[::-1] for wave in tasks.waves(*given)))
    assert same_tables(first, relay(POINTS, workers=1))


def test_a_part_neither_reads_nor_changes_a_list_outside_its_blocks(monkeypatch, blocks):
    """While it runs, every other vertex has no links, and a false entry that takes any label home in no time."""
    join, decoy = workers.Workers.join_children, np.zeros(64, np.int32)
    decoy[32 + store.SOURCE_END] = len(POINTS)
    false_head = [decoy[32:].ctypes.data, 1, 0, 0]

    def among_decoys(self, task, run):
        outside = np.full(len(POINTS), bool(task.blocks))
        for first, last in self._problem.nodes[list(task.blocks or [])][:, [FIRST, LAST]]:
            outside[first : last + 1] = False
        saved, self.heads[outside] = self.heads[outside], false_head
        links = join(self, task, run)
        assert (self.heads[outside] == false_head).all()
        self.heads[outside] = saved
        return links

    moved = POINTS + np.random.default_rng(1).normal(0, 0.003, POINTS.shape)
    built = relay(POINTS)
    updated = built.update(moved)
    monkeypatch.setattr(workers.Workers, "join_children", among_decoys)
    assert same_tables(built, relay(POINTS, workers=1))
    assert same_tables(updated, built.update(moved, workers=1))
    assert blocks


def test_the_edge_budget_is_exact():
    edges = relay(POINTS).n_edges
    assert relay(POINTS, max_edges=edges).n_edges == edges
    with pytest.raises(hpw.BudgetError, match="max_edges"):
        relay(POINTS, max_edges=edges - 1)


def test_the_forecast_leaves_no_trace(monkeypatch):
    def scribble(problem, *_):
        problem.nodes[:, [DESCENT_HOPS, INNER_LINKS]] = 30
        return 1.0

    plain = relay(POINTS)
    monkeypatch.setattr(builder, "forecast", scribble)
    assert same_tables(plain, relay(POINTS))


def test_an_update_with_the_same_points_changes_no_table():
    net = relay(POINTS)
    assert same_tables(net, net.update(POINTS))
