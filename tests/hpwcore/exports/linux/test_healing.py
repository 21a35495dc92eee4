"""Real BIRDs route real packets on the exported folders, and find new routes with no command run on any host.

Each wait has a generous deadline, and no time is asserted: `python -m tests.benchmarks mesh` gives the seconds.
"""

import itertools

import networkx as nx
import pytest

from tests.support.mesh_lab import BIRD, WIREGUARD, VethMesh, WireGuardMesh, given_links
from tests.support.namespaces import eventually, open_lab
from tests.support.oracles.hosts import shortest_paths

# h1 is the hub of the chain h2 to h5. Without h1, the short way between the chain's ends is through h6.
HUB = "h1 h2 10", "h1 h3 11", "h1 h4 12.5", "h1 h5 14"
CHAIN = "h2 h3 35", "h3 h4 20", "h4 h5 37", "h2 h6 12", "h5 h6 13"
NAMES = [f"h{k}" for k in range(1, 7)]


def graph_of(*links):
    return nx.parse_edgelist(links, data=[("weight", float)])


def settles_on(mesh, graph, no_transit="h6"):
    """Wait until all pairs answer, and traces take the shortest paths of a graph."""
    eventually(lambda: mesh.check_all_answer(list(graph)))
    eventually(lambda: mesh.check_paths(shortest_paths(graph, [no_transit]).values()))


@pytest.fixture(scope="module")
def mesh(tmp_path_factory):
    """Six hosts that the tests share, in their order. h3 is behind NAT, and at first h4's name does not resolve."""
    with open_lab(*WIREGUARD, *BIRD) as lab:
        mesh = WireGuardMesh(lab, tmp_path_factory.mktemp("healing"), 4, ["h3"])
        mesh.columns["address"]["h1"] = "10.77.0.1/24"
        mesh.columns["endpoint"]["h4"] = "h4.invalid"
        mesh.columns["subnets"] = {"h3": "172.20.3.0/24 172.21.0.0/16", "h6": "172.20.6.0/24"}
        mesh.columns["transit"]["h6"] = "no"
        mesh.columns["mtu"]["h5"] = 1300
        mesh.export(given_links(*HUB, *CHAIN), "--daemon", "bird")
        mesh.add_subnet("h3", "172.20.3")
        mesh.add_subnet("h6", "172.20.6")
        for name in sorted(NAMES, key="h3".__eq__):
            mesh.add_firewall(name)
            mesh.run_script(name, "apply.sh")
        yield mesh


def resolve_h4(mesh):
    """The name comes back, and the one host that needs it applies its folder again."""
    if "h4" not in mesh.lab.run("cat /run/hosts"):
        mesh.lab.run("echo 192.0.2.4 h4.invalid >>/run/hosts")
        assert "resolve" not in mesh.run_script("h3", "apply.sh")


def test_a_dead_name_costs_one_link_until_the_next_run(mesh):
    settles_on(mesh, graph_of(*HUB, *(link for link in CHAIN if link != "h3 h4 20")))
    eventually(lambda: mesh.check_dead_links(NAMES, {("h3", "h4"), ("h4", "h3")}))
    resolve_h4(mesh)
    eventually(lambda: mesh.check_dead_links(NAMES, set()))


@pytest.fixture
def whole(mesh):
    resolve_h4(mesh)
    settles_on(mesh, graph_of(*HUB, *CHAIN))
    return mesh


def test_routes_are_the_networks_and_carry_tcp_through_firewalls_and_between_subnets(whole):
    eventually(lambda: whole.check(given_links(*HUB, *CHAIN)))
    for client, server in itertools.permutations(NAMES, 2):
        whole.talk(client, server, whole.address(server))
    whole.talk("lan-h3", "lan-h6", "172.20.6.9")
    whole.talk("lan-h6", "lan-h3", "172.20.3.9")
    whole.talk("h5", "lan-h3", "172.20.3.9")
    assert "via 192.168.0.1" in whole.lab.run("ip route get 172.21.0.9", "h3"), "its own subnet is hidden from it"
    assert "mtu 1300" in whole.lab.run("ip link", "h6")


@pytest.fixture(scope="module")
def restarted():
    """The hosts that a test has crashed and started again."""
    return set()


def test_a_link_dies_and_then_the_busiest_host(whole, restarted):
    whole.block("h1", "h5")
    settles_on(whole, graph_of(*HUB[:3], *CHAIN))
    whole.crash("h1")
    settles_on(whole, graph_of(*CHAIN))
    # Without a guard, this would take h3's default route.
    assert "No route to host" in whole.lab.attempt("ip route get 10.77.0.99", "h3")[1]
    whole.unblock("h1")
    whole.run_script("h1", "apply.sh")
    restarted.add("h1")


# The next test has a lab of its own. It stands here to use the 15 seconds after which h3 calls a restarted peer.
OWN_BIRD = """router id 1.1.1.1; protocol device {}
protocol kernel { scan time 1; ipv6 { export all; }; }
protocol static { ipv6; route 2001:db8:aa::/48 blackhole; }"""
ADVERTISER = """router id 2.2.2.2; protocol device {}
protocol radv { interface "uplink" { min ra interval 300; max ra interval 600; }; }"""


def test_in_ipv6_beside_another_bird_and_with_a_host_that_announces_too_much(tmp_path):
    """The links are the operator's own. h4 does not forward, and is the only way between h1 and h3 once h2 is gone."""
    links = "h1 h2 1", "h2 h3 1", "h1 h4 2", "h3 h4 2.5"
    (tmp_path / "own.conf").write_text(OWN_BIRD)
    (tmp_path / "advertiser.conf").write_text(ADVERTISER)
    with open_lab(*BIRD) as lab:
        mesh = VethMesh(lab, tmp_path, 6)
        mesh.forwarding = 0
        mesh.columns["transit"]["h4"] = "no"
        mesh.columns["subnets"]["h4"] = "fd99::/64"
        mesh.export(net := given_links(*links), "--daemon", "bird")
        mesh.make_links(net.names)
        lab.add_host("router", "net.ipv6.conf.all.forwarding=1")
        lab.run(
            "ip link add name uplink type veth peer name uplink netns h1; ip -n h1 link set dev uplink up; "
            "ip link set dev uplink addrgenmode none up; ip address add fe80::1/64 dev uplink nodad; "
            f"bird -c {tmp_path}/advertiser.conf -s /run/advertiser.ctl",
            "router",
        )
        lab.run(f"ip link set dev lo up; bird -c {tmp_path}/own.conf -s /run/own.ctl", "h1")
        greedy = tmp_path / "mesh" / "h3" / "bird.conf"
        extra = "stubnet ::/0; stubnet 2001:db8::/32; stubnet fd77::99/128; stubnet fd99::/80;"
        greedy.write_text(greedy.read_text().replace("area 0 {", f"area 0 {{ {extra}"))
        for name in "h2", "h3", "h4":
            mesh.run_script(name, "apply.sh")
        advertised = "ip -6 route show default | grep 'proto ra'"
        eventually(lambda: lab.run(advertised, "h1"))
        mesh.run_script("h1", "apply.sh")
        lab.run(advertised, "h1")

        settles_on(mesh, graph_of(*links), "h4")
        assert {route["dst"] for route in mesh.routes("h1")} == {"fd77::2", "fd77::3", "fd77::4", "fd99::/64"}
        mesh.cut_off("h2")
        eventually(lambda: mesh.check_paths([["h1", "h4"], ["h3", "h4"], ["h4", "h1"], ["h4", "h3"]]))
        mesh.run_script("h1", "apply.sh --down")
        eventually(lambda: lab.run("! ip -6 route show table all | grep 'fd77\\|fd99'", "h1"))
        lab.run("birdc -s /run/own.ctl show status; ip -6 route show 2001:db8:aa::/48 | grep 'proto bird'", "h1")


def test_the_routes_return_with_the_host(mesh, restarted):
    resolve_h4(mesh)
    if not restarted:
        mesh.crash("h1")
        mesh.run_script("h1", "apply.sh")
    settles_on(mesh, graph_of(*HUB, *CHAIN))


def test_an_update_never_waits_for_the_next_host(whole):
    """Both links of h6 are replaced, so it would be cut off if it let go of them before the new one is up."""
    links = *HUB, *CHAIN[:3], "h4 h6 9"
    before = whole.interfaces("h1")
    whole.export(given_links(*links), "--daemon", "bird")
    for name in reversed(NAMES):
        whole.run_script(name, "apply.sh")
        eventually(lambda: whole.check_all_answer(NAMES))
    eventually(lambda: whole.check_dead_links(NAMES, set()))
    for name in reversed(NAMES):
        whole.run_script(name, "apply.sh --prune")
        eventually(lambda: whole.check_all_answer(NAMES))
    settles_on(whole, graph_of(*links))
    assert (whole.interfaces("h1"), len(whole.interfaces("h6"))) == (before, 1)
