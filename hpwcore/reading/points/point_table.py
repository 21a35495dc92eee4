"""Reads a table with one point per row, in Cartesian coordinates."""

import functools
import itertools
import re
from collections.abc import Sequence

from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import is_missing
from hpwcore.reading.cells.headers import exact_role, mentions
from hpwcore.reading.datasets.items import points_dataset
from hpwcore.reading.points.degree_table import read_degrees
from hpwcore.reading.points.positions import angle_columns, axis_columns, axis_sets
from hpwcore.reading.tables.columns import (
    as_degrees,
    column_notes,
    counts_rows,
    default_name,
    name_column,
    numeric_columns,
    several_sets,
    stated_name,
)
from hpwcore.reading.tables.evidence import Evidence, Strength
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset

_PLACE_HEADER = re.compile(r"coord|koordinat|geom|geohash|^(?:h3|mgrs|utm|wk[bt]|plus_?code|latlo?ng?)$", re.I)
_PLACE_CELL = re.compile(r"\d\.\d++[^\d.]++\d++\.\d++(?!\.)|\d°|^[(\[]\s*-?[\d.]+[,\s]+-?\d")


def points_evidence(table: Table, options: ReadOptions, *, stated: bool = False) -> Evidence | None:
    """The evidence that some columns are coordinates. `stated` means that the user has said the rows are points."""
    if sets := axis_sets(table):
        return Evidence(
            "points",
            Strength.SHOWN if options.degrees else Strength.NAMED,
            f"columns {table.titles(sets[0])} are named as axes",
            f"--columns {table.flag_value(*sets[0])}",
            functools.partial(_read_named, table, options, sets),
        )
    if not (numeric := numeric_columns(table, stated_name(table, options))):
        return None
    read = functools.partial(_read_unnamed, table, options, numeric)
    chosen = f"--columns {table.flag_value(*numeric)}" if len(numeric) <= 8 else table.shape_flag("points")
    if not stated and (doubt := _doubt(table, options, numeric)):
        return Evidence("points", Strength.DOUBTFUL, doubt, chosen, read)
    reason = f"column{'s' if len(numeric) > 1 else ''} {table.titles(numeric)} could be coordinates"
    named = table.header is not None and len(numeric) <= 3 and table.width > len(numeric)
    return Evidence("points", Strength.PLAIN, reason, chosen if named else _flat_flag(table), read)


def read_chosen(table: Table, options: ReadOptions) -> Dataset:
    """The table's rows as points, or as degrees, in the columns of `--columns`."""
    wanted = options.columns or ()
    columns, roles = [], []
    for text in wanted:
        prefix, equals, rest = text.partition("=")
        role = exact_role(prefix) if equals and exact_role(prefix) in ("lat", "lon") else None
        columns.append(table.find(rest.strip() if role else text, "--columns"))
        roles.append(role or _angle_role(table, columns[-1]))
        if role and len(wanted) != 2:
            raise InputError("Degrees come as a pair. Give exactly two columns, as in --columns lat=1,lon=2")
    if len(set(columns)) < len(columns):
        raise InputError(f"--columns {','.join(wanted)} names a column twice. Give each once.")
    if not {"lat", "lon"} <= set(roles):
        if any("=" in text and role for text, role in zip(wanted, roles, strict=True)):
            raise InputError("Degrees come as a pair. Mark one of each, as in --columns lat=1,lon=2")
        return _read(table, options, columns)
    pair = [columns[roles.index("lat")], columns[roles.index("lon")]]
    if len(columns) == 2:
        return read_degrees(table, options, *pair)
    if options.degrees is False:
        return _read(table, options, columns)
    raise InputError(
        "Degrees and a third coordinate have no common unit. For great-circle distances, give "
        f"--columns {table.flag_value(*pair)}"
    )


def _flat_flag(table: Table) -> str:
    """The flag that chooses Cartesian points. Under a header it is a metric, as `--format points` allows degrees."""
    return "--metric euclidean" if table.header and not table.in_memory else table.shape_flag("points")


def _angle_role(table: Table, column: int) -> str | None:
    title = table.header[column] if table.header else ""
    return next((r for r in ("lat", "lon") if mentions(title, r) or column in angle_columns(table, r)), None)


def _doubt(table: Table, options: ReadOptions, numeric: list[int]) -> str | None:
    """Why the columns that happen to be numeric may not be the coordinates."""
    texts = [c for c in table.filled if table.kinds[c] == "text" and c not in numeric]
    for column in texts:
        title, cells = table.header[column] if table.header else "", table.cells(column)
        if _PLACE_HEADER.search(title) or all(_PLACE_CELL.search(cell[:200]) for cell in cells):
            return f"the positions may be in column {table.title(column)}, in a form that is not read"
    lone_end = any(exact_role(title) in ("source", "target") for title in table.header or ()) and bool(texts)
    if len(numeric) == 1 and (len(texts) > 1 or lone_end) and options.name_column is None:
        return f"only column {table.title(numeric[0])} holds numbers, which would put the rows on a line"
    return None


def _read(table: Table, options: ReadOptions, columns: Sequence[int]) -> Dataset:
    if options.degrees and len(columns) == 2:
        return read_degrees(table, options, *columns)
    if options.degrees:
        example = as_degrees(table, *columns[:2]) if columns[1:] else "--columns lat=0,lon=1"
        raise InputError(
            f"The metric haversine takes two columns, not {table.titles(columns)}. Choose them, as in {example}"
        )
    name = name_column(table, options, columns)
    loaded = table.load(columns, [] if name is None else [name])
    used = f"coordinates from column{'s' if len(columns) > 1 else ''} {table.titles(columns)}"
    if len(columns) == 1 and loaded.texts and not options.columns:
        used += ", so the rows lie on a line"
    return points_dataset(
        loaded.numbers,
        origin=table.origin,
        names=loaded.texts[0] if loaded.texts else None,
        notes=[used, *column_notes(table, columns, name), *table.notes],
        where=loaded.where,
    ).read_with(used=table.headers(columns))


def _read_named(table: Table, options: ReadOptions, sets: list[list[int]]) -> Dataset:
    x, y, z = axis_columns(table)
    if len(sets) > 1 or len(x) != len(y) or len(z) > len(x):
        raise several_sets(table, sets)
    east, north, *height = sets[0]
    if options.degrees:
        raise InputError(
            f"Either of {table.titles([east, north])} could be the latitude. "
            f"Give {as_degrees(table, north, east)} or {as_degrees(table, east, north)}"
        )
    height = [c for c in height if c != stated_name(table, options) and not _is_blank(table, c)]
    return _read(table, options, [east, north, *height])


def _is_blank(table: Table, column: int) -> bool:
    return not table.values(column) and all(map(is_missing, {*table.load([], [column]).texts[0]}))


def _read_unnamed(table: Table, options: ReadOptions, numeric: list[int]) -> Dataset:
    for role in "lat", "lon":
        for column in angle_columns(table, role):
            if exact_role((table.header or [])[column]) and column != stated_name(table, options):
                raise _lone_angle(table, column, numeric, is_latitude=role == "lat")
    texts = [c for c in table.filled if table.kinds[c] == "text" and c not in numeric]
    scattered = any(numeric[0] < c < numeric[-1] for c in texts)
    if len(numeric) > 2 and (scattered or (len(numeric) > 3 and len(texts) > 1)):
        raise InputError(
            f"Columns {table.titles(numeric)} all hold numbers, and nothing says which are coordinates. "
            f"Choose them, perhaps with {_likely_flags(table, numeric)}"
        )
    if not table.typed and options.name_column is None and len(numeric) > 2 and numeric[0] == 0 and _may_be_ids(table):
        if not (counts_rows(table, 0) and all(map(table.is_fractional, numeric[1:]))):
            raise InputError(
                f"Column {table.title(0)} could be an id or a coordinate. For an id give "
                f"--name-column {table.flag_value(0)}; for a coordinate, --columns {table.flag_value(*numeric)}"
            )
        numeric = numeric[1:]
    return _read(table, options, numeric)


def _lone_angle(table: Table, column: int, numeric: list[int], is_latitude: bool) -> InputError:
    others = [c for c in numeric if c != column]
    problem = f"Column {table.title(column)} has no {'longitude' if is_latitude else 'latitude'} beside it."
    if not others:
        return InputError(f"{problem} Add one, or use it alone with --columns {table.flag_value(column)}")
    partner = min(others, key=lambda other: abs(other - column))
    lat, lon = (column, partner) if is_latitude else (partner, column)
    return InputError(f"{problem} Add one or, if it is {table.title(partner)}, give {as_degrees(table, lat, lon)}")


def _may_be_ids(table: Table) -> bool:
    """Whether the first column counts the rows, or holds distinct whole numbers beside fractions."""
    cells = table.cells(0)
    beside_fractions = table.is_fractional(1) and table.is_fractional(2)
    if len(cells) < (2 if beside_fractions else 3) or (table.header and mentions(table.header[0], "x")):
        return False
    return counts_rows(table, 0) or (beside_fractions and table.is_distinct(0) and all(map(str.isdigit, cells)))


def _likely_flags(table: Table, numeric: list[int]) -> str:
    def largest(column: int) -> float:
        return max(map(abs, table.values(column)), default=0)

    fractional = [c for c in numeric if table.is_fractional(c)]
    likely = fractional if len(fractional) > 1 else numeric
    pair = next(([a, b] for a, b in itertools.pairwise(likely) if b == a + 1), likely[:2])
    flags = f"--columns {table.flag_value(*pair)}"
    for lat, lon in (pair, pair[::-1]):
        if len(fractional) > 1 and largest(lat) <= 90 and 1 < largest(lon) <= 180:
            flags = as_degrees(table, lat, lon)
            break
    name = default_name(table, pair)
    return flags if name is None else f"{flags} --name-column {table.flag_value(name)}"
