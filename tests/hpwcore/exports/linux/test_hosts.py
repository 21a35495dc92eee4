import gzip
import re

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.exports.linux.hosts import host_rules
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

CLEAN = "name,address\n" + "".join(f"{name},192.168.100.{97 + k}\n" for k, name in enumerate(CITIES))


def exported(tmp_path, content, name="hosts.csv", net=None):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    hpw.export_linux(net or named_network(), tmp_path / "mesh", tmp_path / name)
    return contents(tmp_path / "mesh")


def with_cell(tmp_path, column, text):
    """Export with another cell for fra, which is at line 3."""
    rows = [{column: ""} | row for row in host_rows()]
    rows[1][column] = text
    return hpw.export_linux(named_network(), tmp_path / "mesh", write_hosts(tmp_path / "hosts.csv", rows))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.replace(",", " ; ").replace("name", "Host Name").replace("address", "IP"),
        CLEAN.replace(",", "   "),
        "Our hosts,\n,\n" + CLEAN + ",\n# the end\n",
        "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
        re.sub(r"(\d)\n", r"\1/32\n", CLEAN),
        CLEAN + "retired,192.168.100.1\n",
        CLEAN.replace("\n", ",7\n").replace("address,7", "address,rack"),
    ],
    ids=range(10),
)
def test_a_file_as_people_save_it(content, tmp_path):
    clean = exported(tmp_path, CLEAN)
    assert routes_of(tmp_path / "mesh" / "ams").keys() == {f"192.168.100.{k}" for k in range(98, 105)}
    assert exported(tmp_path, content) == clean


def test_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for line in CLEAN.splitlines():
        book.active.append(line.split(","))
    book.save(tmp_path / "book.xlsx")
    assert exported(tmp_path, (tmp_path / "book.xlsx").read_bytes(), "hosts.xlsx") == exported(tmp_path, CLEAN)


@pytest.mark.parametrize("names", [None, ["NA", "null", "007"]])
def test_names_that_look_like_numbers_or_gaps(names, tmp_path):
    rows = "".join(f"{name},fd77::{k + 1}\n" for k, name in enumerate(names or range(3)))
    exported(tmp_path, "name,address\n" + rows, net=hpw.build(hpw.Dataset([0, 1, 3], names)))
    assert routes_of(tmp_path / "mesh" / (names or "012")[2]).keys() == {"fd77::1", "fd77::2"}


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("name", "", "line 3, the name is empty"),
        ("name", "ams", "name 'ams' stands at line 2 and again at line 3"),
        ("name", "FRA", "no row for 'fra'. Is 'FRA' meant"),
        ("address", "", "line 3, the address of 'fra' is empty"),
        ("address", "10.77.0.1", "address '10.77.0.1' stands at line 2 and again at line 3"),
        ("address", "fd77::2", "line 2 is IPv4, and the one at line 3 is IPv6"),
        *(
            ("address", text, "no IP address")
            for text in ("10.77.0.256", "10.77.0.02", "10.77", "7", "fd77::2%a\nroute flush all", "10.77.0.2 dev x")
        ),
        *(
            ("address", text, "no host can route")
            for text in ("0.0.0.0", "127.0.0.1", "224.0.0.1", "255.255.255.255", "::", "fe80::a", "::ffff:10.0.0.1")
        ),
        *(
            ("endpoint", text, "neither an IP address nor a domain name")
            for text in ("a\nPostUp = x", "a.example#", "$(id)", "192.0.2.256", "-x", "a..b", "[fd00::1%x]", "a:b")
        ),
        ("endpoint", "10.77.0.5", "also an address in the mesh"),
        ("public_key", "", "is empty"),
        ("public_key", key_of("ams"), "public_key stands at line 2 and again at line 3"),
        *(
            ("public_key", text, "no WireGuard key")
            for text in (key_of("fra")[:-1], key_of("fra") + "\nPostUp = x", "A" * 43 + "=", "B" * 43 + "=")
        ),
        *(("link_port", text, "from 1 to 65535") for text in ("0", "65536", "1.5", "http")),
        *(("address", text, "no IP address") for text in ("10.77.0.2/33", "10.77.0.2/24 x", "10.77.0.2/")),
        ("address", "10.77.0.2/0", "no host can route"),
        ("address", "192.0.2.200/24", "endpoint 192.0.2.1 is also an address in the mesh, in 192.0.2.0/24"),
        *(
            ("subnets", text, "is no prefix")
            for text in ("lan", "172.20.0.0/24'; id; '", "172.20.0.0/24\ninclude x", "fd99::%x/64", "172.20/16")
        ),
        *(("subnets", text, "no host can route") for text in ("0.0.0.0/0", "127.1.0.0/16", "224.0.0.0/3")),
        ("subnets", "172.20.0.1/24", "Give the subnet itself: 172.20.0.0/24"),
        ("subnets", "172.20.0.0/16 172.20.5.0/24", "172.20.0.0/16 at line 3 overlaps 172.20.5.0/24 at line 3"),
        ("subnets", "10.77.0.4/30", "10.77.0.4/30 at line 3 overlaps 10.77.0.4/32 at line 5"),
        ("subnets", "192.0.2.4/30", "endpoint 192.0.2.4 is also an address in the mesh"),
        ("subnets", "fd99::/64", "is IPv6, but the mesh's addresses are IPv4"),
        *(("transit", text, "Give no if it must not forward") for text in ("maybe", "-", "none", "2")),
        *(("max_links", text, "whole number of links") for text in ("0", "-1", "2.5", "1,000", "few", "#REF!")),
        *(("mtu", text, "from 1280 to 65455") for text in ("1279", "65456", "1400\nPostUp = id")),
    ],
)
def test_a_bad_cell_is_refused_and_nothing_is_written(column, text, message, tmp_path):
    with pytest.raises(hpw.InputError, match=f"hosts.csv: .*{re.escape(message)}") as refusal:
        with_cell(tmp_path, column, text)
    assert not any(key_of(name)[:20] in str(refusal.value) for name in CITIES)
    assert contents(tmp_path).keys() == {"hosts.csv"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("name,address\n", "header, but no"),
        (CLEAN.partition("\n")[2], "no header with the columns name and address"),
        (CLEAN.replace("\n", ",x\n").replace("address,x", "address,Address"), "Several columns are called address"),
        ("name,address\nams,fd77::1\nfra,FD77:0::1\n", "stands at line 2 and again at line 3"),
        ("name,address\nams,fd77::1\n", "no row for 'fra', 'lon', 'nyc', 'sfo', 'sin' and 2 more"),
        ('{"type": "FeatureCollection", "features": []}', "hosts.csv"),
    ],
)
def test_a_bad_file_is_refused(content, message, tmp_path):
    with pytest.raises(hpw.InputError, match=message):
        exported(tmp_path, content)


def endpoints_of_fra(folders):
    tunnels = [tunnel for folder in folders.values() for tunnel in tunnels_of(folder).values()]
    return {tunnel["Endpoint"].rpartition(":")[0] for tunnel in tunnels if tunnel["PublicKey"] == key_of("fra")}


@pytest.mark.parametrize(
    ("text", "written"),
    [("2001:DB8::2", "[2001:db8::2]"), ("[2001:db8::2]", "[2001:db8::2]"), ("Fra-1.example.", "fra-1.example.")],
)
def test_endpoints(text, written, tmp_path):
    assert endpoints_of_fra(with_cell(tmp_path, "endpoint", text)) == {written}


@pytest.mark.parametrize("endpoint", ["192.0.2.2", "[2001:db8::2]", "fra.example"])
def test_an_endpoints_port_is_dropped_aloud(endpoint, tmp_path):
    with pytest.warns(UserWarning, match="port .* is not used"):
        assert endpoints_of_fra(with_cell(tmp_path, "endpoint", f"{endpoint}:51820")) == {endpoint}


def test_half_of_wireguards_columns_give_routes_and_a_warning(tmp_path):
    hosts = write_hosts(tmp_path / "hosts.csv", host_rows(), ["name", "address", "endpoint"])
    with pytest.warns(UserWarning, match="no column public_key"):
        folders = hpw.export_linux(named_network(), tmp_path / "mesh", hosts)
    assert contents(folders["ams"]).keys() == {"routes", "links.csv"}


def test_names_that_no_table_tells_apart_are_refused(tmp_path):
    with pytest.raises(hpw.InputError, match="No table can tell the hosts 'ams' and 'ams '"):
        exported(tmp_path, CLEAN, net=named_network(("ams", "ams ")))


def test_ignored_columns_are_named(tmp_path):
    with pytest.warns(UserWarning, match="ignored: 'tranist'. The known ones are .*transit"):
        with_cell(tmp_path, "tranist", "no")


def test_subnets_are_routed_like_their_host(tmp_path):
    folders = with_cell(tmp_path, "subnets", "172.20.0.0/24  172.21.0.0/255.255.0.0, 172.22.0.9")
    for name, folder in folders.items():
        routes = routes_of(folder)
        assert [routes.get(first) for first in ("172.20.0.0", "172.21.0.0", "172.22.0.9")] == [
            routes.get("10.77.0.2")
        ] * 3
        assert ("172.21.0.0/16 via" in (folder / "routes").read_text()) == (name != "fra")


@pytest.mark.parametrize(("cell", "of_its_links"), [("1380", "1380"), ("1380.0", "1380"), ("8921", "1420")])
def test_the_smaller_mtu_counts_at_both_ends(cell, of_its_links, tmp_path):
    for name, folder in with_cell(tmp_path, "mtu", cell).items():
        for tunnel in tunnels_of(folder).values():
            assert tunnel["MTU"] == (of_its_links if name == "fra" or tunnel["PublicKey"] == key_of("fra") else "1420")


def test_a_link_between_ip_versions_is_told(tmp_path):
    with pytest.warns(UserWarning, match="join an IPv4 endpoint and an IPv6 one: .*'fra'"):
        with_cell(tmp_path, "endpoint", "2001:db8::2")


def test_the_rules_need_no_addresses_or_keys(tmp_path):
    text = "Host,Endpoint,Transit,Max links,public_key\na,,No,2,\nb,b.example,TRUE,,\nc,,,3,\nd,,off,,\nold,,0,1,\n"
    (tmp_path / "hosts.csv").write_text(text)
    rules = host_rules(tmp_path / "hosts.csv", "dcba")
    assert rules == {"no_transit": [0, 3], "max_degree": {1: 3, 3: 2}, "forbidden": [[0, 1, 3]]}
    (tmp_path / "hosts.csv").write_text("name,transit\na,y\nb,1\n")
    assert host_rules(tmp_path / "hosts.csv", "ab") == {"no_transit": []}


@pytest.mark.parametrize("separator", ",;\t")
def test_sparse_columns_of_numbers_and_words_hide_no_host(separator, tmp_path):
    random = np.random.default_rng(0)
    choices = {"transit": ["", "no", "1", "0"], "max_links": ["", "", "3"], "subnets": ["", "10.1.0.0/24 10.2.0.0/24"]}
    for _ in range(40):
        cells = {column: random.choice(each, 5).tolist() for column, each in choices.items()}
        lines = [["name", *cells], *zip("abcde", *cells.values(), strict=True)]
        (tmp_path / "hosts.csv").write_text("".join(f"{separator.join(line)}\n" for line in lines))
        assert host_rules(tmp_path / "hosts.csv", "abcde") == {
            "no_transit": [row for row, cell in enumerate(cells["transit"]) if cell in ("no", "0")],
            "max_degree": {row: 3 for row, cell in enumerate(cells["max_links"]) if cell},
        }
