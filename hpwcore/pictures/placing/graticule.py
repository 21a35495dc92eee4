"""Parallels and meridians, at a spacing that suits the part of the map that holds the points."""

import math
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.pictures.placing.globe import Globe, World, unit_vectors

_SAMPLES = 361
_SPACINGS = [*(digit * 10.0**power for power in range(-8, 1) for digit in (1, 2, 5)), 10.0, 15.0, 30.0]
# How far the lines go, in units of the distance from the centre to the farthest point.
_OVERSHOOT = 2.5


class GridLine(NamedTuple):
    """A parallel from west to east, or a meridian from south to north."""

    degrees: float
    text: str
    parallel: bool
    curve: Floats


def graticule(globe: Globe, points: Floats) -> list[GridLine]:
    """The lines around these turned unit vectors."""
    reach = math.degrees(globe.lengths(points, np.array([[1.0, 0.0, 0.0]])).max())
    reach = 180.0 if isinstance(globe, World) else _OVERSHOOT * (reach if reach > _SPACINGS[0] else 1.0)
    south, north = max(globe.latitude - reach, -90), min(globe.latitude + reach, 90)
    # Just short of the seam, on which a line would not know its side.
    half = min(reach / max(math.cos(math.radians(max(-south, north))), 1e-12), 180 - 1e-9)
    west, east = globe.longitude - half, globe.longitude + half

    def line(degrees: float, parallel: bool) -> GridLine:
        along = np.linspace(*((west, east) if parallel else (south, north)), _SAMPLES)
        vectors = unit_vectors(np.array(degrees), along) if parallel else unit_vectors(along, np.array(degrees))
        return GridLine(degrees, _text(degrees, parallel), parallel, globe.trace(globe.turn(vectors)))

    width = min(half, reach / max(math.cos(math.radians(globe.latitude)), 1e-12))
    parallels = [line(degrees, True) for degrees in _multiples(south, north, reach) if abs(degrees) < 90]
    return parallels + [line(degrees, False) for degrees in _multiples(west, east, width)]


def _multiples(low: float, high: float, reach: float) -> list[float]:
    spacing = next((spacing for spacing in _SPACINGS if spacing >= reach / 9), _SPACINGS[-1])
    return [k * spacing for k in range(math.ceil(low / spacing), math.floor(high / spacing) + 1)]


def _text(degrees: float, parallel: bool) -> str:
    degrees = round((degrees + 180) % 360 - 180, 8)
    side = "" if degrees % 180 == 0 else ("NS" if parallel else "EW")[degrees < 0]
    return f"{abs(degrees):.8f}".rstrip("0").rstrip(".") + f"°{side}"
