import pytest

from tests.support.samples.files import assert_data, edges_of, flags_in, read, refusal

PROSE = "# Results\n\nWe measured these, twice; see a | b above.\n" + "It took all day\n" * 40 + "\n"


@pytest.mark.parametrize("around", [("", ""), (PROSE, "\nAll in ms, as of 2024.\n")], ids=["alone", "in prose"])
@pytest.mark.parametrize("name", ["data", "notes.md"])
@pytest.mark.parametrize(
    "table",
    [
        "|   | A | B |\n|---|---|---|\n| A | 0 | 2.5 |\n| B | 2.5 | 0 |\n",
        "|| A | B |\n|:-|:-:|-:|\n|**A**|-|2.5|\n|`B`|2.5||\n",
        "  | A | B\n--|---|--\nA | 0 | 2.5\nB | 2.5 | 0\n",
        "| A | B |\n--|---|--|\nA | 0 | 2.5 ms |\nB | 2.5 ms | 0 |\n",
        "  | ms | A | B |\n  | - | - | - |\n  | A | | 2,5 |\n  | B | | |\n",
        " host | A   | B\n------+-----+----\n A    | 0   | 2.5\n B    | 2.5 | 0\n(2 rows)\n",
        "+---+---+---+\n|   | A | B |\n+---+---+---+\n| A | 0 | 2.5 |\n+---+---+---+\n| B | 2.5 | 0 |\n+---+---+---+\n",
    ],
    ids=range(7),
)
def test_a_matrix(table, name, around):
    assert_data(read(table.join(around), name), [[0, 2.5], [2.5, 0]], "precomputed", ["A", "B"])


def test_points_and_edges():
    places = (
        "| # | City | Lat | Lon |\n|---|---|---|---|\n| 1 | [A \\| B](a.md) | 1.5 | 2.5 |\n| 2 | # 2 | 3.5 | 4.5 |\n"
    )
    assert_data(read(places), [[1.5, 2.5], [3.5, 4.5]], "haversine", ["A | B", "# 2"])
    assert_data(read("| | |\n|-|-|\n|1.5|2|\n|3|4|\n"), [[1.5, 2], [3, 4]])
    assert edges_of(read("probe | peer\n--- | ---\nA | B\nB | C\n")) == {("A", "B"): 1, ("B", "C"): 1}


def test_a_fault_has_its_line():
    assert "line 6, column y is empty" in refusal("# Points\n\n|x|y|\n|-|-|\n|1|2|\n|3||\n")


def test_several_tables():
    key, points = "|key|means|\n|-|-|\n|x|east|\n\n", "|x|y|\n|-|-|\n|1|2|\n\n"
    assert_data(read(key + points), [[1, 2]])
    text = key + points + points.replace("1", "7")
    assert_data(read(text, **flags_in(refusal(text))[0]), [[1, 2]])
    assert_data(read(text, format="points:table=3"), [[7, 2]])
    assert "no table 4" in refusal(text, format="csv:table=4")
