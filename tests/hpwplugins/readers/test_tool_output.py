"""What monitoring tools and routing services write: read as they mean it, or refused by name."""

import json

import numpy as np
import pytest

from tests.support.samples.files import edges_of, read, refusal

PINGS = {
    "ping": "PING b (10.0.0.2) 56(84) bytes of data.\n64 bytes from 10.0.0.2: icmp_seq=1 ttl=57 time=7.4 ms\n",
    "Windows": "Reply from 10.0.0.2: bytes=32 time=7ms TTL=57\nReply from 10.0.0.2: bytes=32 time<1ms TTL=57\n",
    "fping -C": "b : 7.41 7.72 7.53\nc : 9.11 - 9.25\nd : 1.81 2.14 1.93\n",
    "fping -C, far away": "b : 107 110 109\nc : 181 214 193\nd : 101 111 121\n",
    "fping -c": "b : xmt/rcv/%loss = 3/3/0%, min/avg/max = 7.2/7.4/7.8\n",
    "fping": "b is alive\nc is alive\nd is unreachable\n",
    "mtr": "HOST: a  Loss%   Snt   Last\n  1.|-- gw  0.0%    10    0.4\n  2.|-- b   0.0%    10    7.4\n",
    "times": "time=7.4 ms\ntime=7.9 ms\ntime=8.3 ms\n",
    "summaries": "7.2/7.4/7.8/0.1\n9.2/9.4/9.8/0.1\n",
    "summaries of hosts": "b 7.2/7.4/7.8/0.1\nc 9.2/9.4/9.8/0.1\n",
    "in a table": "src,dst,result\na,b,time=7.4 ms\nb,c,time=9.4 ms\n",
    "as the length": "src,dst,rtt\na,b,7.2/7.4/7.8/0.1\nb,c,9.2/9.4/9.8/0.1\n",
}


@pytest.mark.parametrize("form", PINGS)
def test_the_output_of_ping_is_called_so(form):
    message = refusal(PINGS[form])
    assert "output of ping" in message
    assert "from,to,rtt" in message


def test_a_table_may_keep_pings_output_beside_its_numbers():
    assert edges_of(read("src,dst,rtt,raw\na,b,7.4,time=7.4 ms\nb,c,9,time=9 ms\n")) == {("a", "b"): 7.4, ("b", "c"): 9}


def test_records_that_list_their_measurements_are_pairs():
    records = [{"host": u, "id": 5, "peers": [{"peer": v, "avg": 7.5} for v in "abc" if v != u]} for u in "abc"]
    assert edges_of(read(json.dumps(records))) == {("a", "b"): 7.5, ("a", "c"): 7.5, ("b", "c"): 7.5}


@pytest.mark.parametrize(
    "records",
    [
        [{"host": u, "probes": [{"peer": "8.8.8.8", "avg": 7.5}]} for u in "abc"],
        [{"host": u, "probes": ["x", "y"]} for u in "abc"],
        [{"from": u, "to": v, "probes": [[1700000000, "0.5"]]} for u, v in ("ab", "bc")],
        [{"probes": [{"avg": 7.5}]}] * 2,
    ],
)
def test_a_list_that_the_reading_would_need_is_named(records):
    assert "'probes'" in refusal(json.dumps(records))


def test_a_list_beside_coordinates_is_named_as_not_used():
    dataset = read(json.dumps([{"name": u, "x": 1, "y": 2, "near": [{"name": "a", "d": 1}]} for u in "abc"]))
    assert dataset.data.shape == (3, 2)
    assert "not used: near" in dataset.description


def test_the_value_of_a_prometheus_result_is_the_length():
    rtts = {("a", "b"): 0.0074, ("b", "c"): 0.0091, ("a", "c"): 0.02}
    results = [{"metric": {"instance": u, "target": v}, "value": [1700000000, str(w)]} for (u, v), w in rtts.items()]
    assert edges_of(read(json.dumps({"data": {"result": results}}))) == rtts


@pytest.mark.parametrize(("key", "ids"), [("node_id", "xyz"), ("hostname", "xyz"), ("node_id", [2, 0, 1])])
def test_the_key_of_a_node_is_the_member_that_the_links_use(key, ids):
    pytest.importorskip("networkx")
    links = [{"source": ids[0], "target": ids[1], "cost": 7}, {"source": ids[1], "target": ids[2], "cost": 9}]
    dataset = read(json.dumps({"nodes": [{"up": True, key: each} for each in ids], "links": links}))
    assert dataset.names == [*map(str, ids)]
    assert dataset.data.toarray().tolist() == [[0, 7, 0], [7, 0, 9], [0, 9, 0]]


@pytest.mark.parametrize(("code", "length"), [(1, np.nan), (2, np.nan), (3, 9), (4, np.nan)])
def test_the_error_codes_of_here_are_gaps(code, length):
    times, codes = [0, 5, 9, 5, 0, 6, 9, 6, 0], [0, 0, code, 0, 0, 0, code, 0, 0]
    reply = {"matrix": {"numOrigins": 3, "numDestinations": 3, "travelTimes": times, "errorCodes": codes}}
    np.testing.assert_array_equal(read(json.dumps(reply)).data[0], [0, 5, length])


def test_googles_route_elements_are_read_by_duration():
    elements = [
        {"originIndex": u, "destinationIndex": v, "duration": f"{60 * abs(u - v)}s", "distanceMeters": 900 * abs(u - v)}
        | ({"condition": "ROUTE_NOT_FOUND"} if abs(u - v) == 2 else {"condition": "ROUTE_EXISTS", "status": {}})
        for u in range(3)
        for v in range(3)
    ]
    reply = json.dumps([{key: value for key, value in each.items() if value != 0} for each in elements])
    for columns, length in (None, 60), ("duration", 60), ("distanceMeters", 900):
        np.testing.assert_array_equal(read(reply, columns=columns).data[0], [0, length, np.nan])


def test_the_streets_of_osrm_name_no_vertex():
    ends = [{"name": "Main Street", "location": [13.4, 52.5 + at], "hint": "x", "distance": 4.1} for at in range(2)]
    assert read(json.dumps({"durations": [[0, 7], [7, 0]], "sources": ends, "destinations": ends})).names is None


@pytest.mark.parametrize(
    ("content", "name", "called"),
    [
        ("0 3 parcels PIN\n1 2 0.5\n2 1 0.5\n2 3 1.5\n3 2 1.5\n", "data", "GWT"),
        ("0 3 parcels PIN\r\n1 1\r\n2\r\n2 2\r\n1 3\r\n3 1\r\n2\r\n", "data", "GAL"),
        ("3\n1 1\n2\n2 2\n1 3\n3 1\n2\n", "parcels.gal", "GAL"),
        ("?SNDlib native format; type: network; version: 1.0\nNODES (\n  a ( 1.5 2.5 )\n)\n", "data", "SNDlib"),
        ("# a network\nNODES (\n  a ( 1.5 2.5 )\n)\n", "data", "SNDlib"),
        (
            "NODES 2\nlabel x y\na 1 2\nb 3 4\n\nEDGES 1\nlabel src dest weight bw delay\ne 0 1 1 9 3\n",
            "a.graph",
            "REPETITA",
        ),
    ],
)
def test_formats_of_graphs_that_are_not_read_are_called_by_name(content, name, called):
    assert called in refusal(content, name)
