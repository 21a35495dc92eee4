"""A network's hosts and links with all that Linux must know of them, checked as a whole."""

import functools
import itertools
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, NoReturn

import attrs

from hpwcore._util.atomic import FilePath
from hpwcore.errors import InputError
from hpwcore.exports.linux.fields import Prefix, endpoint_address
from hpwcore.exports.linux.hosts import Host, read_hosts
from hpwcore.exports.linux.naming import FIRST_PORT, folder_names, interface_name, link_port, router_id
from hpwcore.exports.names import host_names
from hpwcore.network import Network
from hpwcore.reading.cells.cells import quoted

_MOST_LISTED = 5
# What fits into 1500 bytes over IPv6. It is never left to each end's guess, as OSPF needs both ends to agree.
_USUAL_MTU = 1420
_REPLAN = "Give the hosts file to `hpw build` or `hpw update` with --hosts, so that the network keeps its rules."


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

    @property
    def mtu(self) -> int:
        """The largest packet that the link carries."""
        return min(self.host.mtu or _USUAL_MTU, self.peer.mtu or _USUAL_MTU)

    @property
    def mixes_versions(self) -> bool:
        """Whether one endpoint is an IPv4 address and the other an IPv6 one."""
        here, there = endpoint_address(self.host.endpoint), endpoint_address(self.peer.endpoint)
        return here is not None and there is not None and here.version != there.version


@attrs.frozen(eq=False, slots=False)
class Mesh:
    """The hosts by row, each with its folder, and its links by the peer's row."""

    hosts: list[Host]
    folders: list[str]
    links: list[dict[int, Link]]

    @classmethod
    def of(cls, network: Network, hosts_file: FilePath) -> "Mesh":
        """A network's mesh, or an `InputError` if the file is wrong, a rule is broken or a link could not work."""
        listed, n = read_hosts(hosts_file, host_names(network)), network.n_points
        # All of the file's hosts count, so that no folder is renamed while a host of a like name is down.
        hosts, folders = listed[:n], folder_names([host.name for host in listed])[:n]
        for row in network.overlay.rules.no_transit:
            hosts[row] = attrs.evolve(hosts[row], transit=False)
        links: list[dict[int, Link]] = [{} for _ in hosts]
        for ends in network.edges.tolist():
            for v, w in ends, ends[::-1]:
                links[v][w] = Link(hosts[v], hosts[w], folders[w], interface_name(hosts[v], hosts[w]))
        mesh = cls(hosts, folders, links)
        mesh._require_distinct_names()
        mesh._require_caps()
        if mesh.has_keys:
            mesh._require_endpoints()
            mesh._require_distinct_ports()
            mesh._warn_of_mixed_versions()
        return mesh

    @property
    def has_keys(self) -> bool:
        """Whether the links are WireGuard's."""
        return self.hosts[0].public_key is not None

    def links_of(self, row: int) -> list[Link]:
        """A host's links, in an order that does not depend on the rows."""
        return sorted(self.links[row].values(), key=lambda link: link.peer_folder)

    @functools.cached_property
    def ranges(self) -> list[Prefix]:
        """The ranges that the prefixes of the addresses give, such as 10.77.0.0/24 for 10.77.0.1/24."""
        return sorted({host.address_range for host in self.hosts if host.address_range.num_addresses > 1})

    def refuse_transit(self, row: int, source: int, target: int) -> NoReturn:
        """Raise the error for a route that passes through a host which must not forward."""
        through, first, last = (quoted(self.hosts[each].name) for each in (row, source, target))
        raise InputError(f"The route from {first} to {last} passes {through}, which has transit=no. {_REPLAN}")

    def _ends(self) -> Iterator[Link]:
        return (link for links in self.links for link in links.values())

    def _require_distinct_names(self) -> None:
        """Digests coincide only by design, but then one host's files would silently replace another's."""
        folders = zip(map(str.lower, self.folders), self.hosts, strict=True)
        interfaces = (((link.host.name, link.interface), link.peer) for link in self._ends())
        if clashes := _clashes(folders) + _clashes(interfaces):
            raise InputError(f"Two names give the same folder or interface: {_listed(clashes)}. Rename either host.")
        if clashes := _clashes((router_id(host), host) for host in self.hosts):
            raise InputError(f"Two addresses give the same router ID: {_listed(clashes)}. Change either address.")

    def _require_caps(self) -> None:
        for host, links in zip(self.hosts, self.links, strict=True):
            if host.max_links is not None and len(links) > host.max_links:
                raise InputError(
                    f"{quoted(host.name)} has {len(links):,} links, and its max_links is {host.max_links:,}. {_REPLAN}"
                )

    def _pairs(self, is_wanted: Callable[[Link], bool]) -> list[tuple[Host, Host]]:
        return [(link.host, link.peer) for link in self._ends() if link.host.name < link.peer.name and is_wanted(link)]

    def _warn_of_mixed_versions(self) -> None:
        if mixed := self._pairs(lambda link: link.mixes_versions):
            warnings.warn(
                f"Some links join an IPv4 endpoint and an IPv6 one: {_listed(mixed)}. Such a link stays dead unless "
                "one of its hosts can send in both versions. If neither can, leave that pair out of the distances.",
                stacklevel=2,
            )

    def _require_endpoints(self) -> None:
        if unreachable := self._pairs(lambda link: link.host.endpoint is None and link.peer.endpoint is None):
            raise InputError(
                f"The network links hosts of which neither has an endpoint: {_listed(unreachable)}. {_REPLAN} "
                "Or leave such pairs out of the distances, and build with --links greedy."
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
    more = f"; and {len(pairs) - _MOST_LISTED:,} more pairs" if len(pairs) > _MOST_LISTED else ""
    return "; ".join(f"{quoted(a.name)} and {quoted(b.name)}" for a, b in pairs[:_MOST_LISTED]) + more
