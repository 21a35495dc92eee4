"""A table whose coordinates stand in one column: geometries, or a pair of numbers in each cell."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import is_missing, quoted
from hpwcore.reading.cells.geometry_cells import decode_points, geometry_type
from hpwcore.reading.cells.headers import mentions
from hpwcore.reading.datasets.crs import map_dataset
from hpwcore.reading.datasets.items import points_dataset
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset

_NUMBER = r"[+\-\u2212]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d++)?"
_COMMA_NUMBER = r"[+\-\u2212]?\d++(?:,\d++)?"
_PAIRS = [
    re.compile(rf"(?:geo:|[(\[{{])?\s*+({number})°?(?:\s*+([NSEW]))?{between}({number})°?(?:\s*+([NSEW]))?\s*+[)\]}}]?")
    for number, between in ((_NUMBER, r"(?:\s*+[,;/|]\s*+|\s++)"), (_COMMA_NUMBER, r"(?:\s*+[;/|]\s*+|,?\s++)"))
]
_RUN_TOGETHER = re.compile(r"(lat(?:itude)?)(lo?ng?(?:itude)?)|(lo?ng?(?:itude)?)(lat(?:itude)?)", re.I)
_HEADER_WORD = re.compile(r"[^\W\d_][^\W\d_A-Z]+|[A-Z]+")
_PLACE = re.compile(r"coord|locat|^loc$|position|^pos$|point|^geo|gps|koordinat", re.I)


def geometry_columns(table: Table) -> list[int]:
    """The columns of geometries, or of pairs under a header such as `lat,lon`. Those of points come first."""
    found = [c for c in _text_columns(table) if _mostly(table, c, geometry_type) or _is_labelled_pair(table, c)]
    return sorted([*table.geometries, *found], key=lambda column: not holds_points(table, column))


def pair_columns(table: Table) -> list[int]:
    """The columns of pairs such as `(48.1, 11.5)` whose header does not say which number is which."""
    header = table.header or [""] * table.width

    def is_pair(cell: str, column: int) -> bool:
        return _pair(cell) is not None and (cell.count(".") == 2 or _PLACE.search(header[column]) is not None)

    return [
        column
        for column in _text_columns(table)
        if all(is_pair(cell, column) for cell in _stated(table, column)) and not _is_labelled_pair(table, column)
    ]


def holds_points(table: Table, column: int) -> bool:
    """Whether a geometry column has points among its first rows, and not only lines or areas."""
    if column in table.geometries:
        return table.geometries[column].holds_points
    return any(geometry_type(cell) in ("Point", "MultiPoint") or _pair(cell) for cell in table.cells(column))


def read_geometry(
    table: Table, column: int, name: int | None, options: ReadOptions, notes: Sequence[str] = ()
) -> Dataset:
    """The points in a column that `geometry_columns` or `pair_columns` found. `name` is the column of names."""
    declared = table.geometries.get(column)
    loaded = table.load([], ([column] if declared is None else []) + ([] if name is None else [name]))
    names = None if name is None else loaded.texts[-1]
    notes = [f"coordinates from column {table.title(column)}", *notes]
    if declared is None and not _mostly(table, column, geometry_type):
        return _read_pairs(table, column, loaded.texts[0], names, options, notes, loaded.where)
    cells = declared.load() if declared else loaded.texts[0]
    crs = declared.crs if declared else None
    if isinstance(cells, np.ndarray) and cells.ndim == 2:
        points, rows = cells, np.arange(len(cells))
    else:
        points, rows, srid = decode_points(list(cells), loaded.where)
        crs = srid if crs is None else crs
    if len(rows) != len(cells):
        names = names and [names[row] for row in rows]
        notes.append("each point of a multipoint is an item")
    return map_dataset(
        points, crs, options, origin=table.origin, names=names, notes=notes, where=lambda at: loaded.where(rows[at])
    )


def latitude_first(header: str) -> bool | None:
    """For a header that names both latitude and longitude, whether it does so in that order; else None."""
    spaced = _RUN_TOGETHER.sub(lambda both: f" {' '.join(filter(None, both.groups()))} ", header[:200])
    roles = [role for word in _HEADER_WORD.findall(spaced) for role in ("lat", "lon") if mentions(word, role)]
    return roles[0] == "lat" if len(set(roles)) == 2 else None


def _text_columns(table: Table) -> list[int]:
    return [c for c in table.filled if c not in table.geometries and table.kinds[c] == "text" and _stated(table, c)]


def _stated(table: Table, column: int) -> list[str]:
    return [cell for cell in table.cells(column) if not is_missing(cell)]


def _mostly(table: Table, column: int, test: Callable[[str], object]) -> bool:
    """Whether at least half the cells pass `test`. A few bad cells must not hide a column, or they go unreported."""
    cells = _stated(table, column)
    return 2 * sum(test(cell) is not None for cell in cells) >= len(cells) > 0


def _is_labelled_pair(table: Table, column: int) -> bool:
    labelled = table.header is not None and latitude_first(table.header[column]) is not None
    return _mostly(table, column, _pair if labelled else _lettered_pair)


def _pair(cell: str) -> re.Match[str] | None:
    return _PAIRS[0].fullmatch(cell) or _PAIRS[1].fullmatch(cell)


def _lettered_pair(cell: str) -> re.Match[str] | None:
    """A pair such as `48.1 N, 11.5 E`, which says itself which number is the latitude."""
    pair = _pair(cell)
    return pair if pair and pair[2] and pair[4] and (pair[2] in "NS") != (pair[4] in "NS") else None


def _read_pairs(
    table: Table,
    column: int,
    cells: list[str],
    names: list[str] | None,
    options: ReadOptions,
    notes: list[str],
    where: Callable[[int], str],
) -> Dataset:
    order = latitude_first(table.header[column]) if table.header else None
    points = np.empty((len(cells), 2))
    for row, cell in enumerate(cells):
        pair = _pair(cell)
        if pair is None or ((pair[2] or pair[4]) and not _lettered_pair(cell)):
            raise InputError(
                f"At {where(row)}, column {table.title(column)} holds {quoted(cell)}, not a pair of numbers. "
                "Correct or remove that row."
            )
        values = [_signed(pair[1], pair[2]), _signed(pair[3], pair[4])]
        points[row] = values[::-1] if (pair[2] in "EW" if pair[2] else order is False) else values
    degrees = options.degrees
    if degrees is None:
        degrees = _is_labelled_pair(table, column)
        if not degrees and ((np.abs(points) <= (90, 180)).all() or (np.abs(points) <= (180, 90)).all()):
            raise InputError(
                f"The pairs in column {table.title(column)} could be degrees, or lie in a plane. Give "
                "--metric haversine if the latitude is first, or --metric euclidean for a plane. "
                "If the longitude is first, head the column lon_lat."
            )
    return points_dataset(
        points,
        origin=table.origin,
        names=names,
        metric=METRIC_FOR["degrees" if degrees else "points"],
        notes=notes,
        where=where,
        swap_remedy=f"If so, head the column {'lat_lon' if order is False else 'lon_lat'}.",
    )


def _signed(number: str, hemisphere: str | None) -> float:
    value = float(number.replace(",", ".").replace("\u2212", "-"))
    return -abs(value) if hemisphere in ("S", "W") else value
