"""What routing returns."""

import functools
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Flags, Floats, Ints
from hpwcore._util.showing import pandas


@attrs.frozen
class Route:
    """One message's journey.

    Attributes:
        path: The rows visited, from the source on.
        length: The sum of the edges' lengths; infinite if the message was not delivered.
        distance: The direct distance; None if the network was loaded without its metric.
    """

    path: list[int]
    length: float
    distance: float | None
    delivered: bool = True

    @property
    def hops(self) -> int:
        """The number of edges."""
        return len(self.path) - 1

    @property
    def stretch(self) -> float | None:
        """Length over distance: 1 between copies, None without the metric."""
        if self.distance is None:
            return None
        if self.distance == 0:
            return 1.0 if self.length == 0 else math.inf
        return self.length / self.distance


@attrs.frozen(eq=False, repr=False)
class Routes:
    """Many messages' journeys. One that was not delivered has an infinite length, and the hops that it made."""

    lengths: Floats
    hops: Ints
    _measure_distances: Callable[[], Floats] | None = None

    def __len__(self) -> int:
        return len(self.lengths)

    def __repr__(self) -> str:
        return f"<Routes of {len(self):,} messages, {int(self.delivered.sum()):,} delivered>"

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy takes the distances along, and not the network that would measure them.
        measure = None if self.distances is None else functools.partial(np.asarray, self.distances)
        return Routes, (self.lengths, self.hops, measure)

    @property
    def delivered(self) -> Flags:
        """Which messages arrived."""
        return np.isfinite(self.lengths)

    @functools.cached_property
    def distances(self) -> Floats | None:
        """The direct distances, measured on first use; None if the network was loaded without its metric."""
        return None if self._measure_distances is None else self._measure_distances()

    @property
    def stretches(self) -> Floats | None:
        """Lengths over distances: 1 between copies, and infinite for a lost message. None without the metric."""
        return None if self.distances is None else stretch_of(self.lengths, self.distances)

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with a row for each message. Raises `MissingExtraError` without pandas."""
        columns = {"length": self.lengths, "distance": self.distances, "stretch": self.stretches}
        return pandas().DataFrame(columns | {"hops": self.hops, "delivered": self.delivered})


def stretch_of(lengths: Any, distances: Any) -> Floats:
    """`lengths / distances`, and 1 where both are 0, as between copies."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(lengths == distances, 1.0, np.divide(lengths, distances))
