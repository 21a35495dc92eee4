"""GeoJSON points or edges, as one document or one feature per line. Esri's JSON for features is read alike."""

import contextlib
import functools
import json
from typing import Any

import numpy as np

from hpwcore import (
    READ_LIMITS,
    ArrayTable,
    Dataset,
    InputError,
    Reader,
    ReadOptions,
    Source,
    Table,
    map_dataset,
    parse_number,
    require_memory,
    table_dataset,
)
from hpwcore.reading import GeometryColumn
from hpwplugins.readers.shared.json_documents import as_name, parse_documents, too_deep

_NAME_PROPERTIES = ("name", "title", "label", "id")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection")
_GEOMETRY_TYPES = tuple(multi + kind for multi in ("", "Multi") for kind in ("Point", "LineString", "Polygon"))


class GeoJsonReader(Reader):
    """Reads Point and MultiPoint features as points, or lines as edges. `--name-column` chooses the naming property."""

    extensions = (".geojson", ".geojsonl", ".geojsons")

    def table(self, source: Source) -> Table:
        """The properties of a layer of lines."""
        return lines_table(parse_documents(source))

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return geojson_dataset(parse_documents(source), options)


def is_geojson(document: Any) -> bool:
    """Whether a document, or the first in a list, is GeoJSON or Esri's equivalent."""
    match document[0] if isinstance(document, list) and document else document:
        case {"type": kind} if kind in _TYPES:
            return True
        case {"type": kind, "coordinates": _} if kind in _GEOMETRY_TYPES:
            return True
        case {"features": [{"attributes": _, "geometry": _} | {"type": "Feature"}, *_]}:
            return True
    return False


def geojson_dataset(documents: list[Any], options: ReadOptions) -> Dataset:
    """The points of parsed documents, or the edges that their lines stand for."""
    try:
        features = [feature for document in documents for feature in _features(document)]
        if _are_edges(features):
            return table_dataset(lines_table(documents), options)
        if options.columns:
            raise InputError("GeoJSON takes its coordinates from each geometry. Leave out --columns.")
        located = [(at, p) for at, f in enumerate(features) for p in _positions(f.get("geometry"), at)]
    except RecursionError as error:
        raise too_deep() from error
    names, notes = _names(features, options.name_column)
    crs = _crs(documents[0]) if documents else None
    return map_dataset(
        [(*p[:2], p[2] if p[2:] and _is_coordinate(p[2]) else 0) for _, p in located],
        crs,
        options,
        origin="GeoJSON",
        names=names and [names[at] for at, _ in located],
        notes=["coordinates from each geometry", *notes],
        where=lambda row: f"feature {located[row][0]}",
        swap_remedy="GeoJSON puts the longitude first.",
        heights=False,
    )


def lines_table(documents: list[Any]) -> Table:
    """The properties of a layer of lines, and a last column with the two ends of each."""
    features = [feature for document in documents for feature in _features(document)]
    if not _are_edges(features):
        raise InputError("This is GeoJSON, which is read as points. Leave out --format.")
    keys = list(dict.fromkeys(key for feature in features for key in feature["properties"]))
    READ_LIMITS.check_width(len(keys))
    require_memory(8 * len(keys) * len(features), "The table of the features' properties", "Keep fewer of them.")
    columns = [np.array([as_name(feature["properties"].get(key)) for feature in features], object) for key in keys]
    table = ArrayTable("GeoJSON", [*columns, np.full(len(features), "geometry")], [*map(as_name, keys), "geometry"])
    lines = functools.partial(np.fromiter, (_from_end_to_end(each["geometry"]) for each in features), object)
    table.geometries = {len(keys): GeometryColumn(functools.cache(lines), _crs(documents[0]), holds_points=False)}
    return table


def _are_edges(features: list[dict[str, Any]]) -> bool:
    """Whether all features are lines, with enough properties to name two ends."""
    return bool(features) and all(
        isinstance(each.get("geometry"), dict)
        and each["geometry"].get("type") in ("LineString", "MultiLineString")
        and isinstance(each.get("properties"), dict)
        and len(each["properties"]) > 1
        for each in features
    )


def _from_end_to_end(line: dict[str, Any]) -> str:
    """The first and last vertex of a line, in WKT."""
    with contextlib.suppress(LookupError, TypeError, ValueError, OverflowError):
        parts = line["coordinates"] if line["type"] == "MultiLineString" else [line["coordinates"]]
        return f"LINESTRING ({', '.join(f'{float(x)!r} {float(y)!r}' for x, y, *_ in (parts[0][0], parts[-1][-1]))})"
    return "LINESTRING EMPTY"


def _features(document: Any) -> list[dict[str, Any]]:
    kind = document.get("type") if isinstance(document, dict) else None
    is_bare = kind is None and isinstance(document, dict) and "features" in document
    members = document.get("features") if kind == "FeatureCollection" or is_bare else document
    if isinstance(members, list) and (kind or all(isinstance(member, dict) for member in members)):
        return [feature for member in members for feature in _features(member)]
    if kind == "Feature":
        return [document]
    if isinstance(document, dict) and "attributes" in document:
        return [{"properties": document["attributes"], "geometry": _from_esri(document.get("geometry"))}]
    if isinstance(kind, str) and document.keys() & {"coordinates", "geometries"}:
        return [{"geometry": document}]
    raise InputError(
        "This JSON is not GeoJSON: it should be a FeatureCollection, a Feature or a geometry. "
        "For records or a matrix, give --format json"
    )


def _positions(geometry: Any, feature: int) -> list[list[float]]:
    if not isinstance(geometry, dict):
        raise InputError(f"Feature {feature} has no geometry. Give it a point, or remove it.")
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection" and (parts := geometry.get("geometries")) and isinstance(parts, list):
        return [position for part in parts for position in _positions(part, feature)]
    if kind not in ("Point", "MultiPoint"):
        raise InputError(
            f"Feature {feature} is a {str(kind)[:40]!r}, and only points can be read. "
            "Replace it by its centroid or its vertices, or remove it."
        )
    several = kind == "MultiPoint" and coordinates and isinstance(coordinates, list)
    positions: list[Any] = geometry["coordinates"] if several else [coordinates]
    positions = [[*map(_unquoted, each)] if isinstance(each, list) else each for each in positions]
    for position in positions:
        if not (isinstance(position, list) and len(position) > 1 and all(map(_is_coordinate, position[:2]))):
            raise InputError(
                f"Feature {feature} has the coordinates {json.dumps(position)[:60]}. "
                "Give two finite numbers: [longitude, latitude]."
            )
    return positions


def _unquoted(value: Any) -> Any:
    number = parse_number(value) if isinstance(value, str) and "," not in value else None
    return value if number is None else number


def _is_coordinate(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308


def _names(features: list[dict[str, Any]], wanted: str | None) -> tuple[list[str] | None, list[str]]:
    """Each feature's name, and a note on where they come from."""
    records = [
        ({"id": feature["id"]} if "id" in feature else {})
        | (feature["properties"] if isinstance(feature.get("properties"), dict) else {})
        for feature in features
    ]
    keys = list(dict.fromkeys(key for record in records for key, value in record.items() if value is not None))
    for candidate in _NAME_PROPERTIES if wanted is None else (wanted,):
        spellings = [key for key in keys if key.strip().casefold() == candidate.casefold()]
        if spellings := [candidate] if wanted in spellings else spellings:
            values = (next((r[key] for key in spellings if r.get(key) is not None), None) for r in records)
            return [as_name(value) for value in values], [f"names from property {spellings[0]!r}"]
    if wanted is not None:
        raise InputError(f"No feature has a property {wanted!r} for --name-column. Choose from: {keys[:20]}.")
    return None, []


def _from_esri(geometry: Any) -> Any:
    match geometry:
        case {"x": x, "y": y}:
            return {"type": "Point", "coordinates": [x, y]}
        case {"points": points}:
            return {"type": "MultiPoint", "coordinates": points}
    return geometry and {"type": "line or polygon"}


def _crs(document: Any) -> object:
    """The coordinate system, which files older than RFC 7946 may declare."""
    match document:
        case {"crs": {"properties": {"name": str(name)} | {"href": str(name)} | {"urn": str(name)}} | str(name)}:
            return name
        case {"crs": {"properties": {"code": int(code) | str(code)}}}:
            return code
        case {"spatialReference": {"latestWkid": int(code)} | {"wkid": int(code)} | {"wkt": str(code)}}:
            return code
    return "OGC:CRS84"
