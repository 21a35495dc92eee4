"""A network's hosts and links with all that Linux must know of them, checked as a whole."""

import functools
import itertools
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import attrs

from hpwcore._util.atomic import FilePath
from hpwcore.errors import InputError
from hpwcore.exports.linux.hosts import Host, read_hosts
from hpwcore.exports.linux.naming import FIRST_PORT, folder_names, interface_name, link_port
from hpwcore.exports.names import host_names
from hpwcore.network import Network
from hpwcore.reading.cells.cells import quoted

_MOST_LISTED = 5


class Link(NamedTuple):
    """One end of a link."""

    host: Host
    peer: Host
    peer_folder: str
    interface: str

    @property
    def peer_interface(self) -> str:
        """The interface at the other end."""
        return interface_name(self.peer, self.host)

    @property
    def port(self) -> int:
        """The port at this end."""
        return link_port(self.peer)

    @property
    def peer_port(self) -> int:
        """The port at the other end."""
        return link_port(self.host)


@attrs.frozen(eq=False, slots=False)
class Mesh:
    """The hosts by row, each with its folder, and its links by the peer's row."""

    hosts: list[Host]
    folders: list[str]
    links: list[dict[int, Link]]

    @classmethod
    def of(cls, network: Network, hosts_file: FilePath) -> "Mesh":
        """A network's mesh, or an `InputError` if the file is wrong or some link could not work."""
        listed, n = read_hosts(hosts_file, host_names(network)), network.n_points
        # All of the file's hosts count, so that no folder is renamed while a host of a like name is down.
        hosts, folders = listed[:n], folder_names([host.name for host in listed])[:n]
        links: list[dict[int, Link]] = [{} for _ in hosts]
        for ends in network.edges.tolist():
            for v, w in ends, ends[::-1]:
                links[v][w] = Link(hosts[v], hosts[w], folders[w], interface_name(hosts[v], hosts[w]))
        mesh = cls(hosts, folders, links)
        mesh._require_distinct_names()
        if mesh.has_keys:
            mesh._require_endpoints()
            mesh._require_distinct_ports()
        return mesh

    @property
    def has_keys(self) -> bool:
        """Whether the links are WireGuard's."""
        return self.hosts[0].public_key is not None

    @functools.cached_property
    def destinations(self) -> list[tuple[int, str]]:
        """Each host's row and its address as a prefix, in the order of the addresses."""
        ordered = sorted((host.address, row) for row, host in enumerate(self.hosts))
        return [(row, f"{address}/{address.max_prefixlen}") for address, row in ordered]

    def _ends(self) -> Iterator[Link]:
        return (link for links in self.links for link in links.values())

    def _require_distinct_names(self) -> None:
        """Digests coincide only by design, but then one host's files would silently replace another's."""
        folders = zip(map(str.lower, self.folders), self.hosts, strict=True)
        interfaces = (((link.host.name, link.interface), link.peer) for link in self._ends())
        if clashes := _clashes(folders) + _clashes(interfaces):
            raise InputError(f"Two names give the same folder or interface: {_listed(clashes)}. Rename either host.")

    def _require_endpoints(self) -> None:
        unreachable = [
            (link.host, link.peer)
            for link in self._ends()
            if link.host.endpoint is None and link.peer.endpoint is None and link.host.name < link.peer.name
        ]
        if unreachable:
            raise InputError(
                f"The network links hosts of which neither has an endpoint: {_listed(unreachable)}. Give one of each "
                "two an endpoint, or leave such pairs out of the distances and build with --links greedy."
            )

    def _require_distinct_ports(self) -> None:
        if clashes := _clashes(((link.host.name, link.port), link.peer) for link in self._ends()):
            taken = set(map(link_port, self.hosts))
            free = next(port for port in itertools.count(FIRST_PORT) if port not in taken)
            raise InputError(
                f"A host would listen on one port for two of its peers: {_listed(clashes)}. Add a column link_port "
                f"to the hosts file, and in it give the newer of each two a port of its own, such as {free}."
            )
        if clashes := _clashes(
            ((link.host.endpoint, link.port), link.host) for link in self._ends() if link.host.endpoint
        ):
            raise InputError(
                f"Hosts that share an endpoint would need the same port on it: {_listed(clashes)}. "
                "Of the hosts behind one address, give one the endpoint, and leave it empty for the others."
            )


def _clashes(claims: Iterable[tuple[Hashable, Host]]) -> list[tuple[Host, Host]]:
    """Each two hosts that claim the same thing, once."""
    owners: dict[Hashable, Host] = {}
    pairs = ((owners.setdefault(thing, host), host) for thing, host in claims)
    return list({frozenset(pair): pair for pair in pairs if pair[0] is not pair[1]}.values())


def _listed(pairs: list[tuple[Host, Host]]) -> str:
    more = f"; and {len(pairs) - _MOST_LISTED:,} more pairs" * (len(pairs) > _MOST_LISTED)
    return "; ".join(f"{quoted(a.name)} and {quoted(b.name)}" for a, b in pairs[:_MOST_LISTED]) + more
