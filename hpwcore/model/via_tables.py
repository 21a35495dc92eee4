"""Validates the `ViaTables` that a backend returns."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import as_indices
from hpwcore._util.execution import Run
from hpwcore.errors import PluginError
from hpwcore.records.graph import Graph
from hpwcore.records.tables import ViaTables


def checked_tables(given: Any, n: int, graph: Graph | None, run: Run) -> ViaTables:
    """The tables for n labels in the layout that kernels expect. Raises `PluginError` if they are malformed.

    If a `graph` is given, every next hop must be a neighbour in it.
    """
    from hpwcore.kernels.checks.auditing import table_fault

    if not isinstance(given, ViaTables):
        raise PluginError(f"The tables must be hpwcore.ViaTables, not a {type(given).__name__}.")
    try:
        offsets, entries = np.asarray(given.offsets), np.asarray(given.entries)
    except ValueError as error:
        raise PluginError("offsets and entries must be arrays, not lists of several lengths.") from error
    if entries.size and entries.shape[1:] != (2,):
        raise PluginError(f"entries must have shape (k, 2), not {entries.shape}.")
    entries = as_indices(entries.reshape(-1), "entries", 0, n).reshape(-1, 2)
    if offsets.shape != (n + 1,) or offsets.dtype.kind not in "iu" or (offsets[0], offsets[-1]) != (0, len(entries)):
        raise PluginError(f"offsets must be {n + 1} integers that run from 0 to the number of entries.")
    via, up = as_indices(given.via, "via", 0, n, len(entries)), as_indices(given.up, "up", -1, n, n)
    tables = ViaTables(np.require(offsets, np.int64, ["C", "A", "W"]), entries, via, up)
    if fault := table_fault(tables, graph, run.serial(quiet=True)):
        raise PluginError("From label {} to label {}, {}.".format(*fault))
    return tables
