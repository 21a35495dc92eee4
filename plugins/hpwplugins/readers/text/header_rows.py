"""Tells a header from a row of data when it has no known words such as x or lat."""

import collections
import itertools
import re

from hpwcore import InputError, Table, is_header, is_missing, is_number, parse_number
from hpwplugins.readers.text.cell_rows import LEADING_MARK, Row

_ROWS_THAT_PROVE = 20
_LABELS = ("name", "id", "index", "label")
_SAVED_INDEX = re.compile(r"|Unnamed: [\d.]+|index|level_0")
_WORD_HEADERS = (*_LABELS, "names", "word", "words", "text", "string", "sequence", "x")
_UNIT = re.compile(
    r"|-+|=+|\(.*\)|\[.*\]|[°%].?|[kcmµun]?m|[mµun]?s"
    r"|mi|ft|h|min|sec|px|units?|rad|deg(?:rees?)?(?:[ _]?\w+)?|met(?:er|re)s",
    re.IGNORECASE,
)


def holds_units(cells: list[str], below: list[str]) -> bool:
    """Whether a row under the header holds units, or only underlines it."""
    over_numbers = [cell for cell, under in zip(cells, below, strict=False) if is_number(under)]
    if not any(over_numbers) or not all(_UNIT.fullmatch(cell) for cell in cells[1:] + over_numbers):
        return False
    # Dashes alone are lost values, unless the row has no name either and no other has them.
    dashes = all(map(is_missing, over_numbers))
    return not dashes or (_UNIT.fullmatch(cells[0]) is not None and not any(re.fullmatch("-+", cell) for cell in below))


def stacked_header(rows: list[Row]) -> int | None:
    """Where the labels stand in the three rows that pandas writes above a pivot table, if these are such rows."""
    if len(rows) < 4:
        return None
    measure, labels, index_name = (row.cells for row in rows[:3])
    one_measure = len(measure) == len(labels) > 2 and not measure[0] and len({*measure[1:]}) == 1
    return 1 if one_measure and not is_number(measure[1]) and not any(index_name[1:]) else None


def titles_names(rows: list[Row], width: int) -> bool:
    """Whether the first row is a header in a table without numbers: above a list of words, or above pairs of names."""
    first = rows[0].cells
    if width == 1:
        return first[0].lower() in _WORD_HEADERS
    uses = collections.Counter(cell for row in rows for cell in row.cells[:2])
    if len(rows) < 4 or len(first) < 2 or uses[first[0]] + uses[first[1]] > 2:
        return False
    alike = len(first[0]) > 3 and (first[0][:-1] == first[1][:-1] or first[0][-2:] == first[1][-2:])
    plainer = all(re.fullmatch("[a-z_ ]+", cell) for cell in first) and not any(
        r.cells[0].isalpha() and r.cells[0].islower() for r in rows[1:]
    )
    return (alike or plainer) and all(max(uses[cell] for cell in row.cells[:2]) > 1 for row in rows[1:])


def is_numeric_header(rows: list[Row], numeric: list[int]) -> bool:
    """Whether a first row of numbers labels the columns, as in a matrix of numbered items."""
    first, below = rows[0].cells, [row.cells for row in rows[1:]]
    if not below or len(first) < 2:
        return False
    down = [cells[0] for cells in below]
    if not is_number(first[0]) and len(down) > 1 and down == first[1 : len(down) + 1]:
        # A symmetric matrix with no labels also starts so, where its first entry is missing.
        marks_diagonal = first[0] and is_missing(first[0])
        return (
            not marks_diagonal
            and len({*down}) == len(down)
            and not any(is_number(c) and c.partition(".")[2].strip("0") for c in down)
        )
    labels = list(itertools.dropwhile(_SAVED_INDEX.fullmatch, first))
    if first[0].lower() in _LABELS or (len(labels) < len(first) and labels == [str(c) for c in range(len(labels))]):
        return True
    # pandas calls the values of a nameless Series 0.
    over_numbers = [first[c] for c in numeric if c < len(first) - 1]
    if first[-1] == "0" and ("level_1" in first or (len(over_numbers) > 1 and all(map(_is_word, over_numbers)))):
        return True
    if _heads_square(first, below) or _meets_its_rows(first, below):
        return True
    if first != [str(column) for column in range(len(first))] or len(below) < 3:
        return False
    # pandas writes its default labels 0, 1, ... above a zero diagonal, or values that all have a decimal point.
    if len(below) <= len(first) and all(cells[at : at + 1] in (["0"], ["0.0"]) for at, cells in enumerate(below)):
        return True
    if not all("." in cells[c] or "e" in cells[c] for cells in below for c in numeric if c < len(cells)):
        return False
    if len(below) < _ROWS_THAT_PROVE and len(first) < 4:
        raise InputError(
            f"The first row, {', '.join(first)}, could be a point or the numbers of the columns. "
            "Give --format points:header=false or --format points:header=true"
        )
    return True


def _is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell))


def _meets_its_rows(first: list[str], below: list[list[str]]) -> bool:
    """Whether the first row's ids also name most rows, with a 0 where each such row meets its own column."""
    corner, *ids = first
    if is_number(corner) or (corner and is_missing(corner)) or len({*filter(str.isdigit, ids)}) < len(ids):
        return False
    column = {name: at for at, name in enumerate(ids, 1)}
    selves = ["".join(cells[column[cells[0]] :][:1]) for cells in below if cells[0] in column]
    return len(selves) > 1 and 2 * len(selves) >= min(len(below), len(ids)) and {*selves} <= {"0", "0.0"}


def _heads_square(first: list[str], below: list[list[str]]) -> bool:
    """Whether a row of distinct ids stands above a square of distances, with or without labels at its left."""
    n_labels = len(list(itertools.takewhile(lambda cell: not is_number(cell), first)))
    corner, ids, square = first[:n_labels], first[n_labels:], [cells[n_labels:] for cells in below]
    # A missing first entry is the start of the diagonal, and no corner above labels.
    if (any(corner) and is_missing(corner[-1])) or (corner and not all(cells[0] for cells in below)):
        return False
    whole = len(square) == len(ids) or Table.sample_size(len(first)) <= len(square) < len(ids)
    if not (whole and len({*ids}) == len(ids) > 2 and all(map(str.isdigit, ids))):
        return False

    def size(row: int, column: int) -> float:
        cell = "".join(square[row][column : column + 1])
        return 0 if is_missing(cell) else abs(parse_number(cell.replace(",", ".")) or 0)

    nearest = [max(size(at, at + 1), size(at + 1, at)) for at in range(len(square) - 1)]
    hollow = all(100 * max(size(at, at), size(at + 1, at + 1)) < beside for at, beside in enumerate(nearest))
    return hollow and (len(ids) > 3 or size(0, 1) == size(1, 0))


def commented_header(comments: list[Row], width: int) -> list[str] | None:
    """The header in a last comment such as `# x y z`, which is how NumPy writes one."""
    if not comments:
        return None
    first, *rest = comments[-1].cells
    first = LEADING_MARK.sub("", first, count=1)
    cells = [first, *rest] if first or len(rest) < width else rest
    return cells if len(cells) == width and is_header(cells) else None


def fit_header(header: list[str], data: list[Row], width: int) -> list[str]:
    """Pad a short header to the rows' width if the extra columns are empty, or if R left out the first title."""
    if header[0].startswith("#") and len(header[0]) > 1:
        header = [header[0].lstrip("# "), *header[1:]]
    if len(header) >= width:
        return header
    if not any(any(row.cells[len(header) :]) for row in data):
        return header + [""] * (width - len(header))
    # R writes no header over its row names.
    firsts = [row.cells[0] for row in data]
    counting = all(a.isdigit() and a == str(b) for a, b in zip(firsts, itertools.count(1)))
    across = [cell.removeprefix("X") for cell in header[: len(firsts)]]
    row_names = counting or across == firsts or (not any(map(is_number, firsts)) and header[0].lower() not in _LABELS)
    return ["", *header] if row_names and len(header) == width - 1 else header
