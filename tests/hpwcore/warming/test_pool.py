"""Workers compile a third party's kernels once, and what they make for a wheel is loaded only where it is right."""

import importlib
import os
import sys

import pytest
from numba.core import event

import hpwcore as hpw
from hpwcore.kernels.compiler import cache
from hpwcore.warming import warm, warm_for_wheel

PLUGIN = """
import os, pathlib, numba, hpwcore as hpw
from hpwcore.kernels import kernel

@kernel
def double(x):
    return 2 * x

class Log(numba.core.event.Listener):
    def on_start(self, compilation):
        with pathlib.Path(__file__).with_name("log").open("a") as log:
            print(compilation.data["dispatcher"].__name__, file=log)
    def on_end(self, compilation): ...

class Chooser:
    def rehearsals():
        with numba.core.event.install_listener("numba:compile", Log()):
            double(1)
        return ()

class Broken:
    def rehearsals():
        FAULT

@hpw.hookimpl
def hpw_choosers():
    return [*(hpw.Backend(f"own-{k}", Chooser) for k in range(4)), hpw.Backend("broken", Broken)]
"""


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(fault="return ()"):
        """The plugin as a new process would import it."""
        (tmp_path / "own_warmed.py").write_text(PLUGIN.replace("FAULT", fault))
        sys.modules.pop("own_warmed", None)
        importlib.invalidate_caches()
        return importlib.import_module("own_warmed")

    yield load
    sys.modules.pop("own_warmed", None)


def only(module):
    return hpw.Registry([module], entry_points=False)


def compiles(module):
    with event.install_recorder("numba:compile") as compiled:
        assert module.double(21) == 42
    return bool(compiled.buffer)


def test_two_workers_compile_a_kernel_once_and_name_a_failure(plugin, tmp_path):
    module, reports = plugin("1 / 0"), []
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    warmed = warm(only(module), 2, lambda *report: reports.append(report), environment)
    assert (tmp_path / "log").read_text().split() == ["double"]
    assert warmed.compiled == len(list(tmp_path.rglob("*.nbc"))) == 1
    assert warmed.failures == [
        "Could not rehearse the chooser own_warmed/broken (ZeroDivisionError: division by zero)."
    ]
    assert reports[-1] == ("Compiling kernels", 6, 6)


def test_a_worker_that_dies_is_an_error(plugin):
    with pytest.raises(hpw.HpwError, match=r"status 9.*--block"):
        warm(only(plugin("os._exit(9)")), 1)


@pytest.mark.skipif(cache.CHECKED, reason="a wheel holds no checked code")
def test_a_wheel_s_entries_serve_only_the_numba_that_made_them(plugin, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "SHIPPED", tmp_path / "shipped")
    monkeypatch.setenv("NUMBA_CPU_NAME", "no-such-processor")
    cache.SHIPPED.mkdir()
    assert warm_for_wheel(only(plugin()), cache.SHIPPED).compiled == 1
    monkeypatch.delenv("NUMBA_CPU_NAME")
    with monkeypatch.context() as nothing_writable:
        nothing_writable.setattr(cache.KernelCache, "cache_path", None)
        assert not compiles(plugin())
        monkeypatch.setattr(cache, "_VERSIONS", ("another numba",))
        assert compiles(plugin())
