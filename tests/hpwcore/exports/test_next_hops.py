import csv
import itertools
import re

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.exports import hops
from tests.support.oracles.hosts import CITIES, named_network
from tests.support.samples.saved import AWKWARD_NAMES, POINTS, network, roads

GRID = np.array(list(itertools.product(range(5), repeat=2)), float)
LINE = np.arange(4.0)


def exported(net, folder, **options):
    hpw.export_next_hops(net, folder / "hops.csv", **options)
    with open(folder / "hops.csv", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["host", "destination", "next_hop"]
    table = {(host, destination): hop for host, destination, hop in rows}
    assert len(table) == len(rows)
    return table


def walks(table, names):
    """The rows on the way between every two hosts, by the file alone."""
    assert table.keys() == set(itertools.permutations(names, 2))
    for source, target in table:
        path = [source]
        while path[-1] != target and len(path) <= len(names):
            path.append(table[path[-1], target])
        yield [names.index(name) for name in path]


def assert_routes(net, table, names=None):
    for path in walks(table, list(names or map(str, range(net.n_points)))):
        assert path == net.route(path[0], path[-1]).path


@pytest.mark.parametrize("kind", ["one point", "copies", "words", "matrix", "graph", "baseline", "build-path"])
def test_the_file_alone_gives_every_route(kind, tmp_path):
    assert_routes(network(kind), exported(network(kind), tmp_path))


@pytest.mark.parametrize(
    "make",
    [
        lambda: hpw.build(POINTS, wspd="relay"),
        lambda: hpw.build(roads(), links="given"),
        lambda: hpw.build(POINTS, router="boxes"),
        lambda: hpw.build_baseline(POINTS, "delaunay", router="greedy"),
    ],
    ids=["relay", "balls", "boxes", "greedy"],
)
def test_any_router_that_goes_by_destination_alone(make, tmp_path):
    net = make()
    assert_routes(net, exported(net, tmp_path))


def test_where_shortest_paths_tie_the_next_hops_take_one_of_them(tmp_path):
    net = hpw.build(GRID, router="shortest-path")
    for path in walks(exported(net, tmp_path), list(map(str, range(len(GRID))))):
        length = np.linalg.norm(np.diff(GRID[path], axis=0), axis=1).sum()
        assert length == pytest.approx(net.route(path[0], path[-1]).length)


def test_names_stay_text(tmp_path):
    names = [name for name in dict.fromkeys(AWKWARD_NAMES) if name and name.isprintable()] + ["two\r\nlines", "\tx"]
    net = hpw.build(hpw.Dataset(POINTS[: len(names)], names))
    table = exported(net, tmp_path)
    assert not any(re.match(r"\s*[=+@-]|\t", cell) for ends, hop in table.items() for cell in (*ends, hop))

    def plain(cell):
        return re.sub(r"^'(?='*([\t\r]|\s*[=+\-@]))", "", cell)

    assert_routes(net, {(plain(a), plain(b)): plain(hop) for (a, b), hop in table.items()}, names)


def test_without_a_host_the_others_keep_their_names(tmp_path):
    net = named_network()
    assert_routes(net.without(2), exported(net, tmp_path, without=2), CITIES[:2] + CITIES[3:])


def test_without_a_host_the_others_keep_their_row_numbers(tmp_path):
    net = hpw.build(POINTS[:5])
    assert_routes(net.without(2), exported(net, tmp_path, without=2), ["0", "1", "3", "4"])


class GivesUp(hpw.Router):
    def forward(self, table, label):
        return table.descend(label)


class Roundabout(hpw.Router):
    def path(self, overlay, source, target):
        others = [v for v in overlay.neighbours(source) if v != target]
        return [source] if source == target else [source, others[0], target]


def with_a_loop():
    net = hpw.build(POINTS)
    tables = net.overlay.tables
    climber = int(np.flatnonzero(tables.up > 0)[0])
    up = tables.up.copy()
    up[up[climber]] = climber
    return attrs.evolve(net, overlay=attrs.evolve(net.overlay, tables=tables._replace(up=up)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hpw.build(np.random.default_rng(0).random((100, 2)), router="stack"), "stack steers by a header"),
        (
            lambda: hpw.build(POINTS[:4], stretch=1.0001, router=Roundabout()),
            "does not forward by destination alone: at row",
        ),
        (lambda: hpw.build(POINTS, router=GivesUp()), r"loses messages, such as one from row \d+ to row \d+"),
        (with_a_loop, "loses messages"),
        (lambda: hpw.build(hpw.Dataset(LINE, ["a", "b", "c", "b"])), "Rows 1 and 3 are both named 'b'"),
        (lambda: hpw.build(hpw.Dataset(LINE, ["a", "b", "", "c"])), "Row 2 has no name"),
    ],
)
def test_what_next_hops_cannot_say_is_refused(make, message, tmp_path):
    with pytest.raises(hpw.InputError, match=message):
        exported(make(), tmp_path)
    assert not list(tmp_path.iterdir())


def test_too_many_hosts_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(hops, "MOST_HOSTS", 7)
    with pytest.raises(hpw.InputError, match="8 hosts would need 56 routes"):
        exported(named_network(), tmp_path)
