import itertools

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.meshes import behind_nat, hosts, latencies, links_of
from tests.support.samples.saved import POINTS, saved, taxicab

MATRIX = latencies(12)
OLD, NEW = hpw.build(hosts(MATRIX, range(10))), hpw.build(hosts(MATRIX, range(11, 1, -1)))


def test_names_are_matched_and_given():
    change = hpw.diff(OLD, NEW)
    assert (change.joined, change.left) == (["h11", "h10"], ["h0", "h1"])
    assert {*map(frozenset, change.added)} == links_of(NEW) - links_of(OLD)
    assert {*map(frozenset, change.dropped)} == links_of(OLD) - links_of(NEW)
    assert change
    assert not hpw.diff(OLD, OLD)


def test_without_names_rows_are_matched_by_number_or_as_given():
    old, new = hpw.build([0, 1]), hpw.build([1, 5, 0], wspd="relay", stretch=9)
    assert (hpw.diff(old, new).joined, hpw.diff(new, old).left) == ([2], [2])
    change = hpw.diff(old, new, rows=[1, -1, 0])
    assert (change.joined, change.left, change.dropped) == ([1], [], [])
    assert change.added in ([(0, 1)], [(1, 2)])


def test_a_repeated_name_is_matched_in_order():
    old, new = (hpw.build(hpw.Dataset(np.arange(len(names)), list(names))) for names in ("aba", "baaa"))
    assert hpw.diff(old, new).rows.tolist() == [1, 0, 2, -1]


@pytest.mark.parametrize(
    "rows", [[0], [0.0] * 10, [10, *range(9)], [-2] * 10, [3] * 10, [[0], *range(9)], "ab"], ids=str
)
def test_rows_that_do_not_fit_are_refused(rows):
    for use in lambda: hpw.diff(OLD, NEW, rows=rows), lambda: OLD.update(hosts(MATRIX, range(10)), rows=rows):
        with pytest.raises(hpw.InputError, match=r"rows.*Give"):
            use()


def test_a_path_is_no_network():
    with pytest.raises(hpw.InputError, match=r"hpw\.load"):
        hpw.diff("old.hpw", NEW)


def first_hops(net):
    pairs = itertools.permutations(range(net.n_points), 2)
    return {(net.names[p], net.names[q]): net.names[net.route(p, q).path[1]] for p, q in pairs}


@pytest.mark.parametrize("router", ["balls:stretch=1", "shortest-path"])
def test_it_names_the_hosts_whose_next_hops_changed_on_the_same_links(router):
    before, slower = behind_nat(MATRIX), behind_nat(MATRIX)
    old = hpw.build(hosts(before, range(12)), links="given", router=router)
    near = old.route(0, 3).path[1]
    slower[0, near] = slower[near, 0] = 1000
    new = old.update(hosts(slower, range(11, -1, -1)))
    change, hops = hpw.diff(old, new), first_hops(old)
    expected = {host for (host, to), hop in first_hops(new).items() if hop != hops[host, to]}
    assert not change
    assert {"h0", f"h{near}"} <= expected == {*change.rerouted} == {*change.affected} != {*new.names}
    assert hpw.diff(old, old).affected == []


def test_the_ends_of_an_unused_link_are_affected_and_all_hosts_by_a_join():
    spared = hpw.build(hosts(MATRIX, range(12)), survive=1)
    change = hpw.diff(spared, hpw.build(hosts(MATRIX, range(12)), wspd="relay"))
    assert change.rerouted == []
    assert {*change.affected} == {host for link in change.dropped for host in link} != set()
    assert hpw.diff(OLD, NEW).affected == list(NEW.names)


def test_next_hops_are_not_compared_in_too_large_a_network_or_without_the_routers_metric(tmp_path):
    unmeasured = hpw.load(saved(hpw.build(POINTS, metric=taxicab, router="greedy"), tmp_path))
    for net in hpw.build(np.arange(301), router="greedy"), unmeasured:
        assert hpw.diff(net, net).rerouted is hpw.diff(net, net).affected is None
    searched = hpw.build(np.arange(301), router="shortest-path")
    assert hpw.diff(searched, searched).rerouted == []


def test_it_shows_itself_briefly_and_as_a_table():
    names = [f"<b>{row}" for row in range(300)]
    change = hpw.diff(hpw.build(hpw.Dataset([0, 1], ["gone", "<b>0"])), hpw.build(hpw.Dataset(np.arange(300), names)))
    assert repr(change).startswith("Change(joined=['<b>1', '<b>2', '<b>3', and 296 more], left=['gone'], added=[")
    assert len(repr(change)) < 250
    assert ("<b>" in change._repr_html_(), "&lt;b&gt;1<" in change._repr_html_()) == (False, True)
    table = change.to_pandas()
    assert table["change"].value_counts().to_dict() == {
        "joined": 299,
        "left": 1,
        "added": len(change.added),
        "dropped": 1,
    }
    assert table.iloc[-1].tolist() == ["dropped", "gone", "<b>0"]
