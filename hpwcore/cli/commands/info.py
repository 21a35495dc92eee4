"""`hpw info`: what a saved network is."""

from collections.abc import Sequence

from hpwcore.cli.options import AsJson, NetworkFile
from hpwcore.cli.output import facts, show, show_json
from hpwcore.cli.summary import summary_fields, summary_rows
from hpwcore.cli.vertices import Named, vertex_title

_NAMES_SHOWN = 5


def info(file: NetworkFile, as_json: AsJson = False) -> None:
    """Show a network's size, its guarantee, and the backends that built it."""
    from hpwcore.loading import open_network

    network = open_network(file)
    names, cuts = network.names, network.cut_vertices
    if as_json:
        show_json({**summary_fields(network), "named": names is not None, "n_cut_vertices": len(cuts)})
        return
    named = "none: give row numbers" if names is None else _first_few(network, range(network.n_points))
    weak = (
        f"{len(cuts):,} whose loss would cut the network: {_first_few(network, cuts)}"
        if cuts
        else "none: no one loss cuts the network"
    )
    show(facts(summary_rows(network, ("Cut vertices", weak), ("Names", named))))


def _first_few(network: Named, rows: Sequence[int]) -> str:
    return ", ".join(vertex_title(network, row) for row in rows[:_NAMES_SHOWN]) + ", ..." * (len(rows) > _NAMES_SHOWN)
