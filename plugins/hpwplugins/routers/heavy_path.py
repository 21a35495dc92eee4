"""The paper's local routing algorithm."""

from typing import ClassVar, Literal

import attrs
import numpy as np

from hpwcore import Floats, ForwardingTable, InputError, Ints, Overlay, PaperTable, Router, Run, TableScheme


@attrs.frozen(slots=False)
class HeavyPath(Router):
    """Go where the interval that holds the destination says; if there is none, go up.

    `forward` is the definition. The other methods do the same in compiled code.
    """

    follows: ClassVar[Literal["tables"]] = "tables"
    keeps_to_edges: ClassVar[bool] = True
    exhaustive_limit: ClassVar[int] = 20_000

    def forward(self, table: ForwardingTable | PaperTable, label: int) -> int | None:
        if isinstance(label, bool) or not isinstance(label, int | np.integer) or label < 0:
            raise InputError(f"A label is an integer from 0 up, not {label!r}. Look it up in Network.labels.")
        if label == table.label:
            return table.label
        hop = table.descend(label)
        return table.ascend() if hop is None else hop

    def path(self, overlay: Overlay, source: int, target: int) -> Ints:
        return TableScheme.path(overlay, source, target)

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        return TableScheme.route_many(overlay, sources, targets, run)

    def route_to_each(self, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        return TableScheme.route_to_each(overlay, targets, run)
