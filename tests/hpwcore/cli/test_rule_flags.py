import pytest

import hpwcore
from tests.support.cli import hpw, refusal

pytestmark = pytest.mark.usefixtures("here")
SITES = 'name,x,y\nams,0,0\nfra,3,4\n"Washington, DC",9,1\nlon,1,3\npi,4,0\nlaptop,2,2\n'


def build(*flags, text=SITES):
    return hpw("build", "-", "-o", "net.hpw", *flags, stdin=text)


def test_each_flag_becomes_its_rule_and_is_shown():
    flags = "--max-degree 4 --max-degree pi=2 --no-transit pi,laptop --forbidden pi,laptop --max-hops 4"
    shown = build(*flags.split(), "--required", 'ams,"Washington, DC"', "--no-transit", "Washington, DC").facts
    assert hpwcore.load("net.hpw").rules == hpwcore.Rules(4, ((4, 2),), (2, 4, 5), ((0, 2),), ((4, 5),))
    assert shown["Asked for"] == "stretch 2, at most 4 hops, planned links"
    assert shown["Rules"] == hpw("info", "net.hpw").facts["Rules"]
    assert shown["Rules"].startswith(
        "most links: pi 2, any other vertex 4; never forwarding: Washington, DC, pi, laptop"
    )
    assert hpw("info", "net.hpw", "--json").json["goal"]["rules"]["no_transit"] == [2, 4, 5]


def test_without_names_vertices_are_rows():
    build("--no-transit", "0", "--required", "1,row:3", text="x,y\n0,0\n3,4\n9,1\n1,3\n")
    assert hpwcore.load("net.hpw").rules == hpwcore.Rules(no_transit=(0,), required=((1, 3),))


def test_a_hosts_file_adds_its_rules_and_the_smaller_cap_holds(here):
    rows = ["ams,a.example:1,,9", "fra,b.example:1,,", '"Washington, DC",c.example:1,,3', "lon,d.example:1,,"]
    (here / "hosts.csv").write_text("\n".join(["name,endpoint,transit,max_links", *rows, "pi,,,3", "laptop,,no,"]))
    build("--hosts", "hosts.csv", "--max-degree", 4, "--max-degree", "pi=2", "--no-transit", "pi")
    assert hpwcore.load("net.hpw").rules == hpwcore.Rules(4, ((0, 4), (2, 3), (4, 2)), (4, 5), (), ((4, 5),))
    assert "input" in refusal("build", "-", "-o", "hosts.csv", "--hosts", "hosts.csv", stdin=SITES)


def test_a_rule_within_a_radius_plans_among_those_links():
    assert build("--radius", 6, "--max-degree", 4).facts["Links"] == "planned"
    assert hpwcore.load("net.hpw").weights.max() <= 6


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--max-degree many", "--max-degree must be"),
        ("--max-degree pi=0", "--max-degree must be"),
        ("--max-degree 3 --max-degree 4", "both 3 and 4"),
        ("--required ams", "takes two vertices"),
        ("--forbidden ams", "two or more vertices"),
        ("--no-transit pi --links greedy", "--links planned"),
        ("--no-transit pi --wspd relay", "Leave out wspd (--wspd) or no_transit (--no-transit)"),
        ("--max-hops 3 --links given", "--links planned"),
        ("--max-degree 3 --baseline theta", "--max-degree does not apply"),
        ("--hosts absent-hosts.csv --baseline theta", "--hosts does not apply"),
    ],
)
def test_bad_rules_are_refused_before_the_file_is_read(flags, message):
    assert message in refusal("build", "absent.csv", "-o", "net.hpw", *flags.split())


def test_planning_is_suggested_for_a_small_input_only(monkeypatch):
    assert "--links planned" in build().stderr
    assert "Tip" not in build("--links", "planned").stderr
    monkeypatch.setattr("hpwcore.cli.commands.build._QUICK_TO_PLAN", 5)
    assert "--links planned" not in build().stderr
