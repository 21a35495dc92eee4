"""BIRD's settings, read back and searched with networkx."""

import ipaddress
import re
import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwcore._util.execution import Run
from hpwcore.exports.linux.costs import link_costs
from hpwcore.exports.linux.searches import Searches
from tests.support import cli
from tests.support.mesh_lab import given_links
from tests.support.oracles.hosts import CITIES, contents, host_rows, named_network, shortest_paths, write_hosts
from tests.support.oracles.meshes import hosts, latencies


def export(tmp_path, net, **columns):
    """Export with some more cells, given as `column={name: cell}`."""
    rows = [
        row | {column: cells.get(row["name"], row.get(column)) for column, cells in columns.items()}
        for row in host_rows(net.names)
    ]
    return hpw.export_linux(net, tmp_path / "mesh", write_hosts(tmp_path / "hosts.csv", rows), daemon="bird")


def costs_of(folders):
    """The graph that the daemons will see. Both ends of a link must give it one cost."""
    graph = nx.DiGraph()
    for name, folder in folders.items():
        for cost, peer in re.findall(r"cost (\d+);.*# (\S+)", (folder / "bird.conf").read_text()):
            graph.add_edge(name, peer, weight=int(cost))
    assert all(0 < cost == graph[b][a]["weight"] < 65535 for a, b, cost in graph.edges(data="weight"))
    return graph.to_undirected()


def has_ties(costs, no_transit=()):
    for source in costs:
        arcs = nx.DiGraph(arc for arc in costs.to_directed().edges(data=True) if arc[0] not in {*no_transit} - {source})
        if any(len(each) > 1 for each in nx.dijkstra_predecessor_and_distance(arcs, source)[0].values()):
            return True
    return False


def hops_and_excess(costs, lengths, no_transit=()):
    taken, shortest = shortest_paths(costs, no_transit), shortest_paths(lengths, no_transit)
    pairs = [[nx.path_weight(lengths, paths[pair], "weight") for paths in (taken, shortest)] for pair in shortest]
    excess = max(0 if long <= short else long / short - 1 if short else np.inf for long, short in pairs)
    return max(map(len, taken.values())) - 1, excess


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(2, 14), st.sampled_from([[1], [1, 2, 3], [0, 1], [0.01, 0.013, 7, 300]]))
def test_every_pair_has_one_cheapest_path_and_the_figures_are_true(seed, n, choices):
    random = np.random.default_rng(seed)
    forwards = np.arange(n) <= random.integers(n // 2, n + 1)
    lengths = nx.Graph((v, int(random.integers(min(v, forwards.sum())))) for v in range(1, n))
    lengths.add_edges_from((a, b) for a, b in random.integers(n, size=(n, 2)).tolist() if a != b)
    edges, weights = list(lengths.edges), random.choice(choices, len(lengths.edges)).astype(float)
    nx.set_edge_attributes(lengths, dict(zip(edges, weights, strict=True)), "weight")
    found = link_costs(Searches(np.array(edges), forwards, Run()), weights, list(map(str, range(n))))
    costs = nx.Graph((*edge, {"weight": cost}) for edge, cost in zip(edges, found.of_links.tolist(), strict=True))
    barred = np.flatnonzero(~forwards).tolist()
    assert found.tied == has_ties(costs, barred)
    assert not found.tied or min(choices) < 1
    assert found.tied or (found.most_hops, found.excess) == pytest.approx(hops_and_excess(costs, lengths, barred))
    assert found.excess == 0 or min(choices) < 1


def test_a_grid_of_equal_links_has_no_ties_whatever_the_order_of_its_rows(tmp_path):
    links = [f"h{a}{b} h{c}{d} 1" for (a, b), (c, d) in nx.grid_2d_graph(7, 7).edges]
    costs = costs_of(export(tmp_path, given_links(*links)))
    assert not has_ties(costs)
    assert nx.utils.graphs_equal(costs_of(export(tmp_path, given_links(*reversed(links)))), costs)


def test_the_longest_path_fits_into_24_bits():
    line = np.column_stack([np.arange(299), np.arange(1, 300)])
    found = link_costs(Searches(line, np.ones(300, bool), Run()), np.full(299, 1.99), list(map(str, range(300))))
    assert 1 << 21 < found.of_links.sum() < 1 << 24
    assert found.most_hops == 299


def test_the_command_states_the_hops_and_the_rounding(tmp_path):
    # The two short ways round differ by less than the rounding, and the wrong one is cheaper.
    net = given_links("a b 1.0076", "b c 1.0076", "a c 2.0080", "c d 1000")
    net.save(tmp_path / "net.hpw")
    folders = export(tmp_path, net)
    lengths = nx.relabel_nodes(net.to_networkx(), dict(enumerate(net.names)))
    assert hops_and_excess(costs_of(folders), lengths) == (3, pytest.approx(2.0152 / 2.008 - 1))
    flags = "--linux", tmp_path / "mesh", "--hosts", tmp_path / "hosts.csv", "--daemon", "bird"
    said = cli.hpw("export", tmp_path / "net.hpw", *flags).stderr
    assert "no limit on hops. While all hosts are up, it takes at most 3." in said
    assert "no route is over 0.36% longer than the shortest, so the stretch is at most 1.0036." in said
    assert "No host's files changed." in said


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (["a b 0.001", "b c 0.001", "a c 0.003", "c d 1e6"], "over 1% longer"),
        (
            [f"h{a}{b} h{c}{d} 0" for (a, b), (c, d) in nx.grid_2d_graph(6, 6).edges] + ["h00 far 1"],
            "two equally cheap paths",
        ),
    ],
)
def test_lengths_that_no_costs_fit_are_told(links, message, tmp_path):
    with pytest.warns(UserWarning, match=message):
        export(tmp_path, given_links(*links))


def test_a_limit_on_hops_that_bird_would_pass_is_told(tmp_path):
    with pytest.warns(UserWarning, match="built for at most 2 hops, but BIRD will take up to"):
        export(tmp_path, hpw.build(hosts(latencies(20), range(20)), max_hops=2))


def test_a_planned_network_keeps_its_stretch_and_its_rules(tmp_path):
    matrix, barred = latencies(25), ["h3", "h7", "h11", "h12"]
    net = hpw.build(hosts(matrix, range(25)), no_transit=barred, stretch=1.5, planner="local-search:effort=0")
    folders = export(tmp_path, net, transit={"h3": "no"})
    assert [name for name in folders if "stub router yes" in (folders[name] / "bird.conf").read_text()] == barred
    for (source, target), path in shortest_paths(costs_of(folders), barred).items():
        rows = [int(name[1:]) for name in path]
        assert matrix[rows[:-1], rows[1:]].sum() <= 1.5 * 1.001 * matrix[int(source[1:]), int(target[1:])]


@pytest.mark.parametrize("daemon", [None, "bird"])
@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"transit": "no"}, "from '[ac]' to '[ac]' passes 'b', which has transit=no. .*--hosts"),
        ({"max_links": 1}, "'b' has 2 links, and its max_links is 1. .*--hosts"),
    ],
)
def test_a_network_that_breaks_the_files_rules_is_refused(cells, message, daemon, tmp_path):
    net, rows = given_links("a b 1", "b c 1", "a c 5"), [dict.fromkeys(cells) | row for row in host_rows("abc")]
    rows[1] |= cells
    with pytest.raises(hpw.InputError, match=message):
        hpw.export_linux(net, tmp_path / "mesh", write_hosts(tmp_path / "hosts.csv", rows), daemon=daemon)
    assert not (tmp_path / "mesh").exists()


def accepted(folder):
    """Every prefix that a host takes from its peers."""
    patterns = re.findall(r"(\S+)\{(\d+),\2\}", (folder / "prefixes.conf").read_text())
    return {str(one) for cover, bits in patterns for one in ipaddress.ip_network(cover).subnets(new_prefix=int(bits))}


def test_only_the_meshs_own_prefixes_are_accepted(tmp_path):
    subnets = {"ams": "172.20.0.0/24 172.20.1.0/24", "fra": "172.20.2.0/23"}
    own = {"172.20.0.0/24", "172.20.1.0/24", "172.20.2.0/23"}
    folders = export(tmp_path, named_network(), subnets=subnets)
    assert accepted(folders["syd"]) == own | {f"10.77.0.{k}/32" for k in range(1, 9)}
    assert re.findall(r"stubnet (\S+)", (folders["fra"] / "bird.conf").read_text()) == ["10.77.0.2/32", "172.20.2.0/23"]
    folders = export(tmp_path, named_network(), subnets=subnets, address={"ams": "10.77.0.1/28"})
    assert accepted(folders["syd"]) == own | {f"10.77.0.{k}/32" for k in range(16)}


def test_the_space_grows_with_the_links_even_if_the_addresses_are_scattered(tmp_path):
    def bytes_a_host(n):
        net = given_links(*(f"h{k:03} h{k + 1:03} {k + 1}" for k in range(n - 1)))
        addresses = {name: f"10.{k}.0.1" for k, name in enumerate(net.names)}
        files = [
            file.stat() for folder in export(tmp_path, net, address=addresses).values() for file in folder.iterdir()
        ]
        return sum({file.st_ino: file.st_size for file in files}.values()) / n

    assert bytes_a_host(120) < 1.02 * bytes_a_host(30)


def test_one_kind_of_export_replaces_the_other(tmp_path):
    net = named_network(router="shortest-path")
    export(tmp_path, net)
    with_bird = contents(tmp_path / "mesh")
    assert not any(name.endswith("routes") for name in with_bird)
    for folder in "mesh", "fresh":
        hpw.export_linux(net, tmp_path / folder, tmp_path / "hosts.csv")
    assert contents(tmp_path / "mesh") == contents(tmp_path / "fresh")
    export(tmp_path, net)
    assert contents(tmp_path / "mesh") == with_bird


def test_no_name_becomes_a_command_or_a_line(tmp_path):
    names = "x'; id; '", 'y"; }; include "/etc/passwd', "z\nExecStart=/bin/id", "$(id)"
    export(tmp_path, named_network(names))
    text = b"".join(filter(None, contents(tmp_path / "mesh").values())).decode("ascii")
    assert not any(part in text for part in ("; id", "/etc/passwd", "/bin/id", "$(id)"))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
@pytest.mark.parametrize("daemon", [None, "bird"])
def test_systemd_finds_no_fault_in_the_unit(daemon, tmp_path):
    hosts_file = write_hosts(tmp_path / "hosts.csv", host_rows(CITIES[:1]))
    folders = hpw.export_linux(named_network(CITIES[:1]), tmp_path / "mesh", hosts_file, daemon=daemon)
    found = subprocess.run(["systemd-analyze", "verify", folders["ams"] / "hpw-mesh.service"], capture_output=True)
    assert b"hpw-mesh" not in found.stdout + found.stderr


@pytest.mark.parametrize("daemon", ["frr", "", True, ["bird"]])
def test_an_unknown_daemon_is_refused(daemon, tmp_path):
    with pytest.raises(hpw.InputError, match="Give bird, or no daemon"):
        hpw.export_linux(named_network(), tmp_path / "mesh", tmp_path / "hosts.csv", daemon=daemon)


def test_a_network_in_parts_is_refused(tmp_path):
    class OneLink(hpw.Baseline):
        def connect(self, space, run):
            return hpw.Spanner([(0, 1)], hpw.Guarantee())

    with pytest.raises(
        hpw.InputError, match=rf"The mesh is disconnected.* 2 with vertex .{CITIES[0]}.*joins all hosts"
    ):
        export(tmp_path, hpw.build_baseline(hpw.Dataset(np.eye(3), CITIES[:3]), OneLink()))
    assert not (tmp_path / "mesh").exists()
