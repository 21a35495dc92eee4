import pytest

from tests.support.samples.files import edges_of, flags_in, read, refusal

NAMED = {("A", "B"): 1.5, ("B", "C"): 0}
NUMBERED = {("1", "2"): 1.5, ("2", "3"): 0}


@pytest.mark.parametrize(
    ("text", "name", "edges"),
    [
        ("source,target,weight\nA,B,1.5\nB,C,0\n", "data", NAMED),
        ("id,km,To,From\n1,1.5,B,A\n2,0,C,B\n", "data", NAMED),
        ("A B 1.5\nB C 0\n", "data", NAMED),
        ("source,target,length\nA,B,1.5\nB,A,1.5\nB,C,0\nC,B,0\n", "data", NAMED),
        ("source,target,length\nA,B,9\nA,B,1.5\nB,C,0\nC,C,4\n", "data", NAMED),
        ("u,v,w\n2,3,0\n1,2,1.5\n", "data", NUMBERED),
        ("2 3 0\n1 2 1.5\n", "a.edges", NUMBERED),
        ("0 1 2 1.5\n1 2 3 0\n", "a.cedge", NUMBERED),
        ("1 2 {'kind': 'road', 'weight': np.float64(1.5)}\n2 3 {'weight': 0}\n", "data", NUMBERED),
        ("1 2 {}\n2 3 {}\n", "data", dict.fromkeys(NUMBERED, 1)),
        ("# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "data", dict.fromkeys(NUMBERED, 1)),
        ("from,to,cost\n007,7,2\n", "data", {("007", "7"): 2}),
    ],
)
def test_edge_lists(text, name, edges):
    dataset = read(text, name)
    assert (dataset.metric, edges_of(dataset)) == ("graph", edges)


def test_what_was_merged_is_reported():
    description = read("from,to,cost\nA,B,9\nA,B,1\nB,B,4\n").description
    assert "1 loop ignored; 1 repeated arc merged, keeping the shortest" in description


@pytest.mark.parametrize(
    "text", ["0 1 5\n1 2 6\n1 3 7\n", "0 1\n1 2\n2 0\n", "u,v\n10,20\n20,35\n", "A,B,1\nA,C,2\nA,D,3\n"]
)
def test_edges_that_could_be_points_are_ambiguous(text):
    assert [read(text, **flags).metric for flags in flags_in(refusal(text))] == ["graph", "euclidean"]


def test_u_and_v_with_fractions_are_coordinates():
    assert read("u,v\n0.5,1\n2,3\n").metric == "euclidean"


def test_several_possible_lengths():
    text = "from,to,km,minutes\nA,B,1,2\n"
    assert edges_of(read(text, **flags_in(refusal(text))[0])) == {("A", "B"): 1}


@pytest.mark.parametrize(("how", "kept"), [("min", 1), ("mean", 2), ("max", 3)])
def test_a_directed_list_needs_a_choice(how, kept):
    text = "from,to,cost\nA,B,1\nB,A,3\nB,C,5\n"
    assert "from 'A' to 'B' has length 1, and its reverse has 3" in refusal(text)
    assert edges_of(read(text, symmetrize=how)) == {("A", "B"): kept, ("B", "C"): 5}


@pytest.mark.parametrize("row", ["B,C,-2", "B,C,far", "B,,2", "B,C"])
def test_a_bad_edge_is_refused_by_its_line(row):
    assert "line 3" in refusal(f"from,to,cost\nA,B,1\n{row}\nC,D,2\n")
