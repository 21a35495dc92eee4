"""What the driver asks of any source of edges: a tree with a builder, a planner, a baseline, or given links."""

import math
from collections.abc import Mapping
from typing import Protocol

import attrs

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.construction.stages import Plan
from hpwcore.errors import InputError
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import Guarantee
from hpwcore.records.history import Drift
from hpwcore.records.relays import Spares


@attrs.frozen(eq=False)
class Built:
    """What a source made: the edges and any tables. The driver adds the lengths and the router.

    Attributes:
        guarantee: What the source proves. Its `stretch` and `hops` bound the routes that follow the tables.
        nodes: If there is a tree, the first and the last label of each node.
        speaks_of_router: Whether the guarantee's `stretch` and `hops` describe the plan's router instead, as a
            baseline's do of its own router.
    """

    overlay: Overlay
    guarantee: Guarantee
    records: Mapping[str, BackendRecord]
    seconds: Mapping[str, float]
    nodes: tuple[Ints, Ints] | None = None
    speaks_of_router: bool = False
    spares: Spares | None = None
    drift: Drift | None = None


class GraphSource(Protocol):
    """One way to join the items."""

    @property
    def plan(self) -> Plan: ...

    def connect(self, space: Space, run: Run) -> Built: ...


def refuse_gaps(space: Space) -> None:
    """Refuse a matrix with gaps, for a source that may link any two items."""
    if space.has_gaps:
        i, j, value = space.first_gap or (0, 0, math.nan)
        raise InputError(
            f"Entry [{i}, {j}] (row {i}, column {j}) is {value:g}: a gap, so those two items cannot be linked. "
            'Fill the gaps, or keep to the measured pairs with links="greedy", "given" or "planned" (--links greedy).'
        )
