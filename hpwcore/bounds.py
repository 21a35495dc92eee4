"""The bounds of Bose and Tuttle, *Routing on Heavy Path WSPD Spanners*, as functions of the separation s.

The paper's network has one edge for each pair of clusters that lie at least s times their size apart. A local route
climbs from its source to such an edge, crosses it, and descends to its target. BuildPath is the paper's non-local
method, which finds a path by recursing on both ends of that edge. Each ratio is a path's length divided by the direct
distance, and `lg` is the logarithm to base 2.

`tau` selects the tree: None means a compressed quadtree, and a number means a net tree whose levels differ in scale by
that factor. The ratios are proven for s > 2 and tau >= 11. Other values, or a stretch of 1 or less, raise `InputError`.
"""

import math
import numbers
from collections.abc import Callable
from typing import Any

from hpwcore._util.execution import positive_integer
from hpwcore.errors import InputError

MIN_TAU = 11.0
"""The smallest ratio between a net tree's levels for which its bounds are proven."""


def spanning_ratio(s: float, tau: float | None = None) -> float:
    """No shortest path is longer than this times the direct distance.

    It is `1 + 2/s + 2/(s-1)` on any tree. On a net tree with `s <= tau` the sharper
    `1 + (2 + 2 tau/(tau-1))/s` holds, which is at most `1 + 4.2/s`.

    >>> round(spanning_ratio(4), 4), round(spanning_ratio(4, tau=11), 4)
    (2.1667, 2.05)
    """
    general = build_path_ratio(s)
    return general if tau is None else min(general, 1 + 2 / s + 2 * ascent_ratio(s, tau))


def build_path_ratio(s: float) -> float:
    """BuildPath's paths are at most `1 + 2/s + 2/(s-1)` times the direct distance, on any tree."""
    return descent_ratio(s) + 1 / (s - 1)


def ascent_ratio(s: float, tau: float | None = None) -> float:
    """The climb's share of `routing_ratio`: `2/s` on a quadtree, `tau / (s (tau-1))` on a net tree."""
    s = number_above(s, 2, "The separation")
    return 2 / s if tau is None else _tau(tau) / (s * (tau - 1))


def descent_ratio(s: float) -> float:
    """The share of `routing_ratio` that the crossing and the descent take: `1 + 2/s + 1/(s-1)`."""
    s = number_above(s, 2, "The separation")
    return 1 + 2 / s + 1 / (s - 1)


def routing_ratio(s: float, tau: float | None = None) -> float:
    """No local route is longer than this times the direct distance. It does not hold on a k-d tree.

    >>> round(routing_ratio(4), 4), round(routing_ratio(4, tau=11), 4)
    (2.3333, 2.1083)
    """
    return ascent_ratio(s, tau) + descent_ratio(s)


def lower_bound(s: float) -> float:
    """`1 + 4/s`. The spanning and routing ratios both come arbitrarily close to this on `lower_bound_example`."""
    return 1 + 4 / number_above(s, 2, "The separation")


def lower_bound_example(s: float, shift: float = 0.0) -> list[float]:
    """The paper's eight points in [0, 1], with the corrected `k = ceil(lg(8s + 16))`.

    Each cluster's two outer points move outward by `shift` times `2^-k`. With the root cell [0, 1] and
    ties broken toward 0 and 1, the route between the middle points tends to `lower_bound(s)` as `shift`
    tends to 1, if `s + 2` is a power of two.
    """
    if not 0 <= shift < 1:
        raise InputError(f"shift must be at least 0 and below 1, not {shift!r}.")
    alpha = 2.0 ** -(3 + math.ceil(math.log2(number_above(s, 2, "The separation") + 2)))
    left = [(1 - shift) * alpha, 3 * alpha, 5 * alpha, (7 + shift) * alpha]
    return left + [1 - x for x in reversed(left)]


def absolute_error(s: float, tau: float | None = None) -> float:
    """The routing bound minus the spanning bound: at most 0.1716 on a quadtree and 0.5 on a net tree.

    This compares two bounds. A single route can exceed its BuildPath path by more.
    """
    return routing_ratio(s, tau) - spanning_ratio(s, tau)


def relative_error(s: float, tau: float | None = None) -> float:
    """`absolute_error` over the spanning bound: at most 0.0790 on a quadtree and 1/6 on a net tree."""
    return absolute_error(s, tau) / spanning_ratio(s, tau)


def hop_bound(n: int) -> int:
    """The most hops of a route among n points with heavy-path representatives: `2 lg n + 1`, rounded down."""
    return (positive_integer(n, "n") ** 2).bit_length()


def label_bits(n: int) -> int:
    """`ceil(lg n)`, the bits of one label."""
    return (positive_integer(n, "n") - 1).bit_length()


def paper_table_bits(degree: int, n: int) -> int:
    """`(3 deg + 1) ceil(lg n)`, the bits of a vertex's routing table in the paper's layout."""
    return (3 * degree + 1) * label_bits(n)


def table_bits(degree: int, n: int) -> int:
    """`(2 deg + 2) ceil(lg n)`, the bits of a vertex's routing table in this library's layout."""
    return (2 * degree + 2) * label_bits(n)


def covering_radius(level: Any, tau: float) -> Any:
    """A net tree's node of this level lies within `2 tau/(tau-1) tau^level` of its centre."""
    return 2 * tau / (tau - 1) * float(tau) ** level


def packing_radius(parent_level: Any, tau: float) -> Any:
    """A net tree's node holds every item within `(tau-5)/(2(tau-1)) tau^(parent_level-1)` of its centre."""
    return (tau - 5) / (2 * (tau - 1)) * float(tau) ** (parent_level - 1)


def separation_for_stretch(stretch: float, tau: float | None = None) -> float:
    """The least separation whose `routing_ratio` is at most `stretch`.

    >>> round(separation_for_stretch(2), 4)
    5.2361
    """
    return _invert(lambda s: routing_ratio(s, tau), stretch)


def separation_for_spanning(ratio: float, tau: float | None = None) -> float:
    """The least separation whose `spanning_ratio` is at most `ratio`."""
    return _invert(lambda s: spanning_ratio(s, tau), ratio)


def number_above(value: Any, least: float, name: str) -> float:
    """A caller's parameter as a float. Raises `InputError`, with its `name`, unless it is finite and above `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not least < _as_float(value) < math.inf:
        raise InputError(f"{name} must be a finite number above {least:g}, not {value!r}.")
    return float(value)


def _as_float(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _tau(tau: float) -> float:
    if number_above(tau, 1, "tau") < MIN_TAU:
        raise InputError(f"The net tree's bounds need tau >= {MIN_TAU:g}, not {tau!r}.")
    return tau


def _invert(ratio: Callable[[float], float], target: float) -> float:
    """The least s with `ratio(s) <= target`, by bisection, since a closed form could round to the unsafe side."""
    target = number_above(target, 1, "The stretch")
    low, high = 2.0, 3 + 16 / (target - 1)
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if ratio(middle) <= target else (middle, high)
    return high
