import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import minkowski
from tests.support.plugins.backends import POINTS, Apart, Scanning, Smallest, Thirds, taxicab

PLUGIN = """
import hpwcore as hpw

def along_a_line(reals, integers, i, j):
    return {scale} * abs(reals[i] - reals[j])

class Line(hpw.Metric):
    def bind(self, data):
        return hpw.CompiledSpace(len(data), along_a_line, list(data), triangle="proven")

@hpw.hookimpl
def hpw_metrics():
    yield hpw.Backend("line", Line)
"""


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (POINTS, {}),
        (POINTS, {"metric": taxicab}),
        (minkowski(POINTS), {"metric": "precomputed"}),
        (POINTS, {"tree": Thirds(), "representatives": Smallest(), "wspd": Apart(), "router": Scanning()}),
    ],
    ids=["vectors", "callable", "compiled", "objects"],
)
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_pipelines_and_networks_pickle(data, options, clone):
    pipeline = hpw.Pipeline(**options)
    net = pipeline.build(data)
    # Routing first fills the caches, which hold addresses that a copy must not inherit.
    route, verdict = net.route(0, 1), net.verify()
    for other in clone(net), clone(pipeline).build(data):
        assert np.array_equal(other.edges, net.edges)
        assert (other.route(0, 1), other.verify(), other.guarantee) == (route, verdict, net.guarantee)
        assert other.backends == net.backends


def test_what_a_one_file_plugin_defines_unpickles_in_a_fresh_process(tmp_path):
    plugin = tmp_path / "my metric.v2.py"
    plugin.write_text(PLUGIN.format(scale=2))
    pipeline = hpw.Pipeline(metric="line", registry=hpw.Registry([plugin]))
    net = pipeline.build([0, 1, 5])
    pickle.loads(pickle.dumps(pipeline))
    code = (
        "import pickle, sys; net, pipeline = pickle.load(sys.stdin.buffer); "
        "print(net.route(0, 2).distance, pipeline.build([0, 3]).route(0, 1).length)"
    )
    pickled = pickle.dumps((net, pipeline))
    done = subprocess.run([sys.executable, "-c", code], input=pickled, stdout=subprocess.PIPE, check=True)
    assert done.stdout.split() == [b"10.0", b"6.0"]


def test_an_edited_plugin_file_is_compiled_again(tmp_path):
    plugin = tmp_path / "line.py"
    for scale in 2, 30:
        plugin.write_text(PLUGIN.format(scale=scale))
        assert hpw.build([0, 1], metric="line", registry=hpw.Registry([plugin])).weights.tolist() == [scale]


def test_closures_do_not_share_compiled_code():
    def scaled(by):
        return lambda reals, integers, i, j: by * abs(reals[i] - reals[j])

    assert [hpw.CompiledSpace(2, scaled(by), [0, 1]).distance(0, 1) for by in (1.0, 5.0)] == [1, 5]


def test_a_plugin_file_that_is_gone_is_named(tmp_path):
    plugin = tmp_path / "line.py"
    plugin.write_text(PLUGIN.format(scale=1))
    metric, _ = hpw.Registry([plugin]).create("metric", "line")
    pickled = pickle.dumps(metric)
    plugin.unlink()
    del sys.modules[type(metric).__module__]
    with pytest.raises(ImportError, match=r"line\.py is gone"):
        pickle.loads(pickled)
