"""The rules of thumb: which pairs are tried and when, with how much effort, and how a refused one is split.

They decide the number of edges and the time taken, and cannot break the guarantee. Conditions are joined
by `&` and `|`, since the processor could not predict the jumps of `and` and `or`.
"""

import math

from hpwcore.kernels import inline, select
from hpwplugins.builders.relay.problem import CLIMB_HOPS, DESCENT_HOPS, FIRST, LAST, Problem, climb_of, is_leaf, node
from hpwplugins.builders.relay.store import MOST_HOPS

# The share of the hops that a descent into a leaf may take. Into the largest nodes it is twice this, and _LOOSE_SHARE
# more for each lg n hops that the network may take.
_LEAF_SHARE, _LOOSE_SHARE = 0.3, 0.15
_SPARE_HOPS = 4
# A vertex with this many links is busy.
_BUSY = 20


@inline
def is_promising(problem: Problem, a: int, b: int, gap: float, direct: float) -> bool:
    """Whether the routes from a could keep the bounds, were there a link to b's representative."""
    in_hops = _linked_hops(problem, a, b) <= problem.max_hops
    in_length = problem.tuning.climb_share * climb_of(problem, a) + direct - problem.stretch * gap <= 0.0
    return (is_leaf(problem, a) & is_leaf(problem, b)) | (in_hops & in_length)


@inline
def farness(problem: Problem, b: int, gap: float, direct: float) -> float:
    """Pairs are tried in about the order of this distance."""
    return 0.5 * gap + 0.5 * direct + problem.tuning.target_delay * climb_of(problem, b)


@inline
def hop_cap(problem: Problem, a: int, b: int, descends: bool) -> int:
    """The most hops from r(a) to b. An entry `descends` if r(a) also represents a node around b.

    Every route that arrives from farther away may need a descent, which must therefore leave hops for the others.
    """
    cap = min(problem.max_hops - node(problem, a)[CLIMB_HOPS], MOST_HOPS)
    if not descends:
        return cap
    # Rounding lg n keeps the caps as they are when a few items join or leave.
    levels, target = int(math.log2(len(problem.up)) + 1), node(problem, b)
    height = math.log2(target[LAST] - target[FIRST] + 1) / levels
    share = _LEAF_SHARE + height * (_LEAF_SHARE + _LOOSE_SHARE * problem.max_hops / levels)
    return min(cap, max(1, int(share * problem.max_hops)))


@inline
def score(problem: Problem, length: float, remaining: float) -> float:
    """Neighbours are tried in this order, given their distances from the owner and from the target."""
    return length + problem.tuning.remaining_weight * remaining


@inline
def is_worth_a_link(problem: Problem, a: int, b: int, gap: float, direct: float, cap: int, degree: int) -> bool:
    """Whether a pair may get a new link, if no neighbour of r(a) will do.

    Nodes that are barely apart are better split, as their children tend to find relays; but not where hops are
    scarce. `degree` is the larger of the two representatives' degrees.
    """
    hops_are_scarce = cap - node(problem, b)[DESCENT_HOPS] <= _SPARE_HOPS
    extent = climb_of(problem, a) + direct + climb_of(problem, b)
    slack = select(degree < _BUSY, problem.tuning.link_slack, problem.tuning.busy_link_slack)
    return hops_are_scarce | (not extent > (1 + slack * (problem.stretch - 1)) * gap)


@inline
def splits_source(problem: Problem, a: int, b: int, bias: float) -> bool:
    """Whether a is the side to split, of a pair that is not two leaves."""
    by_hops = (_linked_hops(problem, a, b) > problem.max_hops) | (climb_of(problem, a) == climb_of(problem, b))
    more_hops = node(problem, a)[CLIMB_HOPS] >= node(problem, b)[DESCENT_HOPS]
    is_larger = select(by_hops, more_hops, bias * climb_of(problem, a) > climb_of(problem, b))
    return is_leaf(problem, b) | (bool(is_larger) & (not is_leaf(problem, a)))


@inline
def _linked_hops(problem: Problem, a: int, b: int) -> int:
    return node(problem, a)[CLIMB_HOPS] + 1 + node(problem, b)[DESCENT_HOPS]
