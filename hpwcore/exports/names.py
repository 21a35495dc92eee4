"""What exports call a network's router and its vertices, also while some of those are down."""

from collections.abc import Collection

import attrs
import numpy as np

from hpwcore.errors import InputError
from hpwcore.network import Network

Down = int | str | Collection[int | str] | None


def host_names(network: Network) -> list[str]:
    """A name for each vertex that tells it from every other: its own, or in a network without names its row number."""
    names = _names(network)
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name or rows.setdefault(name, row) != row:
            fault = f"Rows {rows[name]} and {row} are both named {name!r}" if name else f"Row {row} has no name"
            raise InputError(
                f"{fault}, and routes go by name. Give every host a name of its own, "
                "or choose another column with --name-column, and build the network again."
            )
    return names


def rows_down(network: Network, down: Down) -> list[int]:
    """The rows that `without=` names, checked, each once and in order."""
    if down is None:
        return []
    rows = down if np.iterable(down) and not isinstance(down, str) else [down]
    return sorted({network.row_of(row) for row in rows})


def remaining(network: Network, down: Down) -> Network:
    """The network to use while some vertices, if any, are down. Those without names are named by their former rows."""
    for row in reversed(rows_down(network, down)):
        names = _names(network)
        network = attrs.evolve(network.without(row), names=names[:row] + names[row + 1 :])
    return network


def router_name(network: Network) -> str:
    """The network's router, as a message names it."""
    record = network.backends.get("router")
    return str(network.scheme) if record is None else record.name


def _names(network: Network) -> list[str]:
    return list(map(str, range(network.n_points) if network.names is None else network.names))
