"""Prints results to standard output and notes to standard error. Text from a file is never read as markup."""

import decimal
import json
import math
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, TextIO

import numpy as np
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

# Controls, lone surrogates and line separators; and the marks that reorder the text around them.
_UNSAFE_CATEGORIES = frozenset({"Cc", "Cs", "Zl", "Zp"})
_UNSAFE_DIRECTIONS = frozenset({"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"})
_UNWRAPPED = 1 << 16
_DIGITS = 6


def printable(text: object) -> str:
    r"""`text` with an escape in place of each character that a terminal would obey.

    >>> printable("a\x1b[2Jb")
    'a\\x1b[2Jb'
    """
    return "".join(ascii(char)[1:-1] if _is_unsafe(char) else char for char in str(text))


def plain(text: object, style: str = "") -> Text:
    """`text` for a table's cell or a line, never read as markup."""
    return Text(printable(text), style)


def show(*parts: RenderableType) -> None:
    """Write results to standard output, each part on its own lines. Pass what came from a file through `plain`."""
    _write(sys.stdout, _rendered(sys.stdout, parts))


def show_json(result: Any) -> None:
    """Write one line of strict JSON to standard output: what is not finite becomes null."""
    _write(sys.stdout, json.dumps(_strict(result), allow_nan=False) + "\n")


def note(message: object, heading: str = "", style: str = "") -> None:
    """Write to standard error. Lines are not wrapped, so a flag or a path in them can be copied."""
    lines = "\n".join(map(printable, str(message).split("\n")))
    text = Text.assemble((heading and f"{heading}: ", style), lines)
    _write(sys.stderr, _rendered(sys.stderr, [text], wrap=False))


def warn(message: object) -> None:
    """A note on something that went wrong and does not stop the command."""
    note(message, "Warning", "bold yellow")


def facts(rows: Iterable[tuple[str, object]]) -> Table:
    """Two columns: a heading, and its value as text."""
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for heading, value in rows:
        table.add_row(plain(heading), value if isinstance(value, Text) else plain(value))
    return table


def listing(*headings: str, numeric: Iterable[str] = ()) -> Table:
    """A table without rules, whose `numeric` columns are aligned right. No cell is ever cut short."""
    table, right = Table(box=None, pad_edge=False, header_style="bold"), set(numeric)
    for heading in headings:
        table.add_column(plain(heading), justify="right" if heading in right else "left", overflow="fold")
    return table


def number(value: float | None, digits: int = _DIGITS) -> str:
    """A measurement, to so many significant digits; a large one keeps all its whole digits.

    >>> number(1234567.89), number(0.1 + 0.2), number(None)
    ('1,234,568', '0.3', 'unknown')
    """
    if value is None or math.isnan(value):
        return "unknown"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def at_most(bound: float) -> str:
    """An upper bound, rounded up so that it stays true.

    >>> at_most(1.0000001), at_most(1.1)
    ('at most 1.00001', 'at most 1.1')
    """
    rounded = decimal.Context(_DIGITS, decimal.ROUND_CEILING).create_decimal(str(bound))
    return f"at most {number(float(rounded))}"


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "hop"), counted(1200, "edge")
    ('1 hop', '1,200 edges')
    """
    return f"{count:,} {noun}{'s' if count != 1 else ''}"


def arrow() -> str:
    """An arrow, in ASCII if standard output cannot encode the Unicode one."""
    return "->" if Console().options.ascii_only else "\N{RIGHTWARDS ARROW}"


def _is_unsafe(char: str) -> bool:
    return unicodedata.category(char) in _UNSAFE_CATEGORIES or unicodedata.bidirectional(char) in _UNSAFE_DIRECTIONS


def _rendered(stream: TextIO | None, parts: Iterable[RenderableType], *, wrap: bool = True) -> str:
    console = Console(file=stream, markup=False, emoji=False, highlight=False, soft_wrap=not wrap)
    if not console.is_terminal:
        console.width = _UNWRAPPED  # one fact per line, for grep
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    return "\n".join(line.rstrip() for line in captured.get().split("\n"))


def _write(stream: TextIO | None, text: str) -> None:
    # To the stream itself: while a progress bar is shown it is a proxy that keeps lines clear of the bar.
    if stream is not None:
        stream.write(text)
        stream.flush()


def _strict(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
