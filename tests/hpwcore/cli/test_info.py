import pytest

import hpwcore
from hpwcore.cli.summary import guarantee_text
from tests.support.cli import hpw, refusal


def test_info_repeats_what_build_said(towns):
    built, shown = hpw("build", "towns.csv", "-o", towns, "--json").json, hpw("info", towns, "--json").json
    keys = "n_points", "n_edges", "guarantee", "metric", "backends"
    assert [shown[key] for key in keys] == [built[key] for key in keys]
    assert shown["backends"]["tree"]["provider"] == "hpwplugins"
    facts = hpw("info", towns).facts
    assert (facts["Points"], facts["Names"]) == ("6", "Alder, Birch, Cedar, Dogwood, Elm, ...")


def test_what_is_not_proven_is_said():
    assert guarantee_text(hpwcore.Guarantee(spanning=1.5)) == "spanning ratio at most 1.5, no bound on stretch or hops"


@pytest.mark.parametrize("command", ["info {}", "route {} 0 1", "verify {}", "export {} --edges edges.csv"])
@pytest.mark.parametrize("file", ["absent.hpw", "towns.csv", "cut.hpw", "empty.hpw", "folder"])
def test_what_is_not_a_network_is_refused_by_name(towns, here, command, file):
    (here / "cut.hpw").write_bytes((here / towns).read_bytes()[:-40])
    (here / "empty.hpw").touch()
    (here / "folder").mkdir()
    assert file in refusal(*command.format(file).split())
