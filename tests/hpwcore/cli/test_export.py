import json

import pytest

import hpwcore
from tests.support.cli import hpw, refusal
from tests.support.oracles.hosts import CITIES, contents, host_rows, named_network, write_hosts


def test_edges_and_tables_are_written(towns, here):
    network = hpwcore.load(towns)
    outcome = hpw("export", towns, "--edges", "edges.csv", "--tables", "tables.jsonl")
    assert {f"Wrote {network.n_edges} edges to edges.csv", "Wrote 6 tables to tables.jsonl"} <= {
        *outcome.stderr.split("\n")
    }
    assert len((here / "edges.csv").read_text().splitlines()) == 1 + network.n_edges
    tables = [json.loads(line) for line in (here / "tables.jsonl").read_text().splitlines()]
    assert {table["vertex"]: table["label"] for table in tables} == dict(enumerate(network.labels))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "nothing to export"),
        ("--edges same.csv --tables ./same.csv", "a file of its own"),
        ("--tables towns.hpw", "input"),
        ("--edges edges.csv --tables absent/tables.jsonl", "no folder"),
        ("--edges edges.docx --tables tables.jsonl", ".graphml"),
    ],
)
def test_a_refused_export_writes_nothing(towns, here, flags, message):
    before = {file: file.read_bytes() for file in here.iterdir()}
    assert message in refusal("export", towns, *flags.split())
    assert {file: file.read_bytes() for file in here.iterdir()} == before


@pytest.fixture
def cities(here):
    named_network().save("cities.hpw")
    write_hosts("hosts.csv", host_rows())
    return "cities.hpw"


@pytest.mark.parametrize("without", [None, 2])
def test_each_output_is_that_of_its_function(cities, here, without):
    flags = [
        "--edges",
        "cli/e.csv",
        "--tables",
        "cli/t.jsonl",
        "--next-hops",
        "cli/h.csv",
        "--linux",
        "cli/mesh",
        "--hosts",
        "hosts.csv",
    ]
    for folder in "cli", "python":
        (here / folder).mkdir()
    notes = hpw("export", cities, *flags, *(["--without", CITIES[without]] if without else [])).stderr
    n, net = 7 if without else 8, named_network()
    assert f"Wrote {n * (n - 1)} next hops to cli/h.csv" in notes
    assert f"Wrote the routes of {n} hosts" in notes
    assert ("each row number above 2 is one lower" in notes) == bool(without)
    hpwcore.export_edges(net, "python/e.csv", without=without)
    hpwcore.export_tables(net, "python/t.jsonl", without=without)
    hpwcore.export_next_hops(net, "python/h.csv", without=without)
    hpwcore.export_linux(net, "python/mesh", "hosts.csv", without=without)
    assert contents(here / "cli") == contents(here / "python")
    assert any(b'"lon"' in text for text in contents(here / "cli").values() if text) != bool(without)


def test_a_loss_that_needs_new_links_says_so(here):
    hpwcore.build([[0, 1, 2], [1, 0, 1], [2, 1, 0]], metric="precomputed", links="greedy").save("line.hpw")
    outcome = hpw("export", "line.hpw", "--next-hops", "hops.csv", "--without", "1")
    assert "need 1 new link. A network that is built with --survive 1" in outcome.stderr
    assert (here / "hops.csv").read_text().splitlines()[1:] == ['"0","2","2"', '"2","0","0"']


@pytest.mark.parametrize(("flag", "start"), [("--edges", "source,target,"), ("--next-hops", "host,destination,")])
def test_a_dash_is_standard_output(cities, flag, start, capfd):
    hpw("export", cities, flag, "-")
    assert capfd.readouterr().out.startswith(start)


def test_a_folder_that_is_not_its_hosts_name_is_told(here):
    names = "São Paulo", "Lima"
    named_network(names).save("two.hpw")
    notes = hpw("export", "two.hpw", "--linux", "mesh", "--hosts", write_hosts("h.csv", host_rows(names))).stderr
    assert (here / "mesh" / notes.split("The folder of 'São Paulo' is ")[1].strip() / "routes").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--linux mesh", "go together"),
        ("--hosts hosts.csv", "go together"),
        ("--linux mesh --hosts absent.csv", "absent.csv: There is no such file"),
        ("--linux cities.hpw --hosts hosts.csv", "not a folder"),
        ("--linux - --hosts hosts.csv", "not a folder"),
        ("--linux e.csv --hosts hosts.csv", "a file of its own"),
        ("--linux mesh --hosts hosts.csv --next-hops hosts.csv", "input"),
        ("--daemon bird", "goes with --linux"),
        ("--linux mesh --hosts hosts.csv --daemon frr", "Give bird"),
        ("--without lom", "Did you mean 'lon'"),
    ],
)
def test_one_refusal_stops_every_output(cities, here, flags, message):
    before = contents(here)
    assert message in refusal("export", cities, "--edges", "e.csv", *flags.split())
    assert contents(here) == before


def test_every_host_after_without_is_taken_out(cities, here):
    hpw("export", cities, "--next-hops", "cli.csv", *["--without", "lon", "--without", "ams", "--without", "lon"])
    hpwcore.export_next_hops(named_network(), "python.csv", without={2, 0})
    text = (here / "cli.csv").read_text()
    assert (text, text.count("\n")) == ((here / "python.csv").read_text(), 1 + 6 * 5)
    assert [name for name in CITIES if name not in text] == ["ams", "lon"]


def test_the_folders_that_changed_are_named(cities):
    hpw("export", cities, "--linux", "mesh", "--hosts", "hosts.csv")
    rows = host_rows()
    rows[0]["endpoint"] = "192.0.2.99"
    peers = sorted(CITIES[sum(edge)] for edge in named_network().edges.tolist() if 0 in edge)
    notes = hpw("export", cities, "--linux", "mesh", "--hosts", write_hosts("hosts.csv", rows)).stderr
    assert f"Only these folders changed: {' '.join(peers)}\n" in notes
