import itertools
import re

import pytest

import hpwcore as hpw
from hpwcore.exports.linux import naming
from tests.support.oracles.hosts import (
    CITIES,
    contents,
    host_rows,
    key_of,
    named_network,
    routes_of,
    tunnels_of,
    write_hosts,
)

MANY = tuple(f"host-with-a-long-name-{k}" for k in range(60))
HOSTILE = (
    *(
        "../up",
        "/etc/x",
        ".",
        "..",
        ".hidden",
        "-rf",
        "a b",
        "a/b",
        "a\\b",
        "$(id)",
        "=1+1",
        "x\nPostUp = id",
        "x" * 300,
    ),
    *(
        "Twin",
        "twin",
        "TWIN",
        "con",
        "NUL.txt",
        "dot.",
        "東京",
        "大阪",
        " padded ",
        "Zu\u0308rich",
        "plain",
        "Plain-2.example",
    ),
)


def export(tmp_path, names=CITIES, rows=None):
    hosts = write_hosts(tmp_path / "hosts.csv", rows or host_rows(names))
    return hpw.export_linux(named_network(names), tmp_path / "mesh", hosts)


def tunnels_by_ends(folders):
    owner = {key_of(name): name for name in folders}
    return {
        (name, owner[tunnel["PublicKey"]]): {"interface": interface, **tunnel}
        for name, folder in folders.items()
        for interface, tunnel in tunnels_of(folder).items()
    }


@pytest.mark.parametrize("names", [CITIES, HOSTILE, ("alone",)])
def test_routes_and_tunnels_agree_with_the_network_and_with_each_other(names, tmp_path):
    folders, net, rows = export(tmp_path, names), named_network(names), host_rows(names)
    tunnels = tunnels_by_ends(folders)
    assert tunnels.keys() == {(names[p], names[q]) for edge in net.edges for p, q in (edge, edge[::-1])}
    for (name, peer), tunnel in tunnels.items():
        assert re.fullmatch(r"[a-z0-9]{1,15}", tunnel["interface"])
        assert tunnel["Endpoint"] == f"{rows[names.index(peer)]['endpoint']}:{tunnels[peer, name]['ListenPort']}"
        assert (tunnel["Table"], tunnel["AllowedIPs"]) == ("off", "0.0.0.0/0")
        assert not tunnel.keys() & {"PrivateKey", "PersistentKeepalive"}
    for p, name in enumerate(names):
        hops = {q: net.route(p, q).path[1] for q in range(len(names)) if q != p}
        assert routes_of(folders[name]) == {
            rows[q]["address"]: (rows[hop]["address"], tunnels[name, names[hop]]["interface"])
            for q, hop in hops.items()
        }


def test_no_name_becomes_a_path_a_command_or_a_line(tmp_path):
    folders = export(tmp_path, HOSTILE)
    assert {path.name for path in tmp_path.iterdir()} == {"hosts.csv", "mesh"}
    assert set(folders.values()) == set((tmp_path / "mesh").iterdir())
    assert len({folder.name.lower() for folder in folders.values()}) == len(HOSTILE)
    assert [name for name, folder in folders.items() if folder.name == name] == ["plain", "Plain-2.example"]
    assert all(re.fullmatch(r"[A-Za-z0-9][\w.+-]{0,40}", folder.name, re.ASCII) for folder in folders.values())
    text = b"".join(filter(None, contents(tmp_path / "mesh").values())).decode("ascii")
    assert not any(name in text for name in ("../up", "/etc/x", "$(id)", "=1+1", "PostUp = id"))


def test_a_folder_keeps_its_name_while_its_twin_is_down(tmp_path):
    names = "Twin", "twin", "other"
    assert export(tmp_path, names[1:], host_rows(names)).items() < export(tmp_path, names).items()


def test_a_link_keeps_its_file_whoever_else_comes_or_goes(tmp_path):
    rows, files = host_rows(MANY), []
    for names in MANY[:50], MANY[:5:-1]:
        export(tmp_path, names, [row for row in rows if row["name"] in names][:: len(files) * -2 + 1])
        files.append({path: text for path, text in contents(tmp_path / "mesh").items() if path.endswith(".conf")})
    links = [
        {frozenset(names[v] for v in edge) for edge in named_network(names).edges} for names in (MANY[:50], MANY[:5:-1])
    ]
    kept = files[0].keys() & files[1].keys()
    assert len(kept) == 2 * len(links[0] & links[1]) > 50
    assert all(files[0][path] == files[1][path] for path in kept)


def test_names_and_ports_are_the_same_in_every_version(tmp_path):
    tunnel = tunnels_by_ends(export(tmp_path, ("ams", "fra")))["ams", "fra"]
    assert (tunnel["interface"], tunnel["ListenPort"], tunnel["Endpoint"]) == (
        "hpwmspc5bis3zza",
        "12314",
        "192.0.2.2:12313",
    )


@pytest.mark.parametrize("pattern", ["10.77.0.{}", "10.77.{}.1", "10.{}.0.1", "fd77:{}::1", "fd77:0:0:{}::1"])
def test_evenly_spaced_addresses_get_ports_of_their_own(pattern, tmp_path):
    rows = [row | {"address": pattern.format(4 * k)} for k, row in enumerate(host_rows(MANY), 1)]
    ports = {peer: tunnel["ListenPort"] for (_, peer), tunnel in tunnels_by_ends(export(tmp_path, MANY, rows)).items()}
    assert len(set(ports.values())) == len(MANY)


def two_peers_of_one_host():
    edges = named_network().edges.tolist()
    return next(sorted(set(a) ^ set(b)) for a, b in itertools.combinations(edges, 2) if set(a) & set(b))


def test_a_clash_of_ports_is_refused_and_its_remedy_works(tmp_path):
    rows, (p, q) = [row | {"link_port": ""} for row in host_rows()], two_peers_of_one_host()
    rows[q]["address"] = "10.77.{}.{}".format(*divmod(p + 1 + naming.N_PORTS, 256))
    with pytest.raises(hpw.InputError, match=f"one port for two of its peers: .*{CITIES[q]}.* link_port") as refusal:
        export(tmp_path, rows=rows)
    rows[q]["link_port"] = port = re.search(r"such as (\d+)", str(refusal.value))[1]
    tunnels = tunnels_by_ends(export(tmp_path, rows=rows))
    assert {tunnel["ListenPort"] for (_, peer), tunnel in tunnels.items() if peer == CITIES[q]} == {port}


def test_hosts_behind_one_endpoint_cannot_share_a_port(tmp_path):
    rows, (p, q) = host_rows(), two_peers_of_one_host()
    rows[q]["endpoint"] = rows[p]["endpoint"]
    with pytest.raises(hpw.InputError, match="share an endpoint"):
        export(tmp_path, rows=rows)


def test_digests_that_coincide_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(naming, "_digest", lambda *names: "a" * 11)
    with pytest.raises(hpw.InputError, match="same folder or interface"):
        export(tmp_path)


def test_a_host_behind_nat_opens_its_links_and_cannot_link_to_another(tmp_path):
    rows, (p, q) = host_rows(), named_network().edges[0]
    rows[p]["endpoint"] = ""
    for (name, peer), tunnel in tunnels_by_ends(export(tmp_path, rows=rows)).items():
        assert ("PersistentKeepalive" in tunnel, "Endpoint" in tunnel) == (name == CITIES[p], peer != CITIES[p])
    rows[q]["endpoint"] = "n/a"
    with pytest.raises(hpw.InputError, match=f"neither has an endpoint: .*{CITIES[q]}.*--links greedy"):
        export(tmp_path, rows=rows)


def test_replies_that_take_another_way_are_counted(tmp_path, recwarn):
    net, pairs = named_network(MANY), itertools.combinations(range(len(MANY)), 2)
    count = sum(net.route(p, q).path != net.route(q, p).path[::-1] for p, q in pairs)
    with pytest.warns(UserWarning, match=f"For {count:,} of 1,770 pairs .* replies take another way"):
        export(tmp_path, MANY)
    hpw.export_linux(named_network(MANY[:20], router="shortest-path"), tmp_path / "mesh", tmp_path / "hosts.csv")
    assert not recwarn


def test_wg_quick_is_asked_to_change_no_kernel_setting(tmp_path):
    assert not any("sysctl" in file.read_text() for file in export(tmp_path)["ams"].glob("*.conf"))
