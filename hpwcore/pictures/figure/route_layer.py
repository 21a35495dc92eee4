"""A route on a plot: a colour for each leg, arrows, and the vertices on the way."""

import numpy as np
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from hpwcore._util.arrays import Floats
from hpwcore.network import Network
from hpwcore.pictures.figure.names import Tag
from hpwcore.pictures.figure.sheet import Sheet
from hpwcore.pictures.journey import Journey, caption, counted

_WIDTH = 2.2
# The stops of a longer route are small, and have no names.
_MOST_NAMED_HOPS = 20
# In typographic points.
_ROOM_FOR_ARROW = 22
_ARROW = [(1, 0), (-0.8, 0.75), (-0.4, 0), (-0.8, -0.75), (1, 0)]


def draw_route(sheet: Sheet, journey: Journey, positions: Floats, hops: list[Floats]) -> None:
    """Draw a journey, given each row's position and each hop's curve."""
    theme, path = sheet.theme, journey.route.path
    sheet.lines(hops, "route-halo", colors=theme.sea, linewidths=_WIDTH + 2, alpha=0.85, zorder=6)
    for leg in dict.fromkeys(journey.legs):
        curves = [curve for curve, its_leg in zip(hops, journey.legs, strict=True) if its_leg == leg]
        sheet.lines(curves, leg, colors=theme.leg(leg), linewidths=_WIDTH, zorder=7)
        sheet.key(f"{leg}, {counted(len(curves), 'hop')}", theme.leg(leg), linewidth=_WIDTH)
        for curve in curves:
            _mark_direction(sheet, curve, theme.leg(leg))
    between = [row for row in path if row not in journey.ends]
    small, rim = (4.5, 0.9) if len(hops) <= _MOST_NAMED_HOPS else (1.6, 0.0)
    for rows, size, width in (between, small, rim), (journey.ends, 7.5, 0.9):
        sheet.dots(positions[rows], size, theme.text, edgecolors=theme.sea, linewidths=width, zorder=8)
        sheet.reserve(positions[rows], size / 2, dots=size > _WIDTH)


def route_tags(network: Network, journey: Journey) -> dict[int, Tag]:
    """The names of a route's ends, and of its stops if they are few."""
    stops = journey.route.path if journey.route.hops <= _MOST_NAMED_HOPS else []
    return {row: Tag(caption(network, row), bold=row in journey.ends) for row in [*journey.ends, *stops]}


def _mark_direction(sheet: Sheet, curve: Floats, color: str) -> None:
    """Put an arrow halfway along a hop that is long enough, and keep names off the hop."""
    steps = np.diff(curve, axis=0)
    drawn = np.flatnonzero(np.isfinite(steps).all(axis=1))
    lengths = np.linalg.norm(steps[drawn] * sheet.scale, axis=1)
    total = lengths.sum()
    if not total > 0:
        return
    along = np.linspace(0, total, 2 * min(int(total / 8), 100) + 3)
    pieces = np.searchsorted(np.cumsum(lengths), along).clip(max=len(drawn) - 1)
    shares = 1 - (np.cumsum(lengths)[pieces] - along) / lengths[pieces].clip(min=1e-300)
    spots = curve[drawn[pieces]] + steps[drawn[pieces]] * shares.clip(0, 1)[:, None]
    sheet.reserve(spots, 1)
    if np.hypot(*(spots[-1] - spots[0]) * sheet.scale) > _ROOM_FOR_ARROW:
        middle = len(spots) // 2
        dx, dy = steps[drawn[pieces[middle]]] * sheet.scale
        arrow = MarkerStyle(_ARROW, transform=Affine2D().rotate(np.arctan2(dy, dx)))
        sheet.dots(spots[[middle]], 10.5, color, marker=arrow, zorder=7.5)
