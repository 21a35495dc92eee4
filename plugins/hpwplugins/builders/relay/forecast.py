"""Estimates a build from small samples of its work: for progress, and to refuse a hopeless one."""

import numpy as np

from hpwcore import Longs, Precedent, Run, over_budget, require_memory
from hpwcore.kernels import kernel, pack, pointer, unpack, wide
from hpwplugins.builders.relay.gaps import Gaps, for_one_worker
from hpwplugins.builders.relay.policy import is_promising
from hpwplugins.builders.relay.problem import AFTER, FIRST, LAST, Problem, node
from hpwplugins.builders.relay.rounds import measure, split
from hpwplugins.builders.relay.store import ENTRY_BYTES
from hpwplugins.builders.relay.tasks import nodes_between
from hpwplugins.builders.relay.workers import REMEDY, Workers

# Below the first size a build is over in a moment. Below the second none fills the memory, and counting its edges is
# soon enough.
_FEW, _LARGE = 500, 5_000
_SAMPLES = 8
_SMALLEST_PROBE, _GROWTH = 16, 4
# An estimate of the edges must pass the budget by this factor; nearer cases are left to the count itself.
_HOPELESS = 2


def forecast(problem: Problem, gaps: Gaps, precedent: Precedent, run: Run) -> float:
    """About how many entries the build will make; for a few items, the most that it could.

    Raises:
        BudgetError: If the entries cannot fit in memory, or the edges in `run.max_edges`.
    """
    n, run = len(problem.up), run.child(quiet=True)
    if n < _FEW:
        return n * (n - 1)
    labels = [(2 * k + 1) * n // (2 * _SAMPLES) for k in range(_SAMPLES)]
    shares = run.map(lambda label: _entries_of(problem, gaps, label), labels)
    if n >= _LARGE:
        least = _cautious_mean(shares)
        require_memory(ENTRY_BYTES * n * least, f"About {n * least:.1e} table entries ({least:,.0f} per point)", REMEDY)
        if run.max_edges is not None and n * (n - 1) // 2 > _HOPELESS * run.max_edges:
            _probe_edges(problem, gaps, precedent, labels, run.max_edges, run)
    return n * sum(shares) / _SAMPLES


def _cautious_mean(shares: list[float]) -> float:
    """The largest is left out, so that one busy vertex among the samples cannot condemn a sparse network."""
    return sum(sorted(shares)[:-1]) / len(shares)


def _entries_of(problem: Problem, gaps: Gaps, label: int) -> float:
    # The sources that wait share no item, and nor do the targets.
    stack = np.empty(2 * len(problem.up), np.int64)
    return _share_entries(problem, for_one_worker(gaps), label, stack)


@kernel
def _share_entries(problem: Problem, gaps: Gaps, label: int, room: Longs) -> float:
    """A label's share of the promising pairs, when each is shared equally among the items of its source."""
    stack, stacked, parent, share = pointer(room, 0), 0, 0, 0.0
    while parent != problem.leaf[label]:
        own = parent + 1
        while node(problem, own)[LAST] < label:
            own = wide(node(problem, own)[AFTER])
        other = parent + 1
        while other < node(problem, parent)[AFTER]:
            stack[stacked] = pack(own, other)
            other, stacked = wide(node(problem, other)[AFTER]), stacked + (other != own)
        parent = own
    while stacked:
        stacked -= 1
        a, b = unpack(stack[stacked])
        first, last = node(problem, a)[FIRST], node(problem, a)[LAST]
        if not first <= label <= last:
            continue
        gap, direct = measure(problem, gaps, a, b)
        if is_promising(problem, a, b, gap, direct):
            share += 1 / (last - first + 1)
        else:
            stacked = split(problem, a, b, problem.tuning.untried_bias, stack, stacked)
    return share


def _probe_edges(problem: Problem, gaps: Gaps, precedent: Precedent, labels: list[int], budget: int, run: Run) -> None:
    """Build ever larger subtrees around the labels, while their edges per point are set to pass the budget."""
    n, size, before = len(problem.up), _SMALLEST_PROBE, 0.0
    sizes = problem.nodes[:, LAST] - problem.nodes[:, FIRST] + 1
    while 4 * _SAMPLES * size <= n:
        workers = Workers(problem, gaps, precedent, run)

        def edges_per_point(label: int, size: int = size, workers: Workers = workers) -> float:
            root = _largest_around(problem, sizes, label, size)
            return workers.join_children(nodes_between(root, problem.nodes[root, AFTER]), run) / int(sizes[root])

        edges = n * _cautious_mean(run.map(edges_per_point, labels))
        if edges > _HOPELESS * budget:
            raise over_budget(budget, n, edges)
        steps_left = np.emath.logn(_GROWTH, n / (4 * _SAMPLES * size))
        if before and edges * (edges / before) ** steps_left <= _HOPELESS * budget:
            return
        size, before = _GROWTH * size, edges


def _largest_around(problem: Problem, sizes: Longs, label: int, size: int) -> int:
    """The largest node that holds a label, and at most `size` items."""
    begin = problem.leaf[label - size] + 1
    near = slice(begin, problem.leaf[label] + 1)
    return int(begin + np.argmax((problem.nodes[near, LAST] >= label) & (sizes[near] <= size)))
