"""How much work the greedy spanner takes on hard graphs, and whether its progress tells the truth.

A report follows each call of the kernel, which takes a fixed number of steps. So reports count the work.
"""

import numpy as np
import pytest
from scipy import sparse

import hpwcore as hpw
from hpwplugins.baselines.path_greedy import PathGreedy

N = 20_000
RANDOM = np.random.default_rng(0)
WHEELS = {
    "all lengths equal": (1, 1),
    "short spokes": (1, 0.4),
    "a real wheel": (2 * np.pi / N, 1),
    "uneven spokes": (2 * np.pi / N, 1 + RANDOM.random(N)),
    "random lengths": (RANDOM.random(N), RANDOM.random(N)),
}


def wheel(rim, spokes):
    ring = np.arange(1, N + 1)
    ends = np.r_[ring, np.zeros(N, int)], np.r_[np.roll(ring, 1), ring]
    graph = sparse.csr_array((np.r_[np.ones(N) * rim, np.ones(N) * spokes], ends), shape=(N + 1, N + 1))
    return hpw.default_registry().create("metric", "graph")[0].bind(graph + graph.T)


def shares_reported(space, stretch=2):
    shares = []
    PathGreedy(stretch).connect(space, hpw.Run(progress=lambda stage, done, total: shares.append(done / total)))
    return np.array(shares)


@pytest.mark.parametrize("stretch", [1.2, 2])
@pytest.mark.parametrize("name", WHEELS)
def test_a_wheel_takes_few_steps_per_link(name, stretch):
    assert len(shares_reported(wheel(*WHEELS[name]), stretch)) <= 3


TURNS = RANDOM.random(3500) * 2 * np.pi
QUADRATIC = {"circle": np.c_[np.cos(TURNS), np.sin(TURNS)], "eight dimensions": RANDOM.random((1501, 8))}


@pytest.mark.parametrize("name", QUADRATIC)
def test_progress_moves_before_any_point_is_finished(name):
    shares = shares_reported(hpw.VectorSpace(QUADRATIC[name]))
    assert len(shares) > 8
    assert 0.1 < shares[len(shares) // 2] < 0.8
    assert max(shares[:-1]) < shares[-1] == 1
