"""Measures of one's own, and the forms of traffic."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hpwcore as hpw

POINTS = np.random.default_rng(0).random((4, 2))
NAMED, BARE = hpw.build(hpw.Dataset(POINTS, ["NA", "b", "007", "d"])), hpw.build(POINTS)
MATRIX = np.array([[9, 2, 0, 0], [0, 0, 0, 4], [1, 0, 0, 0], [0, 0, 0, 0]])


class Longest(hpw.Measure):
    columns = {"longest_edge": "Longest <edge>"}  # noqa: RUF012

    def __init__(self, scale=1):
        self.scale = scale

    def measure(self, net, run):
        return {"longest_edge": self.scale * net.weights.max()}


class Plugin:
    @hpw.hookimpl
    def hpw_measures(self):
        yield hpw.Backend("longest", Longest)


def test_a_measure_by_name_class_or_object():
    net = hpw.build(POINTS, registry=hpw.Registry([Plugin()]))
    for given in ["longest", "size", "longest"], "longest", Longest, [Longest()]:
        found = net.measure(given)
        assert (found["longest_edge"], found["n_points"], type(found["longest_edge"])) == (net.weights.max(), 4, float)
    alone = net.measure("longest:scale=2", data=3 * POINTS, standard=False)
    assert (dict(alone), alone.vertex_load) == ({"longest_edge": pytest.approx(6 * net.weights.max())}, None)


def test_measurements_show_themselves():
    found = BARE.measure(Longest, exhaustive=2)
    assert len(repr(found)) < 200
    assert "(sampled)" in repr(found)
    assert "Longest &lt;edge&gt;" in found._repr_html_()
    assert "from a sample" in found._repr_html_()
    assert found.to_pandas().to_dict("records") == [dict(found)]


def measure_of(answer, columns={"x": "X"}):  # noqa: B006
    return type("Odd", (hpw.Measure,), {"columns": columns, "measure": lambda self, net, run: answer()})


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda: 1 / 0, r"failed \(ZeroDivisionError"),
        (lambda: __import__("sys").exit(), r"failed \(SystemExit"),
        (lambda: 3.0, "returned 3.0, not a dictionary with x"),
        (lambda: {"x": 1, "y": 2}, "'y', which is not among its columns"),
        *[(lambda x=x: {"x": x}, "for x, which must be a number") for x in (None, "1", np.nan, 1j, np.ones(2), [1])],
        (dict, "None for x"),
    ],
)
def test_a_measure_that_gives_no_number(answer, words):
    with pytest.raises(hpw.PluginError, match=f"The measure Odd .*{words}"):
        BARE.measure(measure_of(answer), standard=False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"measures": measure_of(dict, ["x"])}, "declares the columns"),
        ({"measures": measure_of(dict, {"max_load": "Mine"})}, "'max_load', and so has the measure load"),
        ({"measures": "lod"}, "Did you mean load"),
        ({"measures": len}, "not a hpwcore.Measure"),
        ({"message": 5}, "Unknown option 'message'"),
        ({"routes": 0}, "routes must be"),
        ({"seed": -1}, "seed must be"),
        ({"rows": [0]}, "Give data too"),
        ({"data": hpw.Dataset(POINTS, list("wxyz"))}, "none of the network's vertices"),
    ],
)
def test_what_cannot_be_measured(options, words):
    with pytest.raises(hpw.HpwError, match=words):
        NAMED.measure(**options)


def fitted(traffic, net, tmp_path):
    if isinstance(traffic, str):
        (tmp_path / "demand.csv").write_text(traffic)
        traffic = tmp_path / "demand.csv"
    sources, targets, demands = hpw.measures.read_traffic(traffic).fit(net)
    return dict(zip(zip(sources.tolist(), targets.tolist(), strict=True), demands / demands.min(), strict=True))


@pytest.mark.parametrize(
    ("traffic", "net"),
    [
        (MATRIX, NAMED),
        (MATRIX.tolist(), BARE),
        (sparse.csr_array(MATRIX), BARE),
        (sparse.dok_array(MATRIX), BARE),
        (pd.DataFrame(MATRIX), NAMED),
        (pd.DataFrame(MATRIX, NAMED.names, NAMED.names).iloc[::-1, [1, 0, 3, 2]], NAMED),
        (pd.DataFrame({"source": [0, 1, 2], "target": [1, 3, 0], "demand": [2, 4, 1]}), BARE),
        ({("NA", "b"): 2, (1, "d"): 4, ("007", 0): 1}, NAMED),
        ("9,2,0,0\n0,0,0,4\n1,0,0,0\n0,0,0,0\n", NAMED),
        (pd.DataFrame(MATRIX).to_csv(), BARE),
        (",b,NA,d,007\nNA,2,9,,\nb,,,4,\n007,,1,,\nd,0,0,0,0\n", NAMED),
        ("NA,b,007,d\n9,2,0,0\n0,0,0,4\n1,0,0,0\n0,0,0,0\n", NAMED),
        ("source,target,demand\nNA,b,1\nb,d,4\n007,NA,1\nNA,b,1\n", NAMED),
        ("to;from;mbit\nb;NA;0,5\nd;b;1,0\nNA;007;0,25\n", NAMED),
        ("b d 4\nNA b 2\n007 NA 1\n", NAMED),
        ("source,target,demand\n0,1,2\n1,3,4\n2,0,1\n", BARE),
        ("mbit,Target,Source\n2,1,0\n4,3,1\n1,0,2\n", BARE),
        ("note,demand,src,dst,\nx,2,0,1,\ny,4,1,3,\nz,1,2,0,\n", BARE),
        ("0,1,2\n1,3,4\n2,0,1\n3,3,1\n", BARE),
    ],
)
def test_forms_of_traffic(traffic, net, tmp_path):
    assert fitted(traffic, net, tmp_path) == pytest.approx({(0, 1): 2, (1, 3): 4, (2, 0): 1})


@pytest.mark.parametrize(
    ("traffic", "words"),
    [
        (np.ones((5, 5)), "5 by 5, but the network has 4"),
        (np.ones((4, 3)), r"shape \(4, 3\)"),
        ([[1, 2], [3]], "not numbers"),
        (-MATRIX, "demand -9 from 0 to 0"),
        (MATRIX * np.nan, "demand nan"),
        (np.eye(4), "no demand between two different"),
        ({("b", "e"): 1}, "No vertex is named 'e'"),
        ({"b": 1}, "must have the form"),
        ("source,target,demand\nb,D,1\n", r"demand\.csv does not fit.*Did you mean 'd'"),
        ("source,target,demand\n1,2,1\n", "no vertex '1'"),
        ("source,target,demand\nb,d,1\nd,b,1\nb,d,lots\n", "line 4.*'lots'"),
        ("1,2,3,4\n5,6,7,8\n", "2 rows of 4 columns"),
        (",b,d\nb,0,1\nb,1,0\n", "'b' stands 2 times"),
        (",b,d\nb,0,#DIV/0!\nd,1,0\n", "'#DIV/0!', not a finite number. Correct or remove that row.$"),
        ("", r"demand\.csv cannot be read"),
    ],
)
def test_traffic_that_does_not_fit(traffic, words, tmp_path):
    with pytest.raises(hpw.InputError, match=words):
        fitted(traffic, NAMED, tmp_path)
