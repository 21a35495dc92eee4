"""Two columns that draw on one set of ids are edges."""

import numpy as np
import pytest

from tests.support.samples.files import edges_of, flags_in, read, refusal, workbook, written

ARCS = [(11, 49, 6), (11, 87, 5), (49, 87, 3), (87, 87, 0), (87, 197, 4)]
EDGES = {(str(u), str(v)): length for u, v, length in ARCS if u != v}


def rows(pattern, arcs=ARCS):
    return "".join(pattern.format(u=u, v=v, w=w, row=row) + "\n" for row, (u, v, w) in enumerate(arcs, 1))


@pytest.mark.parametrize(
    "ends",
    [
        "IN_FID,NEAR_FID",
        "InputID,TargetID",
        "start_vid,end_vid",
        "start,end",
        "focal,neighbour",
        "station1,station2",
        "node_a,node_b",
        "a_node,b_node",
        "id_x,id_y",
        "FNODE_,TNODE_",
        "STARTNODE,ENDNODE",
        "zone_i,zone_j",
        "origin_id,destination_id",
        "Sensor 1,Sensor 2",
        "level_0,level_1",
    ],
)
def test_paired_headers(ends):
    assert edges_of(read(f"{ends},length\n" + rows("{u},{v},{w}"))) == EDGES
    backward = ",".join(ends.split(",")[::-1])
    assert edges_of(read(f"value,{backward}\n" + rows("{w},{v},{u}"))) == EDGES
    assert edges_of(read(f"{ends}\n" + rows("{u},{v}"))) == dict.fromkeys(EDGES, 1)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "{row},{u},{v},{w},1"),
        (",src,dst,value,rank", "{row},{u},{v},{w},2"),
        ("n,src,dst,value", "{row},{u},{v},{w}"),
        ("time,src,dst,value", "170000000{row},{u},{v},{w}"),
        ("src,src_port,dst,dst_port,value", "{u},5100{row},{v},443,{w}"),
        ("start_time,end_time,start_id,end_id,km", "08:00,09:00,{u},{v},{w}"),
        ("from_id,from_name,to_id,to_name,lanes,km", "{u},N{u},{v},N{v},2,{w}"),
    ],
)
def test_a_rank_an_id_or_a_time_is_no_length(header, pattern):
    assert edges_of(read(f"{header}\n{rows(pattern)}")) == EDGES


def test_a_rank_alone_leaves_every_length_1():
    assert edges_of(read("IN_FID,NEAR_FID,NEAR_RANK\n" + rows("{u},{v},2"))) == dict.fromkeys(EDGES, 1)


@pytest.mark.parametrize(
    "above", ["# Undirected graph: toy\n# Nodes: 4\n", "% sym weighted\n% 5 4 4\n", "// edge list\n"]
)
def test_a_comment_that_describes_a_graph(above):
    assert edges_of(read(above + rows("{u} {v} {w}"))) == EDGES
    assert edges_of(read(above + rows("{u}\t{v}"))) == dict.fromkeys(EDGES, 1)


@pytest.mark.parametrize("arcs", [ARCS, ARCS[::-1], [(v, u, w) if w % 2 else (u, v, w) for u, v, w in ARCS]])
@pytest.mark.parametrize(
    ("above", "pattern"),
    [
        ("", "{u} {v} {w}"),
        ("", "{u}.0,{v}.0,{w}.0"),
        ("", "{row}000 {u} {v} {w}"),
        ("p,q,r\n", "{u},{v},{w}"),
        ("# coordinates of the graph's nodes\n", "{u} {v} {w}"),
    ],
)
def test_with_neither_the_error_offers_edges(above, pattern, arcs):
    text = above + rows(pattern, arcs)
    assert flags_in(refusal(text))[0] == {"format": "edges"}
    assert edges_of(read(text, format="edges")) == EDGES


def test_the_points_of_a_network_are_no_edges():
    assert read("# A sensor network\n10 40\n40 75\n90 15\n62 33\n").metric == "euclidean"


def test_arrays_and_sheets_ask_too():
    for content in written(np.save, ARCS), workbook(Data=ARCS):
        assert edges_of(read(content, **flags_in(refusal(content))[0])) == EDGES


@pytest.mark.parametrize("header", ["x1,x2,x3", "pc1,pc2,n", "v1,v2,v3", "pos_x,pos_y,n", "score1,score2,score3"])
def test_numbered_axes_are_not_settled_as_ends(header):
    points = np.random.default_rng(1).integers(0, 20, (100, 3))
    assert read(written(np.savetxt, points, "%d", ",", header=header, comments="")).metric == "euclidean"


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("probe,peer,ms", "h{u},h{v},{w}"),
        ("ms,region,peer,probe", "{w},eu,h{v},h{u}"),
        ("when,probe,peer,ms", "2024-01-0{row},h{u},h{v},{w}"),
        ("probe,peer,road", "h{u},h{v},{w} km"),
    ],
)
def test_shared_names_under_any_header(header, pattern):
    assert {tuple(sorted(pair)): w for pair, w in edges_of(read(f"{header}\n{rows(pattern)}")).items()} == {
        tuple(sorted((f"h{u}", f"h{v}"))): w for (u, v), w in EDGES.items()
    }


@pytest.mark.parametrize("header", ["probe,peer", "station1,station2"])
def test_a_header_over_names_alone(header):
    assert read(f"{header}\n" + rows("H{u},H{v}")).names == ["H11", "H49", "H87", "H197"]


def test_names_that_meet_only_below_the_sampled_rows():
    text = "probe,peer,ms\n" + "".join(f"h0,h{v},{v}.5\n" for v in range(1, 300)) + "h1,h2,1\n"
    assert len(edges_of(read(text))) == 300


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("src,src_lat,src_lon,dst,dst_lat,dst_lon,rtt", "{u},{v}e-1,1.5,{v},2.5,3.5,{w}"),
        ("lat1,lon1,lat2,lon2,value,from,to", "1,2,3,4,{w},{u},{v}"),
        ("dst_lon,dst_lat,src_lon,src_lat,dst,src,ms", "1.5,2.5,3.5,4.5,{v},{u},{w}"),
        ("IN_FID,NEAR_FID,NEAR_DIST,NEAR_X,NEAR_Y", "{u},{v},{w},1.5,2.5"),
        ("from,to,from_x,from_y,to_x,to_y,value", "{u},{v},1.5,2.5,3.5,4.5,{w}"),
        ("from,to,value,origin,destination", "{u},{v},{w},POINT (1 2),POINT (3 4)"),
    ],
)
def test_pairs_stay_edges_when_their_ends_have_positions(header, pattern):
    assert edges_of(read(f"{header}\n{rows(pattern)}")) == EDGES


def test_the_degrees_of_the_ends_place_the_vertices():
    text = "probe,peer,peer_lat,peer_lon,probe_lat,probe_lon,ms\nA,B,3.5,4.5,1.5,2.5,7\nB,C,5.5,6.5,3.5,4.5,8\n"
    dataset = read(text)
    assert edges_of(dataset) == {("A", "B"): 7, ("B", "C"): 8}
    assert dataset.positions.points.tolist() == [[1.5, 2.5], [3.5, 4.5], [5.5, 6.5]]


def test_points_may_have_a_source_and_a_target():
    assert read("source,target,lat,lon,depth\ngps,reef,1.5,2.5,7\nmap,bay,3.5,4.5,9\n").metric == "haversine"


@pytest.mark.parametrize("spelling", ["COR.example", "cor.example.", "\uff43\uff4f\uff52.example", "cor.example\u200b"])
def test_spellings_of_a_name_are_one_vertex(spelling):
    dataset = read(f"from,to,ms\narn,{spelling},1\ncor.example,dun,2\ncor.example,esk,3\n")
    assert dataset.names == ["arn", "cor.example", "dun", "esk"]
    assert f"{spelling!r} as 'cor.example'" in dataset.description


def test_spellings_that_an_edge_joins_are_two_vertices():
    assert read("from,to,ms\na,A,1\nA,b,2\nB,a,3\n").names == ["a", "A", "b", "B"]


def test_addresses_are_no_grouped_numbers():
    assert read("192.168.100.200,192.168.100.201,5\n192.168.100.201,192.168.100.202,6\n").metric == "graph"


def test_long_ids_stay_exact():
    ids = ["9007199254740993", "9007199254740995", "9007199254740997"]
    assert read(f"from,to\n{ids[2]},{ids[1]}\n{ids[1]},{ids[0]}\n").names == ids
