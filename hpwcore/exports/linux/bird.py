"""Settings for BIRD 2, which finds the routes by itself over the network's links, and new ones after a failure.

The protocol is OSPFv3, for IPv4 too (RFC 5838). Babel has only 16 bits for the cost of a whole path, which
leaves too few to round finely and break ties. OSPFv2 only discourages paths through a host that must not forward,
where OSPFv3 rules them out (RFC 6987).
"""

import collections
import decimal
import functools
import ipaddress
import warnings
from typing import Any

import attrs
import numpy as np

from hpwcore._util.components import require_connected
from hpwcore._util.execution import Run
from hpwcore.errors import InputError
from hpwcore.exports.hops import MOST_HOSTS
from hpwcore.exports.linux.costs import MOST_COST, Costs, link_costs
from hpwcore.exports.linux.files import SHARED_NAME, host_files, marked
from hpwcore.exports.linux.mesh import Mesh
from hpwcore.exports.linux.naming import BIRD_TABLE, router_id
from hpwcore.exports.linux.searches import Searches
from hpwcore.network import Network
from hpwcore.reading.cells.cells import quoted
from hpwcore.records.guarantee import TOLERANCE, Guarantee

# A hello each second, and a neighbour is dead after four seconds without one.
_LINK_SETTINGS = "type ptp; hello 1; dead 4; retransmit 2;"
_ANY_LINK = '"hpw???????????a", "hpw???????????b"'
_NOTABLE_EXCESS = 0.01


@attrs.frozen(eq=False, slots=False)
class Bird:
    """A mesh whose hosts run BIRD. `cost_of` has each link's cost, by the interface at either end."""

    mesh: Mesh
    guarantee: Guarantee
    costs: Costs
    cost_of: dict[str, int]

    @classmethod
    def of(cls, mesh: Mesh, network: Network, run: Run) -> "Bird":
        """Choose the costs. Refuse a network in parts, or one whose shortest paths pass a host with transit=no."""
        if network.n_points > MOST_HOSTS:
            raise InputError(
                f"{network.n_points:,} hosts are too many for one OSPF area: the limit is {MOST_HOSTS:,}. "
                "Split the mesh, or export --tables for a router of your own."
            )
        run.begin("Finding the shortest paths")
        searches = Searches(network.edges, np.array([host.transit for host in mesh.hosts]), run)
        remedy = "Build a network that joins all hosts."
        require_connected(network.to_scipy(), "The mesh", lambda row: quoted(mesh.hosts[row].name), remedy)
        _require_no_transit(mesh, network, searches, run)
        ends = [mesh.links[v][w] for v, w in network.edges.tolist()]
        costs = link_costs(searches, network.weights, [host.name for host in mesh.hosts])
        cost_of = {
            interface: cost
            for link, cost in zip(ends, costs.of_links.tolist(), strict=True)
            for interface in (link.interface, link.peer_interface)
        }
        bird = cls(mesh, network.guarantee, costs, cost_of)
        bird._warn(network.goal.max_hops if network.goal else None)
        return bird

    @property
    def summary(self) -> str:
        """What holds of the routes that BIRD will take."""
        excess = self.costs.excess
        text = f"BIRD keeps no limit on hops. While all hosts are up, it takes at most {self.costs.most_hops}. "
        if excess <= TOLERANCE:
            text += "With the costs rounded, every route is still a shortest path"
        else:
            text += f"With the costs rounded, no route is over {_rounded_up(100 * excess, 2)}% longer than the shortest"
        if stretch := self.guarantee.stretch or self.guarantee.spanning:
            text += f", so the stretch is at most {_rounded_up(stretch * (1 + excess) / (1 + TOLERANCE), 5)}"
        return f"{text}."

    def files(self, row: int) -> dict[str, str]:
        """All of one host's files, by name."""
        own = {"bird.conf": marked(self._settings(row)), SHARED_NAME: self._prefixes}
        return host_files(self.mesh, row, "bird") | own

    def _warn(self, max_hops: int | None) -> None:
        faults = {
            "Some pairs of hosts have two equally cheap paths, so a reply may take another way, which a stateful "
            "firewall would drop. Give the links lengths that differ, as measured ones do.": self.costs.tied,
            "Whole-number costs fit these lengths badly, so some of BIRD's routes are over 1% longer than the "
            "shortest. Static routes keep the stretch exactly.": self.costs.excess > _NOTABLE_EXCESS,
            f"The network was built for at most {max_hops} hops, but BIRD will take up to {self.costs.most_hops}. "
            "Only static routes keep that limit.": max_hops is not None and self.costs.most_hops > max_hops,
        }
        for message in filter(faults.get, faults):
            warnings.warn(message, stacklevel=2)

    @functools.cached_property
    def _prefixes(self) -> str:
        """The set of all that is routed. `P{k,k}` stands for every prefix of length k inside P."""
        by_length: dict[int, list[Any]] = collections.defaultdict(list)
        for host in self.mesh.hosts:
            by_length[host.address.max_prefixlen].append(host.address_range)
            for subnet in host.subnets:
                by_length[subnet.prefixlen].append(subnet)
        patterns = [
            f"    {cover}{{{length},{length}}}"
            for length in sorted(by_length, reverse=True)
            for cover in ipaddress.collapse_addresses(by_length[length])
        ]
        return marked(["define MESH = [", ",\n".join(patterns), "];"])

    def _settings(self, row: int) -> list[str]:
        host = self.mesh.hosts[row]
        channel = f"ipv{host.address.version}"
        return [
            f"router id {router_id(host)};",
            'log syslog name "hpw-bird" { info, remote, warning, error, auth, fatal, bug };',
            f'include "{SHARED_NAME}";',
            "",
            "protocol device {}",
            "",
            "protocol kernel {",
            f"    kernel table {BIRD_TABLE};",
            f"    {channel} {{ import none; export filter {{ krt_prefsrc = {host.address}; accept; }}; }};",
            "}",
            "",
            "protocol ospf v3 mesh {",
            f"    {channel} {{ import where net ~ MESH && source = RTS_OSPF; export none; }};",
            "    ecmp no;",
            f"    stub router {'no' if host.transit else 'yes'};",
            "    area 0 {",
            *(f"        stubnet {prefix} {{ cost 1; }};" for prefix in host.prefixes),
            *(
                f'        interface "{link.interface}" {{ cost {self.cost_of[link.interface]}; {_LINK_SETTINGS} }};'
                f"  # {link.peer_folder}"
                for link in self.mesh.links_of(row)
            ),
            "        # The links of an earlier export serve as a last resort until they are pruned.",
            f"        interface {_ANY_LINK} {{ cost {MOST_COST}; {_LINK_SETTINGS} }};",
            "    };",
            "}",
        ]


def _require_no_transit(mesh: Mesh, network: Network, searches: Searches, run: Run) -> None:
    """If the file bars hosts that the network was not built to avoid, no shortest path may need one of them."""
    forwards = network.overlay.rules.transit(network.n_points)
    barred = [row for row, host in enumerate(mesh.hosts) if forwards[row] and not host.transit]
    if not barred:
        return
    as_built, first = Searches(network.edges, forwards, run), 0
    for built, left in zip(as_built.distances(network.weights), searches.distances(network.weights), strict=True):
        if len(longer := np.argwhere(left > built * (1 + TOLERANCE))):
            source, target = first + int(longer[0, 0]), int(longer[0, 1])
            passed = as_built.passed(network.weights, source, target)
            mesh.refuse_transit(next(row for row in passed if row in barred), source, target)
        first += len(built)


def _rounded_up(value: float, digits: int) -> str:
    return f"{float(decimal.Context(digits, decimal.ROUND_UP).create_decimal(repr(value))):g}"
