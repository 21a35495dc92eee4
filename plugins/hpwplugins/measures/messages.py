"""The messages that a sample holds. They are drawn by row, so every network on a dataset carries the same."""

import numpy as np

from hpwcore.measures import Traffic


def sample(n: int, count: int, traffic: Traffic | None, seed: int) -> Traffic:
    """So many messages, each of demand 1: drawn in proportion to the traffic, or else uniformly."""
    random = np.random.default_rng(seed)
    if traffic is None:
        sources, steps = random.integers([[0], [1]], n, size=(2, count), dtype=np.int32)
        return Traffic(sources, (sources + steps) % np.int32(n), np.ones(count))
    sources, targets, demands = traffic
    drawn = random.choice(len(demands), count, p=demands / demands.sum())
    return Traffic(sources[drawn], targets[drawn], np.ones(count))
