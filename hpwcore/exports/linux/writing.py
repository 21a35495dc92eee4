"""Writes a folder for each host of a mesh."""

from collections.abc import Iterator
from pathlib import Path

from hpwcore._util.atomic import FilePath, as_path
from hpwcore._util.execution import Progress, Run
from hpwcore._util.progress import reporter
from hpwcore.errors import InputError
from hpwcore.exports.hops import next_hops
from hpwcore.exports.linux.bird import Bird
from hpwcore.exports.linux.folder import replace_files, require_room
from hpwcore.exports.linux.mesh import Mesh
from hpwcore.exports.linux.static import StaticRoutes
from hpwcore.exports.names import Down, remaining
from hpwcore.network import Network


def export_linux(
    network: Network,
    folder: FilePath,
    hosts: FilePath,
    *,
    daemon: str | None = None,
    without: Down = None,
    progress: Progress | bool | None = None,
) -> dict[str, Path]:
    """Write a folder for each host, with its links, its routes or a routing daemon's settings, and their scripts.

    The files of an earlier export to `folder` are replaced or removed, all or none, and other files are left alone.

    Args:
        hosts: A table with each host's `name` and its IPv4 or IPv6 `address`. With `endpoint` and `public_key` too,
            the links are WireGuard's. It may also have `subnets`, `transit`, `max_links`, `mtu` and `link_port`.
            No private key is read or written.
        daemon: `"bird"` to let BIRD 2 find the shortest paths, and new ones after a failure. It keeps no limit on
            hops. By default the routes are static, and the files grow as n squared.
        without: The row of a host that is down, or several. The files are then those of `Network.without`.
        progress: True for a display on standard error, or a function `(stage, done, total)`.

    Returns:
        Each host's folder, by the host's name.

    Raises:
        InputError: If a host is missing or repeated, a cell is bad, the network breaks a rule of the hosts file, a
            link could not work, or a file is in the way; and for static routes wherever `export_next_hops` does.
            Nothing is written then.
        WriteError: If the folder cannot be written, or another export is writing to it.
    """
    require_daemon(daemon)
    with reporter(progress) as report:
        run, network = Run(progress=report), remaining(network, without)
        mesh = Mesh.of(network, hosts)
        require_room(folder, mesh.folders)
        routing = Bird.of(mesh, network, run) if daemon else StaticRoutes.of(mesh, next_hops(network, run), run)
        write_mesh(routing, folder, run)
    return {host.name: as_path(folder) / name for host, name in zip(mesh.hosts, mesh.folders, strict=True)}


def require_daemon(daemon: object) -> None:
    """Refuse a routing daemon for which no settings can be written."""
    if daemon is not None and (not isinstance(daemon, str) or daemon != "bird"):
        raise InputError(f"There is no export for the daemon {daemon!r}. Give bird, or no daemon for static routes.")


def write_mesh(routing: Bird | StaticRoutes, folder: FilePath, run: Run) -> list[str]:
    """Write a mesh's files to a folder that has room for them. Returns the hosts' folders that changed."""
    folders = routing.mesh.folders

    def contents() -> Iterator[tuple[str, dict[str, str]]]:
        for row, name in enumerate(folders):
            run.report(row, len(folders))
            yield name, routing.files(row)

    run.begin("Writing the hosts' folders")
    return replace_files(folder, contents())
