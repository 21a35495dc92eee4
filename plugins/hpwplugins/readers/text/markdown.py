"""Tables between bars with a rule under their header: Markdown, and what psql, MySQL and Org mode print."""

import itertools
import re

from hpwcore import InputError, is_quantity
from hpwplugins.readers.text.cell_rows import Found, Row

_RULE = re.compile(r"[ \t]*+[|+]?+[ \t]*+:?-++:?[ \t]*+(?:[|+][ \t]*+:?-++:?[ \t]*+)*+[|+]?+[ \t]*+")
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*\*|__|`|\*)(.+)\1")
_LINK = re.compile(r"\[([^\]]+)\]\([^)]*\)")
_LONGEST_MARKED = 500
_ESCAPE = re.compile(r"\\([|*_`#\[\]\\])")


def has_ruled_table(text: str) -> bool:
    """Whether some text holds such a table."""
    return "|" in text and bool(_header_lines(text.split("\n")))


def find_ruled_table(text: str, wanted: int | None) -> Found:
    """The table with this number from 1, else the only one, else the only one with numbers."""
    lines = text.split("\n")
    tables = [_table_at(lines, at) for at in _header_lines(lines)]
    if wanted is not None:
        if not 1 <= wanted <= len(tables):
            raise InputError(f"There is no table {wanted}. The text holds {len(tables)}, counted from 1.")
        return tables[wanted - 1]
    numeric = [at for at, table in enumerate(tables) if any(any(map(is_quantity, r.cells)) for r in table.rows[:50])]
    choices = numeric or range(len(tables))
    if len(choices) > 1:
        raise InputError(
            f"The text holds {len(tables)} tables. Choose one by its number, as in --format csv:table={choices[0] + 1}"
        )
    return tables[choices[0]]


def _header_lines(lines: list[str]) -> list[int]:
    """Where a line with bars opens a run of them, and a rule follows it."""

    def is_row(at: int) -> bool:
        return at >= 0 and "|" in lines[at] and not _RULE.fullmatch(lines[at])

    def is_rule(at: int) -> bool:
        return _RULE.fullmatch(lines[at]) is not None and ("|" in lines[at] or "+" in lines[at])

    def continues(at: int) -> bool:
        return is_row(at - 1) or (at > 1 and is_rule(at - 1) and is_row(at - 2))

    return [at for at in range(len(lines) - 1) if is_row(at) and is_rule(at + 1) and not continues(at)]


def _table_at(lines: list[str], at: int) -> Found:
    rule = lines[at + 1].strip()
    width, opens = len(re.findall("-+", rule)), rule[0] in "|+"
    numbered = ((index + 1, lines[index]) for index in range(at + 2, len(lines)))
    below = itertools.takewhile(lambda each: "|" in each[1] or _RULE.fullmatch(each[1]), numbered)
    rows = [Row(number, _cells(line, width, opens)) for number, line in below if not _RULE.fullmatch(line)]
    header = _cells(lines[at], width, opens)
    titles = [line for line in lines[max(at - 4, 0) : at] if line.strip() and "|" not in line]
    return Found(header if any(header) else None, [row for row in rows if any(row.cells)], titles)


def _cells(line: str, width: int, opens: bool) -> list[str]:
    """A line's cells. Without outer bars, an empty first cell looks like one, so the rule's width decides."""
    cells = [cell.strip() for cell in _BAR.split(line)]
    if not cells[-1] and len(cells) > width + (opens and not cells[0]):
        cells.pop()
    if not cells[0] and len(cells) > width:
        del cells[0]
    return [_plain(cell) for cell in cells]


def _plain(cell: str) -> str:
    while len(cell) < _LONGEST_MARKED and (found := _EMPHASIS.fullmatch(cell) or _LINK.fullmatch(cell)):
        cell = found[found.lastindex or 0].strip()
    return _ESCAPE.sub(r"\1", cell)
