"""The example plugin, as installed from its folder, through the command line."""

import importlib.util

import numpy as np
import pytest

from tests.support.cli import hpw, refusal

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("hpw_example") is None,
    reason="the example is not installed: pip install ./plugins/example",
)


@pytest.fixture
def points(tmp_path):
    path = tmp_path / "points.csv"
    rows = np.vstack([[[0.1, 1], [3.9, 1]], np.random.default_rng(0).random((60, 2)) * [4, 3]])
    np.savetxt(path, rows, delimiter=",", header="x,y", comments="")
    return path


def test_its_backends_build_route_and_verify(points, tmp_path):
    net = tmp_path / "net.hpw"
    hpw("build", points, "-o", net, "--metric", "torus:period=4x3", "--tree", "example/vantage", "--stretch", 1.5)
    route = hpw("route", net, 0, 1, "--json").json
    assert route["distance"] == pytest.approx(0.2)
    assert route["length"] <= 0.3
    assert hpw("verify", net, "--json").json["ok"]
    metric = hpw("info", net, "--json").json["backends"]["metric"]
    assert metric == {"name": "torus", "options": {"period": "4x3"}, "provider": "example", "version": "1.0.0"}


def test_it_is_listed_and_checked():
    listing = hpw("backends").stdout
    assert "torus" in listing
    assert "vantage" in listing
    assert "triangle_inequality" in hpw("backends", "--check", "torus").stdout


def test_it_can_be_blocked(points, tmp_path):
    message = refusal("--block", "example", "build", points, "-o", tmp_path / "net.hpw", "--metric", "torus")
    assert "Unknown metric 'torus'" in message
