"""A schedule holds every node once."""

import numpy as np

from tests.hpwplugins.builders.relay.test_revise import hierarchy_of


def test_top_and_ranges_hold_every_node_once_under_either_name():
    tree = hierarchy_of(np.random.default_rng(0).random((2000, 2)))
    schedule = tree.schedule
    nodes = np.concatenate([schedule.top, *(np.arange(*span) for span in schedule.stretches)])
    assert len(schedule.top) > 0
    assert sorted(nodes) == list(range(len(tree)))
    assert schedule.stretches == schedule.ranges
