"""Finds sentinels: numbers such as 2147483647 or 9999 that stand for a missing measurement."""

import re
import sys
from collections.abc import Sequence

import numpy as np

from hpwcore._util.arrays import Floats

UNMEASURED = -1.0

_LARGEST_OF_A_TYPE = frozenset(
    {*(float(2**bits - 1) for bits in (31, 32, 53, 63, 64)), sys.float_info.max, float(np.finfo(np.float32).max)}
)
# These can be real lengths too. The powers of two are the largest 32-bit integers, rounded to float32.
_LARGEST_OF_A_SHORT_TYPE = frozenset({2**15 - 1, 2**16 - 1, 2**31, 2**32})
_NINES = re.compile(r"9{3,}(?:\.9+|0{3,})?|9\.99+e\+\d+")
_SIX_DIGITS = 5e-6
# In a metric, no distance is more than twice the next largest.
_FAR_ABOVE = 3


def find_sentinels(lengths: Floats) -> list[float]:
    """The largest lengths, if they mean "no route": a numeric type's maximum, or nines far above all the rest.

    >>> find_sentinels(np.array([12.0, 9999, 2147483647])), find_sentinels(np.array([700.0, 999]))
    ([2147483647.0, 9999.0], [])
    """
    found = []
    top = _largest_below(lengths, np.inf)
    while (
        top in _LARGEST_OF_A_TYPE
        or top in _LARGEST_OF_A_SHORT_TYPE
        or _is_rounded(top)
        or _NINES.fullmatch(f"{top:.15g}")
    ):
        below = _largest_below(lengths, top)
        if top not in _LARGEST_OF_A_TYPE and not 0 < _FAR_ABOVE * below <= top:
            break
        found.append(top)
        top = below
    return found


def sentinel_notes(sentinels: Sequence[float]) -> list[str]:
    """The note for the dataset's description on the values that were taken as missing."""
    return [f"{' and '.join(f'{value:.15g}' for value in sentinels)} taken as no measurement"] if sentinels else []


def _is_rounded(value: float) -> bool:
    """Whether a value is a type's largest as `%g` or R prints it, such as 2.14748e+09."""
    return any(abs(value / largest - 1) < _SIX_DIGITS for largest in _LARGEST_OF_A_TYPE)


def _largest_below(lengths: Floats, bound: float) -> float:
    return float(np.max(lengths, where=lengths < bound, initial=0))
