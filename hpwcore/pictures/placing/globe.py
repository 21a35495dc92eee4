"""Map projections of unit vectors, with edges along great circles."""

import abc
import math
from typing import ClassVar

import attrs
import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.pictures.placing.surfaces import Surface, separated

_STEP = math.radians(2)
_REGION = math.radians(65)
_WIDE_GAP = 30.0
# From Šavrič, Patterson and Jenny, "The Equal Earth map projection" (2019).
_A1, _A2, _A3, _A4 = 1.340264, -0.081106, 0.000893, 0.003796


@attrs.frozen(eq=False)
class Globe(Surface, abc.ABC):
    """A map centred on a latitude and a longitude, in degrees. Its points are unit vectors after `turn`."""

    latitude: float
    longitude: float
    title: ClassVar[str]

    def turn(self, vectors: Floats) -> Floats:
        """Rotate the sphere so that the centre is (1, 0, 0), east is y and north is z."""
        axes = unit_vectors(
            np.array([self.latitude, 0, self.latitude + 90]), self.longitude + np.array([0.0, 90.0, 0.0])
        )
        return vectors @ axes.T

    @abc.abstractmethod
    def place(self, points: Floats) -> Floats: ...

    @abc.abstractmethod
    def trace(self, curves: Floats) -> Floats:
        """Finely sampled curves on the page, broken where they leave the map."""

    def join(self, starts: Floats, ends: Floats) -> Floats:
        angles, tangents = self.lengths(starts, ends), _tangents(starts, ends)
        # Near a pole a short arc sweeps through many longitudes, and bends as much as a long one.
        sweeps = np.abs(np.angle((ends[:, 0] + 1j * ends[:, 1]) * (starts[:, 0] - 1j * starts[:, 1])))
        steps = np.ceil(np.maximum(angles, sweeps) / _STEP).clip(min=1).astype(np.int64)
        arc = np.repeat(np.arange(len(steps)), steps + 2)
        shares = (np.arange(len(arc)) - (np.cumsum(steps + 2) - steps - 2)[arc]) / steps[arc]
        along = np.where(shares > 1, np.nan, shares * angles[arc])[:, None]
        return self.trace(np.cos(along) * starts[arc] + np.sin(along) * tangents[arc])

    def lengths(self, starts: Floats, ends: Floats) -> Floats:
        angles: Floats = 2 * np.arctan2(np.linalg.norm(ends - starts, axis=1), np.linalg.norm(ends + starts, axis=1))
        return angles

    def middle(self, points: Floats) -> Floats:
        return _mean_direction(points)

    def circle(self, center: Floats, angle: float) -> Floats:
        """The points at one angle from a centre."""
        first = _tangents(center[None], -center[None])[0]
        turns = np.linspace(0, 2 * np.pi, 361)[:, None]
        ring = np.cos(turns) * first + np.sin(turns) * np.cross(center, first)
        return self.trace(separated((math.cos(angle) * center + math.sin(angle) * ring)[None]))


@attrs.frozen(eq=False)
class World(Globe):
    """The whole sphere, cut along the meridian opposite the centre."""

    name: ClassVar[str] = "world"
    title: ClassVar[str] = "Equal Earth projection"

    def place(self, points: Floats) -> Floats:
        theta = np.arcsin(math.sqrt(3) / 2 * points[:, 2])
        slope = _A1 + 3 * _A2 * theta**2 + theta**6 * (7 * _A3 + 9 * _A4 * theta**2)
        x = 2 / math.sqrt(3) * np.arctan2(points[:, 1], points[:, 0]) * np.cos(theta) / slope
        return np.column_stack([x, theta * (_A1 + _A2 * theta**2 + theta**6 * (_A3 + _A4 * theta**2))])

    def trace(self, curves: Floats) -> Floats:
        cuts = np.flatnonzero(np.abs(np.diff(np.arctan2(curves[:, 1], curves[:, 0]))) > np.pi)
        before, after = curves[cuts], curves[cuts + 1]
        off_before, off_after = np.abs(before[:, 1:2]) + 1e-100, np.abs(after[:, 1:2]) + 1e-100
        seam = (before * off_after + after * off_before) / (off_before + off_after)
        seam /= np.linalg.norm(seam, axis=1, keepdims=True)
        # The sign of a zero says on which side of the map a point of the seam lies.
        sides = np.stack([seam, np.full_like(seam, np.nan), seam], axis=1)
        sides[:, 0, 1], sides[:, 2, 1] = np.copysign(0, before[:, 1]), np.copysign(0, after[:, 1])
        return self.place(np.insert(curves, np.repeat(cuts + 1, 3), sides.reshape(-1, 3), axis=0))

    def outline(self) -> Floats:
        """The rim of the map, as one closed curve."""
        latitudes = np.radians(np.linspace(-90, 90, 181))
        east = self.place(np.column_stack([-np.cos(latitudes), np.zeros_like(latitudes), np.sin(latitudes)]))
        return np.concatenate([east, east[::-1] * [-1, 1], east[:1]])


@attrs.frozen(eq=False)
class Region(Globe):
    """A part of the sphere seen from above its centre, with no seam."""

    name: ClassVar[str] = "region"
    title: ClassVar[str] = "Lambert azimuthal equal-area projection"

    def place(self, points: Floats) -> Floats:
        placed: Floats = points[:, 1:] * np.sqrt(2 / (1 + points[:, :1]))
        return placed

    def trace(self, curves: Floats) -> Floats:
        # The far side is smeared around the whole map.
        return self.place(np.where(curves[:, :1] < -0.8, np.nan, curves))


def map_for(vectors: Floats) -> Globe:
    """The projection that suits these unit vectors."""
    center = _mean_direction(vectors)
    if (vectors @ center).min() > math.cos(_REGION):
        latitude, longitude = degrees_of(center[None])
        return Region(float(latitude[0]), float(longitude[0]))
    longitudes = np.sort(degrees_of(vectors)[1])
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    widest = int(gaps.argmax())
    if gaps[widest] < _WIDE_GAP or gaps[-1] > gaps[widest] / 2:
        return World(0.0, 0.0)
    return World(0.0, float((longitudes[widest] + gaps[widest] / 2) % 360 - 180))


def unit_vectors(latitudes: Floats, longitudes: Floats) -> Floats:
    """The points of the unit sphere at these degrees."""
    north, east = np.broadcast_arrays(np.radians(latitudes), np.radians(longitudes))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def degrees_of(vectors: Floats) -> tuple[Floats, Floats]:
    """The latitudes and the longitudes of unit vectors."""
    x, y, z = vectors.T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def _mean_direction(vectors: Floats) -> Floats:
    mean = vectors.mean(axis=0)
    length = np.linalg.norm(mean)
    direction: Floats = mean / length if length > 1e-9 else vectors[0]
    return direction


def _tangents(starts: Floats, ends: Floats) -> Floats:
    """The direction in which to set out. Between copies or antipodes any will do."""
    tangents = ends - (starts * ends).sum(axis=1, keepdims=True) * starts
    free = np.linalg.norm(tangents, axis=1) < 1e-14
    tangents[free] = np.cross(starts[free], np.eye(3)[np.abs(starts[free]).argmin(axis=1)])
    unit: Floats = tangents / np.linalg.norm(tangents, axis=1, keepdims=True)
    return unit
