"""What differs from an earlier network, on a plot: who joined and left, and which edges were added and dropped."""

import math
from typing import Any, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore.network import Network
from hpwcore.pictures.figure.layers import MOST_EDGES, MOST_POINTS, batched_curves
from hpwcore.pictures.figure.names import Tag
from hpwcore.pictures.figure.sheet import MOST_VECTOR_MARKS, Sheet
from hpwcore.pictures.journey import caption, counted
from hpwcore.pictures.placing.layout import Layout, project_with_leavers
from hpwcore.pictures.themes import Theme
from hpwcore.updates.change import diff, reversed_match

_DASHES = (0, (2.5, 2))
_MOST_LISTED = 16


@attrs.frozen(eq=False)
class Comparison:
    """Two networks in one layout, whose rows are those of the new network and then those that have left.

    Attributes:
        joined: The new vertices as rows of the layout. `left`, `added` and `dropped` use those rows too.
        captions: The name of each vertex in `joined` and `left`, by row.
        listing: The changed edges in words, if they are few, since a short edge can hide under its end points.
    """

    layout: Layout
    joined: Longs
    left: Longs
    added: Ints
    dropped: Ints
    captions: dict[int, str]
    listing: str

    @classmethod
    def of(cls, old: Network, new: Network, rows: Any) -> Self:
        """Match the vertices as `hpwcore.diff` does."""
        change = diff(old, new, rows=rows)
        row_of_old = reversed_match(change.rows, old.n_points)
        joined, leavers = np.flatnonzero(change.rows < 0), np.flatnonzero(row_of_old < 0).astype(np.int32)
        row_of_old[leavers] = left = new.n_points + np.arange(len(leavers))
        captions = {row: caption(new, row) for row in joined.tolist()}
        captions |= {int(row_of_old[row]): caption(old, row) for row in leavers.tolist()}
        layout = project_with_leavers(new, old, change.rows, leavers)
        listing = f"{_listed('Added', new, change.added_rows)} {_listed('Dropped', old, change.dropped_rows)}".strip()
        return cls(layout, joined, left, change.added_rows, row_of_old[change.dropped_rows], captions, listing)

    @property
    def touched(self) -> Longs:
        """The rows at which something changed."""
        return np.concatenate([self.joined, self.left, self.added.ravel(), self.dropped.ravel()])

    def headline(self) -> str:
        """The numbers of vertices that joined and left, and of edges that were added and dropped."""
        if not len(self.touched):
            return "Nothing changed"
        edges = f"{counted(len(self.added), 'edge')} added, {len(self.dropped):,} dropped"
        return f"{len(self.joined):,} joined, {len(self.left):,} left; {edges}"

    def tags(self, theme: Theme) -> dict[int, Tag]:
        """The names of those who joined and left."""
        groups = (self.joined, theme.descent), (self.left, theme.crossing)
        return {row: Tag(self.captions[row], True, color) for rows, color in groups for row in rows.tolist()}


def draw_changes(sheet: Sheet, comparison: Comparison) -> None:
    """Mark the changed vertices and edges. Gains and losses differ in shape as well as in colour."""
    layout, gain, loss = comparison.layout, sheet.theme.descent, sheet.theme.crossing
    width = float(np.clip(9 / math.sqrt(len(comparison.added) + len(comparison.dropped) + 1), 0.4, 1.6))
    size = float(np.clip(45 / math.sqrt(len(comparison.captions) + 1), 2, 8))
    for name, rows, color, marker in ("joined", comparison.joined, gain, "P"), ("left", comparison.left, loss, "X"):
        if len(rows):
            shown: Floats = layout.positions[_at_most(sheet, rows, MOST_POINTS, f"that {name}")]
            style: dict[str, Any] = {"edgecolors": sheet.theme.sea, "linewidths": size / 16, "zorder": 8}
            sheet.dots(shown, size, color, marker=marker, gid=name, rasterized=len(rows) > MOST_VECTOR_MARKS, **style)
            sheet.key(name, color, marker=marker, linestyle="", markersize=7, markeredgewidth=0)
    for name, ends, color, line in (
        ("added", comparison.added, gain, "-"),
        ("dropped", comparison.dropped, loss, _DASHES),
    ):
        if len(ends):
            drawn = _at_most(sheet, ends, MOST_EDGES, f"{name} edges")
            style = {"linewidths": width, "linestyles": [line], "rasterized": len(ends) > MOST_VECTOR_MARKS}
            sheet.lines(batched_curves(layout, drawn), name, colors=color, zorder=4.2, **style)
            sheet.key(name, color, linewidth=1.6, linestyle=line)
    sheet.notes.append(comparison.listing)


def _listed(verb: str, network: Network, edges: Ints) -> str:
    if not 0 < len(edges) <= _MOST_LISTED:
        return ""
    return f"{verb}: {', '.join(f'{caption(network, a)}↔{caption(network, b)}' for a, b in edges.tolist())}."


def _at_most(sheet: Sheet, marks: Any, most: int, noun: str) -> Any:
    if len(marks) <= most:
        return marks
    sheet.notes.append(f"A random {most:,} of the {len(marks):,} {noun} are drawn.")
    return np.random.default_rng(0).choice(marks, most, replace=False)
