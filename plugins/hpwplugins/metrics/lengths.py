"""What the metrics of stated lengths, `graph` and `precomputed`, both require of them."""

import sys
from collections.abc import Callable
from typing import Any

from hpwcore import InputError

# Two directions that differ by less, as sums taken in two orders do, count as one.
ROUNDING = 1e-10
# A route may be four times its direct distance, and must still be a finite number.
LONGEST = sys.float_info.max / 4


def require_finite_paths(links: Any, subject: str, name: Callable[[int], str] = str) -> None:
    """Refuse symmetric links between whose vertices there is no path, or one too long to measure."""
    from scipy.sparse.csgraph import dijkstra

    from hpwcore.kernels import require_connected

    require_connected(links, subject, name)
    if links.nnz and links.data.max() > LONGEST / links.shape[0] and dijkstra(links, indices=0).max() > LONGEST / 2:
        raise InputError(
            f"{subject} spans too much: route lengths would pass the largest double (1.8e308). "
            "Divide the lengths by a constant."
        )
