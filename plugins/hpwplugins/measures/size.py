"""What is known of a network without routing a message."""

from typing import Any

import numpy as np

from hpwcore import BackendError, ForwardingTable, Measure, Network, Survey, TableScheme
from hpwcore.measures import standard_columns


class Size(Measure):
    """Edges, degrees, tables and guarantees."""

    columns = standard_columns(
        "n_points n_edges edges_per_point mean_degree max_degree mean_table_entries max_table_entries mean_table_bits "
        "max_table_bits address_bits header_bits tables_suffice guaranteed_stretch guaranteed_spanning guaranteed_hops "
        "basis"
    )
    uses_distances = False

    def measure(self, net: Network, run: Survey) -> dict[str, Any]:
        return {
            "n_points": net.n_points,
            "n_edges": net.n_edges,
            "edges_per_point": net.n_edges / net.n_points,
            "mean_degree": 2 * net.n_edges / net.n_points,
            "max_degree": net.max_degree,
            **_tables(net),
            "guaranteed_stretch": net.guarantee.stretch,
            "guaranteed_spanning": net.guarantee.spanning,
            "guaranteed_hops": net.guarantee.hops,
            "basis": net.guarantee.basis,
        }


def _tables(net: Network) -> dict[str, Any]:
    """The scheme's own sizes. One that is not local has none, and shows those of the network's tables."""
    own = net.scheme.bits()
    bits = TableScheme(net.overlay, net.guarantee).bits() if own is None else own
    figures: dict[str, Any] = {
        "mean_table_bits": float(np.mean(bits.tables)),
        "max_table_bits": int(np.max(bits.tables)),
        "tables_suffice": own is not None,
    }
    if own is not None:
        figures |= {"address_bits": int(own.address), "header_bits": int(own.header)}
    if own is None or _uses_network_tables(net):
        entries = np.diff(net.overlay.tables.offsets)
        figures |= {"mean_table_entries": entries.mean(), "max_table_entries": entries.max()}
    return figures


def _uses_network_tables(net: Network) -> bool:
    """Tables of a scheme's own type have no entries that could be counted."""
    try:
        return isinstance(net.scheme.table(0), ForwardingTable)
    except BackendError:  # it counts its bits, but moves messages by `path` alone
        return False
