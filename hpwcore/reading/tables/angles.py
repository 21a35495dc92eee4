"""Turns columns of angles into signed degrees: decimals, degrees with minutes and seconds, and hemispheres."""

import re
from collections.abc import Callable, Sequence

import attrs
import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.errors import InputError
from hpwcore.reading.cells.angle_words import EAST, NORTH, SOUTH, WEST
from hpwcore.reading.cells.cells import is_missing, is_number, quoted
from hpwcore.reading.cells.headers import folded
from hpwcore.reading.tables.table import Loaded, Table

# O is east in German and Dutch, and west in French, Spanish and Italian.
_EITHER_WAY = "o"
_SIGNS = {
    role: {folded(word): sign for words, sign in ((plus, 1), (minus, -1)) for word in words.split()}
    for role, plus, minus in (("lat", NORTH, SOUTH), ("lon", EAST, WEST))
}
_PART = r"(\d{1,3}(?:[.,]\d++)?)"
_ANGLE = re.compile(
    rf"([^\W\d]*+)\s*+([+\-\u2212]?){_PART}\s*+[°º˚:]?\s*+(?:(?<!\d){_PART}\s*+['\u2032\u2019:]?\s*+)?"
    rf"(?:(?<!\d){_PART}\s*+(?:[\"\u2033\u201d]|'')?\s*+)?([^\W\d]*+)"
)


@attrs.frozen
class Angle:
    """Where a table has a latitude or a longitude.

    Attributes:
        role: `"lat"` or `"lon"`.
        parts: The column of degrees, then any of minutes and of seconds.
        hemisphere: The column that gives the sign, if there is one.
    """

    role: str
    parts: tuple[int, ...]
    hemisphere: int | None = None

    @property
    def columns(self) -> list[int]:
        """All the columns that it takes."""
        return [*self.parts, *([] if self.hemisphere is None else [self.hemisphere])]


def holds_hemispheres(table: Table, column: int, role: str) -> bool:
    """Whether a column holds only north and south, or only east and west."""
    cells = {folded(cell) for cell in table.cells(column) if not is_missing(cell)}
    return bool(cells) and cells <= {*_SIGNS[role], *([_EITHER_WAY] if role == "lon" else [])}


def holds_spelt_angles(table: Table, column: int, role: str) -> bool:
    """Whether a column holds angles such as `48°12'N` or `48.2 N`."""
    cells = [cell for cell in table.cells(column) if not (is_missing(cell) or is_number(cell))]
    sides = {*_SIGNS[role], "", *([_EITHER_WAY] if role == "lon" else [])}
    return bool(cells) and all((found := _ANGLE.fullmatch(c)) and folded(found[1] + found[6]) in sides for c in cells)


def load_angles(table: Table, angles: Sequence[Angle], texts: Sequence[int], gaps: bool = False) -> Loaded:
    """The angles in signed degrees, one a column, with some further columns as text."""
    spelt = [angle.parts[0] for angle in angles if holds_spelt_angles(table, angle.parts[0], angle.role)]
    numbers = [column for angle in angles for column in angle.parts if column not in spelt]
    wanted = [*spelt, *(angle.hemisphere for angle in angles if angle.hemisphere is not None)]
    loaded = table.load(numbers, [*wanted, *texts], gaps=gaps)
    if not wanted and len(numbers) == len(angles):
        return loaded
    text_of = dict(zip(wanted, loaded.texts, strict=False))
    degrees = []
    for angle in angles:
        if (first := angle.parts[0]) in spelt:
            values, sides = _parse(table, first, text_of[first], loaded.where, gaps)
            values = _signed(table, first, angle.role, values, sides, loaded.where)
        else:
            parts = loaded.numbers[:, [numbers.index(column) for column in angle.parts]]
            values = np.copysign(np.abs(parts) @ 60.0 ** -np.arange(parts.shape[1]), parts[:, 0])
        if angle.hemisphere is not None:
            sides = text_of[angle.hemisphere]
            values = _signed(table, angle.hemisphere, angle.role, values, sides, loaded.where)
        degrees.append(values)
    return Loaded(np.column_stack(degrees), loaded.texts[len(wanted) :], loaded.where)


def _parse(
    table: Table, column: int, cells: list[str], where: Callable[[int], str], gaps: bool
) -> tuple[Floats, list[str]]:
    values, sides = np.full(len(cells), np.nan), [""] * len(cells)
    for row, cell in enumerate(cells):
        if gaps and is_missing(cell):
            continue
        found = _ANGLE.fullmatch(cell)
        parts = [float(part.replace(",", ".")) for part in found.groups()[2:5] if part] if found else []
        if not found or any(part > 60 for part in parts[1:]):
            raise table.bad_cell(where(row), column, cell)
        values[row] = sum(part / 60**at for at, part in enumerate(parts)) * (1 if found[2] in ("", "+") else -1)
        sides[row] = found[1] + found[6]
    return values, sides


def _signed(
    table: Table, column: int, role: str, values: Floats, sides: list[str], where: Callable[[int], str]
) -> Floats:
    """The values with the signs of their hemispheres."""
    if not any(sides):
        return values
    keys = {side: folded(side) for side in {*sides}}
    known = dict(_SIGNS[role])
    if role == "lon" and _EITHER_WAY in keys.values():
        others = {known[key] for key in keys.values() if key in known}
        if len(others) != 1:
            raise InputError(f"In column {table.title(column)}, O could mean east or west. Write E or W.")
        known[_EITHER_WAY] = -others.pop()
    signs = np.array([known.get(keys[side], 0) for side in sides])
    if (wrong := ((signs == 0) & (values > 0)) | ((signs > 0) & (values < 0))).any():
        row = int(wrong.argmax())
        raise InputError(
            f"At {where(row)}, the hemisphere {quoted(sides[row])} in column {table.title(column)} does not fit "
            f"{values[row]:g} degrees. Give {'N or S' if role == 'lat' else 'E or W'} and no sign."
        )
    return np.where(signs < 0, -np.abs(values), values)
