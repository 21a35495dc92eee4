"""Problems for the planner: seeded distances of several kinds, and Hypothesis strategies for the rules."""

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

import hpwcore as hpw
from tests.support.oracles import distances
from tests.support.oracles.plans import Wanted

QUICK = "local-search:effort=0.03"
KINDS = ("points", "grid", "latencies", "no metric", "gaps", "graph")


def latencies(n, seed=0):
    """Round-trip times of hosts in a few regions, each pair up to 60% slower than its distance."""
    random = np.random.default_rng(seed)
    places = random.random((5, 2))[random.integers(5, size=n)] * 150 + random.normal(0, 12, (n, 2))
    slower = np.triu(random.uniform(1, 1.6, (n, n)), 1)
    return (distances.minkowski(places) + 1) * (slower + slower.T)


def lengths_of(kind, n, seed):
    """The length of each link, infinite where there is none."""
    random = np.random.default_rng([n, seed])
    if kind == "points":
        return distances.minkowski(random.random((n, 2)))
    if kind == "grid":
        return distances.minkowski(random.integers(4, size=(n, 2)).astype(float), 1)
    if kind == "latencies":
        return latencies(n, seed)
    upper = np.triu(np.floor(10 ** random.uniform(-0.05, 2, (n, n))), 1)
    if kind != "no metric":
        ring = np.eye(n, k=1, dtype=bool) | np.eye(n, k=n - 1, dtype=bool)
        upper[np.triu(~ring & (random.random((n, n)) > (0.7 if kind == "gaps" else 3 / n)), 1)] = np.inf
    return upper + upper.T


def data_of(wanted):
    if not wanted.is_graph:
        return hpw.Dataset(wanted.lengths, metric="precomputed")
    ends = (np.isfinite(wanted.lengths) & ~np.eye(len(wanted.lengths), dtype=bool)).nonzero()
    return hpw.Dataset(sparse.csr_array((wanted.lengths[ends], ends), wanted.lengths.shape), metric="graph")


def plan(wanted, **options):
    return hpw.build(data_of(wanted), **{"planner": QUICK} | wanted.options() | options)


@st.composite
def problems(draw, most=14, kinds=KINDS):
    kind, n = draw(st.sampled_from(kinds)), draw(st.integers(3, most))
    lengths, rows = lengths_of(kind, n, draw(st.integers(0, 10**6))), st.integers(0, n - 1)
    pairs = st.sampled_from(np.argwhere(np.triu(lengths < np.inf, 1)).tolist())
    return Wanted(
        lengths,
        is_graph=kind == "graph" or bool(np.isinf(lengths).any()),
        stretch=draw(st.sampled_from([2, 1.5, 1.1, 4])),
        max_hops=draw(st.none() | st.integers(1, 6)),
        max_degree=draw(st.none() | st.integers(3, 8) | st.dictionaries(rows, st.integers(1, 4), max_size=3)),
        no_transit=draw(st.lists(rows, max_size=n // 2)),
        required=draw(st.lists(pairs, max_size=2)),
        forbidden=draw(st.just([]) | st.lists(st.lists(rows, min_size=2, max_size=3, unique=True), max_size=2)),
    )
