"""Distances between strings, from rapidfuzz."""

from collections.abc import Iterable, Mapping, Set
from numbers import Real
from typing import Any

import attrs
import numpy as np

from hpwcore import CallableSpace, InputError, Metric, as_points


@attrs.frozen
class Levenshtein(Metric):
    """The fewest insertions, deletions and substitutions that turn one string into another."""

    takes = "words"
    provides = frozenset({"levenshtein"})

    def bind(self, data: Any) -> CallableSpace:
        from rapidfuzz.distance import Levenshtein

        words = _as_strings(data, "levenshtein")
        return CallableSpace(words, Levenshtein.distance, "proven", words, symmetric=True)


@attrs.frozen
class Hamming(Metric):
    """The number of positions at which two strings of one length, or two rows of numbers, differ."""

    takes = frozenset({"words", "points"})
    provides = frozenset({"hamming"})

    def bind(self, data: Any) -> CallableSpace:
        from rapidfuzz.distance import Hamming

        if _is_numeric(data):
            points, given = as_points(data), np.array(data)
            # As doubles, large integers that differ could come out equal.
            points = given.reshape(points.shape) if given.dtype.kind in "iu" else points
            codes: Any = np.unique(points, return_inverse=True)[1].reshape(points.shape)
            return CallableSpace(codes.tolist(), Hamming.distance, "proven", points, symmetric=True)
        words = _as_strings(data, "hamming")
        for row, word in enumerate(words):
            if len(word) != len(words[0]):
                raise InputError(
                    f"hamming needs strings of one length, but row {row} has {len(word)} characters and row 0 "
                    f"has {len(words[0])}. Use levenshtein."
                )
        return CallableSpace(words, Hamming.distance, "proven", words, symmetric=True)


def _is_numeric(data: Any) -> bool:
    try:
        array = np.asarray(data)
    except ValueError:
        return False
    return array.dtype.kind in "biuf" or (array.dtype.kind == "O" and all(isinstance(x, Real) for x in array.flat))


def _as_strings(data: Any, metric: str) -> list[str]:
    # A set has no row numbers, and one string would be taken for its letters.
    if isinstance(data, str | Set | Mapping) or not isinstance(data, Iterable) or getattr(data, "ndim", 1) == 0:
        raise InputError(f"{metric} needs a list of strings, not a {type(data).__name__}.")
    words = list(data)
    for row, word in enumerate(words):
        if not isinstance(word, str):
            raise InputError(f"{metric} needs strings, and row {row} is a {type(word).__name__}. Convert it.")
    return [str(word) for word in words]
