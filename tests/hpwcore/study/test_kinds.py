"""Each kind of network in a whole study, with its row held against routes that are followed here."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

import hpwcore as hpw
from hpwcore.study import generators, run_study
from tests.support.studies import plain_reports  # noqa: F401

pytestmark = pytest.mark.usefixtures("plain_reports")
N, RADIUS = 30, 0.4
POINTS = generators.uniform(N)
STAGES = "metric", "tree", "chooser", "builder", "tables"
KINDS = {
    "relay": ("points", {"wspd": "relay"}),
    "hubs": ("points", {"wspd": "hubs"}),
    "two hops": ("points", {"max_hops": 2}),
    "relay within four hops": ("points", {"wspd": "relay", "max_hops": 4}),
    "spares": ("points", {"survive": 1}),
    "greedy": ("points", {"links": "greedy"}),
    "boxes": ("points", {"router": "boxes"}),
    "stack": ("points", {"router": "stack"}),
    "given": ("disk", {"links": "given"}),
    "shortest": ("disk", {"links": "given", "stretch": 1}),
    "few of the given": ("disk", {"links": "greedy"}),
}


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    points = {"generator": "uniform", "n": N}
    study = {
        "datasets": [points | {"name": "points"}, points | {"name": "disk", "radius": RADIUS}],
        "backends": [{"name": name, "datasets": dataset, **options} for name, (dataset, options) in KINDS.items()],
    }
    return {row["backend"]: row for row in run_study(study, tmp_path_factory.mktemp("kinds"), jobs=1).rows}


def follow(net, lengths, distances):
    """The stretch and the hops of every route."""
    paths = [net.route(p, q).path for p, q in itertools.permutations(range(net.n_points), 2)]
    return [lengths[p[:-1], p[1:]].sum() / distances[p[0], p[-1]] for p in paths], [len(p) - 1 for p in paths]


@pytest.mark.parametrize("name", KINDS)
def test_the_row_is_true(rows, name):
    row, (dataset, options) = rows[name], KINDS[name]
    assert (row["status"], row["reason"]) == ("ok", None)
    lengths = distances = cdist(POINTS, POINTS)
    if dataset == "disk":
        lengths = np.where(lengths <= RADIUS, lengths, np.inf)
        distances = csgraph.shortest_path(lengths)
    net = hpw.build(hpw.unit_disk(POINTS, RADIUS) if dataset == "disk" else POINTS, **options)
    stretches, hops = follow(net, lengths, distances)
    expected = {"mean_stretch": np.mean(stretches), "mean_hops": np.mean(hops)}
    for lost in range(N) if options.get("survive") else ():
        rest = np.delete(np.delete(distances, lost, 0), lost, 1)
        after = follow(net.without(lost), rest, rest)
        stretches, hops = stretches + after[0], hops + after[1]
    edges, bits = np.full((N, N), np.inf), net.scheme.bits()
    edges[tuple(net.edges.T)] = lengths[tuple(net.edges.T)]
    apart = distances > 0
    expected |= {
        "max_stretch": max(stretches),
        "max_hops": max(hops),
        "edges_per_point": len(net.edges) / N,
        "max_degree": np.bincount(net.edges.ravel()).max(),
        "weight_over_mst": lengths[tuple(net.edges.T)].sum() / csgraph.minimum_spanning_tree(distances).sum(),
        "spanning_ratio": (csgraph.shortest_path(edges, directed=False)[apart] / distances[apart]).max(),
        "mean_table_bits": bits.tables.mean(),
        "address_bits": 128 if name == "boxes" else 5,
        "header_bits": bits.header if name == "stack" else 0,
    }
    if "router" not in options:
        tables = [net.table(vertex) for vertex in range(N)]
        expected["mean_table_bits"] = np.mean([len(table.pack(N)) for table in tables])
        expected["max_table_entries"] = max(map(len, tables))
    assert {key: row[key] for key in expected} == pytest.approx(expected)
    assert row["max_stretch"] <= row["guaranteed_stretch"] * (1 + 1e-9) <= options.get("stretch", 2) * (1 + 2e-9)
    assert row["max_hops"] <= options.get("max_hops", N)


def test_the_stages_hold_the_time_for_spare_links(rows):
    row = rows["spares"]
    assert 0.5 * row["build_seconds"] < sum(row[f"{stage}_seconds"] for stage in STAGES) <= row["build_seconds"]
    assert row["build_cpu_seconds"] > rows["relay"]["build_cpu_seconds"] > 0
