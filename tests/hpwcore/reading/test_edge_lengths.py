"""Lengths are 1 only if the input has none, and what measured nothing is left out and counted."""

import datetime

import pytest

from tests.support.samples.files import edges_of, read, refusal, workbook


def two_edges(first, second, header="from;to;road"):
    return f"{header}\nA;B;{first}\nB;C;{second}\n"


@pytest.mark.parametrize(
    ("first", "second", "lengths"),
    [
        ("7 km", "12.5 km", [7, 12.5]),
        ("7km", "12,5KM", [7, 12.5]),
        ("1 200 m", "0", [1200, 0]),
        ("7 min", "90 min", [7, 90]),
        ("$7", "$12.50", [7, 12.5]),
        ("0.5ms", "3 ms", [0.5, 3]),
        ("01:10:23", "0:00:07.5", [4223, 7.5]),
        ("1 days 00:00:01", "0 days 00:01:00", [86401, 60]),
        ("1h 10m", "45m", [4200, 2700]),
        ("PT1H10M", "PT30S", [4200, 30]),
        ("1 hour 5 mins", "12 mins", [3900, 720]),
        ("900 ms", "1.5 s", [0.9, 1.5]),
    ],
)
@pytest.mark.parametrize("header", ["from;to;road", "probe;peer;took"])
def test_units_and_durations(first, second, lengths, header):
    assert list(edges_of(read(two_edges(first, second, header))).values()) == pytest.approx(lengths)


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ("7 km", "800 m", "line 3, column road holds '800 m', in another unit than '7 km'"),
        ("12:30", "01:15", "column road holds the duration '12:30'"),
        ("01:10:23", "soon", "line 3, column road holds 'soon'"),
        ("~7 km", "~9 km", "column road holds '~7 km'"),
        ("7", "-2", "line 3, the length is -2"),
        ("null", "-1", "No pair has a length"),
    ],
)
def test_lengths_that_cannot_be_read(first, second, cause):
    assert cause in refusal(two_edges(first, second))


def test_units_in_a_column_of_their_own():
    assert edges_of(read("A B 7 km\nB C 9 km\n")) == {("A", "B"): 7, ("B", "C"): 9}
    assert "several units" in refusal("A B 7 km\nB C 900 m\n")


def test_text_that_is_no_length():
    assert set(edges_of(read(two_edges("High Street", "A4"))).values()) == {1}


def test_durations_on_a_sheet():
    rows = [["from", "to", "took"], ["A", "B", datetime.time(1, 10, 23)], ["B", "C", datetime.timedelta(days=1)]]
    assert list(edges_of(read(workbook(Data=rows))).values()) == [4223, 86400]


@pytest.mark.parametrize(
    "attributes",
    [
        "{{'length': {}}}",
        "{{'name': 'High, St', 'lanes': 2, 'length': '{}'}}",
        "{{'length': 99, 'weight': np.float64({})}}",
        "{{'osmid': [1, 2], 'km': {}, 'oneway': False}}",
    ],
)
def test_networkx_attributes(attributes):
    text = f"# a list\nA B {attributes.format(1.5)}\nB C {attributes.format(2)}\n"
    assert edges_of(read(text)) == {("A", "B"): 1.5, ("B", "C"): 2}


@pytest.mark.parametrize(
    ("header", "lost", "partly", "whole"),
    [
        ("sent,received", "10,0", "10,3", "10,10"),
        ("tx,rcvd", "3,0", "3,1", "3,3"),
        ("loss", "100", "1", "30"),
        ("Loss%", "100.0", "1", "0"),
        ("packet_loss", "100%", "1%", "0%"),
        ("loss_rate", "1.0", "0.5", "0"),
        ("sent,lost", "5,5", "5,1", "5,0"),
        ("success", "false", "true", "true"),
        ("status", "timeout", "ok", "ok"),
    ],
)
@pytest.mark.parametrize("length", ["rtt", "avg"])
def test_a_lost_ping_is_no_measurement(header, lost, partly, whole, length):
    rows = [
        f"A,B,0,{lost}",
        f"A,B,8,{whole}",
        f"B,A,8,{partly}",
        f"B,C,0,{partly}",
        f"C,B,0,{whole}",
        f"A,C,0.0,{lost}",
    ]
    dataset = read("\n".join([f"src,dst,{length},{header}", *rows]))
    assert edges_of(dataset) == {("A", "B"): 8, ("B", "C"): 0}
    assert "2 lost pings left out" in dataset.description


@pytest.mark.parametrize("none", ["", "null", "NA", "NaN", "-1", "-1.0", "inf", "timeout", "*", "2147483647", "99999"])
@pytest.mark.parametrize("header", ["src,dst,rtt\n", "probe,peer,ms\n", ""])
def test_a_pair_with_no_length_is_skipped(none, header):
    dataset = read(f"{header}A,C,{none}\nA,B,1.5\nB,C,2\nC,D,{none}\n")
    assert edges_of(dataset) == {("A", "B"): 1.5, ("B", "C"): 2}
    assert "2 pairs with no length left out" in dataset.description
    assert "1 vertex with no length at all left out: 'D'" in dataset.description


def test_skipped_rows_keep_the_line_numbers_of_the_others():
    assert "line 4, the length is -3" in refusal("src,dst,rtt\nA,B,null\nA,C,1\nB,C,-3\n")


@pytest.mark.parametrize("how", ["min", "mean", "max"])
def test_a_sentinel_in_a_list_takes_the_other_direction(how):
    assert edges_of(read("src,dst,s\nA,B,4294967295\nB,A,8\n", symmetrize=how)) == {("B", "A"): 8}


PAIRS = [("A", "B", 2), ("A", "C", 9), ("B", "C", 3)]


@pytest.mark.parametrize("header", ["src,dst,rtt\n", "probe,peer,ms\n", ""])
@pytest.mark.parametrize("ids", ["ABC", "012", ["10", "20", "35"]])
@pytest.mark.parametrize(
    "more", [[], [("B", "A", 2)], [(v, u, w) for u, v, w in PAIRS], [(v, v, 0) for v in "ABC"]], ids=range(4)
)
def test_a_list_of_pairs_under_precomputed_is_a_matrix(header, ids, more):
    name = dict(zip("ABC", ids, strict=True))
    dataset = read(header + "".join(f"{name[u]},{name[v]},{w}\n" for u, v, w in PAIRS + more), metric="precomputed")
    assert (dataset.data.tolist(), dataset.names) == ([[0, 2, 9], [2, 0, 3], [9, 3, 0]], list(ids))


def test_directions_that_differ_in_a_list_of_pairs():
    text = "src,dst,rtt\nA,B,2\nB,A,4\nA,C,9\nB,C,3\n"
    assert "--symmetrize" in refusal(text, metric="precomputed")
    assert read(text, format="matrix", symmetrize="mean").data[0].tolist() == [0, 3, 9]


def test_pairs_that_are_not_listed_are_gaps():
    dataset = read("src,dst,rtt,hops\nA,B,2,7\nB,C,3,7\n", metric="precomputed", columns="src,dst,rtt")
    assert str(dataset.data[0].tolist()) == "[0.0, 2.0, nan]"
    assert "1 pair with no distance" in dataset.description
    assert "2 of the 3 pairs" in refusal("src,dst,rtt\nA,B,2\nB,C,3\n", format="matrix")
