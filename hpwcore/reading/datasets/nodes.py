"""How a NetworkX graph's nodes become rows."""

import sys
from typing import Any


def is_networkx(data: Any) -> bool:
    """Whether these data are a NetworkX graph. It never imports NetworkX."""
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(data, networkx.Graph)


def numbered_nodes(graph: Any) -> list[Any]:
    """A NetworkX graph's nodes, by row. Nodes 0 to n - 1 keep their numbers; any others keep the graph's order."""
    return list(range(len(graph)) if _are_rows(graph) else graph)


def node_names(data: Any) -> list[str] | None:
    """A NetworkX graph's nodes as text, by row. None for other data, and for nodes that are the rows themselves."""
    return [str(node) for node in data] if is_networkx(data) and not _are_rows(data) else None


def _are_rows(graph: Any) -> bool:
    return set(graph) == set(range(len(graph)))
