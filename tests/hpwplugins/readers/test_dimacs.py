import pytest

from tests.support.samples.files import assert_data, edges_of, read, refusal

TEXT = "c roads\np sp 3 5\na 1 2 9\na 1 2 5\nc back\na 2 1 5\na 2 3 0\na 3 2 0\n"


def test_repeated_arcs_keep_the_shortest_and_zero_lengths_stay():
    assert edges_of(read(TEXT)) == {("1", "2"): 5, ("2", "3"): 0}


def test_undirected_edges_without_lengths():
    assert edges_of(read("p edge 3 2\ne 1 2\ne 3 2\n")) == {("1", "2"): 1, ("2", "3"): 1}


def test_a_one_way_arc_needs_a_choice():
    assert "--symmetrize min" in refusal("p sp 2 1\na 1 2 5\n")
    assert edges_of(read("p sp 2 1\na 1 2 5\n", symmetrize="min")) == {("1", "2"): 5}


@pytest.mark.parametrize("arc", ["a 0 3 0", "a 4 3 0", "a -1 3 0", "a 1.5 3 0", "a 1e30 3 0", "a 2 3 -1", "a 2 3", "x"])
def test_a_bad_arc_is_refused_by_its_line(arc):
    assert "line 7" in refusal(TEXT.replace("a 2 3 0", arc)).lower()


@pytest.mark.parametrize(
    ("problem", "cause"),
    [("p sp 3 6", "declares 6 arcs"), ("p sp 9999999999 5", "far too few"), ("", "--format edges")],
)
def test_a_bad_problem_line(problem, cause):
    assert cause in refusal(TEXT.replace("p sp 3 5", problem), "a.gr")


def test_coordinates_are_millionths_of_a_degree_with_the_longitude_first():
    text = "c junctions\np aux sp co 2\nv 1 -73500000 41250000\nv 2 -74000000 41000000\n"
    assert_data(read(text), [[41.25, -73.5], [41, -74]], "haversine", ["1", "2"])
    assert "declares 3 vertices" in refusal(text.replace("co 2", "co 3"))


@pytest.mark.parametrize(("written", "degrees"), [("500000 6000000", [6, 0.5]), ("10.5 60", [60, 10.5])])
def test_coordinates_that_could_be_flat_need_a_choice(written, degrees):
    text = f"p aux sp co 1\nv 1 {written}\n"
    assert "--metric haversine or --metric euclidean" in refusal(text)
    assert read(text, metric="haversine").data.tolist() == [degrees]
    assert read(text, metric="euclidean").data.tolist() == [[*map(float, written.split())]]
