"""A study catches a false spanning ratio that rests on one missing edge among thousands."""

import pytest

from hpwcore.study import run_study

PLUGIN = """
import numpy as np

import hpwcore as hpw


class Holed(hpw.Baseline):
    def connect(self, space, run):
        whole = hpw.build_baseline(space.coordinates, "delaunay")
        return hpw.Spanner(np.delete(whole.edges, whole.weights.argmin(), axis=0), hpw.Guarantee(spanning=2))


@hpw.hookimpl
def hpw_baselines():
    yield hpw.Backend("holed", Holed)
"""


def test_the_triangulation_without_its_shortest_edge(tmp_path):
    (tmp_path / "holed.py").write_text(PLUGIN)
    study = {
        "plugins": [tmp_path / "holed.py"],
        "seeds": [0, 1, 2, 3, 4],
        "measure": {"routes": 20, "messages": 20, "sources": 1},
        "datasets": [{"generator": "uniform", "n": 2100}],
        "backends": [{"baseline": "holed", "stretch": []}],
    }
    rows = run_study(study, tmp_path / "results", jobs=1).rows
    assert [(row["status"], row["spanning_exhaustive"]) for row in rows] == [("violated", True)] * 5
    assert [row["max_stretch"] for row in rows] == pytest.approx([row["spanning_ratio"] for row in rows])
