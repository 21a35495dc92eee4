import pytest

from tests.support.files import edges_of, read, refusal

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
