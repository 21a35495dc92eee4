"""Forwarding tables as JSON Lines."""

import numpy as np

from hpwcore._util.atomic import FilePath, replacing
from hpwcore._util.execution import Progress, Run
from hpwcore._util.progress import reporter
from hpwcore.errors import InputError
from hpwcore.exports.names import Down, remaining, router_name
from hpwcore.model.plain_scheme import PlainScheme
from hpwcore.network import Network
from hpwcore.records.tables import ViaTables

_VERTICES_A_REPORT = 1 << 12


def export_tables(
    network: Network, path: FilePath, *, without: Down = None, progress: Progress | bool | None = None
) -> None:
    """Write a line per vertex, by row: `{"vertex": 7, "label": 12, "up": 8, "entries": [[0, 3], [8, 8]]}`.

    `vertex` is the row number, and all else is labels. `up` is null where there is no way up.
    Where the entries have a `via`, each is `[first, last, via]`.

    Args:
        without: The row of a vertex that is down, or several. Tables and rows are then those of `Network.without`.
        progress: True for a display on standard error, or a function `(stage, done, total)`.

    Raises:
        InputError: If the only tables are the router's own, and of another kind.
    """
    network = remaining(network, without)
    require_tables(network)
    tables = network.overlay.tables
    rows = np.column_stack([tables.entries, tables.via]) if isinstance(tables, ViaTables) else tables.entries
    template = f"[{', '.join(['%d'] * rows.shape[1])}], "
    with reporter(progress) as report, replacing(path, "w") as file:
        run = Run(progress=report)
        run.begin("Writing the tables")
        for vertex, label in enumerate(network.labels.tolist()):
            if vertex % _VERTICES_A_REPORT == 0:
                run.report(vertex, network.n_points)
            row, up = rows[tables.offsets[label] : tables.offsets[label + 1]], tables.up.item(label)
            # One template a table is several times faster than a list an interval.
            entries = (template * len(row))[:-2] % tuple(row.ravel().tolist())
            parent = "null" if up < 0 else up
            file.write(f'{{"vertex": {vertex}, "label": {label}, "up": {parent}, "entries": [{entries}]}}\n')


def require_tables(network: Network) -> None:
    """Refuse to pass off lists of neighbours as the tables of a router that has others."""
    if not network.overlay.has_tables and not isinstance(network.scheme, PlainScheme):
        raise InputError(
            f"The router {router_name(network)} keeps tables of its own kind, which intervals of labels cannot hold. "
            "Export --next-hops or --edges, or build the network with --router balls."
        )
