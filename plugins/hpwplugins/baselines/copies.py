"""Copies of a point, for the baselines whose definitions assume distinct points."""

from typing import Self, cast

import attrs
import numpy as np

from hpwcore import Floats, Longs, Space


@attrs.frozen(eq=False)
class Places:
    """The distinct points, or places. The first row at a place represents it, and its copies are joined to that row.

    Attributes:
        points: The places, sorted by their first coordinate, then their second, and so on.
        rows: The first row at each place.
        stars: The edges of length 0 that join the copies to those rows.
    """

    points: Floats
    rows: Longs
    stars: Longs

    @classmethod
    def of(cls, space: Space) -> Self:
        """The places of a space with coordinates."""
        points = cast(Floats, space.coordinates)
        order = np.lexsort(points.T[::-1])
        is_first = np.r_[True, (points[order[1:]] != points[order[:-1]]).any(axis=1)]
        rows = order[is_first]
        stars = np.column_stack([rows[np.cumsum(is_first) - 1], order])[~is_first]
        return cls(points[rows], rows, stars)

    def edges(self, between_places: Longs) -> Longs:
        """All the edges between rows, given those between places."""
        return np.concatenate([self.stars, self.rows[between_places]])
