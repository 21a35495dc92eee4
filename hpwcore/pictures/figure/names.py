"""Names on a plot: all of them where they are few, and else as many as fit."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.pictures.figure.callouts import BESIDE, place_names
from hpwcore.pictures.figure.sheet import Sheet, text_extent

MOST_NAMES = 300

# Font sizes, and the share of the picture that names may fill before they shrink.
_SIZE, _LEAST_SIZE, _BOLD_SIZE = 8.0, 4.5, 10.5
_FILL = 0.12


class Tag(NamedTuple):
    """A vertex's name and its style: bold if the vertex is highlighted, and coloured if it joined or left."""

    text: str
    bold: bool = False
    color: str | None = None


def write_all(sheet: Sheet, positions: Floats, tags: Mapping[int, Tag], dots: Floats) -> None:
    """Write every row's tag, clear of the `dots`, with a leader line where it cannot stand beside its own."""
    rows, listed = list(tags), list(tags.values())
    if not rows:
        return
    sizes = np.array([text_extent(tag.text, bold=tag.bold) for tag in listed])
    font = float(np.clip(math.sqrt(_FILL * sheet.size.prod() / sizes.prod(axis=1).sum()), _LEAST_SIZE, _SIZE))
    spots, dots = sheet.spots(positions[rows]), sheet.spots(dots[sheet.shows(dots)])
    boxes, leaders = place_names(spots, font * sizes + [3, 1], dots, sheet.taken, sheet.size)
    placed = np.flatnonzero(np.isfinite(boxes[:, 0]))
    for k in placed:
        text, bold, color = listed[k]
        center = (boxes[k, :2] + boxes[k, 2:]) / 2
        sheet.write(text, positions[rows[k]], center - spots[k], font, color=color, weight="bold" if bold else "normal")
    sheet.take(boxes[placed])
    lines = [ends for ends in leaders[placed].reshape(-1, 2, 2) if math.dist(*ends) > BESIDE + 1]
    curves = [sheet.frame[0] + ends / sheet.scale for ends in lines]
    sheet.lines(curves, "leaders", colors=sheet.theme.text, linewidths=0.4, alpha=0.6, zorder=4.5)
    _note_missing(sheet, len(rows) - len(placed))


def write_what_fits(sheet: Sheet, positions: Floats, tags: Mapping[int, Tag], total: int) -> None:
    """Write each tag in turn if there is room beside its dot, and say how many of `total` names are missing."""
    written = sum(sheet.name(tag.text, positions[row], 7, gap=2, color=tag.color) for row, tag in tags.items())
    _note_missing(sheet, total - written)


def write_route(sheet: Sheet, positions: Floats, tags: Mapping[int, Tag], ends: Sequence[int]) -> set[int]:
    """Name a route's ends, and those of its other tags that have room. Returns the rows that were named."""
    for row in ends:
        sheet.name(tags[row].text, positions[row], _BOLD_SIZE, gap=4.5, insist=True, weight="bold")
    named = set(ends)
    for row, tag in tags.items():
        hidden = np.linalg.norm((positions[list(ends)] - positions[row]) * sheet.scale, axis=1).min() < 4
        if not hidden and sheet.name(tag.text, positions[row], _SIZE, gap=3.5):
            named.add(row)
    return named


def _note_missing(sheet: Sheet, missing: int) -> None:
    if missing:
        sheet.notes.append(f"{missing:,} {'name is' if missing == 1 else 'names are'} left out for lack of room.")
