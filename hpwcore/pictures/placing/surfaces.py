"""Where points and edges go on the page. `page/surfaces.js` does the same for the viewer."""

from typing import ClassVar

import attrs
import numpy as np

from hpwcore._util.arrays import Floats

ARCH_HEIGHT = 0.35
"""An arch's height over its width."""
_ARCH_STEPS = 24


@attrs.frozen(eq=False)
class Surface:
    """The plane, in which edges are straight. Curves come as one (k, 2) array with a NaN row after each."""

    name: ClassVar[str] = "plane"

    def place(self, points: Floats) -> Floats:
        """The position of each point on the page."""
        return points

    def join(self, starts: Floats, ends: Floats) -> Floats:
        """A curve from each start to its end."""
        return separated(np.stack([starts, ends], axis=1))

    def lengths(self, starts: Floats, ends: Floats) -> Floats:
        """About how long each of those curves is on the page."""
        lengths: Floats = np.linalg.norm(ends - starts, axis=1)
        return lengths

    def middle(self, points: Floats) -> Floats:
        """The centre of mass."""
        middle: Floats = points.mean(axis=0)
        return middle


@attrs.frozen(eq=False)
class Line(Surface):
    """Points in a row, where straight edges would hide each other: edges are arches."""

    name: ClassVar[str] = "line"

    def join(self, starts: Floats, ends: Floats) -> Floats:
        angles = np.linspace(0, np.pi, _ARCH_STEPS + 1)
        span = ends[:, :1] - starts[:, :1]
        x, y = starts[:, :1] + span * (1 - np.cos(angles)) / 2, ARCH_HEIGHT * np.abs(span) * np.sin(angles)
        return separated(np.stack([x, y], axis=2))


def separated(curves: Floats) -> Floats:
    """Curves of equally many points, end to end with a NaN row after each."""
    count, _, width = curves.shape
    return np.concatenate([curves, np.full((count, 1, width), np.nan)], axis=1).reshape(-1, width)
