from types import SimpleNamespace

import pytest

import hpwcore
from hpwcore.cli.vertices import find_vertex, vertex_title


def named(*names):
    return SimpleNamespace(n_points=len(names), names=names)


UNNAMED = SimpleNamespace(n_points=3, names=None)


@pytest.mark.parametrize(
    ("text", "row"),
    [("00501", 0), ("2", 1), ("501", 2), ("row:0", 3), ("row:00", 0), ("row:2", 2), ("3", 3), ("NA", 4), ("", 5)],
)
def test_a_name_comes_before_a_row_number(text, row):
    assert find_vertex(named("00501", "2", "501", "row:0", "NA", ""), text) == row


def test_a_number_taken_for_a_row_among_names_is_pointed_out(capsys):
    assert find_vertex(named("1", "2"), "0") == 0
    assert "row 0, named '1'" in capsys.readouterr().err
    assert find_vertex(named("1", "2"), "row:1") == find_vertex(UNNAMED, "1") == 1
    assert not capsys.readouterr().err


@pytest.mark.parametrize("text", ["3", "-1", "1.0", "1e0", "0_1", "\N{SUPERSCRIPT TWO}", "row:3", "row:", "9" * 5000])
def test_what_is_not_a_row_is_refused_with_the_range(text):
    with pytest.raises(hpwcore.InputError, match="from 0 to 2"):
        find_vertex(UNNAMED, text)


def test_an_unknown_postcode_is_not_taken_for_a_row():
    with pytest.raises(hpwcore.InputError, match="Did you mean '00501'"):
        find_vertex(named("00501", "77777"), "00001")


def test_a_repeated_name_lists_its_rows():
    with pytest.raises(hpwcore.InputError, match=r"2 vertices are named 'a': rows 0, 2\. .* row:0"):
        find_vertex(named("a", "b", "a"), "a")
    with pytest.raises(hpwcore.InputError, match=r"500 vertices .* 18, 19, \.\.\."):
        find_vertex(named(*["a"] * 500), "a")


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("Otawa", "'Ottawa'"),
        ("jfk", "'JFK'"),
        ("heathrow", "'London Heathrow International Airport'"),
        ("Sao Paulo", "'São Paulo'"),
    ],
)
def test_an_unknown_name_suggests_close_ones(text, suggested):
    network = named("Oslo", "JFN", "JFK", "Ottawa", "London Heathrow International Airport", "São Paulo")
    with pytest.raises(hpwcore.InputError, match=f"Did you mean {suggested}\\?"):
        find_vertex(network, text)


def test_a_name_like_no_other_shows_an_example():
    with pytest.raises(hpwcore.InputError, match="such as 'Oslo'"):
        find_vertex(named("Oslo", "Bergen"), "zzzzz")


def test_a_vertex_without_a_name_goes_by_its_row():
    assert [vertex_title(named("a", ""), 0), vertex_title(named("a", ""), 1), vertex_title(UNNAMED, 2)] == [*"a12"]
