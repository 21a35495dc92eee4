"""Refuses rows that are not items: a header with nothing below it, and a final row of totals."""

import contextlib
import re

import numpy as np

from hpwcore.errors import InputError
from hpwcore.reading.base.metrics import Shape
from hpwcore.reading.cells.cells import is_missing, quoted
from hpwcore.reading.tables.geometry import geometry_columns, pair_columns
from hpwcore.reading.tables.table import Table

_TOTAL = re.compile(
    r"\W*(?:(?:grand|sub)\W?)?(?:totals?|totale|totaal|sum|summe|suma|somme|gesamt(?:summe)?|insgesamt|razem|all"
    r"|итого|всего|合计|合計|总计|합계|mean|average)(?:\s*\(.*\)|:\s*\d.*)?\W*",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    """Whether a row's or a column's label calls it a total."""
    return len(label) < 60 and _TOTAL.fullmatch(label) is not None


def refuse_lone_header(table: Table, shape: Shape | None) -> None:
    """Refuse a table whose one row holds only words."""
    if table.header or table.typed or len(table.sample) > 1 or len(table.filled) < 2 + (shape == "edges"):
        return
    numbers = any(table.values(column) for column in table.filled)
    if not (numbers or geometry_columns(table) or pair_columns(table)):
        raise InputError(
            "There is a header, but no rows of data below it. Give at least one item; "
            "for a list of strings, give --format words"
        )


def refuse_total(table: Table) -> None:
    """Refuse a last row that is called a total, and that adds up the rows above or lacks what they all have."""
    last = table.last_row()
    label = next((cell for cell in last if is_total(cell)), None)
    if label is None or len(table.sample) < 2:
        return
    above = table.sample[:-1]
    lacking = any(
        is_missing(cell) and not any(is_missing(row[column]) for row in above) and table.title(column) != label
        for column, cell in enumerate(last)
    )
    misplaced = table.kinds[last.index(label)] == "number"
    if (sums := _adds_up(table)) or ((lacking or misplaced) and not any(label in row for row in above)):
        what = "the sum of the rows above: a total" if sums else "a total"
        raise InputError(f"At {table.last_place()}, {quoted(label)} is {what}, not an item. Remove that row.")


def _adds_up(table: Table) -> bool:
    with contextlib.suppress(InputError), np.errstate(all="ignore"):
        values = table.load([c for c in table.filled if table.kinds[c] == "number"], gaps=True).numbers
        sums, last = np.nansum(values[:-1], axis=0), values[-1]
        means = np.isclose(sums / (len(values) - 1), last, rtol=1e-2).all() and last.any()
        return len(values) > 2 and bool(means or (np.isclose(sums, last, rtol=1e-3) & (last != 0)).any())
    return False
