import os

import pytest

import hpwcore
from tests.support.cli import hpw, refusal

PLUGIN = """
import hpwcore as hpw

class Last(hpw.RepresentativeChooser):
    def choose(self, tree, run):
        return [max(tree.children(node), default=-1) for node in range(len(tree))]

class Itself(hpw.RepresentativeChooser):
    def choose(self, tree, run):
        return list(range(len(tree)))

class GiveUp(hpw.Router):
    def forward(self, table, label):
        return None

@hpw.hookimpl
def hpw_choosers():
    yield hpw.Backend("last", Last, "[bold]The last child")
    yield hpw.Backend("itself", Itself)

@hpw.hookimpl
def hpw_routers():
    yield hpw.Backend("give-up", GiveUp)
"""


@pytest.fixture(autouse=True)
def plugins(here):
    for name, text in {"mine": PLUGIN, "twin": PLUGIN, "broken": "import absent_module"}.items():
        (here / f"{name}.py").write_text(text)


def listed(*options):
    return {row["qualified_name"] for row in hpw(*options, "backends", "--json").json["backends"]}


def test_every_backend_is_listed():
    offers = hpwcore.default_registry().offers()
    assert listed() == {offer.qualified_name for offer in offers}
    lines = [line.split()[:2] for line in hpw("backends").stdout.splitlines()]
    assert all([offer.kind, offer.backend.name] in lines for offer in offers)


def test_one_kind_is_listed():
    assert {row["kind"] for row in hpw("backends", "--kind", "tree", "--json").json["backends"]} == {"tree"}
    assert "Choose from: metric" in refusal("backends", "--kind", "trees")


def test_a_plugin_file_serves_one_command_line(towns):
    build = "build", "towns.csv", "-o", towns, "--representatives", "last", "--json"
    assert hpw("--plugin", "mine.py", *build).json["backends"]["chooser"]["provider"] == "mine"
    assert "Unknown chooser 'last'" in refusal(*build)


def test_plugin_options_may_follow_the_command(towns):
    assert "mine/last" in hpw("backends", "--plugin", "mine.py", "--plugin=twin.py").stdout
    assert "--block" in refusal("backends", "--block")
    assert "named '--plugin'" in refusal("route", towns, "--", "--plugin", "Elm")


def test_a_name_given_twice_is_listed_in_its_qualified_spelling():
    text = hpw("--plugin", "mine.py", "--plugin", "twin.py", "--plugin", "./mine.py", "backends").stdout
    assert all(part in text for part in ("mine/last", "twin/last", "[bold]The last child"))
    assert "problems" not in text


def test_a_broken_plugin_is_reported_and_breaks_nothing_else(towns):
    assert "absent_module" in hpw("--plugin", "broken.py", "info", towns).stderr
    assert "absent_module" in hpw("--plugin", "broken.py", "backends").facts["broken"]
    problems = hpw("--plugin", "broken.py", "backends", "--json").json["problems"]
    assert [problem["provider"] for problem in problems] == ["broken"]
    assert "no plugin file" in refusal("--plugin", "absent.py", "backends")


def test_blocking_adds_to_the_environments_list_and_then_ends(monkeypatch):
    monkeypatch.setenv("HPW_BLOCK_PLUGINS", "twin")
    left = listed("--plugin", "mine.py", "--plugin", "twin.py", "--block", "hpwplugins")
    assert {name.split("/")[0] for name in left} & {"mine", "twin", "hpwplugins"} == {"mine"}
    assert os.environ["HPW_BLOCK_PLUGINS"] == "twin"
    assert "hpwplugins/euclidean" in listed()
    assert "hpwplugins" in refusal("--block", "hpwplugin5", "backends")


def test_a_sound_backend_passes_its_checks():
    result = hpw("--plugin", "mine.py", "backends", "--check", "last", "--json").json
    assert result["ok"]
    assert any(check["ok"] and not check["skipped"] for check in result["checks"])


def test_a_wrong_backend_fails_with_a_witness():
    check = "--plugin", "mine.py", "backends", "--check", "itself"
    failed = [row for row in hpw(*check, "--json", status=1).json["checks"] if not row["ok"]]
    text = hpw(*check, status=1).stdout
    assert text.count("FAILED") == len(failed) > 0
    assert all(row["witness"] in text for row in failed)
    assert "itself" in refusal("backends", "--check", "itself")


def test_a_lost_message_is_a_result_and_fails_verification(towns):
    hpw("--plugin", "mine.py", "build", "towns.csv", "-o", towns, "--router", "give-up")
    route = "--plugin", "mine.py", "route", towns, "Alder", "Elm"
    result = hpw(*route, "--json").json
    assert (result["delivered"], result["path"], result["length"], result["stretch"]) == (False, [0], None, None)
    assert "Lost" in hpw(*route).facts
    assert "Alder" in hpw("info", towns).stdout
    assert "not delivered" in hpw("--plugin", "mine.py", "verify", towns, status=1).facts["Witness"]
