import numpy as np

import hpwcore
from tests.support.cli import hpw, refusal

POINTS = np.random.default_rng(0).random((31, 2))


def write(path, rows, names=True):
    path.write_text(
        "name," * names + "x,y\n" + "".join(f"[b]h{row}," * names + "{},{}\n".format(*POINTS[row]) for row in rows)
    )


def test_update_and_diff(here):
    write(here / "old.csv", range(30))
    write(here / "new.csv", range(30, 0, -1))
    built = hpw("build", "old.csv", "-o", "old.hpw", "--wspd", "relay", "--stretch", "1.5", "--json").json
    updated = hpw("update", "old.hpw", "new.csv", "-o", "new.hpw", "--json").json
    change = hpw("diff", "old.hpw", "new.hpw", "--json").json
    assert change == updated["change"]
    assert (change["joined"], change["left"], updated["guarantee"]["stretch"]) == (["[b]h30"], ["[b]h0"], 1.5)
    assert updated["n_edges"] == built["n_edges"] + len(change["added"]) - len(change["dropped"])
    assert "joined  [b]h30\nleft    [b]h0\nadded   " in hpw("diff", "old.hpw", "new.hpw").stdout
    assert "0 links added and 0 of" in hpw("update", "new.hpw", "new.csv", "-o", "new.hpw").facts["Change"]
    assert "would be overwritten" in refusal("update", "new.hpw", "new.csv", "-o", "new.csv")


def test_an_update_keeps_the_radius(here):
    write(here / "old.csv", range(30), names=False)
    write(here / "new.csv", range(31), names=False)
    assert (
        hpw("build", "old.csv", "-o", "net.hpw", "--radius", "0.5", "--metric", "manhattan").facts["Links"] == "given"
    )
    hpw("update", "net.hpw", "new.csv", "-o", "net.hpw")
    within = np.abs(POINTS[:, None] - POINTS).sum(axis=2) <= 0.5
    assert hpwcore.load("net.hpw").n_edges == (within.sum() - 31) // 2


def test_degrees_entries_cut_vertices_and_losses_are_shown(here):
    write(here / "hosts.csv", range(20))
    plain = hpw("build", "hosts.csv", "-o", "net.hpw")
    assert "--wspd relay" in plain.stderr
    spared = hpw("build", "hosts.csv", "-o", "spared.hpw", "--survive", "1")
    assert "--wspd relay" not in spared.stderr
    for name in "net.hpw", "spared.hpw":
        net, info = hpwcore.load(name), hpw("info", name, "--json").json
        assert (info["mean_degree"], info["max_degree"]) == (net.degrees.mean(), net.degrees.max())
        assert info["n_entries"] == sum(len(net.table(row)) for row in range(20))
        assert info["n_cut_vertices"] == len(net.cut_vertices)
    assert hpw("info", "spared.hpw").facts["Cut vertices"].startswith("none")
    assert hpw("verify", "spared.hpw", "--json").json["n_losses"] == 20


def test_links_that_the_input_does_not_have_are_counted(here):
    (here / "ring.csv").write_text("src,dst,rtt\n" + "".join(f"h{k},h{(k + 1) % 30},{k + 1}\n" for k in range(30)))
    assert "are not edges of the input" in hpw("build", "ring.csv", "-o", "net.hpw").facts["Links"]
    assert "--links" in hpw("info", "net.hpw").facts["Links"]
    assert hpw("build", "ring.csv", "-o", "net.hpw", "--links", "greedy", "--json").json["unlisted_edges"] == 0
    assert (
        "not the 1.5 asked for"
        in hpw(
            "build", "ring.csv", "-o", "net.hpw", "--links", "given", "--stretch", "1.5", "--router", "balls:stretch=3"
        ).stderr
    )


def test_diff_names_the_hosts_that_need_new_files_when_only_next_hops_change(here):
    for name, slow in ("old", 1), ("new", 9):
        (here / f"{name}.csv").write_text(f"src,dst,rtt\na,b,{slow}\nb,c,1\nc,a,3\nc,d,1\n")
    hpw("build", "old.csv", "-o", "old.hpw", "--links", "given", "--stretch", "1")
    assert hpw("update", "old.hpw", "new.csv", "-o", "new.hpw").facts["New files"] == "for 3 of 4 hosts: a, b, c"
    assert "next hops changed at 3 hosts\nNew files: for 3 of 4" in hpw("diff", "old.hpw", "new.hpw").stdout
    assert hpw("diff", "old.hpw", "new.hpw", "--json").json["affected"] == ["a", "b", "c"]
    assert "no host needs them" in hpw("diff", "new.hpw", "new.hpw").stdout


def test_an_update_can_give_up_surviving(here):
    (here / "ring.csv").write_text("src,dst,rtt\na,b,1\nb,c,1\nc,d,1\nd,a,1\n")
    (here / "line.csv").write_text("src,dst,rtt\na,b,1\nb,c,1\n")
    hpw("build", "ring.csv", "-o", "net.hpw", "--links", "greedy", "--survive", "1")
    assert "--survive 0" in refusal("update", "net.hpw", "line.csv", "-o", "net.hpw")
    assert "--links planned" in refusal("update", "net.hpw", "absent.csv", "-o", "net.hpw", "--tolerate", "3")
    assert hpw("update", "net.hpw", "line.csv", "-o", "net.hpw", "--survive", "0", "--json").json["n_edges"] == 2


def test_a_planned_network_tolerates_new_distances_and_takes_a_newcomers_rules(here):
    def rules(name):
        net = hpwcore.load(name)
        return [net.names[row] for row in net.goal.rules.no_transit], net.goal.rules.max_degree

    write(here / "old.csv", range(12))
    write(here / "new.csv", range(12, 0, -1))
    (here / "taller.csv").write_text(
        "name,x,y\n" + "".join(f"[b]h{k},{x},{y * 1.2}\n" for k, (x, y) in enumerate(POINTS[:12]))
    )
    planning = "--planner", "local-search:effort=0", "--stretch", "1.3", "--no-transit", "[b]h3", "--max-degree", "9"
    hpw("build", "old.csv", "-o", "old.hpw", *planning)
    tolerant = hpw("update", "old.hpw", "taller.csv", "-o", "new.hpw", "--tolerate", "2", "--json").json
    assert (tolerant["change"]["affected"], 1.3 < tolerant["guarantee"]["stretch"] <= 2) == ([], True)
    assert hpw("update", "new.hpw", "taller.csv", "-o", "new.hpw", "--json").json["guarantee"]["stretch"] == 1.3
    assert "at least the 1.3" in refusal("update", "old.hpw", "old.csv", "-o", "new.hpw", "--tolerate", "1.2")

    hpw("update", "old.hpw", "new.csv", "-o", "new.hpw")
    assert rules("new.hpw") == (["[b]h3"], 9)
    for laptops in [12], []:
        rows = (f"[b]h{k},{'no' if k in laptops else 'yes'},{8 if k == 1 else ''}\n" for k in range(1, 13))
        (here / "hosts.csv").write_text("name,transit,max_links\n" + "".join(rows))
        hpw("update", "old.hpw", "new.csv", "-o", "new.hpw", "--hosts", "hosts.csv")
        assert rules("new.hpw") == ([f"[b]h{k}" for k in laptops], 9)
