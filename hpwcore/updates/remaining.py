"""The items that remain when one is lost."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore.construction.metric_input import declared_input
from hpwcore.construction.stages import Plan
from hpwcore.errors import InputError
from hpwcore.model.spaces import CallableSpace, Space
from hpwcore.records.graph import Graph

_NAMED = 5


def other_rows(n: int, row: int) -> Ints:
    """All rows but one."""
    return np.delete(np.arange(n, dtype=np.int32), row)


def items_at(space: Space, plan: Plan, rows: Ints) -> Any:
    """What the plan's metric needs to make the space of just these rows."""
    items = space.items if space.data is None and isinstance(space, CallableSpace) else space.data
    items = items if space.links is None or isinstance(items, np.ndarray) else space.links
    if (found := restricted(items, rows, len(space), is_pairwise(space, plan))) is None:
        raise InputError(
            "The metric does not keep its items row by row, so one cannot be taken out. "
            "Give the remaining items to update, with rows=."
        )
    return found


def is_pairwise(space: Space, plan: Plan) -> bool:
    """Whether the space's data have an entry for each pair of items, as a matrix and a graph do."""
    kinds = declared_input(plan.metric, plan.records["metric"])
    return space.links is not None or ("matrix" in kinds if kinds else "measured" in plan.metric.provides)


def restricted(items: Any, rows: Ints, n: int, pairwise: bool) -> Any:
    """The data of n items for just these rows; None if they are in no form that has rows."""
    from scipy.sparse import issparse
    from scipy.spatial.distance import squareform

    if issparse(items):
        return items.tocsr()[rows][:, rows] if pairwise else items.tocsr()[rows]
    if isinstance(items, np.ndarray) and pairwise:
        return (squareform(items, checks=False) if items.ndim == 1 else items)[np.ix_(rows, rows)]
    if not isinstance(items, np.ndarray | Sequence) or len(items) != n:
        return None
    return items[rows] if isinstance(items, np.ndarray) else [items[row] for row in rows.tolist()]


def require_no_cut(space: Space, names: Sequence[str] | None, lost: int | None = None) -> None:
    """Refuse allowed links that fall apart without the `lost` row. If none is given, any one row may be lost."""
    from hpwcore.kernels.checks.cuts import cut_vertices

    cuts = [] if space.links is None else cut_vertices(Graph.of_matrix(space.links)).tolist()
    if cuts := [row for row in cuts if lost in (None, row)]:
        listed = ", ".join(f"row {row}" if names is None else f"{names[row]!r} (row {row})" for row in cuts[:_NAMED])
        more = f" and {len(cuts) - _NAMED:,} more" if len(cuts) > _NAMED else ""
        raise InputError(
            f"The allowed links cannot survive the loss of {'any one of ' if cuts[1:] else ''}{listed}{more}: some "
            "vertices reach the rest only that way. Allow them another link, or leave them out."
            + (" Or give up surviving a loss, with survive=0 (--survive 0)." if lost is None else "")
        )
