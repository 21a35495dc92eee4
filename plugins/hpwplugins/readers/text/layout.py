"""Finds where a table starts in hand-written text, below any titles and comments, and whether it has a header."""

import collections
import re
from collections.abc import Callable, Iterator, Sequence

import attrs

from hpwcore import InputError, Table, geometry_type, is_header, is_missing, is_number, is_quantity
from hpwplugins.readers.text.cell_rows import COMMENT_MARKS, Row, is_comment
from hpwplugins.readers.text.header_rows import (
    commented_header,
    fit_header,
    holds_units,
    is_numeric_header,
    stacked_header,
    titles_names,
)

_MOST_ROWS_ABOVE = 50
# The start of a pair of numbers, or of an angle such as 48°12' or 48.2 N.
_POSITION = re.compile(
    r"[(\[]?[NSEW]?\s?[+\-\u2212]?\d++"
    r"(?:°|(?:[.,]\d++)?°?\s?[NSEW]?[\s,;/|]++[+\-\u2212]?\d|\.\d++\s?[NSEW]$)"
)


@attrs.frozen
class Layout:
    """A table's header and width, its first rows, how many titles were skipped, and the text above it."""

    header: list[str] | None
    width: int
    rows: list[Row]
    skipped: int
    preamble: list[str]
    notes: list[str]


def find_layout(rows: Iterator[Row], has_header: bool | None, spaced: bool = False) -> Layout:
    """Lay out a table from its first rows. `spaced` says that spaces separate the cells."""
    top = _top_rows(rows)
    plain = [row for row in top if not row.cells[0].startswith(COMMENT_MARKS)] or top
    width = _usual_width(plain)
    named = not _mostly(is_number, [row.cells[0] for row in plain])
    wordy = not any(is_quantity(cell) for row in plain for cell in row.cells)
    names = {cell for row in plain for cell in row.cells} if wordy else set()
    comments: list[Row] = []
    body: list[Row] = []
    for row in top:
        # In a table without numbers, a marked line at the top is data only if it shares a name with the table.
        is_row = wordy and (bool(body) or not names.isdisjoint(row.cells))
        (comments if is_comment(row.cells, width, spaced, named, is_row) else body).append(row)
    if not body:
        raise InputError("There are no rows of data. Give at least one item.")
    at, start = _split(body, width, has_header, spaced)
    if (stacked := stacked_header(body)) is not None and has_header is not False:
        at, start = stacked, stacked + 2
    header = None if at is None else body[at].cells
    data = body[start:]
    notes = []
    if header and len(data) > 1 and holds_units(data[0].cells, data[1].cells):
        data, notes = data[1:], ["a row of units skipped"]
    if not data:
        raise InputError("There is a header, but no rows of data below it. Give at least one item.")
    if header is None and has_header is not False:
        header = commented_header([row for row in comments if row.line < data[0].line], width)
    notes += _rows_commented_out([row for row in comments if row.line < data[0].line], width * (named and not spaced))
    width = _usual_width(data)
    if header is not None:
        header = fit_header(header, data, width)
        # Too few words, set off by a blank line, are a title.
        if len(header) < width and at is not None and body[at].line + 1 < data[0].line and not is_header(header):
            header, at = None, None
        width = len(header) if header else width
    preamble = [" ".join(row.cells) for row in top if row.line < data[0].line and (at is None or row != body[at])]
    return Layout(header, width, data[: Table.sample_size(width)], start - (at is not None), preamble, notes)


def _rows_commented_out(comments: list[Row], width: int) -> list[str]:
    """What a description says of the comments above the data that have the shape of a row."""
    rows = [row for row in comments if len(row.cells) == width and any(map(is_number, row.cells[1:]))]
    return [f"{row.cells[0][:40]!r} at line {row.line} skipped as a comment" for row in rows[:3]]


def _top_rows(rows: Iterator[Row]) -> list[Row]:
    top: list[Row] = []
    plain = 0
    for row in rows:
        top.append(row)
        plain += not row.cells[0].startswith(COMMENT_MARKS)
        if plain > _MOST_ROWS_ABOVE * (len(row.cells) < 100) + Table.sample_size(len(row.cells)):
            break
        if len(top) > 10_000 and plain:
            break
    return top


def _usual_width(rows: Sequence[Row]) -> int:
    counts = collections.Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width] * min(width, 2), width), default=0)


def _split(rows: list[Row], width: int, has_header: bool | None, spaced: bool) -> tuple[int | None, int]:
    """The positions of the header, if any, and of the first row of data."""
    lower = [row.cells for row in rows[len(rows) // 2 :]]
    columns = [[cells[c] for cells in lower if c < len(cells)] for c in range(width)]
    # Without plain numbers, lengths with units or positions in one cell show where the data start.
    is_value = is_number if any(_mostly(is_number, column) for column in columns) else _is_spelt_out(width)
    numeric = [c for c in range(width) if _mostly(is_value, columns[c])]

    def numbers_in(row: Row) -> int:
        return sum(is_value(row.cells[c]) for c in numeric if c < len(row.cells))

    def is_edge(row: Row) -> bool:
        """Vertices may be called x and y, and are then in other rows too."""
        others = (other.cells[:2] for other in rows if other.cells != row.cells)
        return numbers_in(row) == len(numeric) > 0 and any(
            row.cells[0] in ends or row.cells[1] in ends for ends in others
        )

    if has_header is not False:
        for at, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
            if is_header(row.cells) and not is_edge(row) and (numeric or at == 0 or len(rows[0].cells) < width):
                return at, at + 1
            if numeric and numbers_in(row) == len(numeric) and len(row.cells) >= width > 2:
                break
    if not numeric:
        titled = has_header or (has_header is None and titles_names(rows, width))
        return (0, 1) if titled else (None, 0)

    def is_sentence(row: Row) -> bool:
        return spaced and len(row.cells) > width and not any(map(is_number, row.cells[-2:-1]))

    def heads(row: Row) -> bool:
        over_numbers = [row.cells[c] for c in numeric if c < len(row.cells)]
        filled = sum(map(bool, row.cells))
        named = numbers_in(row) == 0 and not all(map(is_missing, over_numbers))
        return (
            named and not is_sentence(row) and 2 * filled >= width and len(row.cells) >= min(width, max(2, width - 1))
        )

    def is_title(row: Row) -> bool:
        if numbers_in(row) or is_number(row.cells[0]):
            return False
        # With a name in front, a row that has lost all its numbers looks just like a padded title.
        return len(row.cells) < width or is_sentence(row) or (0 in numeric and not is_missing(row.cells[0]))

    full = next((at for at, row in enumerate(rows) if numbers_in(row) == len(numeric)), len(rows) // 2)
    if has_header is not False:
        for at in reversed(range(min(full, _MOST_ROWS_ABOVE))):
            # Below a complete header, a row without numbers is damaged data, and must be reported.
            if heads(rows[at]) and not (at and heads(rows[at - 1]) and _is_whole_header(*rows[at - 1 : at + 1])):
                return at, at + 1
    start = next(at for at, row in enumerate(rows) if not is_title(row) or at == full)
    if has_header or (has_header is None and is_numeric_header(rows[start:], numeric)):
        return start, start + 1
    return None, start


def _is_whole_header(row: Row, below: Row) -> bool:
    """Whether a row has a title for every column of the next line. A sentence with one comma does not count."""
    fits = row.line + 1 == below.line and len(row.cells) == len(below.cells) and all(row.cells[1:])
    return fits and (len(row.cells) > 2 or not any(" " in cell for cell in row.cells)) and len(row.cells) > 1


def _is_spelt_out(width: int) -> Callable[[str], bool]:
    return lambda cell: bool((width > 1 and is_quantity(cell)) or geometry_type(cell) or _POSITION.match(cell))


def _mostly(is_value: Callable[[str], bool], cells: list[str]) -> bool:
    stated = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_value, stated)) >= len(stated) > 0
