"""A cached function is compiled again after a change to anything that it can reach, and only then."""

import importlib
import pkgutil
import sys

import numpy as np
import pytest
from numba.core import event

import hpwcore as hpw
import hpwplugins
from hpwcore.kernels.compiler.reach import Reach
from tests.support.kernels import loaded_kernels

HEAD = "import collections, enum, math, os, numba, numpy as np\nfrom hpwcore.kernels import *\n"
DISTANCE = "{}\ndef gauge(reals, integers, i, j):\n    return {} * abs(reals[i] - reals[j])\n"
CALLS_DEEP = "from own_deep import deep\n{}\ndef scale():\n    return deep()\n"
DEEP = "@numba.njit\ndef deep():\n    return VALUE\n"
CALL = "from own_near import scale", "scale()"
OVERLOAD = "from own_near import scale\n@numba.extending.overload(scale)\ndef _():\n    return lambda: VALUE\n"
GENERIC = "Kind = collections.namedtuple('Kind', 'x')\n@generic\ndef scale(kind):\n    return 0.0\n"
MEANING = "from own_near import *\n@implements(scale, Kind)\ndef _(kind):\n    return VALUE\n"
VIEW = "scale(Normed(reals, 2.0, 0.0))"

# An import and an expression for the distance's module, and two more modules. VALUE changes from 2.0 to 3.0.
KEPT = {
    "helper": (*CALL, "@numba.njit\ndef scale():\n    return VALUE\n", ""),
    "helper's helper": (*CALL, CALLS_DEEP.format("@inline"), DEEP),
    "helper in numba's cache": (*CALL, CALLS_DEEP.format("@numba.njit(cache=True)"), DEEP),
    "eager helper in numba's cache": (*CALL, CALLS_DEEP.format("@numba.njit('f8()', cache=True)"), DEEP),
    "closure": (*CALL, "from own_deep import K\nscale = (lambda k: numba.njit(lambda: k))(K)", "K = VALUE"),
    "default": (*CALL, "from own_deep import K\n@numba.njit\ndef scale(k=K):\n    return k", "K = VALUE"),
    "attribute": ("import own_near", "own_near.own_deep.K", "import own_deep", "K = VALUE"),
    "array": ("from own_near import K", "K[1000]", "K = np.ones(2001)\nK[1000] = VALUE", ""),
    "environment": ("K = float(os.environ['OWN_SCALE'])", "K", "", ""),
    "enum": ("from own_near import K", "K.ONE.value", "class K(enum.Enum):\n    ONE = VALUE", ""),
    "overload": ("import own_deep\n" + CALL[0], CALL[1], "def scale(): ...", OVERLOAD),
    "generic": ("import own_deep\nfrom own_near import Kind, scale", "scale(Kind(1))", GENERIC, MEANING),
    "generic of a view": ("import own_deep\n" + CALL[0], VIEW, GENERIC, MEANING.replace("Kind", "Normed")),
}
NEVER_KEPT = {"ufunc": (CALL[0], "scale(1.0)", "@numba.vectorize\ndef scale(x):\n    return VALUE", "")}


@pytest.fixture
def measure(tmp_path, monkeypatch):
    """Import a plugin anew, as another process would: its distance, and whether that had to be compiled."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(case, value):
        monkeypatch.setenv("OWN_SCALE", str(value))
        sources = {"own_top": DISTANCE.format(*case[:2]), "own_near": case[2], "own_deep": case[3]}
        for name, source in sources.items():
            path, text = tmp_path / f"{name}.py", HEAD + source.replace("VALUE", str(value)) + "\n"
            if not path.exists() or path.read_text() != text:
                path.write_text(text)
        importlib.invalidate_caches()
        space = hpw.CompiledSpace(2, importlib.import_module("own_top").gauge, [0.0, 1.0])
        with event.install_recorder("numba:compile") as compiled:
            found = space.probe(0, 1)
        for name in sources:
            sys.modules.pop(name, None)
        return found, any(step.data["dispatcher"].py_func.__name__ == "gauge" for _, step in compiled.buffer)

    return run


@pytest.mark.parametrize("case", KEPT.values(), ids=KEPT)
def test_a_change_at_any_depth_compiles_again(measure, case):
    assert [measure(case, value) for value in (2.0, 2.0, 3.0)] == [(2.0, True), (2.0, False), (3.0, True)]


@pytest.mark.parametrize("case", NEVER_KEPT.values(), ids=NEVER_KEPT)
def test_what_cannot_be_described_is_never_kept(measure, case):
    assert [measure(case, value) for value in (2.0, 2.0, 3.0)] == [(2.0, True), (2.0, True), (3.0, True)]


def test_two_closures_of_one_function_stay_apart():
    def scaled(factor):
        return lambda reals, integers, i, j: factor * abs(reals[i] - reals[j])

    assert [hpw.CompiledSpace(2, scaled(factor), np.arange(2)).probe(0, 1) for factor in (2.0, 3.0)] == [2.0, 3.0]


def test_every_built_in_kernel_can_be_kept():
    for module in pkgutil.walk_packages(hpwplugins.__path__, "hpwplugins."):
        importlib.import_module(module.name)
    kernels = [kernel.py_func for kernel in loaded_kernels()]
    assert len(kernels) > 30
    assert [kernel.__qualname__ for kernel in kernels if Reach(kernel, ()).stamp is None] == []
