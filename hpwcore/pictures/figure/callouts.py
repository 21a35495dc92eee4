"""Places every name: beside its dot if there is room, and otherwise farther out at the end of a leader line.

All lengths are typographic points. A box is a row of its lowest and highest corners, and a line a row of its two ends.
"""

import numpy as np

from hpwcore._util.arrays import Flags, Floats

BESIDE = 4.0
"""How far from its dot a name without a leader stands."""

_REACHES = BESIDE, 11, 17, 24, 32, 41, 51, 62, 75, 90, 110, 135, 165, 200, 250, 320, 400
_DOT = 3.0
_PASSES = 3
# The penalty for each kind of clash, as the length of leader line that is equally bad.
_THROUGH_NAME, _ACROSS_LEADER, _OVER_DOT, _BY_DOT, _ON_MARK = 150.0, 25.0, 8.0, 15.0, 60.0


def place_names(spots: Floats, sizes: Floats, dots: Floats, marks: Floats, room: Floats) -> tuple[Floats, Floats]:
    """A box for each name, and the line to it from its spot; both NaN if there is no room.

    No box meets another, or a dot. Each name in turn takes its cheapest place, and later passes let it choose again.

    Args:
        spots: (k, 2) positions of the dots that the names belong to.
        sizes: (k, 2) the width and height of each name.
        dots: Every drawn vertex, the spots included.
        marks: Boxes that a name should not cover if it can help it, such as those along a route.
        room: The width and height of the picture.
    """
    boxes, leaders = np.full((2, len(spots), 4), np.nan)
    crowds = (np.linalg.norm(spots[:, None] - dots, axis=2) < 25).sum(axis=1)
    for turn, name in enumerate(np.tile(np.argsort(crowds, kind="stable"), _PASSES)):
        if turn >= len(spots) and np.isnan(boxes[name, 0]):
            continue
        boxes[name] = leaders[name] = np.nan
        placed, least = np.isfinite(boxes[:, 0]), np.inf
        others = boxes[placed], leaders[placed]
        for reach in _REACHES:
            if reach >= least:
                break
            tried, lines = _ring(spots[name], sizes[name], reach)
            costs = reach + _costs(tried, lines, *others, dots, room) + _ON_MARK * _meet(tried, marks).any(axis=1)
            # A reader takes a name to belong to any dot close by. Without a leader, only its own dot may be close.
            gaps = np.linalg.norm(dots - dots.clip(tried[:, None, :2], tried[:, None, 2:]), axis=2)
            close = (gaps < 2 * BESIDE).sum(axis=1)
            costs += np.where(close > 1, np.inf, 0) if reach == BESIDE else _BY_DOT * close
            if costs.min() < least:
                least, boxes[name], leaders[name] = costs.min(), tried[costs.argmin()], lines[costs.argmin()]
    return boxes, leaders


def _ring(spot: Floats, size: Floats, reach: float) -> tuple[Floats, Floats]:
    """Boxes that stand outward from a circle around the spot, and the line to each."""
    angles = np.linspace(0, 2 * np.pi, 8 * int(np.clip(reach / 5, 1, 12)), endpoint=False)
    ways = np.column_stack([np.cos(angles), np.sin(angles)]).round(9)
    ends, upright = spot + reach * ways, ways[:, 0] == 0
    outward = np.column_stack([np.sign(ways[:, 0]), ways[:, 1] * (upright | (reach == BESIDE))])
    centers = ends + outward * size / 2
    return np.hstack([centers - size / 2, centers + size / 2]), np.hstack([np.broadcast_to(spot, ends.shape), ends])


def _costs(tried: Floats, lines: Floats, boxes: Floats, leaders: Floats, dots: Floats, room: Floats) -> Floats:
    """What each box with its line costs beside the boxes and leaders so far; infinite where it cannot stand."""
    dot_boxes = np.hstack([dots - _DOT, dots + _DOT])
    free = ~_meet(tried, np.vstack([boxes, dot_boxes])).any(axis=1)
    free &= ((tried[:, :2] >= 0) & (tried[:, 2:] <= room)).all(axis=1)
    tried, lines, costs = tried[free], lines[free], np.full(len(tried), np.inf)
    costs[free] = (
        _THROUGH_NAME * (_pierce(lines, boxes).sum(axis=1) + _pierce(leaders, tried).sum(axis=0))
        + _ACROSS_LEADER * (_straddle(lines, leaders) & _straddle(leaders, lines).T).sum(axis=1)
        + _OVER_DOT * _pierce(lines, dot_boxes).sum(axis=1)
    )
    if free.any():
        # A line starts within its own dot, and within any that lie on it.
        costs -= _OVER_DOT * _meet(np.tile(lines[:1, :2], 2), dot_boxes).sum()
    return costs


def _meet(boxes: Floats, others: Floats) -> Flags:
    """Which of the boxes overlaps which of the others."""
    along = (boxes[:, None, :2] < others[:, 2:]) & (others[:, :2] < boxes[:, None, 2:])
    overlaps: Flags = along[..., 0] & along[..., 1]
    return overlaps


def _pierce(lines: Floats, boxes: Floats) -> Flags:
    """Which line runs through which box: the box meets the line's bounding box, and has corners on both its sides."""
    around = np.hstack([np.minimum(lines[:, :2], lines[:, 2:]), np.maximum(lines[:, :2], lines[:, 2:])])
    return _meet(around, boxes) & (_straddle(lines, boxes) | _straddle(lines, boxes[:, [0, 3, 2, 1]]))


def _straddle(lines: Floats, others: Floats) -> Flags:
    """Whether the two ends of each of the `others` lie on opposite sides of each line, extended without end."""
    x, y, dx, dy = np.hstack([lines[:, :2], lines[:, 2:] - lines[:, :2]]).T[:, :, None]
    one, other = (dx * (others[:, k + 1] - y) - dy * (others[:, k] - x) for k in (0, 2))
    parted: Flags = one * other < 0
    return parted
