import io
import math
import sys

import numpy as np
import pytest

from hpwcore.cli import output


@pytest.mark.parametrize("name", ["[bold]x[/bold]", "[/]", ":smile:", "=1+1", "$x$", "<script>", "a\\", "東京"])
def test_names_stay_text(name, capsys):
    output.show(output.facts([("Name", name)]), output.plain(name))
    output.note(name)
    assert capsys.readouterr() == (f"Name  {name}\n{name}\n", f"{name}\n")


@pytest.mark.parametrize(
    ("char", "escape"),
    [("\x1b", r"\x1b"), ("\r", r"\r"), ("\x9b", r"\x9b"), ("\u202e", r"\u202e"), ("\udcff", r"\udcff")],
)
def test_what_a_terminal_would_obey_is_escaped(char, escape, capsys):
    output.show(output.facts([("Name", f"a{char}b")]))
    output.warn(f"a{char}b")
    assert capsys.readouterr() == (f"Name  a{escape}b\n", f"Warning: a{escape}b\n")


def test_json_is_strict_and_ascii(capsys):
    output.show_json({"a": [math.nan, -math.inf, np.float32("inf")], "b": np.arange(2), "c": np.True_, "d": "é\x1b"})
    assert capsys.readouterr().out == '{"a": [null, null, null], "b": [0, 1], "c": true, "d": "\\u00e9\\u001b"}\n'


@pytest.mark.parametrize(("bound", "text"), [(1 + 2**0.5, "2.41422"), (1.0000001, "1.00001"), (1.1, "1.1"), (21, "21")])
def test_a_bound_is_never_rounded_down(bound, text):
    assert output.at_most(bound) == f"at most {text}"


def test_a_long_fact_stays_on_one_line_in_a_pipe(capsys):
    output.show(output.facts([("Basis", "word " * 100)]))
    assert capsys.readouterr().out.count("\n") == 1


@pytest.mark.parametrize(("encoding", "arrow"), [("utf-8", "→"), ("cp1252", "->"), ("ascii", "->")])
def test_the_arrow_suits_the_encoding(encoding, arrow, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    assert output.arrow() == arrow


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.89, "1,234,568"), (2.0, "2"), (1e-200, "1e-200"), (3e200, "3e+200"), (None, "unknown")],
)
def test_numbers(value, text):
    assert output.number(value) == text
