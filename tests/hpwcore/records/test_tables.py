import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.inputs import clustered

TABLE = hpw.ForwardingTable(2, 0, [[0, 1], [3, 3]])


def test_the_bits_are_the_labels_in_order():
    assert TABLE.pack(4) == "10" + "00" + "0001" + "1111"
    assert hpw.ForwardingTable(0, None, [[1, 3]]).pack(4) == "00" + "00" + "0111"
    assert hpw.PaperTable(2, [[0, 1, 3]]).pack(4) == "10" + "000111"


@pytest.mark.parametrize("chooser", ["heavy-path", "first"])
def test_the_papers_table_holds_the_largest_node_of_each_neighbour(chooser):
    net = hpw.build(clustered(100, 2), tree="quadtree", representatives=chooser)
    first, last = net.nodes
    for vertex in range(100):
        compact, papers = net.table(vertex), net.paper_table(vertex)
        assert papers.entries.tolist() == [[v, end, last[first == v].max()] for v, end in compact.entries.tolist()]
        assert papers.ascend() == compact.up
        assert (compact.up is None) == (compact.label == 0)


def test_tables_compare_and_hash_by_value():
    assert {TABLE, hpw.ForwardingTable(2, 0, np.array([[0, 1], [3, 3]]))} == {TABLE}
    assert hpw.ForwardingTable(2, 0, [[0, 1]]) != TABLE


@pytest.mark.parametrize(
    ("bits", "n", "message"),
    [
        ("10", 4, "not the bits"),
        ("100000", 4, "not the bits"),
        ("1000 001", 4, "not the bits"),
        (b"1000", 4, "not the bits"),
        (1000, 4, "not the bits"),
        ("0", 1, "not the bits"),
        ("1100", 3, "no label 3"),
        ("1000" + "0100", 4, "out of order"),
        ("1000" + "1111" + "0001", 4, "out of order"),
    ],
)
def test_bits_that_are_no_table_are_refused(bits, n, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.ForwardingTable.unpack(bits, n)


def test_a_table_does_not_pack_into_too_few_bits():
    with pytest.raises(hpw.InputError, match="no label 2"):
        TABLE.pack(2)
