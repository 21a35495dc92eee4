"""Real packets, forwarded by Linux on exported static routes, take the paths that `route` gives."""

import itertools

import numpy as np
import pytest

import hpwcore
from tests.support.mesh_lab import WIREGUARD, VethMesh, WireGuardMesh, given_links
from tests.support.namespaces import eventually, open_lab


def pings(numbers, hidden=(), seed=0):
    """Round-trip times that are no metric, between some of 30 hosts. Hidden hosts cannot reach each other."""
    random = np.random.default_rng(seed)
    places, noise = random.random((30, 2)), random.uniform(1, 1.3, (30, 30))
    times = 100 * np.linalg.norm(places[:, None] - places, axis=2) * (noise + noise.T)
    for one, other in itertools.permutations(hidden, 2):
        times[int(one[1:]), int(other[1:])] = np.nan
    numbers = list(numbers)
    return hpwcore.Dataset(times[np.ix_(numbers, numbers)], [f"h{k}" for k in numbers], "precomputed")


def some_reply_takes_another_way(net):
    pairs = itertools.combinations(range(net.n_points), 2)
    return any(net.route(p, q).path != net.route(q, p).path[::-1] for p, q in pairs)


def live_through(mesh, n, hidden=(), **options):
    """A mesh starts; one host leaves it and two join; the busiest fails."""
    builds = (hpwcore.build(pings(range(1, n + 1), hidden, seed), survive=1, **options) for seed in range(200))
    seed, net = next((seed, net) for seed, net in enumerate(builds) if some_reply_takes_another_way(net))
    mesh.export(net)
    mesh.apply(net.names)
    mesh.check(net)

    new = net.update(pings([n + 2, *range(2, n + 2)], hidden, seed))
    before = {name: mesh.interfaces(name) for name in net.names[1:]}
    mesh.export(new)
    mesh.apply(new.names)
    mesh.cut_off("h1")
    mesh.check(new)
    for name, numbers in before.items():
        after = mesh.interfaces(name)
        assert all(after[link] == numbers[link] for link in after.keys() & numbers.keys()), "a kept link was remade"

    busiest = int(new.degrees.argmax())
    rest = new.without(busiest)
    mesh.cut_off(new.names[busiest])
    mesh.export(new, "--without", new.names[busiest])
    mesh.apply_routes(rest.names)
    mesh.check(rest)


@pytest.mark.parametrize(("version", "options"), [(4, {"links": "greedy"}), (6, {"wspd": "relay"})])
def test_over_veth(version, options, tmp_path):
    with open_lab() as lab:
        live_through(VethMesh(lab, tmp_path, version), 16, **options)


def test_over_wireguard(tmp_path):
    hidden = "h3", "h5"
    with open_lab(*WIREGUARD) as lab:
        live_through(WireGuardMesh(lab, tmp_path, 4, hidden), 6, hidden, links="greedy")


def test_over_wireguard_in_ipv6_and_with_a_new_key(tmp_path):
    net = hpwcore.build(hpwcore.Dataset([0.0, 1.0, 2.1], ["h1", "h2", "h3"]))
    with open_lab(*WIREGUARD) as lab:
        mesh = WireGuardMesh(lab, tmp_path, 6, ["h3"])
        for _ in range(2):
            mesh.export(net)
            mesh.apply(net.names)
            mesh.check(net)
            mesh.new_key("h2")
        before = mesh.interfaces("h2")
        status, output = lab.attempt(f"HPW_PRIVATE_KEY=/run/none.key sh {tmp_path}/mesh/h2/apply.sh", "h2")
        assert status == 1
        assert "no private key at /run/none.key" in output
        assert mesh.interfaces("h2") == before


@pytest.mark.parametrize("version", [4, 6])
def test_routes_that_fail_to_apply_lose_none_and_leave_none_behind(version, tmp_path):
    small, large = (hpwcore.build(pings(range(1, n))) for n in (5, 12))
    with open_lab() as lab:
        mesh = VethMesh(lab, tmp_path, version)
        mesh.export(small)
        mesh.apply(small.names)
        lab.run("ip route add blackhole 10.77.0.0/16; ip route add blackhole fd77::/64", "h1")
        mesh.export(large)
        name = next(name for name in small.names if len(mesh.links(name)) > len(mesh.interfaces(name)))
        with pytest.raises(AssertionError, match="Cannot find device"):
            mesh.apply_routes([name])
        table = lab.run(f"ip -{version} route show", name)
        assert all(f"{mesh.address(other)} via" in table for other in small.names if other != name)

        mesh.apply(large.names)
        lab.run(f"sed '/proto 177/,$d' {tmp_path}/mesh/h1/routes | ip -batch -", "h1")  # As if it were killed halfway.
        assert "proto 178" in lab.run(f"ip -{version} route show {mesh.address('h5')}", "h1")
        mesh.export(small)
        mesh.apply_routes(small.names)
        mesh.check(small)
        assert lab.run("ip route show table all", "h1").count("blackhole") == 2


def test_a_rollout_sends_nothing_into_a_link_that_is_missing(tmp_path):
    old = given_links("h1 h2 1", "h2 h3 2", "h3 h4 4")
    new = given_links("h1 h2 1", "h1 h3 2", "h3 h4 4")
    with open_lab(*WIREGUARD) as lab:
        mesh = WireGuardMesh(lab, tmp_path, 4, ["h2"])
        mesh.columns["subnets"] = {"h4": "172.20.4.0/24"}
        mesh.export(old)
        mesh.add_subnet("h4", "172.20.4")
        mesh.apply(old.names)
        mesh.export(new)
        for option, name in itertools.product(["--links-only", "", "--prune"], new.names):
            said = mesh.run_script(name, f"apply.sh {option}")
            assert ("--prune" in said) == (not option and name in ("h2", "h3"))
            links = {link for name in new.names for link in mesh.interfaces(name)}
            used = {route["dev"] for name in new.names for route in mesh.routes(name)}
            assert all({f"{link[:-1]}a", f"{link[:-1]}b"} <= links for link in used)
            eventually(lambda: mesh.check_all_answer(new.names))
        assert len(links) == 2 * new.n_edges
        mesh.check(new)
        assert lab.trace("h2", ["172.20.4.9"], 4) == [["10.77.0.1", "10.77.0.3", "10.77.0.4", "172.20.4.9"]]

        lab.run("echo 0 | tee /proc/sys/net/ipv4/conf/*/forwarding", "h3")  # As a reload of sysctl.conf does.
        mesh.apply(["h3"])
        mesh.check(new)
        mesh.run_script("h3", "apply.sh --down")
        assert not mesh.interfaces("h3")
        assert "10.77" not in lab.run("ip address; ip route show table all", "h3")


def test_a_dead_name_leaves_the_other_links_and_all_routes(tmp_path):
    net = given_links("h1 h2 1", "h1 h3 1", "h2 h3 1.5")
    with open_lab(*WIREGUARD) as lab:
        mesh = WireGuardMesh(lab, tmp_path, 4, ["h3"])
        mesh.columns["endpoint"]["h2"] = "h2.invalid"
        mesh.export(net)
        for name in net.names:
            assert ("h2 does not resolve" in mesh.run_script(name, "apply.sh")) == (name != "h2")
            assert len(mesh.routes(name)) == 2
        eventually(lambda: mesh.check_dead_links(net.names, {("h2", "h3"), ("h3", "h2")}))
        lab.run("echo 192.0.2.2 h2.invalid >>/run/hosts")
        mesh.apply(["h3"])
        mesh.check(net)


def test_another_hosts_folder_is_refused(tmp_path):
    with open_lab(*WIREGUARD) as lab:
        mesh = WireGuardMesh(lab, tmp_path, 4, [])
        mesh.export(given_links("h1 h2 1"))
        status, output = lab.attempt(f"HPW_PRIVATE_KEY=/run/h1.key sh {tmp_path}/mesh/h2/apply.sh", "h1")
        assert (status, "this is the folder of h2" in output, mesh.interfaces("h1")) == (1, True, {})


def test_a_new_host_takes_over_the_address_and_port_of_an_old_one(tmp_path):
    with open_lab(*WIREGUARD) as lab:
        mesh = WireGuardMesh(lab, tmp_path, 4, [])
        mesh.export(given_links("h1 h2 1"))
        mesh.run_script("h1", "apply.sh")
        mesh.columns["address"] |= {"h2": "10.77.0.200", "h3": "10.77.0.2/24"}
        mesh.export(given_links("h1 h3 1"))
        mesh.run_script("h1", "apply.sh")
        assert mesh.interfaces("h1").keys() == {mesh.links("h1")[0]["interface"]}
        assert "No route to host" in lab.attempt("ip route get 10.77.0.99", "h1")[1]
