"""One distance in plain Python, for when importing numba would cost more than the whole answer.

It takes the steps of `kernels.views.between` in the same order, so that the two agree to the last bit.
"""

import math
from collections.abc import Iterable, Sequence

_SAFE_SQUARES = (1e-280, 1e280)
_LONG_CHORD = 1.99


def plain_distance(x: Sequence[float], y: Sequence[float], p: float, radius: float) -> float:
    """The distance between two points of a `VectorSpace`."""
    norm = _norm([abs(a - b) for a, b in zip(x, y, strict=True)], p)
    if not radius:
        return norm
    if norm < _LONG_CHORD:
        return radius * (2.0 * math.asin(0.5 * norm))
    from_antipode = math.sqrt(_add((a + b) * (a + b) for a, b in zip(x, y, strict=True)))
    return radius * (math.pi - 2.0 * math.asin(0.5 * from_antipode))


def _norm(sides: list[float], p: float) -> float:
    if p == 2 and _SAFE_SQUARES[0] < (squares := _add(side * side for side in sides)) < _SAFE_SQUARES[1]:
        return math.sqrt(squares)
    longest = max(sides)
    if p == 1 or longest == 0:
        return _add(sides)
    if p == math.inf:
        return longest
    shares = [side / longest for side in sides]
    if p == 2:
        return longest * math.sqrt(_add(share * share for share in shares))
    return longest * math.pow(_add(math.pow(share, p) for share in shares), 1.0 / p)


def _add(terms: Iterable[float]) -> float:
    total = 0.0
    for term in terms:
        total += term
    return total
