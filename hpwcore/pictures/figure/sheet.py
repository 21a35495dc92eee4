"""A matplotlib Axes while it is being drawn on: its frame and scale, and the legend and caption so far."""

import textwrap
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation

from hpwcore._util.arrays import Flags, Floats
from hpwcore.pictures.themes import Theme

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Text properties under which `$x$` stays as it is."""
MOST_VECTOR_MARKS = 10_000
"""A layer with more marks is a bitmap inside an SVG or a PDF, which would otherwise take minutes to open."""

_FONT = 9.0
# A letter's mean width, over the font size.
_LETTER = 0.58
_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1.3), (0, -1.3), (1.3, 0), (-1.3, 0)])


@attrs.define(eq=False)
class Sheet:
    """The state that the layers of one plot share.

    Attributes:
        frame: The lowest and the highest corner of what is shown.
    """

    ax: Axes
    theme: Theme
    frame: Floats
    keys: list[Line2D] = attrs.Factory(list)
    notes: list[str] = attrs.Factory(list)
    _taken: list[Floats] = attrs.Factory(list)
    _dots: list[Floats] = attrs.Factory(list)

    @property
    def scale(self) -> Floats:
        """Typographic points for one unit along each axis."""
        scale: Floats = np.array(self.ax.bbox.size) * 72 / self.ax.figure.dpi / np.ptp(self.frame, axis=0)
        return scale if self.ax.get_aspect() == "auto" else np.full(2, scale.min())

    @property
    def size(self) -> Floats:
        """The frame's width and height in typographic points."""
        size: Floats = np.ptp(self.frame, axis=0) * self.scale
        return size

    @property
    def taken(self) -> Floats:
        """The boxes that names keep off, as rows of their lowest and highest spots."""
        return np.reshape(self._taken, (-1, 4))

    def take(self, boxes: Floats) -> None:
        """Keep names off these boxes too."""
        self._taken.extend(boxes)

    def spots(self, positions: Floats) -> Floats:
        """Positions in typographic points from the frame's lowest corner."""
        spots: Floats = (positions - self.frame[0]) * self.scale
        return spots

    def shows(self, positions: Floats) -> Flags:
        """Which positions lie in the frame."""
        inside: Flags = ((self.frame[0] <= positions) & (positions <= self.frame[1])).all(axis=1)
        return inside

    def lines(self, curves: Sequence[Floats], name: str, **style: Any) -> None:
        """Draw curves. `name` becomes the artist's gid, and the id of its group in an SVG."""
        if len(curves):
            lines = LineCollection(curves, gid=name, capstyle="round", joinstyle="round", **style)
            self.ax.add_collection(lines, autolim=False)

    def dots(self, positions: Floats, diameter: float, color: str, **style: Any) -> None:
        """Draw a mark at each position."""
        self.ax.scatter(positions[:, 0], positions[:, 1], diameter**2, color=color, **{"linewidths": 0, **style})

    def key(self, text: str, color: str, **style: Any) -> None:
        """Add a line to the legend."""
        self.keys.append(Line2D([], [], label=text, color=color, **style))

    def reserve(self, positions: Floats, radius: float, *, dots: bool = False) -> None:
        """Keep names off these positions. With `dots`, no name may be nearer to one of them than to its own dot."""
        spots = self.spots(positions[self.shows(positions)])
        self.take(np.hstack([spots - radius, spots + radius]))
        self._dots.extend(spots if dots else [])

    def name(self, text: str, position: Floats, size: float, *, gap: float, insist: bool = False, **style: Any) -> bool:
        """Write text on a free side of a position, or with `insist` on the best side. Returns whether it did."""
        half = np.array([(_LETTER + 0.12) * size * len(text), 1.1 * size]) / 2
        spot = self.spots(position)
        centers = spot + _SIDES * gap + np.sign(_SIDES) * half
        boxes, taken = np.hstack([centers - half, centers + half]), self.taken
        clashes = ((boxes[:, None, :2] < taken[:, 2:]) & (taken[:, :2] < boxes[:, None, 2:])).all(axis=2).sum(axis=1)
        gaps = np.linalg.norm((np.abs(centers[:, None] - [spot, *self._dots]) - half).clip(min=0), axis=2)
        clashes += (gaps[:, 1:] < gaps[:, :1] - 1).sum(axis=1)
        clashes += 100 * ((boxes[:, :2] < 0) | (boxes[:, 2:] > self.size)).any(axis=1)
        side = int(clashes.argmin())
        if clashes[side] and not insist:
            return False
        self._taken.append(boxes[side])
        across, up = np.sign(_SIDES[side]).astype(int)
        alignment = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
        self.write(text, position, _SIDES[side] * gap, size, **alignment, **style)
        return True

    def write(self, text: str, position: Floats, offset: Floats, size: float, **style: Any) -> None:
        """Write at an offset in typographic points from a position; by default centred there."""
        self.ax.annotate(
            text,
            tuple(position),
            tuple(offset),
            textcoords="offset points",
            fontsize=size,
            path_effects=[withStroke(linewidth=2.5, foreground=self.theme.sea)],
            zorder=9,
            in_layout=False,
            **PLAIN,
            **{"ha": "center", "va": "center", **style, "color": style.get("color") or self.theme.text},
        )

    def finish(self, title: str) -> float:
        """Set the title and the legend above the picture, and the notes below it. Returns their height in points."""
        ax, theme, width = self.ax, self.theme, float(self.size[0])
        widths = sorted((_FONT * (_LETTER * len(str(key.get_label())) + 4) for key in self.keys), reverse=True)
        columns = max(int(np.searchsorted(np.cumsum(widths), width)), 1)
        if self.keys:
            legend = ax.legend(
                handles=self.keys,
                loc="lower left",
                bbox_to_anchor=(0, 1),
                bbox_transform=ax.transAxes + ScaledTranslation(0, 4 / 72, ax.figure.dpi_scale_trans),
                ncols=columns,
                frameon=False,
                fontsize=_FONT,
                labelcolor=theme.text,
                borderpad=0,
                borderaxespad=0,
                handlelength=1.8,
                columnspacing=1.5,
            )
            for text in legend.get_texts():
                text.set(**PLAIN)
        size = 13 if width > 450 else 10.5
        room = 11 + 1.5 * _FONT * -(-len(self.keys) // columns)
        heading = _wrapped(title, width, size, bold=True)
        ax.set_title(heading, loc="left", y=1, pad=room, fontsize=size, weight="bold", color=theme.text, **PLAIN)
        notes = _wrapped(" ".join(filter(None, self.notes)), width, _FONT - 1)
        ax.set_xlabel(notes, loc="left", fontsize=_FONT - 1, color=theme.muted, **PLAIN)
        return room + 1.2 * (size * len(heading.splitlines()) + _FONT * len(notes.splitlines()))


def text_extent(text: str, *, bold: bool) -> tuple[float, float]:
    """The width and the height of one line at a font size of 1, with some allowance for a bitmap's rounding."""
    font = FontProperties(size=1, weight="bold" if bold else "normal")
    width, height, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return 1.04 * width, max(height, 1.2)


def _wrapped(text: str, width: float, size: float, *, bold: bool = False) -> str:
    unbroken, letters = text.replace("(at most ", "(at\0most\0"), max(int(width / (0.9 * _LETTER * size)), 20)
    while True:
        wrapped = textwrap.fill(unbroken, letters, break_on_hyphens=False).replace("\0", " ")
        widest = size * max((text_extent(line, bold=bold)[0] for line in wrapped.splitlines()), default=0)
        if widest <= width or letters <= 20:
            return wrapped
        letters = max(int(letters * width / widest), 20)
