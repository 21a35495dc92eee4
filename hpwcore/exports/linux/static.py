"""Static routes: the network's own next hops, as commands for `ip -batch`."""

import functools
import warnings

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.exports.linux.files import host_files, marked
from hpwcore.exports.linux.mesh import Link, Mesh
from hpwcore.exports.linux.naming import GUARD_METRIC, SETTLED_PROTOCOL, STAGED_PROTOCOL
from hpwcore.reading.cells.cells import quoted


@attrs.frozen(eq=False, slots=False)
class StaticRoutes:
    """A mesh whose hosts forward by fixed routes. `hops[source, target]` is the row of the next hop."""

    mesh: Mesh
    hops: Ints

    @classmethod
    def of(cls, mesh: Mesh, hops: Ints, run: Run) -> "StaticRoutes":
        """Refuse next hops that pass a host which must not forward, and warn if a reply takes another way."""
        barred = np.array([not host.transit for host in mesh.hosts])
        for source, onward in enumerate(hops):
            passing = barred[onward] & (onward != np.arange(len(hops)))
            if passing.any():
                mesh.refuse_transit(onward[passing.argmax()], source, int(passing.argmax()))
        _warn_of_asymmetry(mesh, hops, run)
        return cls(mesh, hops)

    def files(self, row: int) -> dict[str, str]:
        """All of one host's files, by name."""
        return host_files(self.mesh, row, None) | {"routes": marked(self._commands(row))}

    @functools.cached_property
    def _destinations(self) -> list[tuple[int, str]]:
        """Each address and subnet with the row of its host, in the order of the addresses."""
        ordered = sorted((prefix, row) for row, host in enumerate(self.mesh.hosts) for prefix in host.prefixes)
        return [(row, str(prefix)) for prefix, row in ordered]

    def _commands(self, row: int) -> list[str]:
        own, hops = self.mesh.hosts[row].address, self.hops[row].tolist()
        setup = ["link set dev lo up", f"address replace {own}/{own.max_prefixlen} dev lo"]
        if own.version == 6:
            setup[-1] += " nodad"
            interfaces = (link.interface for link in self.mesh.links_of(row))
            setup += [f"address replace {_link_local(interface)}/64 dev {interface} nodad" for interface in interfaces]
        ways = {peer: f"{_gateway(link)} src {own}" for peer, link in self.mesh.links[row].items()}
        # A guard would hide a wider route by which this host reaches its own subnet.
        guarded = (each for each in self.mesh.ranges if not any(map(each.overlaps, self.mesh.hosts[row].subnets)))
        routes = [f"route replace unreachable {prefix} metric {GUARD_METRIC}" for prefix in guarded]
        routes += [f"route replace {prefix} {ways[hops[to]]}" for to, prefix in self._destinations if to != row]
        return [
            *setup,
            "# Each route is replaced before the stale ones go, so none is ever missing, even if a line fails.",
            f"route flush table all proto {STAGED_PROTOCOL}",
            *(f"{route} proto {STAGED_PROTOCOL}" for route in routes),
            f"route flush table all proto {SETTLED_PROTOCOL}",
            *(f"{route} proto {SETTLED_PROTOCOL}" for route in routes),
        ]


def _gateway(link: Link) -> str:
    # IPv6 refuses a gateway to which the route takes another link, as it may, even with `onlink`.
    if link.peer.address.version == 6:
        return f"via {_link_local(link.peer_interface)} dev {link.interface}"
    return f"via {link.peer.address} dev {link.interface} onlink"


def _link_local(interface: str) -> str:
    return f"fe80::{interface[-1]}"


def _warn_of_asymmetry(mesh: Mesh, hops: Ints, run: Run) -> None:
    """A route is its reply's reverse if, after each hop, the way back to the source starts with that same link."""
    n, count, example = len(hops), 0, (0, 0)
    run.begin("Following the routes both ways")
    for source in range(n):
        run.report(source, n)
        targets = np.arange(source + 1, n)
        at = np.full(len(targets), source)
        while len(targets):
            onward = hops[at, targets]
            retraces = hops[onward, source] == at
            if not retraces.all():
                count, example = count + int((~retraces).sum()), (source, int(targets[retraces.argmin()]))
            going = retraces & (onward != targets)
            targets, at = targets[going], onward[going]
    if count:
        first, second = (quoted(mesh.hosts[row].name) for row in example)
        warnings.warn(
            f"For {count:,} of {n * (n - 1) // 2:,} pairs of hosts, such as {first} and {second}, replies take another "
            "way, and a stateful firewall on the way would drop them. Export with --daemon bird, or build with "
            "--router shortest-path, or with --links planned and no tight limit on hops.",
            stacklevel=2,
        )
