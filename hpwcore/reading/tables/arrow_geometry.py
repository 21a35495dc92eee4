"""Which Arrow fields are geometries: by GeoParquet's metadata, GeoArrow's types, or WKB in the cells."""

import contextlib
import json
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore.reading.cells.geometry_cells import geometry_type, not_a_point
from hpwcore.reading.tables.arrow_columns import holds_bytes, is_list, plain, strings
from hpwcore.reading.tables.geometry_column import GeometryColumn


def geometry_column(schema: Any, field: Any, head: Any, read: Callable[[], Iterable[Any]]) -> GeometryColumn | None:
    """The field's geometries, or None. `head` is its first rows, and `read` gives all its batches."""
    encoding, crs = _declared(schema, field)
    array = plain(head)
    kind = array.type
    if holds_bytes(kind) and (encoding is not None or "binary" in str(kind)):
        found = {geometry_type(cell) for cell in strings(array) if cell}
        if encoding is None and (not found or None in found):
            return None
        return GeometryColumn(lambda: _serialized(read()), crs, not found.isdisjoint({"Point", "MultiPoint"}))
    # A frame library that knows no GeoArrow keeps the struct, and drops its metadata.
    if encoding is None and field.name.lower() in ("geometry", "geom") and _axes(kind):
        encoding = "point"
    if encoding is None:
        return None
    if encoding == "point" and _axes(kind):
        return GeometryColumn(lambda: np.concatenate([_points(plain(each)) for each in read()]), crs)
    if encoding == "multipoint" and is_list(kind) and _axes(kind.value_type):
        return GeometryColumn(lambda: _multipoints(read()), crs)

    def refuse() -> NDArray[Any]:
        raise not_a_point(repr(encoding[:40]), "row 0")

    return GeometryColumn(refuse, crs, holds_points=False)


def primary_geometry(schema: Any) -> object:
    """The name of the field that GeoParquet calls the primary one, or None."""
    return _json((schema.metadata or {}).get(b"geo")).get("primary_column")


def _declared(schema: Any, field: Any) -> tuple[str | None, object]:
    """The field's encoding, such as `wkb` or `point`, and its CRS."""
    match _json((schema.metadata or {}).get(b"geo")):
        case {"columns": {**columns}} if isinstance(column := columns.get(field.name), dict):
            # GeoParquet means WGS 84 by no key, and an unknown system by null.
            return str(column.get("encoding", "wkb")).lower(), column.get("crs", "OGC:CRS84")
    metadata = field.metadata or {}
    name = getattr(field.type, "extension_name", None) or metadata.get(b"ARROW:extension:name", b"").decode("latin-1")
    if not name.startswith(("geoarrow.", "ogc.wkb")):
        return None, None
    serialize = getattr(field.type, "__arrow_ext_serialize__", lambda: metadata.get(b"ARROW:extension:metadata"))
    return name.partition(".")[2], _json(serialize()).get("crs")


def _json(text: bytes | None) -> dict[str, Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(text or "{}"), dict):
            return found
    return {}


def _axes(kind: Any) -> str:
    """The axes of a GeoArrow coordinate type, such as `xy` or `xyzm`; empty for any other type."""
    from pyarrow import types

    if types.is_struct(kind) and all(types.is_floating(member.type) for member in kind):
        axes = "".join(member.name if len(member.name) == 1 else "?" for member in kind)
    elif types.is_fixed_size_list(kind) and types.is_floating(kind.value_type) and kind.list_size <= 4:
        axes = "xym" if (kind.value_field.name, kind.list_size) == ("xym", 3) else "xyzm"[: kind.list_size]
    else:
        return ""
    return axes if axes in ("xy", "xyz", "xym", "xyzm") else ""


def _points(array: Any) -> NDArray[np.float64]:
    """x, y and any z, with NaN for a null point."""
    axes, present = _axes(array.type), array.drop_null()
    if is_list(array.type):
        values = present.flatten().to_numpy(zero_copy_only=False).reshape(-1, len(axes))
    else:
        values = np.column_stack([member.to_numpy(zero_copy_only=False) for member in present.flatten()])
    points = np.full((len(array), len(axes.removesuffix("m"))), np.nan)
    points[array.is_valid().to_numpy(zero_copy_only=False)] = values[:, : points.shape[1]]
    return points


def _serialized(batches: Iterable[Any]) -> NDArray[Any]:
    return np.concatenate([strings(plain(each)) for each in batches])


def _multipoints(batches: Iterable[Any]) -> NDArray[Any]:
    def wkt(members: Any) -> str:
        if not members:
            return ""
        return f"MULTIPOINT ({', '.join(' '.join(map(repr, point)) for point in _points(members).tolist())})"

    return np.array([wkt(cell.values) for each in batches for cell in plain(each)], dtype=object)
