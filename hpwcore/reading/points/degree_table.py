"""A table of places on the globe, with a column of latitudes and one of longitudes."""

import functools
import re

import numpy as np

from hpwcore._util.arrays import Flags
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.angle_words import PERHAPS_LATITUDE, PERHAPS_LONGITUDE
from hpwcore.reading.cells.headers import folded, key_of, mentions, words_of
from hpwcore.reading.datasets.items import counted, points_dataset
from hpwcore.reading.points.positions import angle_columns, angles_at, axis_sets, degree_sets
from hpwcore.reading.tables.angles import load_angles
from hpwcore.reading.tables.columns import as_degrees, column_notes, name_column, numeric_columns, several_sets
from hpwcore.reading.tables.evidence import Evidence, Strength
from hpwcore.reading.tables.table import Loaded, Table
from hpwcore.records.dataset import Dataset

_PERHAPS = [{*map(folded, words.split())} for words in (PERHAPS_LATITUDE, PERHAPS_LONGITUDE)]
_ENDS_IN = {role: re.compile(f"(?:{word})(?:dd|de[cg])?$") for role, word in (("lat", "lat"), ("lon", "lo?ng|lon"))}
_MAP_SYSTEM = r"wgs|epsg|srid|nad\s?83|etrs|(?<![a-z])(?:crs|gps|osm)(?![a-z])"
_MAP_HEADER = re.compile(
    rf"{_MAP_SYSTEM}|^(?:osm|geo(?:m|id|hash|code|name)|gps)|street|highway|address|country|county|province|postcode"
    r"|postal|^zip|timezone|^(?:objectid|fid|point_[xy]|iata|icao|lat|lon|lng)$",
    re.IGNORECASE,
)
_IN_DEGREES = re.compile(r"°(?![CFK])|(?<![a-z])(?:deg|degrees?|dd)(?![a-z])", re.IGNORECASE)
# GTFS lets a station's generic nodes and boarding areas go without a position.
_NEED_NO_POSITION = ("3", "4")


def degrees_evidence(table: Table, options: ReadOptions) -> Evidence | None:
    """The evidence that two columns are a latitude and a longitude."""
    if sets := degree_sets(table):
        return Evidence(
            "degrees",
            Strength.SHOWN if options.degrees is False else Strength.NAMED,
            f"columns {table.titles(sets[0])} are a latitude and a longitude",
            f"--columns {table.flag_value(*sets[0])}",
            functools.partial(_read_named, table, options, sets),
        )
    if options.degrees is False or not (guess := _guess(table, options)):
        return None
    strength, reason, (lat, lon) = guess
    read = functools.partial(read_degrees, table, options, lat, lon)
    return Evidence("degrees", strength, reason, as_degrees(table, lat, lon), read)


def read_degrees(table: Table, options: ReadOptions, lat: int, lon: int) -> Dataset:
    """The table's rows as places, with their degrees in these columns."""
    angles = angles_at(table, lat, lon)
    used = [column for angle in angles for column in angle.columns]
    name = name_column(table, options, used)
    kinds = [column for column, cell in enumerate(table.header or ()) if cell.casefold() == "location_type"]
    loaded = load_angles(table, angles, [*([] if name is None else [name]), *kinds], gaps=bool(kinds))
    notes = [f"coordinates from columns {table.titles(used)}", *column_notes(table, used, name)]
    if kinds and (unplaced := np.isnan(loaded.numbers.sum(axis=1))).any():
        _require_excused(table, loaded, unplaced, [lat, lon])
        notes.append(f"{counted(int(unplaced.sum()), 'row')} left out, whose location_type needs no position")
        loaded = loaded.rows(~unplaced)
    points = loaded.numbers
    if table.header and all(re.search(r"(?<![a-z])rad(?:ians?)?(?![a-z])", table.header[c], re.I) for c in (lat, lon)):
        points = np.degrees(points)
        notes.append("radians turned into degrees")
    return points_dataset(
        points,
        origin=table.origin,
        names=None if name is None else loaded.texts[0],
        metric=METRIC_FOR["points" if options.degrees is False else "degrees"],
        notes=[*notes, *table.notes],
        where=loaded.where,
        swap_remedy=f"If so, give {as_degrees(table, lon, lat)}",
    )


def _read_named(table: Table, options: ReadOptions, sets: list[tuple[int, int]]) -> Dataset:
    if len(sets) > 1 or len(angle_columns(table, "lat")) != len(angle_columns(table, "lon")):
        raise several_sets(table, sets)
    return read_degrees(table, options, *sets[0])


def _require_excused(table: Table, loaded: Loaded, unplaced: Flags, columns: list[int]) -> None:
    for row in np.flatnonzero(unplaced).tolist():
        if loaded.texts[-1][row] not in _NEED_NO_POSITION:
            raise table.bad_cell(loaded.where(row), columns[int(np.isnan(loaded.numbers[row]).argmax())], "")


def _guess(table: Table, options: ReadOptions) -> tuple[Strength, str, tuple[int, int]] | None:
    """Two columns that may be degrees, though the header does not plainly say so."""
    if (pair := _perhaps_named(table)) and _in_range(table, *pair):
        strength = Strength.NAMED if options.degrees else Strength.DOUBTFUL
        return strength, f"{table.titles(pair)} can mean latitude and longitude", pair
    if options.degrees:
        return None
    axes = axis_sets(table)
    columns = axes[0][1::-1] if axes else numeric_columns(table, None)
    fractional = [column for column in columns if table.is_fractional(column)]
    if len(fractional) != 2:
        return None
    first, second = fractional
    if not (pair := next((p for p in ((first, second), (second, first)) if _in_range(table, *p)), None)):
        return None
    if sign := _sign_of_a_map(table, pair):
        # Columns headed x and y count as named points, so only an equal strength makes `weigh` ask the user.
        strength = Strength.NAMED if axes else Strength.DOUBTFUL
        return strength, f"columns {table.titles(sorted(pair))} are in range, and {sign} suggests a map", pair
    return (Strength.FAINT, "they are in range", pair) if "text" in table.kinds and len(columns) == 2 else None


def _perhaps_named(table: Table) -> tuple[int, int] | None:
    numeric = [
        (c, cell) for c, cell in enumerate(table.header or ()) if not cell.isdigit() and table.kinds[c] == "number"
    ]
    lat, lon = (
        [
            c
            for c, cell in numeric
            if _ENDS_IN[role].search(key_of(cell)) or mentions(cell, role) or words & {*words_of(cell)}
        ]
        for role, words in zip(("lat", "lon"), _PERHAPS, strict=True)
    )
    if lat and lon and lat[0] != lon[0]:
        return lat[0], lon[0]
    keys = {key_of(cell): c for c, cell in numeric if table.is_fractional(c)}
    twins = [("n", "e"), *((key, f"{key[:-1]}o") for key in keys if key.endswith("la"))]
    return next(((keys[a], keys[b]) for a, b in twins if a in keys and b in keys and (a != "n" or len(keys) < 4)), None)


def _in_range(table: Table, lat: int, lon: int) -> bool:
    return all(abs(value) <= 90 for value in table.values(lat)) and all(-180 <= v <= 360 for v in table.values(lon))


def _sign_of_a_map(table: Table, pair: tuple[int, int]) -> str | None:
    for column, cell in enumerate(table.header or ()):
        if _MAP_HEADER.search(cell) or (column in pair and _IN_DEGREES.search(cell)):
            return f"the header {table.title(column)}"
    for column in table.filled:
        if table.kinds[column] == "text" and re.match(r"(?:epsg|wgs)\W?\d", table.sample[0][column], re.I):
            return f"column {table.title(column)}"
    above = " ".join(table.preamble)
    return "the text above" if re.search(rf"{_MAP_SYSTEM}|latitude|longitude|degrees", above, re.I) else None
