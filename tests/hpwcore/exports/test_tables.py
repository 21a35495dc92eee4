import itertools
import json

import pytest

import hpwcore as hpw
from hpwcore.exports import export_tables
from tests.support.samples.saved import POINTS, network


def exported(kind, folder):
    export_tables(network(kind), folder / "tables.jsonl")
    return (folder / "tables.jsonl").read_text().splitlines()


@pytest.mark.parametrize("kind", ["plane", "copies", "words", "function"])
def test_the_lines_alone_forward_every_message(kind, tmp_path):
    rows = [json.loads(line) for line in exported(kind, tmp_path)]
    assert [row["vertex"] for row in rows] == list(range(network(kind).n_points))
    by_label = {row["label"]: row for row in rows}
    for source, target in itertools.product(rows, repeat=2):
        route, here, goal = network(kind).route(source["vertex"], target["vertex"]), source, target["label"]
        for vertex in route.path[1:]:
            here = by_label[next((first for first, last in here["entries"] if first <= goal <= last), here["up"])]
            assert here["vertex"] == vertex
        assert here is target


def test_the_line_of_a_lone_vertex(tmp_path):
    assert exported("one point", tmp_path) == ['{"vertex": 0, "label": 0, "up": null, "entries": []}']


class OwnTables(hpw.Router):
    def prepare(self, overlay, proven, run):
        return hpw.Scheme()


def test_neighbours_are_not_passed_off_as_a_schemes_tables(tmp_path):
    with pytest.raises(hpw.InputError, match="tables of its own kind"):
        export_tables(hpw.build_baseline(POINTS, "delaunay", router=OwnTables()), tmp_path / "tables.jsonl")
    assert not list(tmp_path.iterdir())
    assert len(exported("baseline", tmp_path)) == len(POINTS)
