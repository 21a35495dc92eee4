"""The router `stack`, in the manner of Baharifard et al. (2018): BuildPath made local by a header that changes."""

from typing import NamedTuple, cast

import attrs
import numpy as np

from hpwcore import Bits, Floats, Guarantee, Ints, Overlay, Router, Run, Scheme, Tables, TableScheme
from hpwcore.bounds import label_bits
from hpwplugins.routers.build_path import BuildPath

Header = tuple[int, ...]
"""The labels still to visit: the destination first, and the next one last."""


@attrs.frozen(slots=False)
class Stack(Router):
    """Takes the paths of BuildPath, the paper's non-local method, by keeping a stack of waypoints in the header.

    A vertex looks up the pair of clusters {a, b} in which a holds the vertex and b holds the waypoint on top of the
    stack. If the vertex is a's representative, it sends the message to b's. Otherwise it pushes a's representative as a
    new waypoint, and looks again.
    """

    needs = frozenset({"pairs", "build-path"})

    def prepare(self, overlay: Overlay, proven: Guarantee, run: Run) -> Scheme:
        return StackScheme(overlay, proven.noting("The stack walks BuildPath's paths."))


class PairTable(NamedTuple):
    """All that a vertex knows: every pair {a, b} in which a is one of its ancestors, or its own leaf.

    Attributes:
        far: (k, 2) sorted intervals `[first, last]`, one for each b. They hold every other label once.
        near: The representative of each a.
    """

    label: int
    far: Ints
    near: Ints


class StackScheme(Scheme):
    """The scheme of `stack`. A vertex's table is assembled on demand from the network's tables along its climb."""

    known_paths = "build-path"
    exhaustive_limit = 20_000

    def __init__(self, overlay: Overlay, guarantee: Guarantee) -> None:
        self._overlay, self.guarantee, self.hop_limit = overlay, guarantee, overlay.hop_limit

    def table(self, vertex: int) -> PairTable:
        from hpwcore.kernels import find_crossings

        tables, limit, chain = cast(Tables, self._overlay.tables), self._overlay.hop_limit, [vertex]
        while tables.up[chain[-1]] >= 0 and len(chain) <= limit:
            chain.append(tables.up.item(chain[-1]))
        rows = [tables.row(above) for above in chain]
        far, near = np.concatenate(rows), np.repeat(np.array(chain, np.int32), [len(row) for row in rows])
        # An entry is of an ancestor's pair exactly if a climb from this vertex toward it ends at its owner.
        tops = np.empty(len(far), np.int32)
        find_crossings(tables, np.full(len(far), vertex, np.int32), far[:, 0].copy(), limit, tops)
        kept = np.flatnonzero(tops == near)
        kept = kept[far[kept, 0].argsort()]
        return PairTable(vertex, far[kept], near[kept])

    def header(self, address: int) -> Header:
        return (address,)

    def step(self, table: PairTable, header: Header) -> tuple[int | None, Header]:
        # Each push is for another pair, so only a damaged table could ask for more.
        for _ in table.near:
            slot = table.far[:, 0].searchsorted(header[-1], "right") - 1
            if table.near[slot] == table.label:
                hop = int(table.far[slot, 0])
                return hop, header[:-1] if hop == header[-1] and len(header) > 1 else header
            header = (*header, int(table.near[slot]))
        return None, header

    def bits(self) -> Bits:
        n, entries = len(self._overlay), self._overlay.tables.entries
        # Each side of a pair stands in one entry, and puts the other side into the table of all its labels.
        pairs = (np.bincount(entries[:, 0], minlength=n) - np.bincount(entries[:, 1] + 1, minlength=n + 1)[:n]).cumsum()
        return Bits((3 * pairs + 1) * label_bits(n), label_bits(n), self._most_waypoints() * label_bits(n))

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        return BuildPath().route_many(overlay, sources, targets, run)

    def _most_waypoints(self) -> int:
        """A source p pushes the whole of BuildPath(p, r(a)), and pops its first hop as it sends the message."""
        overlay, tables, most = self._overlay, self._overlay.tables, 1
        widest = np.zeros(len(overlay), np.int32)
        np.maximum.at(widest, tables.entries[:, 0], tables.entries[:, 1])
        sources = above = np.arange(len(overlay), dtype=np.int32)
        for _ in range(overlay.hop_limit // 2):
            climbing = tables.up[above] >= 0
            sources, above = sources[climbing], tables.up[above[climbing]]
            paired = sources <= widest[above]
            hops = TableScheme.route_many(overlay, above[paired], sources[paired], overlay.run())[1]
            most = max(most, int(hops.max(initial=0)))
        return most - 1
