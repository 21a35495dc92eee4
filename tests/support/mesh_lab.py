"""Runs exported folders on hosts h1, h2, ... in a lab of network namespaces, and watches their packets."""

import collections
import contextlib
import csv
import functools
import itertools
import json
import secrets
import select
import socket
import time

import networkx as nx

import hpwcore
from tests.support.cli import hpw
from tests.support.namespaces import eventually
from tests.support.oracles.hosts import write_hosts

WIREGUARD = "wg", "wireguard-go", "nft", "ping"
BIRD = "bird", "birdc"

_ADDRESSES = {4: "10.77.0.{}", 6: "fd77::{}"}
_PROBE_PORT = 7777
_STATEFUL_FIREWALL = """nft -f - <<END
table inet firewall {
    chain through { type filter hook forward priority 0; ct state invalid drop; }
    chain in { type filter hook input priority 0; ct state invalid drop; }
}
END"""
_NAT = """nft -f - <<END
table inet nat {
    chain out { type nat hook postrouting priority 100; oifname outer masquerade; }
    chain through { type filter hook forward priority 0; iifname outer ct state new drop; }
    chain in { type filter hook input priority 0; meta l4proto udp drop; }
}
END"""


def given_links(*links):
    """The network of links such as "h1 h2 7.5", routed by shortest paths."""
    graph = nx.parse_edgelist(links, data=[("weight", float)])
    return hpwcore.build(graph, links="given", router="shortest-path")


class Mesh:
    """The hosts in a lab, and the folder to which their network is exported again and again.

    `columns` is the hosts file: for each column, the cells by host.
    """

    def __init__(self, lab, folder, version):
        self.lab, self.folder, self.version = lab, folder, version
        self.columns = collections.defaultdict(dict)
        self.family = socket.AF_INET if version == 4 else socket.AF_INET6

    def address(self, name):
        return _ADDRESSES[self.version].format(name[1:])

    def links(self, name):
        with open(self.folder / "mesh" / name / "links.csv") as file:
            return list(csv.DictReader(file))

    def interfaces(self, name):
        """The number that the kernel gave to each of a host's interfaces to its peers."""
        listed = json.loads(self.lab.run(f"ip -n {name} -json link show"))
        return {link["ifname"]: link["ifindex"] for link in listed if link["ifname"].startswith("hpw")}

    def routes(self, name):
        """A host's routes over the mesh's links."""
        table = json.loads(self.lab.run(f"ip -n {name} -{self.version} -json route show table all"))
        return [route for route in table if "gateway" in route and route["dev"].startswith("hpw")]

    def write_hosts(self, names):
        """Start any hosts that are new, and write the hosts file."""
        for name in names:
            if name not in self.columns["name"]:
                self.columns["name"][name] = name
                self.columns["address"].setdefault(name, self.address(name))
                self.start(name)
        rows = [{column: cells.get(name) for column, cells in self.columns.items()} for name in self.columns["name"]]
        return write_hosts(self.folder / "hosts.csv", rows)

    def export(self, net, *flags):
        net.save(self.folder / "net.hpw")
        where = "--linux", self.folder / "mesh", "--hosts", self.write_hosts(net.names)
        said = hpw("export", self.folder / "net.hpw", *where, *flags).stderr
        assert all("replies take another way" in line for line in said.splitlines() if "Warning" in line)

    def run_script(self, name, script):
        return self.lab.run(f"HPW_PRIVATE_KEY=/run/{name}.key sh {self.folder}/mesh/{name}/{script}", name)

    def apply_routes(self, names):
        self.lab.run("; ".join(f"ip -n {name} -batch {self.folder}/mesh/{name}/routes" for name in names))

    def cut_off(self, name):
        self.lab.run("for link in $(ls /sys/class/net); do ip link set dev $link down; done", name)

    def crash(self, name):
        """End the daemons that a host runs, without a word to its peers."""
        self.lab.run(f"kill -KILL $(ip netns pids {name})")

    def add_subnet(self, name, first_bytes):
        """Put an IPv4 /24 behind a host, with the machine `lan-NAME` at its address 9."""
        self.lab.add_host(lan := f"lan-{name}")
        self.lab.run(
            f"ip link add name lan netns {name} up type veth peer name lan netns {lan}; "
            f"ip -n {name} address add {first_bytes}.1/24 dev lan; ip -n {lan} address add {first_bytes}.9/24 dev lan; "
            f"ip -n {lan} link set dev lan up; ip -n {lan} route add default via {first_bytes}.1"
        )

    def check(self, net):
        """Every host has a route to each other host and to no more, and every trace is the network's route."""
        pairs = itertools.permutations(range(net.n_points), 2)
        self.check_paths([[net.names[v] for v in net.route(p, q).path] for p, q in pairs])

    def check_paths(self, paths):
        """The hosts have routes for the pairs that these paths join and for no others, and traces take the paths."""
        ways = collections.defaultdict(list)
        for source, *onward in paths:
            ways[source].append([self.address(name) for name in onward])
        for name, traces in ways.items():
            held = [route["dst"] for route in self.routes(name) if "/" not in route["dst"]]
            assert sorted(held) == sorted(trace[-1] for trace in traces), name
        for name, traces in ways.items():
            assert self.lab.trace(name, [trace[-1] for trace in traces], max(map(len, traces))) == traces, name

    def check_dead_links(self, names, expected):
        """Each host's check.sh fails just where expected, and names just those of its peers."""
        checks = " ".join(
            f"(ip netns exec {name} sh {self.folder}/mesh/{name}/check.sh || echo failed) | sed 's/^/{name} /' &"
            for name in names
        )
        lines = [line.split() for line in self.lab.run(f"{checks} wait").splitlines()]
        assert {(words[0], words[1]) for words in lines if words[-1] not in ("ok", "failed")} == expected
        assert {words[0] for words in lines if words[-1] == "failed"} == {name for name, _ in expected}

    def silent_pairs(self, names, seconds=0.3):
        """The ordered pairs of hosts between which one datagram does not arrive in time."""
        with contextlib.ExitStack() as stack:
            ends = {stack.enter_context(self.lab.socket(name, self.family, socket.SOCK_DGRAM)): name for name in names}
            token, silent = secrets.token_hex(4), set(itertools.permutations(names, 2))
            for end in ends:
                end.bind(("", _PROBE_PORT))
            for (end, name), other in itertools.product(ends.items(), names):
                with contextlib.suppress(OSError):  # There may be no route.
                    end.sendto(f"{token} {name}".encode(), (self.address(other), _PROBE_PORT))
            deadline = time.monotonic() + seconds
            while silent and (ready := select.select(ends, [], [], max(0, deadline - time.monotonic()))[0]):
                for end in ready:
                    silent.discard((end.recv(64).decode().removeprefix(f"{token} "), ends[end]))
        return silent

    def check_all_answer(self, names):
        assert not self.silent_pairs(names)

    def talk(self, client, server, address):
        """Send more than one packet's worth over TCP."""
        message = secrets.token_bytes(20_000)
        with (
            self.lab.socket(server, self.family, socket.SOCK_STREAM) as listener,
            self.lab.socket(client, self.family, socket.SOCK_STREAM) as sender,
        ):
            listener.bind((address, 0))
            listener.listen()
            sender.settimeout(60)
            sender.connect(listener.getsockname())
            sender.sendall(message)
            sender.shutdown(socket.SHUT_WR)
            listener.settimeout(60)
            with listener.accept()[0] as receiver, receiver.makefile("rb") as stream:
                receiver.settimeout(60)
                assert stream.read() == message


class VethMesh(Mesh):
    forwarding = 1

    def start(self, name):
        filters = (f"net.ipv4.conf.{scope}.rp_filter=0" for scope in ("all", "default"))
        self.lab.add_host(name, f"net.ipv{self.version}.conf.all.forwarding={self.forwarding}", *filters)

    def make_links(self, names):
        """Links are only ever added, so that a stale route would not vanish along with its link."""
        for name in names:
            present, script = self.interfaces(name), []
            for link in self.links(name):
                here, there, peer = link["interface"], link["peer_interface"], link["peer"]
                if here not in present:
                    script += [f"ip link add name {here} netns {name} type veth peer name {there} netns {peer}"]
                    for host, end in (name, here), (peer, there):
                        script += [f"ip -n {host} link set dev {end} addrgenmode none up"]
            self.lab.run("; ".join(script))

    def apply(self, names):
        self.make_links(names)
        self.apply_routes(names)


class WireGuardMesh(Mesh):
    """The hosts share a bridge. Those in `hidden` have no endpoint, and in IPv4 each is behind a NAT of its own."""

    def __init__(self, lab, folder, version, hidden):
        super().__init__(lab, folder, version)
        self.hidden = hidden
        lab.require("ip tuntap add name trial mode tun", "tunnel devices")
        lab.require("ip link add name switch up type bridge", "bridges")
        lab.require(f"{_NAT}\nnft flush ruleset", "NAT rules")

    def start(self, name):
        outer = f"192.0.2.{name[1:]}" if self.version == 4 else f"2001:db8::{name[1:]}"
        # The least helpful settings that a host is likely to have.
        self.lab.add_host(name, "net.ipv4.conf.all.rp_filter=1", "net.ipv4.conf.all.forwarding=0")
        front = self._add_nat(name) if name in self.hidden and self.version == 4 else name
        self.lab.run(
            f"ip link add name to-{name} up master switch type veth peer name outer netns {front}; "
            f"ip -n {front} address add {outer}/{'24' if self.version == 4 else '64 nodad'} dev outer; "
            f"ip -n {front} link set dev outer up"
        )
        self.columns["endpoint"].setdefault(name, "" if name in self.hidden else outer)
        self.new_key(name)

    def _add_nat(self, name):
        self.lab.add_host(router := f"nat-{name}", "net.ipv4.conf.all.forwarding=1")
        self.lab.run(
            f"ip link add name inner up type veth peer name outer netns {name}; "
            "ip address add 192.168.0.1/24 dev inner; "
            f"ip -n {name} address add 192.168.0.2/24 dev outer; ip -n {name} link set dev outer up; "
            f"ip -n {name} route add default via 192.168.0.1; {_NAT}",
            router,
        )
        return router

    def add_firewall(self, name):
        self.lab.run(_STATEFUL_FIREWALL, name)

    def block(self, name, peer):
        """Drop one link's packets in both directions, until `unblock`. Neither end is told."""
        port = next(link["port"] for link in self.links(name) if link["peer"] == peer)
        chains = (
            f"chain {hook} {{ type filter hook {hook} priority 0; udp {side} {port} drop; }}"
            for hook, side in (("input", "dport"), ("output", "sport"))
        )
        self.lab.run(f"nft 'table inet fault {{ {'; '.join(chains)}; }}'", name)

    def unblock(self, name):
        self.lab.run("nft delete table inet fault", name)

    def new_key(self, name):
        made = self.lab.run(f"umask 077; wg genkey | tee /run/{name}.key | wg pubkey")
        self.columns["public_key"][name] = made.strip()

    def apply(self, names):
        for name in sorted(names, key=self.hidden.__contains__):
            self.run_script(name, "apply.sh --prune")
            assert self.interfaces(name).keys() == {link["interface"] for link in self.links(name)}
        for name in self.hidden:
            # Nobody can call this host, and nothing else makes it send.
            for link in self.interfaces(name):
                opened = f"wg show {link} latest-handshakes | grep -qv '\\s0$'"
                eventually(functools.partial(self.lab.run, opened, name))
