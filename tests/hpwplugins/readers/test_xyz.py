import pytest

from tests.support.samples.files import assert_data, read, refusal

DATA = [[0.5, 1, 2], [3, 4.5, 5]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0.5 1 2\n3 4.5 5\n", None),
        ("0.5,1,2,255,0,0\n3,4.5,5,0,0,255\n", None),
        ("//Z Y X\n2 1 0.5\n5 4.5 3\n", None),
        ("2\n0.5 1 2 -7\n3 4.5 5 -9\n", None),
        ("2\nsalt, 2 atoms\nNa 0.5 1 2\nCl 3 4.5 5\n", ["Na", "Cl"]),
        ("2\n\nNa 0.5 1 2\nCl 3 4.5 5\n", ["Na", "Cl"]),
        ("2\n1 2 3 4\nNa 0.5 1 2\nCl 3 4.5 5\n", ["Na", "Cl"]),
        ("2\nsalt\n11 0.5 1 2\n17 3 4.5 5\n", None),
    ],
)
def test_clouds_and_molecules(text, names):
    assert_data(read(text, "a.xyz"), DATA, names=names)


def test_whole_numbers_are_not_edges_or_ids_here():
    assert_data(read("0 1 5\n1 2 6\n2 3 7\n", "a.xyz"), [[0, 1, 5], [1, 2, 6], [2, 3, 7]])


def test_whole_coordinates_before_an_intensity():
    assert_data(read("2\n10 20 30 7\n40 50 60 9\n", "a.pts"), [[10, 20, 30], [40, 50, 60]])


def test_faults():
    assert "declares 3 points, but 2" in refusal("3\nsalt\nNa 0 1 2\nCl 3 4 5\n", "a.xyz")
    assert "line 4" in refusal("2\nsalt\nNa 0 1 2\nCl 3 x 5\n", "a.xyz")
