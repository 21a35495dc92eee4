"""Which columns of a table are the coordinates, and which one names the rows."""

import itertools
import re
from collections.abc import Sequence

import attrs

from hpwcore.errors import InputError
from hpwcore.reading.cells import are_codes, loose_number
from hpwcore.reading.headers import exact_role, mentions, with_role
from hpwcore.reading.interface import ReadOptions
from hpwcore.reading.table import Table

_MEASUREMENT = re.compile(r"[+-]?\d+[.,]\d+\D{0,4}")


@attrs.frozen
class Choice:
    """The coordinate columns; with `degrees`, a latitude and then a longitude."""

    coordinates: list[int]
    name: int | None
    degrees: bool


def choose_columns(table: Table, options: ReadOptions) -> Choice:
    """The columns that the flags name, else that the header names, else that are the only candidates."""
    name = None if options.name_column is None else table.find(options.name_column, "--name-column")
    if options.columns:
        coordinates, degrees = _from_flag(table, options.columns, flat=options.degrees is False)
    else:
        coordinates, degrees = _from_header(table, name, options.degrees) or (_from_content(table, name), False)
    if options.degrees and len(coordinates) != 2:
        example = _as_degrees(table, *coordinates[:2]) if coordinates[1:] else "--columns lat=0,lon=1"
        raise InputError(
            f"The metric haversine takes two columns, not {table.titles(coordinates)}. Choose them, as in {example}"
        )
    name = default_name(table, coordinates) if name is None else name
    return Choice(coordinates, name, degrees if options.degrees is None else options.degrees)


def default_name(table: Table, taken: Sequence[int]) -> int | None:
    """The column that best names the rows: a name, else an id, else any text, else row numbers."""
    free = sorted({*table.filled} - {*taken})
    header = table.header or [""] * table.width
    index = [] if table.index is None or table.index in taken else [table.index]
    candidates = itertools.chain(
        # Filtering or sorting a frame leaves unnamed row numbers behind, which should not displace names.
        (c for c in index if header[c] or table.kinds[c] == "text"),
        (c for c in free if header[c].casefold() == "name"),
        (c for c in free if exact_role(header[c]) == "name"),
        (c for c in free if mentions(header[c], "name") and _are_distinct(table, c)),
        (c for c in free if mentions(header[c], "id") and _are_distinct(table, c)),
        (c for c in free if table.kinds[c] == "text" or _holds_codes(table, c)),
        (c for c in free if is_label(table, c) or (c == 0 and counts_rows(table, c))),
        index,
    )
    return next(candidates, None)


def is_label(table: Table, column: int) -> bool:
    """Whether the header marks a column as a name, an id, or the unnamed index that pandas and R write."""
    if column == table.index or not table.header:
        return column == table.index
    cell = table.header[column]
    if column == 0 and cell in ("", "#", "Unnamed: 0"):
        return not _is_fractional(table, column)
    if exact_role(cell) in ("name", "id"):
        return True
    # A `refractive_index` of 1.33 is a measurement.
    return (mentions(cell, "name") or mentions(cell, "id")) and not _is_fractional(table, column)


def counts_rows(table: Table, column: int) -> bool:
    """Whether a column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    cells = table.cells(column)
    return len(cells) > 1 and any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1))


def _from_flag(table: Table, wanted: Sequence[str], flat: bool) -> tuple[list[int], bool]:
    columns, roles = [], []
    for text in wanted:
        prefix, equals, rest = text.partition("=")
        role = exact_role(prefix) if equals and exact_role(prefix) in ("lat", "lon") else None
        columns.append(table.find(rest.strip() if role else text, "--columns"))
        header = table.header[columns[-1]] if table.header else ""
        roles.append(role or next((r for r in ("lat", "lon") if mentions(header, r)), None))
        if role and len(wanted) != 2:
            raise InputError("Degrees come as a pair. Give exactly two columns, as in --columns lat=1,lon=2")
    if len(set(columns)) < len(columns):
        raise InputError(f"--columns {','.join(wanted)} names a column twice. Give each once.")
    if not {"lat", "lon"} <= set(roles):
        if any("=" in text and role for text, role in zip(wanted, roles, strict=True)):
            raise InputError("Degrees come as a pair. Mark one of each, as in --columns lat=1,lon=2")
        return columns, False
    pair = [columns[roles.index("lat")], columns[roles.index("lon")]]
    if len(columns) > 2:
        if flat:
            return columns, False
        raise InputError(
            "Degrees and a third coordinate have no common unit. For great-circle distances, give "
            f"--columns {table.flag_value(*pair)}"
        )
    return pair, True


def _from_header(table: Table, name: int | None, degrees: bool | None) -> tuple[list[int], bool] | None:
    header = table.header or []
    lat, lon, x, y, z = (
        [
            c
            for c in with_role(header, role)
            if c not in (name, table.index) and (exact_role(header[c]) == role or table.kinds[c] == "number")
        ]
        for role in ("lat", "lon", "x", "y", "z")
    )
    # `z_score` is no third axis beside plain x and y.
    if x and exact_role(header[x[0]]):
        z = [c for c in z if exact_role(header[c])]
    spherical = [[*pair] for pair in zip(lat, lon, strict=False) if pair[0] != pair[1]]
    planar = [[*pair, *z[i : i + 1]] for i, pair in enumerate(zip(x, y, strict=False)) if pair[0] != pair[1]]
    if spherical and planar and degrees is not None:
        spherical, planar = (spherical, []) if degrees else ([], planar)
    repeated = (spherical and len(lat) != len(lon)) or (planar and (len(x) != len(y) or len(z) > len(x)))
    if len(spherical) + len(planar) > 1 or repeated:
        flags = " or ".join(f"--columns {table.flag_value(*each)}" for each in (spherical + planar)[:4])
        raise InputError(f"The header names several sets of coordinates. Choose one, with {flags}")
    if planar and degrees:
        east, north = planar[0][:2]
        raise InputError(
            f"Either of {table.titles([east, north])} could be the latitude. "
            f"Give {_as_degrees(table, north, east)} or {_as_degrees(table, east, north)}"
        )
    if spherical or planar:
        return (spherical or planar)[0], bool(spherical)
    if lone := [c for c in lat + lon if exact_role(header[c])]:
        raise _lone_angle(table, lone[0], is_latitude=lone[0] in lat)
    return None


def _lone_angle(table: Table, column: int, is_latitude: bool) -> InputError:
    others = [c for c in _candidates(table, None) if c != column]
    problem = f"Column {table.title(column)} has no {'longitude' if is_latitude else 'latitude'} beside it."
    if not others:
        return InputError(f"{problem} Add one, or use it alone with --columns {table.flag_value(column)}")
    partner = min(others, key=lambda other: abs(other - column))
    lat, lon = (column, partner) if is_latitude else (partner, column)
    return InputError(f"{problem} Add one or, if it is {table.title(partner)}, give {_as_degrees(table, lat, lon)}")


def _as_degrees(table: Table, lat: int, lon: int) -> str:
    return f"--columns lat={table.flag_value(lat)},lon={table.flag_value(lon)}"


def _candidates(table: Table, name: int | None) -> list[int]:
    free = [c for c in range(table.width) if c != name and not is_label(table, c)]
    numeric = [c for c in free if table.kinds[c] == "number"]
    # A spoilt column is taken too, so that its fault is reported rather than a dimension lost.
    numeric = sorted(numeric + [c for c in free if numeric and _is_spoilt(table, c, needed=len(numeric) == 1)])
    plain = [c for c in numeric if not _holds_codes(table, c)]
    # Where every column is padded with zeros, they are fixed-width coordinates rather than codes.
    return plain if len(plain) > 1 or any(_is_fractional(table, c) for c in plain) else numeric


def _is_spoilt(table: Table, column: int, needed: bool) -> bool:
    """Whether text holds values such as `1.5` or `1.5 km`, or a second axis has a header and no values."""
    if table.kinds[column] == "empty":
        return needed and bool(table.header and table.header[column])
    return table.kinds[column] == "text" and any(map(_MEASUREMENT.fullmatch, table.cells(column)))


def _from_content(table: Table, name: int | None) -> list[int]:
    numeric = _candidates(table, name)
    if len(numeric) == 1 and len(table.filled) > 2 and name is None and not table.header:
        raise InputError(
            f"Only column {table.title(numeric[0])} holds numbers. For edges and their lengths give --format edges; "
            f"for points on a line, --columns {table.flag_value(*numeric)}"
        )
    if not numeric:
        raise InputError(
            "No column holds coordinates. Name them with --columns; for a list of strings give "
            "--format words, and for pairs of vertices --format edges"
        )
    texts = [c for c in table.filled if table.kinds[c] == "text" and c not in numeric]
    scattered = any(numeric[0] < c < numeric[-1] for c in texts)
    if len(numeric) > 2 and (scattered or (len(numeric) > 3 and len(texts) > 1)):
        raise InputError(
            f"Columns {table.titles(numeric)} all hold numbers, and nothing says which are coordinates. "
            f"Choose them, perhaps with {_likely_flags(table, numeric)}"
        )
    if not table.typed and name is None and len(numeric) > 2 and numeric[0] == 0 and _may_be_ids(table):
        if counts_rows(table, 0) and all(_is_fractional(table, c) for c in numeric[1:]):
            return numeric[1:]
        raise InputError(
            f"Column {table.title(0)} could be an id or a coordinate. For an id give "
            f"--name-column {table.flag_value(0)}; for a coordinate, --columns {table.flag_value(*numeric)}"
        )
    return numeric


def _may_be_ids(table: Table) -> bool:
    """Whether the first column counts the rows, or holds distinct whole numbers beside fractions."""
    cells = table.cells(0)
    beside_fractions = _is_fractional(table, 1) and _is_fractional(table, 2)
    if len(cells) < (2 if beside_fractions else 3) or (table.header and mentions(table.header[0], "x")):
        return False
    return counts_rows(table, 0) or (beside_fractions and _are_distinct(table, 0) and all(map(str.isdigit, cells)))


def _likely_flags(table: Table, numeric: list[int]) -> str:
    fractional = [c for c in numeric if _is_fractional(table, c)]
    likely = fractional if len(fractional) > 1 else numeric
    pair = next(([a, b] for a, b in itertools.pairwise(likely) if b == a + 1), likely[:2])
    flags = f"--columns {table.flag_value(*pair)}"
    for lat, lon in (pair, pair[::-1]):
        if len(fractional) > 1 and _largest(table, lat) <= 90 and 1 < _largest(table, lon) <= 180:
            flags = _as_degrees(table, lat, lon)
            break
    name = default_name(table, pair)
    return flags if name is None else f"{flags} --name-column {table.flag_value(name)}"


def _values(table: Table, column: int) -> list[float]:
    return [value for value in map(loose_number, table.cells(column)) if value is not None]


def _largest(table: Table, column: int) -> float:
    return max(map(abs, _values(table, column)), default=0)


def _is_fractional(table: Table, column: int) -> bool:
    return any(value % 1 > 0 for value in _values(table, column))


def _are_distinct(table: Table, column: int) -> bool:
    return len(set(table.cells(column))) == len(table.sample)


def _holds_codes(table: Table, column: int) -> bool:
    return are_codes([cell for cell in table.cells(column) if cell])
