import re

import pytest

import hpwcore
from tests.support.cli import hpw


def figures(text):
    return [float(figure.replace(",", "")) for figure in re.findall(r"\d[\d,.]*", text)]


def test_the_demo_shows_what_it_measured(here):
    outcome = hpw("demo")
    network = hpwcore.build(hpwcore.read("sample:airports"))
    n, facts = network.n_points, outcome.facts
    trip = network.route(network.names.index("JFK"), network.names.index("SYD"))
    assert figures(facts[" → ".join(network.names[row] for row in trip.path)])[:2] == [trip.hops, round(trip.length)]
    assert (facts["Result"], figures(facts["Routed"])[0]) == ("ok", n * (n - 1))
    assert figures(facts["Guaranteed stretch"]) == [2, 2]
    ours, papers, *_ = figures(facts["Edges"])
    assert ours == network.n_edges < papers / 10
    label_bytes = (n - 1).bit_length() / 8
    expected = [(4 * ours / n + 2) * label_bytes, (6 * papers / n + 1) * label_bytes]
    assert figures(facts["Mean table, bytes"])[:2] == pytest.approx(expected, abs=0.5)
    assert not list(here.iterdir())
