"""The refusal of a graph that falls into components, between which no message could travel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hpwcore.errors import InputError

_MOST_LISTED = 5
_KEEP_LARGEST = "Join the parts, or keep the largest with --largest-part, or hpw.read(..., largest_part=True)."


def require_connected(links: Any, subject: str, name: Callable[[int], str] = str, remedy: str = _KEEP_LARGEST) -> None:
    """Raise `InputError` if some two vertices have no path between them. It names a vertex of the largest components.

    Args:
        links: A SciPy sparse matrix that holds both directions of every edge.
        subject: The graph, as the subject of the message: `"The network"`.
        name: What the user calls the vertex of a row.
        remedy: A sentence that says what to do.
    """
    from scipy.sparse.csgraph import connected_components

    # In a symmetric graph the strong components are the components, and SciPy finds them without a transposed copy.
    count, component = connected_components(links, connection="strong")
    if count > 1:
        raise disconnected(component, subject, name, remedy)


def disconnected(component: Any, subject: str, name: Callable[[int], str], remedy: str = _KEEP_LARGEST) -> InputError:
    """The refusal itself, for a caller that already knows each vertex's component."""
    _, members, sizes = np.unique(component, return_index=True, return_counts=True)
    largest = np.lexsort((members, -sizes))[:_MOST_LISTED]
    listed = ", ".join(f"{sizes[k]:,} with vertex {name(int(members[k]))}" for k in largest)
    return InputError(
        f"{subject} is disconnected: it has {len(sizes):,} parts (components), whose vertices number {listed}"
        f"{', and so on' if len(sizes) > len(largest) else ''}. {remedy}"
    )
