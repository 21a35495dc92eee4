"""`hpw measure`: the figures, traffic, and later pings."""

import pytest

import hpwcore
from tests.support.cli import hpw, refusal

PINGS = "source,target,rtt\nams,fra,10\nams,lon,8\nfra,lon,17\nams,[b]par,9\nfra,[b]par,18\nlon,[b]par,16\n"


@pytest.fixture
def mesh(here):
    (here / "pings.csv").write_text(PINGS)
    hpw("build", "pings.csv", "--links", "greedy", "-o", "mesh.hpw")
    return "mesh.hpw"


def test_the_figures_are_those_of_python(towns, here):
    found = hpw("measure", towns, "--json").json
    assert found == {**hpwcore.load(towns).measure(), "ok": True} | {
        key: [] for key in ("breaches", "sampled", "left", "unmeasured")
    }
    assert hpw("measure", towns).facts["Points"] == "6"
    assert hpw("measure", towns, "--exhaustive", 2).facts["Mean stretch"].endswith("from a sample")
    assert "n_points" not in hpw("measure", towns, "--measure", "load", "--only", "--json").json
    (here / "demand.csv").write_text("source,target,demand\nAlder,Elm,5\n")
    weighted = hpw("measure", towns, "--traffic", "demand.csv", "--json").json
    assert weighted["mean_stretch"] == pytest.approx(hpw("route", towns, "Alder", "Elm", "--json").json["stretch"])


def test_later_pings(mesh, here):
    before = (here / mesh).read_bytes()
    assert hpw("measure", mesh, "pings.csv").facts["Result"] == "ok"

    (here / "slow.csv").write_text(PINGS.replace("fra,lon,17", "fra,lon,2"))
    slow = hpw("measure", mesh, "slow.csv", "--json", status=1).json
    assert (slow["max_stretch"], slow["ok"], slow["unmeasured"]) == (9, False, [])

    (here / "cut.csv").write_text(PINGS.replace("ams,[b]par,9\n", ""))
    assert hpw("measure", mesh, "cut.csv", status=1).facts["Unmeasured"] == "ams -- [b]par"

    (here / "fewer.csv").write_text(PINGS.partition("ams,[b]")[0] + "ams,new,3\n")
    fewer = hpw("measure", mesh, "fewer.csv", "--json").json
    assert (fewer["left"], fewer["unmeasured"], fewer["n_routes"]) == (["[b]par"], [["ams", "[b]par"]], 6)
    assert (here / mesh).read_bytes() == before


def test_refusals(mesh, here):
    (here / "demand.csv").write_text("source,target,demand\nams,Lon,5\n")
    assert "Did you mean 'lon'" in refusal("measure", mesh, "--traffic", "demand.csv")
    assert "absent.csv" in refusal("measure", mesh, "--traffic", "absent.csv")
    assert "Give their FILE" in refusal("measure", mesh, "--symmetrize", "min")
    assert "--measure routes" in refusal("measure", mesh, "--only")
    assert "--routes must be" in refusal("measure", mesh, "--routes", 0)
