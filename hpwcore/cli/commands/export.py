"""`hpw export`: a network in the formats of other tools."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hpwcore._util.execution import Progress, Run
from hpwcore._util.progress import display
from hpwcore.cli.destinations import clear_of, require_writable, same_destination
from hpwcore.cli.options import NetworkFile
from hpwcore.cli.output import counted, note, warn
from hpwcore.cli.vertices import find_vertex, vertex_title
from hpwcore.errors import InputError

if TYPE_CHECKING:
    from hpwcore.exports.linux.mesh import Mesh
    from hpwcore.network import Network


def export(
    file: NetworkFile,
    edges: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the edges, as .csv, .graphml or .geojson; - for standard output."),
    ] = None,
    tables: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the tables, as JSON Lines; - for standard output.")
    ] = None,
    next_hops: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write every host's next hops by name, as CSV; - for standard output."),
    ] = None,
    linux: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a folder for each host: its routes and WireGuard links.")
    ] = None,
    hosts: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For --linux: name and address; for WireGuard also endpoint and public_key."),
    ] = None,
    without: Annotated[
        str | None, typer.Option(metavar="HOST", help="Export the network to use while this host is down.")
    ] = None,
) -> None:
    """Write a network's edges, forwarding tables or routes for other tools."""
    from hpwcore.loading import load

    _require_outputs({"--edges": edges, "--tables": tables, "--next-hops": next_hops, "--linux": linux})
    if (linux is None) != (hosts is None):
        raise InputError("--linux and --hosts go together, as in: --linux mesh --hosts hosts.csv")
    for output in filter(None, (edges, tables, next_hops)):
        require_writable(output, *filter(None, (file, hosts)))
    with clear_of(edges, tables, next_hops), display("Loading") as report:
        network = load(file)
        if without is not None:
            report("Routing around the host", 0, 1)
            network = _without(network, find_vertex(network, without), rows_show=bool(edges or tables))
        _write(network, edges, tables, next_hops, linux, hosts, report)


def _require_outputs(outputs: dict[str, Path | None]) -> None:
    given = [(flag, path) for flag, path in outputs.items() if path is not None]
    if not given:
        raise InputError(
            "There is nothing to export. Give --edges edges.csv, --tables tables.jsonl, --next-hops hops.csv, "
            "or --linux DIR --hosts hosts.csv."
        )
    for (flag, path), (other_flag, other_path) in itertools.combinations(given, 2):
        if same_destination(path, other_path):
            raise InputError(f"{flag} and {other_flag} both name {path}. Give each a file of its own.")


def _without(network: "Network", row: int, *, rows_show: bool) -> "Network":
    from hpwcore.exports.names import remaining
    from hpwcore.updates.change import diff

    rest, title = remaining(network, row), vertex_title(network, row)
    if added := len(diff(network, rest, rows=[old for old in range(network.n_points) if old != row]).added):
        warn(
            f"Without {title}, the routes need {counted(added, 'new link')}. "
            "A network that is built with --survive 1 needs none."
        )
    if rows_show and row < rest.n_points:
        note(f"Without {title}, each row number above {row} is one lower.")
    return rest


def _write(
    network: "Network",
    edges: Path | None,
    tables: Path | None,
    next_hops: Path | None,
    linux: Path | None,
    hosts: Path | None,
    report: Progress,
) -> None:
    """Every refusal comes before the first write. The edges' own do, because the edges are written first."""
    from hpwcore.exports import export_edges, export_tables, hops
    from hpwcore.exports.linux.folder import require_room
    from hpwcore.exports.linux.mesh import Mesh
    from hpwcore.exports.linux.writing import write_mesh
    from hpwcore.exports.names import host_names
    from hpwcore.exports.next_hops import write_next_hops
    from hpwcore.exports.tables import require_tables

    run = Run(progress=report)
    if tables:
        require_tables(network)
    if linux and hosts:
        mesh = Mesh.of(network, hosts)
        require_room(linux, mesh.folders)
    if next_hops or linux:
        names, ways = host_names(network), hops.next_hops(network, run)

    if edges:
        export_edges(network, edges, progress=report)
        note(f"Wrote {counted(network.n_edges, 'edge')} to {edges}")
    if tables:
        export_tables(network, tables, progress=report)
        note(f"Wrote {counted(network.n_points, 'table')} to {tables}")
    if next_hops:
        write_next_hops(names, ways, next_hops, run)
        note(f"Wrote {counted(len(names) * (len(names) - 1), 'next hop')} to {next_hops}")
    if linux:
        write_mesh(mesh, ways, linux, run)
        _describe(mesh, network.n_edges, linux)


def _describe(mesh: "Mesh", n_links: int, folder: Path) -> None:
    links = counted(n_links, "WireGuard link" if mesh.has_keys else "link")
    note(f"Wrote the routes of {counted(len(mesh.hosts), 'host')}, over {links}, to {folder}")
    for host, name in zip(mesh.hosts, mesh.folders, strict=True):
        if name != host.name:
            note(f"The folder of {host.name!r} is {name}")
