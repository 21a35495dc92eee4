"""The budgets of edges, memory and time, and the refusals that name them."""

from hpwcore import BudgetError, require_memory

REMEDY = "Raise max_hops (--max-hops) or the stretch, or use fewer points or dimensions"
# An entry takes 12 bytes in the end, and more while it is made and its edge is found.
_ENTRY_BYTES = 48
# Pairs cost time even where they share their edges. So many take minutes, and are allowed under any budget.
_PAIRS_ALLOWED = 1 << 28


def require_entries(entries: float) -> None:
    """Refuse tables that would not fit in memory."""
    require_memory(_ENTRY_BYTES * entries, f"Tables of {entries:,.0f} entries", f"{REMEDY}.")


def pairs_allowed(max_edges: int) -> int:
    """How many pairs of nodes a build may test."""
    return max(max_edges, _PAIRS_ALLOWED)


def too_many_pairs(allowed: int) -> BudgetError:
    """The refusal of a build that would run for hours, as one in high dimension would even if its edges were few."""
    return BudgetError(
        f"This network needs tests of more than {allowed:,} pairs of clusters. {REMEDY}, "
        "or raise max_edges (--max-edges) past that number if you have the time and the memory."
    )
