"""Exact geometric tests: computed in doubles, and repeated in integers where rounding could change the sign."""

import functools
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from hpwcore import Floats, Longs

# Each sum is off by less than this share of the sum of its terms' sizes, unless they underflow.
_ROUNDING, _UNDERFLOW = 1e-14, 1e-290
_BATCH = 1 << 16


def turn_terms(x: Any, y: Any, a: Any, b: Any, c: Any) -> tuple[Any, ...]:
    """Terms whose sum is positive if c lies on the left of the line from a to b. For indices, or arrays of them."""
    return (x[b] - x[a]) * (y[c] - y[a]), (y[a] - y[b]) * (x[c] - x[a])


def circle_terms(x: Any, y: Any, a: Any, b: Any, c: Any, d: Any) -> tuple[Any, ...]:
    """Terms whose sum is positive if d lies inside the circle that runs counterclockwise through a, b and c."""
    ax, ay, bx, by, cx, cy = x[a] - x[d], y[a] - y[d], x[b] - x[d], y[b] - y[d], x[c] - x[d], y[c] - y[d]
    aa, bb, cc = ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy
    return aa * bx * cy, -aa * cx * by, bb * cx * ay, -bb * ax * cy, cc * ax * by, -cc * bx * ay


def angle_terms(x: Any, y: Any, a: Any, b: Any, c: Any) -> tuple[Any, ...]:
    """Terms whose sum is positive if the angle at c is acute, so that c lies outside the disc with diameter ab."""
    return (x[a] - x[c]) * (x[b] - x[c]), (y[a] - y[c]) * (y[b] - y[c])


def reach_terms(x: Any, y: Any, a: Any, b: Any, c: Any) -> tuple[Any, ...]:
    """Terms whose sum is positive if c is nearer to a than b is."""
    return (x[b] - x[a]) ** 2, (y[b] - y[a]) ** 2, -((x[c] - x[a]) ** 2), -((y[c] - y[a]) ** 2)


@attrs.frozen(eq=False, slots=False)
class Predicates:
    """The signs of these tests, for arrays of indices into `points`."""

    points: Floats

    def turns(self, *corners: Longs) -> Floats:
        """See `turn_terms`."""
        return self.signs(turn_terms, corners)

    def encircles(self, *corners: Longs) -> Floats:
        """See `circle_terms`."""
        return self.signs(circle_terms, corners)

    @functools.cached_property
    def integers(self) -> Any:
        """The x and the y coordinates, times one power of two, as Python's integers."""
        fractions, exponents = np.frexp(self.points.T)
        shifts = np.where(fractions == 0, 0, exponents - exponents.min(where=fractions != 0, initial=1024))
        return np.ldexp(fractions, 53).astype(np.int64).astype(object) << shifts.astype(object)

    @functools.cached_property
    def doubles(self) -> Floats:
        """The x and the y coordinates, scaled by a power of two to below 1."""
        scaled: Floats = np.ldexp(self.points.T, -np.frexp(np.abs(self.points).max())[1])
        return scaled

    def signs(self, terms_of: Callable[..., tuple[Any, ...]], corners: tuple[Longs, ...]) -> Floats:
        """The exact sign of the sum of any of the terms above."""
        signs = np.empty(len(corners[0]))
        for start in range(0, len(signs), _BATCH):
            batch = np.array([corner[start : start + _BATCH] for corner in corners])
            with np.errstate(under="ignore"):
                terms = np.array(terms_of(*self.doubles, *batch))
                unsure = np.abs(total := terms.sum(axis=0)) <= _ROUNDING * np.abs(terms).sum(axis=0) + _UNDERFLOW
            if unsure.any():
                total[unsure] = np.sign(sum(terms_of(*self.integers, *batch[:, unsure])))
            signs[start : start + _BATCH] = np.sign(total)
        return signs
