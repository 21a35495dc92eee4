"""An axis of a plot: its range, its ticks, and where a value falls on it."""

import math
from collections.abc import Sequence

_MOST_TICKS = 8
_MARGIN = 0.05
_WIDE = 20
_LOG_STEPS = (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)
# Beyond these, margins and tick steps would overflow or underflow.
_LEAST, _MOST = 1e-300, 1e300


def number(value: float, digits: int = 4) -> str:
    """So many significant digits, or all the whole ones.

    >>> number(12345.6), number(0.1 + 0.2), number(1e20)
    ('12,346', '0.3', '1e+20')
    """
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:,.{digits}g}"


class Axis:
    """Spans values, none negative, between two pixels. Unless told, it is logarithmic if they range widely."""

    def __init__(self, values: Sequence[float], log: bool | None, start: float, end: float) -> None:
        least, most = min(values), max(values)
        self.log = least > 0 and most > 1.5 * least and (most > _WIDE * least if log is None else log)
        low, high = self._scaled(least), self._scaled(most)
        flat = high - low <= max(1e-6 * abs(high), _LEAST)
        margin = max(0.1 * abs(high), 0.5 * (abs(high) <= _LEAST)) if flat else _MARGIN * (high - low)
        self._low, self._high, self._start, self._end = low - margin, high + margin, start, end

    def place(self, value: float) -> float:
        """The pixel position of a value."""
        share = (self._scaled(value) - self._low) / (self._high - self._low)
        return round(self._start + share * (self._end - self._start), 1)

    def ticks(self) -> list[float]:
        """Round values within the range.

        >>> Axis([1, 3], None, 0, 100).ticks(), Axis([1, 1000], None, 0, 100).ticks()
        ([1.0, 1.5, 2.0, 2.5, 3.0], [1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0])
        """
        if not self.log:
            return _linear_ticks(self._low, self._high)
        decades = range(max(-300, math.floor(self._low)), min(301, math.floor(self._high) + 1))
        for steps in _LOG_STEPS:
            found = [s * 10.0**d for d in decades for s in steps if self._low <= d + math.log10(s) <= self._high]
            if len(found) <= _MOST_TICKS:
                break
        if len(found) < 3:
            return [tick for tick in _linear_ticks(10**self._low, 10**self._high) if tick > 0]
        return found[:: math.ceil(len(found) / _MOST_TICKS)]

    def labels(self) -> list[str]:
        """The text of each tick."""
        return [number(tick, 9) for tick in self.ticks()]

    def _scaled(self, value: float) -> float:
        return math.log10(min(max(value, _LEAST), _MOST)) if self.log else min(value, _MOST)


def _linear_ticks(low: float, high: float) -> list[float]:
    unit = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(size * unit for size in (1, 2, 5, 10, 20) if (high - low) / (size * unit) < _MOST_TICKS)
    return [k * step for k in range(max(0, math.ceil(low / step)), math.floor(high / step) + 1)]
