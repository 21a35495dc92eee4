"""No module of the core but the file of defaults goes by a built-in backend's name, or by its provider."""

import ast
import re
import typing

import pytest

import hpwcore as hpw
from hpwcore.model.scheme import KnownPaths
from hpwcore.plugin.spec import BUILT_IN
from tests.support.examples import ROOT

KINDS = "metric", "tree", "chooser", "builder", "baseline", "planner", "router"
NAMES = {offer.backend.name for offer in hpw.Registry().offers() if offer.provider == BUILT_IN and offer.kind in KINDS}
# These also have another meaning: as a word that backends declare, a kind of links, a layer of a plot, or a key.
HOMONYMS = {*typing.get_args(KnownPaths), "euclidean", "levenshtein", "hamming", "greedy", "balls", "graph", "first"}
HOMONYMS |= {"random", "exact", "stack", "boxes"}
NAMING = re.compile(r"name|spec\b|record|backends|\.metric\b")
# The registry gives a default to the built-in provider. The demo and the kit's samples are users, who may name any.
EXEMPT = "construction/defaults.py", "plugin/spec.py", "registry.py", "cli/commands/demo.py", "testing/"


def named_in(node):
    texts = (each.value for each in ast.walk(node) if isinstance(each, ast.Constant) and isinstance(each.value, str))
    return {text.partition(":")[0] for text in texts} & {*NAMES, BUILT_IN}


def guesses(source):
    """The lines that name a built-in backend, or ask whether a backend is built in."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant):
            is_guess = named_in(node) - HOMONYMS
        elif isinstance(node, ast.Compare):
            is_guess = named_in(node) and NAMING.search(ast.unparse(node))
        elif isinstance(node, ast.Call):
            is_guess = named_in(node) and re.fullmatch(r"Default|Dataset|resolve|.*\.create", ast.unparse(node.func))
        else:
            is_guess = isinstance(node, ast.Name) and node.id == "BUILT_IN"
        if is_guess:
            yield node.lineno


def test_only_the_defaults_name_a_built_in():
    core = ROOT / "hpwcore"
    paths = [path for path in core.rglob("*.py") if not path.relative_to(core).as_posix().startswith(EXEMPT)]
    assert len(paths) > 100
    assert [f"{path}:{line}" for path in paths for line in guesses(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    "line",
    [
        'paper = records["builder"].name.lower() == "classic"',
        'if dataset.metric != "graph": pass',
        'degrees = spec.startswith("haversine:")',
        "trusted = record.provider == BUILT_IN",
        'trusted = record.provider == "hpwplugins"',
        'router = Default("balls")',
    ],
)
def test_a_guess_is_found(line):
    assert set(guesses(line)) == {1}
