"""The files that a host has however it is routed. No name stands in them as it was given: only its folder's does."""

import functools
import re
from collections.abc import Iterable
from importlib import resources

from hpwcore.exports.linux.fields import endpoint_address
from hpwcore.exports.linux.mesh import Link, Mesh
from hpwcore.exports.linux.naming import (
    BIRD_TABLE,
    GUARD_METRIC,
    GUARD_PROTOCOL,
    INTERFACE,
    SETTLED_PROTOCOL,
    STAGED_PROTOCOL,
)

_MARK = "# Written by hpw export --linux. The next export replaces this file."
_LINKS_HEADER = "interface,peer,peer_address,peer_interface,port,peer_port"

OWN_NAME = re.compile(rf"routes|links\.csv|(apply|check)\.sh|hpw-mesh\.service|({INTERFACE}|bird|prefixes)\.conf")
OWN_STARTS = _MARK, _LINKS_HEADER
"""The names of the files that an export writes, and the lines that they start with."""

SHARED_NAME = "prefixes.conf"
"""The one file that may grow with the number of hosts. It is the same for all, so the disk holds it once."""

_KEEPALIVE_SECONDS = 25


def host_files(mesh: Mesh, row: int, daemon: str | None) -> dict[str, str]:
    """One host's files by name, without its routes. The order of the rows leaves no trace in them."""
    links = mesh.links_of(row)
    files = {"links.csv": _lines([_LINKS_HEADER, *map(_listed, links)])}
    if mesh.has_keys:
        files |= {f"{link.interface}.conf": marked(_wireguard(link, daemon)) for link in links}
    if mesh.has_keys or daemon:
        variables = marked(_variables(mesh, row, daemon))
        files |= {name: variables + _script(name) for name in ("apply.sh", "check.sh")}
        files["hpw-mesh.service"] = marked(_unit(daemon))
    return files


def marked(lines: Iterable[str]) -> str:
    """The text of a file, under the first line by which the next export knows it."""
    return _lines([_MARK, *lines])


def _lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _listed(link: Link) -> str:
    ports = (link.port, link.peer_port) if link.host.public_key else ("", "")
    return ",".join(map(str, (link.interface, link.peer_folder, link.peer.address, link.peer_interface, *ports)))


def _wireguard(link: Link, daemon: str | None) -> list[str]:
    host, peer = link.host, link.peer
    interface = [
        # With a new key the file differs, so that apply.sh sets the link up again.
        f"# The link to {link.peer_folder}, from the host whose public key starts with {str(host.public_key)[:8]}",
        "[Interface]",
        f"Address = {host.address}/{host.address.max_prefixlen}",
        f"ListenPort = {link.port}",
        f"MTU = {link.mtu}",
        "Table = off",
        'PostUp = wg set %i private-key "${HPW_PRIVATE_KEY:-/etc/wireguard/hpw.key}"',
    ]
    # Any host's packets may come by this link, and WireGuard drops those whose source is not allowed.
    # BIRD's own messages are IPv6 in any mesh.
    everything = "::/0" if host.address.version == 6 else "0.0.0.0/0, ::/0" if daemon else "0.0.0.0/0"
    remote = ["[Peer]", f"PublicKey = {peer.public_key}", f"AllowedIPs = {everything}"]
    if peer.endpoint is not None:
        remote.append(f"Endpoint = {peer.endpoint}:{link.peer_port}")
        # The peer may be unable to call this host: it is behind NAT, or its name may fail, or its IP version differs.
        if endpoint_address(host.endpoint) is None or link.mixes_versions:
            remote.append(f"PersistentKeepalive = {_KEEPALIVE_SECONDS}")
            # Under wg-quick the first try comes before the key. Older kernels then give up until keepalives start anew.
            keepalive = 'PostUp = wg set %i peer "$(wg show %i peers)" persistent-keepalive'
            interface += [f"{keepalive} off", f"{keepalive} {_KEEPALIVE_SECONDS}"]
    return [*interface, "", *remote]


def _variables(mesh: Mesh, row: int, daemon: str | None) -> list[str]:
    """What the scripts know of their host, and the numbers that they share with the other files."""
    host = mesh.hosts[row]
    values = {
        "host": mesh.folders[row],
        "address": host.address,
        "subnets": " ".join(map(str, host.subnets)),
        "public_key": host.public_key or "",
        "forwards": int(host.transit or bool(host.subnets)),
        "routing": daemon or "static",
        "table": BIRD_TABLE,
        "static_protocols": f"{SETTLED_PROTOCOL} {STAGED_PROTOCOL}",
        "guard_protocol": GUARD_PROTOCOL,
        "guard_metric": GUARD_METRIC,
    }
    return [
        *(f"{name}='{value}'" for name, value in values.items()),
        "PATH=$PATH:/usr/sbin:/sbin",
        "# Each network namespace has its own BIRD, even where several share /run.",
        "socket=/run/hpw/bird-$(readlink /proc/self/ns/net | tr -dc 0-9).ctl",
    ]


@functools.cache
def _script(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _unit(daemon: str | None) -> list[str]:
    apply = "/bin/sh /etc/wireguard/mesh/apply.sh"
    watched = ["Type=forking", "PIDFile=/run/hpw/bird.pid", "Restart=on-failure", "RestartSec=5"]
    return [
        "[Unit]",
        "Description=Links and routes of the hpw mesh",
        "Wants=network-online.target",
        "After=network-online.target nss-lookup.target systemd-sysctl.service",
        "",
        "[Service]",
        *(watched if daemon else ["Type=oneshot", "RemainAfterExit=yes"]),
        f"ExecStart={apply}",
        f"ExecReload={apply}",
        f"ExecStop={apply} --down",
        "",
        "[Install]",
        "WantedBy=multi-user.target",
    ]
