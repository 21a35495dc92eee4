"""The sets of coordinates that a table's header names: latitude and longitude, or x, y and z."""

import re

from hpwcore.reading.cells.headers import exact_role, folded, key_of, mentions, with_role, words_of
from hpwcore.reading.tables.angles import Angle, holds_hemispheres, holds_spelt_angles
from hpwcore.reading.tables.columns import is_label
from hpwcore.reading.tables.table import Table

_SUBDIVISIONS = (("d", "deg", "degrees"), ("m", "min", "minutes"), ("s", "sec", "seconds"))
_OF_HEMISPHERES = re.compile(r"hemi|^(?:ns|sn|ew|we|eo|ow)\d?$|lat|lon|lng|northsouth|eastwest|полушар")
_OF_AREAS = re.compile(r"region|zone|area|side|district|sector|wind|head|bound|facing|group|division")


def angle_columns(table: Table, role: str) -> list[int]:
    """The columns whose header names a latitude, or a longitude."""
    header = table.header or []
    named = [
        column
        for column in with_role(header, role)
        if column != table.index
        and not holds_hemispheres(table, column, role)
        and (exact_role(header[column]) == role or _holds_angles(table, column, role))
    ]
    return named or [pair[role == "lon"] for pair in _run_together(table)]


def degree_sets(table: Table) -> list[tuple[int, int]]:
    """The pairs of a latitude and a longitude that the header names, else that the cells' hemispheres show."""
    lat, lon = ([c for c in angle_columns(table, role) if not _subdivides(table, c)] for role in ("lat", "lon"))
    if not (lat and lon):
        lat, lon = _lettered(table, "lat"), _lettered(table, "lon")
    return [pair for pair in zip(lat, lon, strict=False) if pair[0] != pair[1]]


def every_degree_set(table: Table) -> list[tuple[int, int]]:
    """The `degree_sets`, and those that a plain `lat` and `lon` outrank, such as `dst_lat` or the `lat.1` of a join."""
    sets = degree_sets(table)
    header, taken = table.header if sets and table.header else [], {column for pair in sets for column in pair}
    lat, lon = (
        [c for c, cell in enumerate(header) if c not in taken and mentions(cell, role) and table.is_fractional(c)]
        for role in ("lat", "lon")
    )
    return sets + [pair for pair in zip(lat, lon, strict=False) if not _subdivides(table, pair[0])]


def axis_columns(table: Table) -> list[list[int]]:
    """The columns whose header names an x, those for a y, and those for a z."""
    header = table.header or []
    taken = {table.index, *(column for pair in degree_sets(table) for column in pair)}
    x, y, z = (
        [
            c
            for c in with_role(header, r)
            if c not in taken and (exact_role(header[c]) == r or table.kinds[c] == "number")
        ]
        for r in "xyz"
    )
    # `z_score` is no third axis beside plain x and y. And pandas marks the ids of a merge as `id_x` and `id_y`.
    if x and exact_role(header[x[0]]):
        z = [c for c in z if exact_role(header[c])]
    return [[c for c in each if "id" not in words_of(header[c]) and not is_label(table, c)] for each in (x, y, z)]


def axis_sets(table: Table) -> list[list[int]]:
    """The sets of an x, a y and perhaps a z that the header names."""
    x, y, z = axis_columns(table)
    return [[*pair, *z[at : at + 1]] for at, pair in enumerate(zip(x, y, strict=False)) if pair[0] != pair[1]]


def angles_at(table: Table, lat: int, lon: int) -> list[Angle]:
    """The angles whose degrees are in two columns, with their minutes, seconds and hemispheres."""
    parts = {"lat": _with_subdivisions(table, lat), "lon": _with_subdivisions(table, lon)}
    sides = {role: _hemisphere_columns(table, role, columns[-1]) for role, columns in parts.items()}
    # Where one angle has its hemisphere, the column after the other is one too, whatever its header.
    for role, other in ("lat", "lon"), ("lon", "lat"):
        after = parts[role][-1] + 1
        if parts[other][-1] + 1 in sides[other] and after < table.width and holds_hemispheres(table, after, role):
            sides[role] = [after]
    angles = []
    for role, columns in parts.items():
        # A column that merely holds `north` and `south` may be about something else.
        trusted = [
            c
            for c in sides[role]
            if _OF_HEMISPHERES.search(_key(table, c)) or all(sides.values()) or c == columns[-1] + 1
        ]
        angles.append(Angle(role, columns, trusted[0] if trusted else None))
    return angles


def _holds_angles(table: Table, column: int, role: str) -> bool:
    return table.kinds[column] == "number" or holds_spelt_angles(table, column, role)


def _run_together(table: Table) -> list[tuple[int, int]]:
    """Headers such as INTPTLAT and INTPTLONG, which differ only where one has `lat`."""
    keys = {key_of(cell): c for c, cell in enumerate(table.header or ()) if "l" in cell.lower()}
    return [
        (lat, keys[twin])
        for key, lat in keys.items()
        for found in re.finditer("lat", key)
        for twin in (key[: found.start()] + word + key[found.end() :] for word in ("lon", "long", "lng"))
        if twin in keys and _holds_angles(table, lat, "lat") and _holds_angles(table, keys[twin], "lon")
    ]


def _lettered(table: Table, role: str) -> list[int]:
    """The columns of angles that have their hemispheres in the same cell, or in the next."""

    def is_lettered(column: int) -> bool:
        cells = table.cells(column)
        if table.kinds[column] == "number":
            beside = column + 1 < table.width and table.kinds[column + 1] == "text"
            return beside and holds_hemispheres(table, column + 1, role) and not _is_about_areas(table, column + 1)
        marked = all(re.search(r"[°º.,]", cell) and re.search(r"[A-Z]", cell) for cell in cells)
        return marked and holds_spelt_angles(table, column, role)

    return [column for column in table.filled if is_lettered(column)] if "text" in table.kinds else []


def _hemisphere_columns(table: Table, role: str, beside: int) -> list[int]:
    texts = [c for c in table.filled if table.kinds[c] == "text" and not _is_about_areas(table, c)]
    return sorted((c for c in texts if holds_hemispheres(table, c, role)), key=lambda c: abs(c - beside - 0.25))


def _is_about_areas(table: Table, column: int) -> bool:
    return _OF_AREAS.search(_key(table, column)) is not None


def _with_subdivisions(table: Table, column: int) -> tuple[int, ...]:
    """A column such as `LatD`, with the `LatM` and `LatS` that follow it."""
    key = _key(table, column)
    stems = [key, *(key.removesuffix(suffix) for suffix in _SUBDIVISIONS[0])]
    parts = [column]
    for after, suffixes in zip(range(column + 1, table.width), _SUBDIVISIONS[1:], strict=False):
        follows = _key(table, after) in {stem + suffix for stem in stems for suffix in suffixes}
        if not (key and follows and all(cell.lstrip("+-").isdigit() for cell in table.cells(after - 1))):
            break
        parts.append(after)
    return tuple(parts)


def _subdivides(table: Table, column: int) -> bool:
    return any(column in _with_subdivisions(table, start) for start in range(max(column - 2, 0), column))


def _key(table: Table, column: int) -> str:
    return folded(table.header[column][:200]) if table.header else ""
