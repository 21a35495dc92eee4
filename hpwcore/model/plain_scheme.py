"""The scheme of a router that has no tables of its own. It turns `Router.follows` into a guarantee."""

from typing import Any, get_args

import attrs

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Bits, KnownPaths, Scheme
from hpwcore.model.table_scheme import table_bits
from hpwcore.records.guarantee import Guarantee
from hpwcore.records.tables import ForwardingTable


def implied_needs(router: Any) -> frozenset[str]:
    """What a router needs for the paths that it `follows`."""
    return frozenset({router.follows} if router.follows in ("tables", "build-path") else ())


class PlainScheme(Scheme):
    """A router's own `forward`, `path` and batch methods. An address is a label, and there is no other header.

    Args:
        is_local: Whether the router has a `forward`.
        loops: Whether its batches are the default loops over `path`.
    """

    def __init__(self, router: Any, overlay: Overlay, proven: Guarantee, *, is_local: bool, loops: bool) -> None:
        self._router, self._overlay, self._is_local, self._loops = router, overlay, is_local, loops
        self.known_paths = router.follows if router.follows in get_args(KnownPaths) else None
        self.guarantee, self.delivers = _holding_for(proven, self.known_paths), self.known_paths is not None
        self.hop_limit, self.exhaustive_limit = 2 * len(overlay) + 1, router.exhaustive_limit
        self.keeps_to_edges = router.keeps_to_edges

    def __str__(self) -> str:
        return type(self._router).__name__

    @property
    def in_python(self) -> bool:
        return self._loops

    def table(self, vertex: int) -> ForwardingTable:
        return self._overlay.table(vertex)

    def step(self, table: ForwardingTable, header: int) -> tuple[int | None, int]:
        return self._router.forward(table, header), header

    def bits(self) -> Bits | None:
        return table_bits(self._overlay) if self._is_local else None

    def path(self, overlay: Overlay, source: int, target: int) -> Any:
        return self._router.path(overlay, source, target)

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        found: tuple[Floats, Ints] = self._router.route_many(overlay, sources, targets, run)
        return found

    def route_to_each(self, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        found: tuple[Floats, Ints] = self._router.route_to_each(overlay, targets, run)
        return found

    def hops_toward(self, overlay: Overlay, target: int) -> Ints | None:
        found: Ints | None = self._router.hops_toward(overlay, target)
        return found


def _holding_for(proven: Guarantee, paths: KnownPaths | None) -> Guarantee:
    """The part of what is proven of a network that holds for a router on these paths."""
    if paths in ("tables", "build-path"):
        return proven
    if paths == "shortest-path":
        shortest = attrs.evolve(proven, stretch=proven.spanning, hops=None)
        return shortest.noting("Shortest paths keep the spanning ratio, and may take any number of hops.")
    unproven = attrs.evolve(proven, stretch=None, hops=None)
    return unproven.noting("That bounds the shortest paths only: nothing is proven of this router.")
