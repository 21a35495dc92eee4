"""Later data mean what the network's first data meant, or are refused."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import hpwcore as hpw
from tests.support.cli import hpw as run
from tests.support.cli import refusal
from tests.support.oracles.hpw_files import FIXTURES
from tests.support.samples.saved import POINTS, saved, taxicab

SITES = "name,east,north,users\nams,0,0,10\nfra,1,0,9000\nwaw,4,3,70\nrix,7,1,5\n"
PINGS = "src,dst,rtt,jitter\na,b,1,7\nb,a,3,7\nb,c,2,9\nc,b,2,9\nx,y,1,1\n"
MATRIX = ",a,b,c\na,0,1,2\nb,1,0,2\nc,2,2,0\n"
XYZ = "name,x,y,z\na,0,0,1\nb,1,0,2\nc,5,5,5\n"
DEGREES = "name,lat,lon\na,1.5,2\nb,3,4.5\nc,5,1\n"
FLAT = "name,x,y\na,1.5,2\nb,3,4.5\nc,5,1\n"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def built(here, first, later, flags=""):
    (here / "first.csv").write_text(first)
    (here / "later.csv").write_text(later)
    run("build", "first.csv", "-o", "net.hpw", *flags.split())
    return hpw.load("net.hpw")


def lengths(net):
    return net.names and list(net.names), net.to_scipy().toarray().tolist()


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (SITES, "--columns east,north"),
        (SITES, "--columns east,north --name-column users"),
        (SITES, "--columns east,north --radius 3.7 --largest-part"),
        (SITES, "--columns lat=east,lon=north"),
        (PINGS, "--columns src,dst,jitter --symmetrize max --largest-part"),
        (PINGS, "--columns src,dst,rtt --symmetrize min --largest-part --links given"),
        (DEGREES, "--metric manhattan"),
        ("0,1.5,2\n1.5,0,2\n2,2,0\n", "--format points"),
    ],
)
def test_the_same_file_gives_the_same_network_again_and_again(here, text, flags):
    net = built(here, text, text, flags)
    run("update", "net.hpw", "later.csv", "-o", "net.hpw")
    run("update", "net.hpw", "-", "-o", "net.hpw", stdin=text)
    assert lengths(hpw.load("net.hpw")) == lengths(net.update(here / "later.csv")) == lengths(net)


def test_the_options_outlast_a_change_and_a_loss(here):
    net = built(here, SITES, SITES + "osl,2,8,1\n", "--columns east,north").update("later.csv").without(0)
    assert hpw.load(saved(net, here)).update("first.csv").route(0, 1).distance == 1


def test_a_column_that_is_new_is_not_taken_for_a_coordinate(here):
    net = built(here, "".join(line.rpartition(",")[0] + "\n" for line in SITES.splitlines()), SITES)
    assert lengths(net.update("later.csv")) == lengths(net.update(pd.read_csv("later.csv"))) == lengths(net)
    assert "--columns" in refusal("update", "net.hpw", "-", "-o", "net.hpw", stdin=SITES)


def test_a_flag_replaces_or_clears_a_remembered_one(here):
    built(here, SITES, FLAT, "--columns east,north")
    assert "with --columns east,north. Give another" in refusal("update", "net.hpw", "later.csv", "-o", "net.hpw")
    for columns in "x,y", "":
        run("update", "net.hpw", "later.csv", "-o", "new.hpw", "--columns", columns)
        assert list(hpw.load("new.hpw").update("later.csv").names) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("first", "later", "flags", "reason"),
    [
        (XYZ, MATRIX, "", "these data are for precomputed"),
        (XYZ, "src,dst,rtt\n0,1,5\n1,2,7\n2,3,1\n", "", "these data are for graph"),
        (FLAT, DEGREES, "", "these data are for haversine"),
        (DEGREES, FLAT, "", "these data are for euclidean"),
        (FLAT, DEGREES, "--radius 9", "these data are for haversine"),
        (FLAT, "0,0,1.5\n1,0,2.5\n5,5,5.5\n", "", "2 coordinates each, and these have 3"),
        (FLAT, "0,0,1.5\n1,0,2.5\n5,5,5.5\n", "--radius 9", "2 coordinates each, and these have 3"),
        (FLAT, MATRIX, "--metric manhattan", "2 coordinates each"),
        ("name,east,north\na,1,2\nb,3,5\n", "name,east,users\na,1,90\nb,3,70\n", "", "from east, users"),
        ("src,dst,rtt\na,b,1\nb,c,2\n", "src,dst,cost\na,b,7\nb,c,9\n", "", "from src, dst, cost"),
    ],
)
def test_a_file_that_means_something_else_is_refused(here, first, later, flags, reason):
    built(here, first, later, flags)
    before = (here / "net.hpw").read_bytes()
    assert reason in " ".join(refusal("update", "net.hpw", "later.csv", "-o", "net.hpw").split())
    assert (here / "net.hpw").read_bytes() == before


@pytest.mark.parametrize(
    "later",
    [
        cdist(POINTS, POINTS),
        np.c_[POINTS, POINTS],
        POINTS[:, 0],
        hpw.Dataset(POINTS, metric="haversine"),
        hpw.Dataset(POINTS, metric="manhattan"),
        hpw.Dataset(POINTS, metric=taxicab),
        hpw.Dataset(cdist(POINTS[:2], POINTS[:2]), metric="precomputed"),
    ],
)
def test_so_are_such_data_in_python_even_for_a_file_that_remembers_nothing(later):
    for net in hpw.build(POINTS), hpw.load(FIXTURES / "release-2" / "relay.hpw"):
        with pytest.raises(hpw.InputError, match=r"build a new network"):
            net.update(later)


def test_the_networks_metric_may_be_stated_in_any_spelling():
    net, metric = hpw.build(POINTS, metric="minkowski:p=3"), hpw.default_registry().create("metric", "minkowski:p=3")[0]
    for stated in "minkowski", "hpwplugins/minkowski:p=3.0", metric:
        assert not hpw.diff(net, net.update(hpw.Dataset(POINTS, metric=stated)))
    with pytest.raises(hpw.InputError, match="these data are for minkowski:p=4"):
        net.update(hpw.Dataset(POINTS, metric="minkowski:p=4"))


def test_a_function_is_not_given_items_of_another_dimension():
    with pytest.raises(hpw.InputError, match="2 coordinates each"):
        hpw.build(POINTS, metric=taxicab).update(np.c_[POINTS, POINTS])


def test_a_metric_that_overruled_the_data_does_so_again(here):
    (here / "places.csv").write_text(DEGREES)
    net = hpw.build(hpw.read("places.csv"), metric="manhattan")
    for later in hpw.read("places.csv"), "places.csv", hpw.Dataset(net.overlay.space.data, net.names):
        assert lengths(net.update(later)) == lengths(net)


def test_objects_are_read_with_the_remembered_options(here):
    (here / "sites.csv").write_text(SITES)
    frame = pd.read_csv("sites.csv")
    net = hpw.build(hpw.read(frame, columns=["east", "north"]))
    assert lengths(net.update(frame)) == lengths(net)
    with pytest.raises(hpw.InputError, match="columns east, north"):
        net.update(hpw.read("sites.csv"))

    one_way = np.array([[0, 1, 4], [3, 0, 2], [4, 2, 0.0]])
    np.save("delays.npy", one_way)
    for source, later in ("delays.npy", one_way), (sparse.csr_array(one_way),) * 2:
        metric = "precomputed" if later is one_way else None
        net = hpw.build(hpw.read(source, symmetrize="max", metric=metric))
        assert net.update(later).update(later).route(0, 1).distance == 3

    parts = sparse.csr_array(sparse.block_diag([one_way + one_way.T, [[0, 1], [1, 0]]]).toarray())
    assert hpw.build(parts, largest_part=True).update(parts).n_points == 3
