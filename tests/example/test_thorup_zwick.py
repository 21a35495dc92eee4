"""The example plugin's router, against brute force."""

import importlib.util
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.examples import ROOT, blocks
from tests.support.oracles import distances, hpw_files
from tests.support.oracles.messages import assert_survives, audit_messages
from tests.support.samples import inputs, link_graphs, linked

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("hpw_example") is None,
    reason="the example is not installed: pip install ./plugins/example",
)

POINTS = np.random.default_rng(0).random((70, 2))
GRAPHS = {
    "unit disk": link_graphs.unit_disk(POINTS[[*range(70), 0, 0, 5]], 0.25),
    "grid": link_graphs.grid(8, 7),
    "grid with zeros": link_graphs.grid(8, 7, [0, 1, 0, 0, 2]),
    "all zeros": link_graphs.grid(6, 5, 0),
    "lengths that rounding swallows": link_graphs.grid(6, 6, [1e-20, 1, 0.1, 1e20, 1e-20]),
    "roads": link_graphs.road_like(80),
    "ring": link_graphs.ring(41),
    "star": link_graphs.star(50),
}


def on_links(data, seed=0, **options):
    return hpw.build(data, **{"links": "given", "stretch": 3, "router": f"thorup-zwick:seed={seed}", **options})


def audit(net, links):
    edges = [(u, v, links[u, v]) for u, v in np.argwhere(np.isfinite(links))]
    return audit_messages(net, distances.shortest_paths(len(links), edges), links)


def lengths_of(graph):
    links, graph = np.full(graph.shape, np.inf), graph.tocoo()
    links[graph.row, graph.col] = graph.data
    return links


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", GRAPHS)
def test_every_route_keeps_to_the_links_and_to_three_times_the_shortest(name, seed):
    net = on_links(GRAPHS[name], seed)
    assert (net.guarantee.stretch, net.guarantee.hops) == (3, None)
    audit(net, lengths_of(GRAPHS[name]))


@settings(max_examples=60)
@given(linked.length_matrices(gaps=True), st.integers(0, 9))
def test_matrices_with_gaps(matrix, seed):
    audit(on_links(matrix, seed, metric="precomputed"), matrix)


def test_greedy_links_get_what_it_leaves_of_the_stretch():
    matrix = linked.behind_nat(distances.minkowski(POINTS[:40]))
    net = on_links(matrix, metric="precomputed", links="greedy", stretch=4.5)
    assert (net.guarantee.stretch, net.guarantee.spanning) == (4.5, 1.5)
    audit(net, matrix)


def test_on_a_spanner_the_stretches_multiply():
    case = inputs.case("euclidean", 50)
    net = hpw.build(case.data, stretch=1.5, router="thorup-zwick")
    assert net.guarantee.stretch == 4.5
    audit_messages(net, case.distances)


def test_real_roads(real_data):
    net = on_links(hpw.read(real_data / "road" / "OL.cedge"))
    assert net.verify(samples=5_000).ok
    assert len(net.scheme.arrays()["via"]) < 3 * net.n_points**1.5


@pytest.mark.parametrize("seed", range(3))
def test_no_cluster_is_crowded_and_the_bits_are_the_tables(seed):
    # Unless the hub is a landmark, every vertex is in its cluster.
    scheme = on_links(link_graphs.star(400), seed).scheme
    landmarks = {scheme.address(v).landmark for v in range(400)}
    listed = [set(scheme.table(v).destinations.tolist()) for v in range(400)]
    assert all(landmarks <= each | {v} and len(each - landmarks) <= 4 * math.sqrt(400) for v, each in enumerate(listed))
    assert scheme.bits().tables.tolist() == [(2 * len(each) + 1) * 9 for each in listed]
    assert scheme.bits()[1:] == (27, 0)


def test_the_seed_alone_decides_the_tables():
    graph = link_graphs.road_like(300)
    one, same, other = (on_links(graph, *k[:1], workers=k[1]).scheme.arrays() for k in [(0, 1), (0, 3), (1, 1)])
    assert all(np.array_equal(one[name], same[name]) for name in one)
    assert not np.array_equal(one["landmarks"], other["landmarks"])


@pytest.mark.parametrize("graph", [link_graphs.grid(5, 4, [0, 1, 2]), link_graphs.grid(1, 1)], ids=["grid", "one"])
def test_it_saves_loads_and_pickles(graph, tmp_path):
    assert_survives(on_links(graph), hpw.load, tmp_path / "net.hpw")


def forged(tmp_path, name, edit):
    path = tmp_path / "net.hpw"
    on_links(GRAPHS["grid"]).save(path)
    metadata, arrays = hpw_files.read_file(path)
    if (array := edit(arrays.pop(f"scheme_{name}", None))) is not None:
        arrays[f"scheme_{name}"] = array
    hpw_files.write_file(path, metadata, arrays)
    return path


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("via", lambda _: None, "the arrays must be"),
        ("more", lambda _: np.zeros(1), "the arrays must be"),
        ("offsets", lambda a: a[:-1], "57 64-bit"),
        ("offsets", lambda a: a + 1, "run from 0"),
        ("offsets", lambda a: np.r_[0, 1 << 62, a[2:]], "must not fall"),
        ("destinations", lambda a: a[::-1].copy(), "sorted"),
        ("destinations", lambda a: a[:, None], "32-bit"),
        ("via", lambda a: a.astype(float), "32-bit"),
        ("via", lambda a: a[1:], "32-bit"),
        ("via", lambda a: a * 0, "along an edge"),
        ("landmarks", lambda a: a + 56, "must be labels"),
        ("first_hops", lambda a: a - 56, "must be labels"),
        ("first_hops", lambda a: a * 0, "along an edge"),
    ],
)
def test_forged_arrays_are_refused(name, edit, message, tmp_path):
    with pytest.raises(hpw.FormatError, match=message):
        hpw.load(forged(tmp_path, name, edit))


@pytest.mark.parametrize("name", ["via", "landmarks"])
def test_well_formed_tables_that_misroute_fail_verification(name, tmp_path):
    net = on_links(GRAPHS["grid"])
    graph, sizes = net.overlay.graph, np.diff(net.scheme.arrays()["offsets"])
    wrong = {"via": graph.neighbours[graph.offsets[:-1]].repeat(sizes), "landmarks": np.arange(56, dtype=np.int32)}
    result = hpw.load(forged(tmp_path, name, lambda _: wrong[name])).verify()
    assert not result.ok
    assert result.witness is not None


class Halves(hpw.Baseline):
    def connect(self, space, run):
        return hpw.Spanner([(v, v + 2) for v in range(len(space) - 2)])


def test_a_graph_in_parts_is_refused():
    with pytest.raises(hpw.HpwError, match="needs a connected graph"):
        hpw.build_baseline(POINTS, Halves(), router="thorup-zwick")


@pytest.mark.parametrize("seed", [-1, 0.5, "true", "lucky"])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(hpw.BackendError, match="seed must be"):
        on_links(GRAPHS["ring"], seed)


def test_it_reports_progress_and_can_be_interrupted():
    def interrupt(stage, done, total):
        if "router" in stage and done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        on_links(GRAPHS["roads"], progress=interrupt)


def test_the_tutorial_quotes_the_code_as_it_is():
    page = (ROOT / "docs" / "plugins" / "scheme.md").read_text(encoding="utf-8")
    quotes = [block for block in blocks(page) if block.language == "py"]
    assert quotes
    for quote in quotes:
        source = ROOT / "plugins" / "example" / "src" / "hpw_example" / quote.options.split('"')[1]
        # The formatter indents and spaces a quoted method as it would a function.
        whole, quoted = (
            "\n".join(filter(None, map(str.strip, text.splitlines())))
            for text in (source.read_text(encoding="utf-8"), quote.text)
        )
        assert quoted in whole, f"line {quote.line}"
