"""The update for items that are the same as before, in any order: the old network, with the rows renumbered.

Backends break ties by row number, so running them again on reordered rows could change links for nothing.
"""

import attrs
import numpy as np

from hpwcore._util.execution import Run
from hpwcore.construction.driver import checked_positions
from hpwcore.construction.edge_list import require_edges
from hpwcore.construction.parts import BuildStats, Parts, Prepared
from hpwcore.construction.stages import Plan
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.storage.binding import items_of
from hpwcore.updates.change import reversed_match
from hpwcore.updates.later import Later
from hpwcore.updates.remaining import is_pairwise, restricted
from hpwcore.updates.revision import Earlier


def renumbered(old: Parts, later: Later, plan: Plan, run: Run) -> Parts | None:
    """The old network in the later rows, if it is still what the plan asks for; else None."""
    if not (_meets(old, plan) and _has_same_items(old, later, plan)):
        return None
    assert old.prepared is not None
    new_rows, space, history = reversed_match(later.rows, len(later.rows)), later.space, old.history
    overlay = attrs.evolve(old.overlay, order=new_rows[old.overlay.order], space=space)
    if not np.allclose(overlay.measure_edges(run), old.overlay.edge_lengths(run), rtol=TOLERANCE, atol=0):
        return None
    require_edges(overlay.n_edges, run)
    if (earlier := Earlier.of(old)).tree is not None:
        earlier.require_sound_tree()
        history = attrs.evolve(history, tree=earlier.tree._replace(order=new_rows[earlier.tree.order]))
    seconds = dict.fromkeys(old.stats.seconds, 0.0) | {"metric": later.seconds}
    scheme = plan.router.restore(overlay, old.proven or old.guarantee, old.prepared.scheme.arrays())
    return attrs.evolve(
        old,
        overlay=overlay,
        router=plan.router,
        prepared=Prepared.of(overlay, plan.router, scheme),
        backends=plan.records,
        stages={kind: plan.backends[kind] for kind, record in plan.records.items() if record.provider is None},
        goal=plan.goal,
        names=later.dataset.names,
        positions=checked_positions(later.dataset, len(space)),
        stats=BuildStats(seconds, space.evaluations, old.stats.unlisted_edges),
        history=attrs.evolve(history, reading=later.dataset.reading),
    )


def _meets(old: Parts, plan: Plan) -> bool:
    """A network can fall short of its own goal, as when it was loaded with a router that adds stretch."""
    if old.router is not plan.router or old.goal not in (None, plan.goal):
        return False
    if plan.goal.stretch is None or not (old.prepared and old.prepared.scheme.delivers):
        return True
    return (old.guarantee.stretch or np.inf) <= plan.goal.stretch * (1 + TOLERANCE)


def _has_same_items(old: Parts, later: Later, plan: Plan) -> bool:
    rows, before, now = later.rows, items_of(old), later.space.data
    # The caller's own function or object may read today's measurements, whatever the items are.
    if plan.records["metric"].provider is None or len(rows) != len(old.overlay) or rows.min() < 0:
        return False
    if before is None or now is None or getattr(before, "shape", None) != getattr(now, "shape", None):
        return False
    pairwise = is_pairwise(later.space, plan)
    before, now = restricted(before, rows, len(rows), pairwise), restricted(now, np.sort(rows), len(rows), pairwise)
    if hasattr(before, "tocsr") and hasattr(now, "tocsr"):
        # A stored zero is an edge, so the arrays are compared and not the matrices.
        before, now = before.tocsr().sorted_indices(), now.tocsr().sorted_indices()
        return all(np.array_equal(getattr(before, part), getattr(now, part)) for part in ("indptr", "indices", "data"))
    if isinstance(before, np.ndarray) and isinstance(now, np.ndarray):
        return before.dtype.kind != "O" and np.array_equal(before, now, equal_nan=before.dtype.kind == "f")
    return isinstance(before, list) and all(isinstance(item, str) for item in before) and before == now
