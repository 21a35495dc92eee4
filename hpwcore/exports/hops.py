"""The next hop from every vertex to every other, for a router that forwards by destination alone."""

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.errors import InputError
from hpwcore.exports.names import router_name
from hpwcore.model.scheme import checked_hops_toward, checked_path
from hpwcore.network import Network

MOST_HOSTS = 10_000
_CELLS_A_BLOCK = 1 << 20
_REMEDY = "Build the network with the default router, or with --router balls."


def next_hops(network: Network, run: Run) -> Ints:
    """An (n, n) array of row numbers: where each source sends a message for each target. The diagonal is 0 to n - 1.

    Raises:
        InputError: If the network is too large, or such next hops would not deliver along the router's paths.
    """
    n, scheme = network.n_points, network.scheme
    if n > MOST_HOSTS:
        raise InputError(
            f"{n:,} hosts would need {n * (n - 1):,} routes, and the limit is {MOST_HOSTS:,} hosts. "
            "Export --tables, whose intervals say the same in far less space."
        )
    if (bits := scheme.bits()) is not None and bits.header:
        raise InputError(
            f"The router {router_name(network)} steers by a header that changes on the way, "
            f"so its routes cannot be written as a next hop for each destination. {_REMEDY}"
        )
    run.begin("Finding the next hops")
    hops = np.empty((n, n), np.int32)
    if scheme.known_paths == "tables":
        for source in range(n):
            run.report(source, n)
            hops[source] = _from_table(network, source)
    else:
        for target in range(n):
            run.report(target, n)
            hops[:, target] = _toward(network, target)
    _require_delivery(network, hops)
    return hops


def _from_table(network: Network, source: int) -> Ints:
    """One vertex's next hops. It keeps a message for which it has none."""
    table = network.table(source)
    by_label = np.full(network.n_points, table.label if table.up is None else table.up, np.int32)
    vias = table.entries[:, 0] if table.via is None else table.via
    for (first, last), via in zip(table.entries.tolist(), vias.tolist(), strict=True):
        by_label[first : last + 1] = via
    by_label[table.label] = table.label
    return network.vertices[by_label[network.labels]]


def _toward(network: Network, target: int) -> Ints:
    """The first hop of every vertex's route to one target, if each route goes on as its next vertex's own does."""
    overlay, scheme, labels = network.overlay, network.scheme, network.labels.tolist()
    if (known := checked_hops_toward(scheme, overlay, labels[target])) is not None:
        # A vertex without a hop keeps the message.
        return network.vertices[np.where(known < 0, np.arange(len(known)), known)[network.labels]]
    paths = [network.vertices[checked_path(scheme, overlay, label, labels[target])] for label in labels]
    for source, path in enumerate(paths):
        if path[-1] != target:
            raise _lost(network, source, target)
    hops = np.array([path[:2][-1] for path in paths], np.int32)
    # Where shortest paths tie, the search's choice may depend on the source, and any of them is as good.
    if scheme.known_paths != "shortest-path":
        for source, path in enumerate(paths):
            if len(strays := np.flatnonzero(hops[path[:-1]] != path[1:])):
                raise InputError(
                    f"The router {router_name(network)} does not forward by destination alone: at "
                    f"{_title(network, path[strays[0]])}, a message from {_title(network, source)} to "
                    f"{_title(network, target)} goes another way than one that starts there. {_REMEDY}"
                )
    return hops


def _require_delivery(network: Network, hops: Ints) -> None:
    n = len(hops)
    width = max(1, _CELLS_A_BLOCK // n)
    for first in range(0, n, width):
        reached = np.ascontiguousarray(hops[:, first : first + width])
        targets = np.arange(first, first + reached.shape[1])
        # Each round doubles the hops that every message has made.
        for _ in range(n.bit_length()):
            if (reached == targets).all():
                break
            reached = np.take_along_axis(reached, reached, axis=0)
        if len(lost := np.argwhere(reached != targets)):
            raise _lost(network, lost[0, 0], targets[lost[0, 1]])


def _lost(network: Network, source: int, target: int) -> InputError:
    return InputError(
        f"The router {router_name(network)} loses messages, such as one from {_title(network, source)} to "
        f"{_title(network, target)}, so its next hops would not join every two hosts. {_REMEDY}"
    )


def _title(network: Network, row: int) -> str:
    return f"row {row}" if network.names is None else repr(network.names[row])
