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


@pytest.mark.usefixtures("here")
def test_the_summary_leads_with_the_goal_and_ends_with_the_provenance():
    matrix = ",a,b,c,d\na,0,1,4,2\nb,1,0,5,2\nc,4,5,0,3\nd,2,2,3,0\n"
    flags = "--links", "greedy", "--stretch", 1.5, "--survive", 1
    for facts in hpw("build", "-", "-o", "net.hpw", *flags, stdin=matrix).facts, hpw("info", "net.hpw").facts:
        assert list(facts)[:3] == ["Asked for", "Guarantee", "Survival"]
        assert list(facts)[list(facts).index("Basis") :][:4] == ["Basis", "Metric", "Baseline", "Router"]
        assert facts["Asked for"] == "stretch 1.5, greedy links, survival of one loss"
        assert facts["Router"].startswith("balls:stretch=1.22474 ")
    assert (
        "Distances" not in hpw("build", "-", "-o", "net.hpw", "--links", "given", stdin="a,b,km\nx,y,1\ny,z,2\n").facts
    )
