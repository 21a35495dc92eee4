"""Pads a ragged triangle of distances, whose rows grow or shrink by one cell, to a table of even width."""

import itertools
from collections.abc import Callable, Iterator, Sequence

from hpwcore import is_missing, is_quantity
from hpwplugins.readers.text.cell_rows import COMMENT_MARKS, Found, Row

_MOST_ROWS_ABOVE = 6
_FEWEST_ROWS = 3
_MOST_LABELS = 3


def starts_triangle(rows: Sequence[list[str]]) -> bool:
    """Whether the rows, but for a few at the top, are the start of a triangle."""
    return _find_start([_trimmed(cells) for cells in rows]) is not None


def find_triangle(rows: Callable[[], Iterator[Row]]) -> Found | None:
    """The triangle that the rows hold, as rows of one width with empty cells for the absent half; else None."""
    plain = (Row(line, _trimmed(cells)) for line, cells in rows() if not cells[0].startswith(COMMENT_MARKS))
    top = list(itertools.islice(plain, _MOST_ROWS_ABOVE + _FEWEST_ROWS + 1))
    if not starts_triangle([row.cells for row in top]):
        return None
    top += plain
    if (start := _find_start([row.cells for row in top])) is None:
        return None
    if _is_count_or_title(top[start:]):
        start += 1
    above, body = top[:start], top[start:]
    growing = len(body[0].cells) < len(body[1].cells)
    shortest, longest = (body[0], body[-1]) if growing else (body[-1], body[0])
    n_labels = _count_labels(body, shortest.cells)
    if n_labels > _MOST_LABELS or not all(_are_values(row.cells[n_labels:]) for row in body):
        return None
    # A row with a label alone shows that the diagonal is left out.
    size = len(longest.cells) - n_labels + (len(shortest.cells) == n_labels)
    header = (
        above.pop().cells if above and len(above[-1].cells) >= max(size - 1, 2) and _is_titles(above, body) else None
    )
    if header and header[0] and n_labels and (len(header) <= size or header[0] in {row.cells[0] for row in body}):
        header = [""] * n_labels + header
    width = len(header) if header and not growing else max(n_labels + size, len(header or ()))
    # Under columns in reverse order, shrinking rows already stand where they belong.
    if width < len(longest.cells) or (header and n_labels and not growing and header[-1] == body[0].cells[0]):
        return None
    padded = [_padded(row, n_labels, width, growing) for row in body]
    if not n_labels and width > len(body):
        padded.insert(0 if growing else len(body), Row(shortest.line, [""] * width))
    return Found(header and header + [""] * (width - len(header)), padded, [" ".join(row.cells) for row in above])


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end > 1 and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _are_values(cells: Sequence[str]) -> bool:
    """Judged by its two ends, since a row may be long. A bad cell between them is reported when it is read."""
    return all(is_quantity(cell) or is_missing(cell) for cell in (*cells[:1], *cells[-1:]))


def _find_start(rows: Sequence[list[str]]) -> int | None:
    """The first row from which each differs from the next by one cell, and ends in a value."""
    for start in range(min(_MOST_ROWS_ABOVE, len(rows) - _FEWEST_ROWS) + 1):
        run = rows[start:]
        steps = {len(after) - len(before) for before, after in itertools.pairwise(run)}
        if steps not in ({1}, {-1}) or not all(cells[0] for cells in run):
            continue
        full = run[1:] if steps == {1} else run[:-1]
        named = {is_quantity(cells[0]) or is_missing(cells[0]) for cells in run}
        if len(named) == 1 and all(_are_values(cells[-1:]) for cells in full):
            data_above = any(len(cells) > 1 and all(map(is_quantity, cells)) for cells in rows[: max(start - 1, 0)])
            return None if data_above else start
    return None


def _is_count_or_title(rows: Sequence[Row]) -> bool:
    """Whether a lone cell only looks like the first row, above rows that have a label and end in 0."""
    cell, *more = rows[0].cells
    if more or len(rows) <= _FEWEST_ROWS or any(row.cells[-1].strip("0.,") for row in rows[1:]):
        return False
    return cell == str(len(rows) - 1) or not (is_quantity(cell) or is_missing(cell))


def _count_labels(rows: Sequence[Row], shortest: list[str]) -> int:
    firsts = [row.cells[0] for row in rows]
    numbered = len(rows) > 3 and any(firsts == [str(start + at) for at in range(len(rows))] for start in (0, 1))
    if len(shortest) == 1 and numbered and any(row.cells[-1].strip("0.,") for row in rows[1:]):
        return 1
    return len(shortest) - _are_values(shortest[-1:])


def _is_titles(above: Sequence[Row], body: Sequence[Row]) -> bool:
    """Whether the row above names the columns, and is not a title that spaces have split."""
    cells, longest = above[-1].cells, max(len(row.cells) for row in body)
    labels = {row.cells[0] for row in body}
    named = not is_quantity(body[0].cells[0]) and not is_missing(body[0].cells[0])
    shared = not labels.isdisjoint(cells)
    return len(cells) <= longest + 2 and (shared or not cells[0] or (len(cells) - longest + named) in (0, 1))


def _padded(row: Row, n_labels: int, width: int, growing: bool) -> Row:
    blank = [""] * (width - len(row.cells))
    return Row(row.line, row.cells + blank if growing else [*row.cells[:n_labels], *blank, *row.cells[n_labels:]])
