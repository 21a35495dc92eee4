import importlib
import pickle
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import hpwcore as hpw
from tests.support.plugins.backends import POINTS, Smallest, having

SOURCE = """
import hpwcore as hpw

__version__ = "0.3"

class Scaled(hpw.Metric):
    def __init__(self, by=1):
        self.by = by

    def bind(self, data):
        return hpw.VectorSpace(hpw.as_points(data) * self.by, data=data)

@hpw.hookimpl
def hpw_metrics():
    yield hpw.Backend("scaled", Scaled)
"""


@pytest.fixture
def write(tmp_path):
    def write_file(name, source=SOURCE):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(source))
        return path

    return write_file


@pytest.fixture
def install(write, tmp_path, monkeypatch):
    """Lay a distribution out on sys.path as an installer would."""
    monkeypatch.syspath_prepend(tmp_path)
    modules = []

    def install_package(name, source=SOURCE, entry=None):
        write(f"{name}.py", source)
        write(f"{name}-2.5.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 2.5\n")
        write(f"{name}-2.5.dist-info/entry_points.txt", f"[hpwcore]\n{entry or f'{name} = {name}'}\n")
        modules.append(name)
        importlib.invalidate_caches()

    yield install_package
    for name in modules:
        sys.modules.pop(name, None)
    hpw.default_registry.cache_clear()  # it may have been made while they were installed


def offering(hook, *backends):
    return SimpleNamespace(**{hook: hpw.hookimpl(lambda: backends)})


def messages(registry):
    return " ".join(f"{problem.provider}: {problem.message}" for problem in registry.problems)


def test_an_entry_point_is_found_and_recorded_in_a_saved_network(install, tmp_path):
    install("acme")
    hpw.build(POINTS, metric="scaled:by=2", registry=hpw.Registry()).save(tmp_path / "net.hpw")
    assert hpw.load(tmp_path / "net.hpw").backends["metric"] == hpw.BackendRecord("scaled", {"by": 2}, "acme", "2.5")


@pytest.mark.parametrize(
    ("source", "entry", "message"),
    [
        ("import absent_module", None, "ModuleNotFoundError: No module named 'absent_module'"),
        ("def broken(:", None, "SyntaxError"),
        ("raise SystemExit(3)", None, "SystemExit: 3"),
        (SOURCE, "aaa = aaa:absent", "AttributeError"),
        (SOURCE, "no equals sign", "entry points cannot be read"),
        (SOURCE + "HPW_API_VERSION = 99", None, f"needs plugin API 99 and this is API {hpw.API_VERSION}"),
        (SOURCE.replace("hpw_metrics", "hpw_metric"), None, "hpw_metric is not a hook. Did you mean hpw_metrics?"),
        ("def hpw_tree(): pass", None, "Did you mean hpw_trees?"),
        (SOURCE.replace("@hpw.hookimpl", ""), None, "lacks the @hpwcore.hookimpl decorator"),
        (SOURCE.replace("hpw_metrics()", "hpw_metrics(config)"), None, "config"),
        (SOURCE.replace('hpw.Backend("scaled", Scaled)', "Scaled"), None, "yield hpwcore.Backend(name, factory)"),
        (SOURCE.replace('"scaled"', '"a:b"'), None, "'a:b' cannot name a backend"),
        (SOURCE.replace("Scaled)", "Scaled())"), None, "Give the backend's class"),
        ("", None, "offers no backend"),
    ],
    ids=range(14),
)
def test_a_broken_plugin_is_listed_and_breaks_nothing_else(install, source, entry, message):
    install("aaa", source, entry)
    install("zzz", SOURCE.replace('"scaled"', '"sound"'))
    registry = hpw.Registry()
    (problem,) = registry.problems
    assert (problem.provider, message in problem.message) == ("aaa", True), problem
    assert hpw.build(POINTS, metric="sound", registry=registry).n_points == len(POINTS)
    with pytest.raises(hpw.BackendError, match=r"Unknown metric 'scaled'.*Plugin aaa"):
        registry.find("metric", "scaled")


def test_a_hook_that_fails_spares_the_plugins_other_hooks(write):
    registry = hpw.Registry([write("acme.py", SOURCE + "@hpw.hookimpl\ndef hpw_trees(): yield 1 / 0")])
    assert "acme: hpw_trees failed (ZeroDivisionError" in messages(registry)
    assert registry.find("metric", "scaled").version == "0.3"


def test_a_name_given_twice_is_an_error_only_when_asked_for(install):
    install("acme")
    install("zenith")
    registry = hpw.Registry()
    assert not registry.problems
    with pytest.raises(hpw.BackendError, match=r"acme and zenith\. Ask for acme/scaled or zenith/scaled"):
        hpw.Pipeline(metric="scaled", registry=registry)
    assert registry.create("metric", "zenith/scaled:by=3")[1] == hpw.BackendRecord("scaled", {"by": 3}, "zenith", "2.5")


@pytest.mark.parametrize(
    ("kind", "name"),
    [("metric", "euclidean"), ("tree", "kd-ball"), ("builder", "certified"), ("chooser", "heavy-path")],
)
def test_a_plugin_cannot_take_over_or_break_a_default(kind, name):
    registry = hpw.Registry([offering(f"hpw_{kind}s", hpw.Backend(name, object))])
    assert hpw.build(POINTS, registry=registry).backends[kind].provider == "hpwplugins"
    with pytest.raises(hpw.BackendError, match=f"hpwplugins/{name}"):
        registry.find(kind, name)


def test_providers_with_one_name_stay_apart(write):
    registry = hpw.Registry([write("a/hpwplugins.py"), write("b/hpwplugins.py")])
    names = [offer.qualified_name for offer in registry.offers("metric") if offer.backend.name == "scaled"]
    assert names == ["hpwplugins-2/scaled", "hpwplugins-3/scaled"]
    assert registry.find("metric", "euclidean").provider == "hpwplugins"


def test_one_plugin_that_gives_a_name_twice_is_told_to_rename_it():
    registry = hpw.Registry([offering("hpw_choosers", *[hpw.Backend("twin", Smallest)] * 2)])
    with pytest.raises(hpw.BackendError, match="Rename one"):
        registry.find("chooser", "twin")


def test_a_blocked_plugin_is_never_imported(install, write, monkeypatch):
    install("acme", "raise RuntimeError")
    assert not hpw.Registry(blocked="acme").problems
    monkeypatch.setenv("HPW_BLOCK_PLUGINS", "acme, local")
    registry = hpw.Registry([write("local.py")])
    assert not registry.problems
    with pytest.raises(hpw.BackendError, match="Blocked plugins: acme, local"):
        registry.find("metric", "scaled")


def test_registries_share_nothing(write):
    own = hpw.Registry(str(write("acme.py")), entry_points=False)
    assert [offer.qualified_name for offer in own.offers()] == ["acme/scaled"]
    assert "scaled" not in hpw.default_registry().names("metric")


def test_registering_a_file_again_picks_up_edits(write):
    registry = hpw.Registry([write("acme.py", "1 / 0")], entry_points=False)
    for name in "scaled", "scaled", "sealed":
        registry.register(write("acme.py", SOURCE.replace("scaled", name)))
        assert (registry.names("metric"), len(registry.offers()), registry.problems) == ([name], 1, [])


def test_a_file_cannot_shadow_a_module(write):
    numpy = sys.modules["numpy"]
    assert "scaled" in hpw.Registry([write("numpy.py")]).names("metric")
    assert sys.modules["numpy"] is numpy


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(hpw.BackendError, match="no plugin file"):
        hpw.Registry([tmp_path / "absent.py"])


def test_threads_all_see_the_whole_registry(install):
    install("acme", "import time; time.sleep(0.05)\n" + SOURCE)
    registry = hpw.Registry()
    with ThreadPoolExecutor(4) as pool:
        assert all({"scaled", "euclidean"} <= set(names) for names in pool.map(registry.names, ["metric"] * 4))


def test_a_registry_of_modules_and_files_pickles(install, write):
    install("acme")
    registry = hpw.Registry([importlib.import_module("acme"), write("local.py")], blocked=["x"], entry_points=False)
    assert pickle.loads(pickle.dumps(registry)).offers() == registry.offers()


@pytest.mark.parametrize(
    ("factory", "spec", "error", "message"),
    [
        ("absent_module:Thing", "x", hpw.PluginError, "'x' of plugin acme failed to load .ModuleNotFound"),
        (lambda: {}["key"], "x", hpw.PluginError, "'x' of plugin acme failed to start .KeyError"),
        (hpw.RepresentativeChooser, "x", hpw.PluginError, "abstract"),
        (lambda size=1: None, "x:sise=2", hpw.BackendError, "'sise'. Its options: size"),
        (lambda size: None, "x", hpw.BackendError, "missing a required argument: 'size'"),
        (lambda size=1: int(size), "x:size=big", hpw.BackendError, "Bad options in chooser 'x:size=big'"),
        (dict.fromkeys, "y", hpw.BackendError, "Unknown chooser 'y'. Choose from: central, first"),
        (lambda: 3, "x", hpw.BackendError, "not a hpwcore.RepresentativeChooser"),
        (lambda: having(Smallest, needs="cells"), "x", hpw.PluginError, "sets of words"),
    ],
)
def test_a_bad_factory_fails_only_when_it_is_used(factory, spec, error, message):
    registry = hpw.Registry()
    registry.register(offering("hpw_choosers", hpw.Backend("x", factory)), "acme")
    with pytest.raises(error, match=message):
        hpw.Pipeline(representatives=spec, registry=registry)
    with pytest.raises(hpw.BackendError, match="Use the chooser central or first"):
        hpw.Pipeline(metric="euclidean", representatives="native", registry=registry)
