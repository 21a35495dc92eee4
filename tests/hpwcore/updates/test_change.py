import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.meshes import hosts, latencies, links_of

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
