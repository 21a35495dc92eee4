"""The points in cells of WKT, EWKT, WKB, GeoJSON or shapely objects, decoded by shapely."""

import json
import re
import struct
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats, Longs
from hpwcore.errors import InputError, import_extra
from hpwcore.reading.cells.cells import quoted

# In the order of their numbers in WKB, from 1.
_TYPES = (
    *("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"),
    *("CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve", "MultiSurface"),
)
_BY_NAME = {name.upper(): name for name in _TYPES}
_OF_POINTS = ("Point", "MultiPoint", "GeometryCollection")
_WKT = re.compile(rf"\s*(?:SRID=(-?\d{{1,9}})\s*;\s*)?({'|'.join(_TYPES)})\s*(?:ZM|Z|M)?\s*(?:\(|EMPTY\b)", re.I)
_HEX = re.compile(r"(?:\\x|0x)?((?:[0-9a-fA-F]{2}){9,}+)")
_GEOJSON = re.compile(rf"""\{{(?=.*["']coordinates["']).*?["']type["']\s*:\s*["']({"|".join(_TYPES)})["']""", re.S)
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29
_MOST_COLLECTIONS = 32
_BLOCK_CELLS = 1 << 14


class Decoded(NamedTuple):
    """Points as (x, y, z) with NaN for no z, the row that each comes from, and any SRID that the cells carry."""

    points: Floats
    rows: Longs
    srid: int | None


def geometry_type(cell: object) -> str | None:
    """The type of geometry in a cell, such as `"Point"`, or None. Only its start is looked at."""
    if isinstance(cell, str):
        if wkt := _WKT.match(cell):
            return _BY_NAME[wkt[2].upper()]
        if digits := _HEX.fullmatch(cell):
            return geometry_type(bytes.fromhex(digits[1]))
        return found[1] if (found := _GEOJSON.match(cell)) else None
    if isinstance(cell, bytes):
        kind, start, point_size = _wkb_header(cell, 0)
        # A hash or an id can start like a geometry, but not have the right length as well.
        fits = len(cell) == start + point_size if kind == "Point" else len(cell) >= start + 4
        return kind if fits and (kind == "Point" or 4 * _wkb_count(cell, start) < len(cell)) else None
    kind = getattr(cell, "geom_type", None)
    return kind if isinstance(kind, str) else None


def decode_points(cells: Sequence[Any], where: Callable[[int], str]) -> Decoded:
    """Every point of every cell. An empty cell, a line or an area is an error."""
    points, rows, srids = [], [], set()
    for start in range(0, len(cells), _BLOCK_CELLS):

        def place(row: int, start: int = start) -> str:
            return where(start + row)

        block, at, found = _decode_block(cells[start : start + _BLOCK_CELLS], place)
        points.append(block)
        rows.append(start + at)
        srids |= found
    if len(stated := sorted(srid for srid in srids if srid > 0)) > 1:
        raise InputError(f"The geometries have different SRIDs, {stated[0]} and {stated[1]}. Transform them to one.")
    return Decoded(np.concatenate(points), np.concatenate(rows), stated[0] if stated else None)


def _decode_block(cells: Sequence[Any], where: Callable[[int], str]) -> tuple[Floats, Longs, set[int]]:
    shapely = import_extra("shapely", "geo", "Reading a geometry column")
    prepared = np.empty(len(cells), dtype=object)
    srids = set()
    for row, cell in enumerate(cells):
        prepared[row], srid = _prepare(cell, row, where)
        srids.add(srid)
    geometries = prepared.copy()
    with warnings.catch_warnings(action="ignore"):
        for form, parse in (str, shapely.from_wkt), (bytes, shapely.from_wkb):
            chosen = np.fromiter((isinstance(cell, form) for cell in prepared), bool, len(prepared))
            geometries[chosen] = parse(prepared[chosen], on_invalid="ignore")
    if (wrong := shapely.is_missing(geometries)).any():
        raise _unreadable(cells[int(wrong.argmax())], where(int(wrong.argmax())))
    if (wrong := shapely.is_empty(geometries)).any():
        raise _no_point(where(int(wrong.argmax())))
    if (wrong := shapely.get_dimensions(geometries) > 0).any():
        raise not_a_point("collection with lines or areas", where(int(wrong.argmax())))
    points, rows = shapely.get_coordinates(geometries, include_z=True, return_index=True)
    return points, rows, {*srids, *np.unique(shapely.get_srid(geometries)).tolist()}


def line_ends(cells: Sequence[Any]) -> Floats:
    """The x and y of each line's first and last vertex, as an (m, 2, 2) array. Any other cell gives NaN."""
    shapely = import_extra("shapely", "geo", "Reading a geometry column")
    lines = np.full(len(cells), None)
    with warnings.catch_warnings(action="ignore"):
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and (digits := _HEX.fullmatch(cell)):
                cell = bytes.fromhex(digits[1])
            if (kind := geometry_type(cell)) not in ("LineString", "MultiLineString"):
                continue
            if isinstance(cell, bytes):
                # GEOS parses by recursion, and only a header for each part shows how deep the parts are nested.
                is_flat = kind == "LineString" or _lists_only(cell, "LineString")
                cell = shapely.from_wkb(cell, on_invalid="ignore") if is_flat else None
            elif isinstance(cell, str):
                wkt = _WKT.match(cell)
                cell = shapely.from_wkt(cell[wkt.start(2) :] if wkt else None, on_invalid="ignore")
            lines[row] = cell
    vertices, rows = shapely.get_coordinates(lines, return_index=True)
    present, first, counts = np.unique(rows, return_index=True, return_counts=True)
    ends = np.full((len(cells), 2, 2), np.nan)
    ends[present] = vertices[np.column_stack([first, first + counts - 1])]
    return ends


def not_a_point(kind: str, place: str) -> InputError:
    """The error for a line or an area."""
    return InputError(
        f"At {place}, the geometry is a {kind}, and only points can be read. Replace each by its centroid or its "
        "vertices (in GeoPandas, .centroid or .extract_unique_points()), or choose coordinates with --columns."
    )


def _prepare(cell: Any, row: int, where: Callable[[int], str]) -> tuple[Any, int]:
    """A cell as shapely takes it, and the SRID that was cut off it, or 0."""
    if cell is None or (isinstance(cell, str | bytes) and not cell):
        raise _no_point(where(row))
    if isinstance(cell, str) and (digits := _HEX.fullmatch(cell)):
        cell = bytes.fromhex(digits[1])
    if (kind := geometry_type(cell)) is None:
        raise _unreadable(cell, where(row))
    if kind not in _OF_POINTS:
        raise not_a_point(kind, where(row))
    # GEOS parses by recursion, and so must not see collections nested without end.
    if isinstance(cell, bytes) and kind != "Point" and not _lists_only(cell, "Point"):
        raise not_a_point("collection with other parts than points", where(row))
    if not isinstance(cell, str):
        return cell, 0
    if (wkt := _WKT.match(cell)) is None:
        return _geojson_as_wkt(cell, kind, where(row)), 0
    if kind != "Point" and cell.upper().count("COLLECTION") > _MOST_COLLECTIONS:
        raise InputError(f"At {where(row)}, the geometry is nested too deeply. Write it as one MULTIPOINT.")
    return cell[wkt.start(2) :].replace("\xa0", " "), int(wkt[1] or 0)


def _geojson_as_wkt(cell: str, kind: str, place: str) -> str:
    try:
        coordinates = json.loads(cell.replace("'", '"'))["coordinates"]  # pandas writes a dict with single quotes
        positions = [coordinates] if kind == "Point" else coordinates
        return f"MULTIPOINT ({', '.join(' '.join(repr(float(v)) for v in each[:3]) for each in positions)})"
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise _unreadable(cell, place) from error


def _wkb_header(wkb: bytes, at: int) -> tuple[str | None, int, int]:
    """The type of the geometry that starts at `at`, where its header ends, and the size of one of its points."""
    if len(wkb) < at + 9 or wkb[at] > 1:
        return None, at, 0
    (code,) = struct.unpack_from("<I" if wkb[at] else ">I", wkb, at + 1)
    iso, number = divmod(code & (_HAS_SRID - 1), 1000)
    if iso > 3 or not 1 <= number <= len(_TYPES):
        return None, at, 0
    axes = 2 + (iso.bit_count() or (code & (_HAS_Z | _HAS_M)).bit_count())
    return _TYPES[number - 1], at + (9 if code & _HAS_SRID else 5), 8 * axes


def _wkb_count(wkb: bytes, start: int) -> int:
    return int.from_bytes(wkb[start : start + 4], "little" if wkb[0] else "big")


def _lists_only(wkb: bytes, part: str) -> bool:
    """Whether every member of a WKB collection has the geometry type `part`."""
    start = _wkb_header(wkb, 0)[1]
    at = start + 4
    for _ in range(_wkb_count(wkb, start)):
        kind, at, size = _wkb_header(wkb, at)
        if kind != part:
            return False
        at += size if part == "Point" else 4 + size * int.from_bytes(wkb[at : at + 4], "little" if wkb[0] else "big")
    return True


def _no_point(place: str) -> InputError:
    return InputError(f"At {place}, the geometry is empty. Give it a point, or remove that row.")


def _unreadable(cell: object, place: str) -> InputError:
    text = cell.hex() if isinstance(cell, bytes) else str(cell)
    return InputError(f"At {place}, {quoted(text)} is not a geometry such as POINT (10.5 59.9). Correct that row.")
