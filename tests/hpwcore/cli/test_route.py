import itertools
import math

import pytest

import hpwcore
from tests.support.cli import hpw, refusal

POINTS = [(0, 0), (3, 4), (3, 5), (40, 30), (41, 30), (90, 0)]


def test_every_figure_follows_from_the_path(towns):
    network = hpwcore.load(towns)
    for source, target in itertools.product(range(6), repeat=2):
        result = hpw("route", towns, f"row:{source}", f"row:{target}", "--json").json
        path, distance = result["path"], math.dist(POINTS[source], POINTS[target])
        length = sum(math.dist(POINTS[p], POINTS[q]) for p, q in itertools.pairwise(path))
        assert path == network.route(source, target).path
        assert (result["names"], result["hops"]) == ([network.names[row] for row in path], len(path) - 1)
        expected = length, distance, length / distance if distance else 1
        assert (result["length"], result["distance"], result["stretch"]) == pytest.approx(expected)


def test_the_text_shows_names_and_bounds(towns):
    facts = hpw("route", towns, "Dogwood", "Elm").facts
    assert (facts["Path"], facts["Length"]) == ("Dogwood → Elm", "1")
    assert facts["Stretch"] == "1 (guaranteed at most 2)"


@pytest.mark.parametrize(
    ("name", "message"), [("Birch", "rows 1, 5"), ("Ceder", "Did you mean 'Cedar'"), ("6", "from 0 to 5")]
)
def test_a_vertex_that_cannot_be_found(towns, name, message):
    assert message in refusal("route", towns, "Alder", name)


def test_odd_names_can_be_given_and_stay_text(here):
    hpwcore.build(hpwcore.Dataset([[0, 0], [1, 1]], ["-[bold]a", "\x1b[2Jb"])).save("net.hpw")
    assert hpw("route", "net.hpw", "--", "-[bold]a", "\x1b[2Jb").facts["Path"] == r"-[bold]a → \x1b[2Jb"
    assert hpw("info", "net.hpw").facts["Names"] == r"-[bold]a, \x1b[2Jb"


def test_a_network_saved_without_its_metric_has_no_distance(here):
    hpwcore.build([1.0, 4.0], metric=lambda a, b: abs(a - b)).save("net.hpw")
    result = hpw("route", "net.hpw", 0, 1, "--json").json
    assert (result["length"], result["distance"], result["stretch"], result["names"]) == (3, None, None, None)
    assert hpw("route", "net.hpw", 0, 1).facts["Distance"] == "unknown"
    assert "metric" in refusal("verify", "net.hpw")


def test_explain(towns):
    found = hpw("route", towns, "Alder", "Elm", "--explain", "--json").json
    assert [step["vertex"] for step in found["steps"]] == found["path"][:-1]
    assert hpw("route", towns, "Alder", "Elm", "--explain").facts["At Alder"] == found["steps"][0]["why"]
