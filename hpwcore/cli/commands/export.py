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
    from hpwcore.exports.linux.bird import Bird
    from hpwcore.exports.linux.static import StaticRoutes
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
    daemon: Annotated[
        str | None,
        typer.Option(metavar="bird", help="For --linux: let BIRD route, and reroute after a failure."),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="HOST", help="Export the network to use while this host is down. Repeatable."),
    ] = None,
) -> None:
    """Write a network's edges, forwarding tables or routes for other tools."""
    from hpwcore.exports.linux.writing import require_daemon
    from hpwcore.loading import load

    _require_outputs({"--edges": edges, "--tables": tables, "--next-hops": next_hops, "--linux": linux})
    if (linux is None) != (hosts is None):
        raise InputError("--linux and --hosts go together, as in: --linux mesh --hosts hosts.csv")
    if daemon is not None and linux is None:
        raise InputError("--daemon goes with --linux, as in: --linux mesh --hosts hosts.csv --daemon bird")
    require_daemon(daemon)
    for output in filter(None, (edges, tables, next_hops)):
        require_writable(output, *filter(None, (file, hosts)))
    with clear_of(edges, tables, next_hops), display("Loading") as report:
        network = load(file)
        if without:
            report("Routing around the loss", 0, 1)
            rows = sorted({find_vertex(network, host) for host in without})
            network = _without(network, rows, rows_show=bool(edges or tables))
        _write(network, edges, tables, next_hops, linux, hosts, daemon, report)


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


def _without(network: "Network", rows: list[int], *, rows_show: bool) -> "Network":
    from hpwcore.exports.names import remaining
    from hpwcore.updates.change import diff

    rest, title = remaining(network, rows), " and ".join(vertex_title(network, row) for row in rows)
    if added := len(diff(network, rest, rows=[old for old in range(network.n_points) if old not in rows]).added):
        warn(
            f"Without {title}, the routes need {counted(added, 'new link')}. "
            "A network that is built with --survive 1 needs none after the loss of one host."
        )
    if rows_show and rows[0] < rest.n_points:
        lower = "one lower" if len(rows) == 1 else "lower"
        note(f"Without {title}, each row number above {rows[0]} is {lower}.")
    return rest


def _write(
    network: "Network",
    edges: Path | None,
    tables: Path | None,
    next_hops: Path | None,
    linux: Path | None,
    hosts: Path | None,
    daemon: str | None,
    report: Progress,
) -> None:
    """Every refusal comes before the first write. The edges' own do, because the edges are written first."""
    from hpwcore.exports import export_edges, export_tables, hops
    from hpwcore.exports.linux.bird import Bird
    from hpwcore.exports.linux.folder import require_room
    from hpwcore.exports.linux.mesh import Mesh
    from hpwcore.exports.linux.static import StaticRoutes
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
    if next_hops or (linux and not daemon):
        names, ways = host_names(network), hops.next_hops(network, run)
    if linux:
        routing = Bird.of(mesh, network, run) if daemon else StaticRoutes.of(mesh, ways, run)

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
        _describe(routing, network.n_edges, linux, write_mesh(routing, linux, run))


def _describe(routing: "Bird | StaticRoutes", n_links: int, folder: Path, changed: list[str]) -> None:
    from hpwcore.exports.linux.bird import Bird

    mesh = routing.mesh
    links, hosts = counted(n_links, "WireGuard link" if mesh.has_keys else "link"), counted(len(mesh.hosts), "host")
    if isinstance(routing, Bird):
        note(f"Wrote BIRD's settings for {hosts}, over {links}, to {folder}\n{routing.summary}")
    else:
        note(f"Wrote the routes of {hosts}, over {links}, to {folder}")
    if len(changed) < len(mesh.folders):
        note(f"Only these folders changed: {' '.join(sorted(changed))}" if changed else "No host's files changed.")
    for host, name in zip(mesh.hosts, mesh.folders, strict=True):
        if name != host.name:
            note(f"The folder of {host.name!r} is {name}")
