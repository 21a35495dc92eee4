"""Distances on a sphere. Points become unit vectors, so a tree needs no special case at a pole or the date line."""

from typing import Any

import attrs
import numpy as np

from hpwcore import Floats, InputError, Metric, VectorSpace, as_points
from hpwcore.bounds import number_above

EARTH_RADIUS_KM = 6371.0088
"""The mean radius."""


def _as_radius(value: Any) -> float:
    if not 1e-100 <= number_above(value, 0, "radius") <= 1e100:
        raise InputError(f"radius must be from 1e-100 to 1e100, not {value!r}. Use another unit.")
    return float(value)


@attrs.frozen
class Haversine(Metric):
    """Great-circle distance between rows of latitude and longitude in degrees, in the unit of `radius`."""

    radius: float = attrs.field(default=EARTH_RADIUS_KM, converter=_as_radius)
    takes = "degrees"
    provides = frozenset({"coordinates"})

    def bind(self, data: Any) -> VectorSpace:
        degrees = as_points(data)
        if degrees.shape[1] != 2:
            raise InputError(
                f"haversine needs two columns, latitude then longitude, not {degrees.shape[1]}. "
                "Pick them (--columns LAT,LON)."
            )
        for column, name, limit in (0, "latitude", 90), (1, "longitude", 360):
            if (beyond := np.abs(degrees[:, column]) > limit).any():
                row = int(np.argmax(beyond))
                raise InputError(
                    f"Row {row} has {name} {degrees[row, column]:g}, which is past {limit} degrees. "
                    "Check the column order: latitude comes first, then longitude (--columns LAT,LON)."
                )
        return VectorSpace(unit_vectors(degrees), radius=self.radius, data=degrees)


@attrs.frozen
class Angular(Metric):
    """The angle between two vectors, in radians: the metric that orders pairs as cosine similarity does."""

    takes = "points"
    provides = frozenset({"coordinates"})

    def bind(self, data: Any) -> VectorSpace:
        points = as_points(data)
        return VectorSpace(directions(points), radius=1.0, data=points)


def unit_vectors(degrees: Floats) -> Floats:
    """Points of the unit sphere. Sines of degrees are exact at right angles, so each pole is one point."""
    from scipy.special import cosdg, sindg

    latitude, longitude = degrees.T
    ring = cosdg(latitude)
    return np.column_stack([ring * cosdg(longitude), ring * sindg(longitude), sindg(latitude)])


def directions(points: Floats) -> Floats:
    """Each row scaled to length 1, whatever its magnitude."""
    largest = np.abs(points).max(axis=1, keepdims=True)
    if not largest.all():
        raise InputError(f"Row {np.argmin(largest)} is all zeros, so it has no direction. Remove that row.")
    scaled = points / largest
    unit: Floats = scaled / np.linalg.norm(scaled, axis=1, keepdims=True)
    return unit
