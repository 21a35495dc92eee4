"""Rows of text cells, and which of them are comments."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hpwcore import is_missing, is_number, is_quantity

COMMENT_MARKS = ("#", "%", "//", "```")
LEADING_MARK = re.compile(r"(?:#+|%+|//+)\s*")
SPACED_MARK = re.compile(r"(?:#+|%+|//+)(?:\s|$)|```")


class Row(NamedTuple):
    """The trimmed cells of a row that is not blank, and its line number."""

    line: int
    cells: list[str]


class Found(NamedTuple):
    """A whole table whose format marks its header and rows, and the text above it."""

    header: list[str] | None
    rows: list[Row]
    preamble: list[str]


def is_comment(cells: Sequence[str], width: int, spaced: bool, named: bool, wordy: bool = False) -> bool:
    """Whether a row is a comment rather than data that starts with a comment mark.

    In a row of full `width`, `#7` is a name. If the rows are `named`, so is `% fat`, provided that its row holds a
    number or the table is `wordy`, which means that it has no numbers at all.
    """
    first = cells[0]
    if not first.startswith(COMMENT_MARKS) or is_missing(first):
        return False
    rest = LEADING_MARK.sub("", first, count=1)
    if (
        named
        and first[0] == "%"
        and len(cells) == width
        and rest
        and not is_number(rest)
        and (wordy or any(map(is_quantity, cells[1:])))
    ):
        return False
    return len(cells) != width or (bool(SPACED_MARK.match(first)) and (spaced or len(first) > 1))
