"""Next hops under `shortest-path`, which take one search for each destination."""

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from hpwcore.exports.hops import next_hops
from hpwplugins.routers import shortest_path

GRID = np.mgrid[:8, :8].reshape(2, -1).T.astype(float)


@pytest.mark.parametrize("points", [GRID[:1], GRID[:3], np.r_[GRID, GRID[:9]]], ids=["one", "three", "ties and copies"])
def test_one_search_per_destination_gives_hops_on_shortest_paths(monkeypatch, points):
    net, searches, search = hpw.build(points, router="shortest-path"), [], shortest_path._search
    monkeypatch.setattr(shortest_path, "_search", lambda *arguments: searches.append(1) or search(*arguments))
    hops, rows = next_hops(net, hpw.Run()), np.arange(len(points))
    assert len(searches) == len(points)
    shortest, step = dijkstra(net.to_scipy()), np.linalg.norm(points[hops] - points[:, np.newaxis], axis=2)
    assert step + shortest[hops, rows] == pytest.approx(shortest)


def test_a_hop_that_is_no_edge_is_refused():
    class Direct(shortest_path.ShortestPath):
        def hops_toward(self, overlay, target):
            return np.where(np.arange(len(overlay)) == target, -1, target)

    with pytest.raises(hpw.PluginError, match="not an edge"):
        next_hops(hpw.build(GRID, router=Direct()), hpw.Run())
