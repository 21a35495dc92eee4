"""GeoJSON points: one document, or one feature a line."""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, cell_text, points_dataset

_JSON = re.compile(r'[\s\x1e]*(?:\[\s*)?\{\s*"')
_BETWEEN = re.compile(r"[\s\x1e]*")
_NAME_PROPERTIES = ("name", "title", "label", "id")
# EPSG numbers its geographic systems from 4000 to 4999; a few later ones are in wide use.
_IN_DEGREES = re.compile(r"CRS:?(?:84|83|27)|WGS ?84$|EPSG\D.*?(?<!\d)(?:4\d{3}|6318|6668|7844)$", re.IGNORECASE)


class GeoJsonReader(Reader):
    """Point and MultiPoint features. `--name-column` chooses the property that names them."""

    extensions = (".geojson", ".json", ".geojsonl", ".geojsons")

    def recognize(self, source: Source) -> Match:
        if not _JSON.match(source.head):
            return super().recognize(source)
        # Other JSON is claimed weakly: enough to keep it from being read as text, and to explain why not.
        return Match.CONTENT if re.search(r'"(?:features|coordinates)"', source.head) else Match.LIKELY

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        if options.columns:
            raise InputError("GeoJSON takes its coordinates from each geometry. Leave out --columns.")
        try:
            documents = list(_documents(source.text))
            features = [feature for document in documents for feature in _features(document)]
            located = [(at, p) for at, f in enumerate(features) for p in _positions(f.get("geometry"), at)]
        except RecursionError as error:
            raise InputError("The JSON is nested too deeply. Save a flat FeatureCollection.") from error
        names, notes = _names(features, options.name_column)
        if any(len(position) > 2 for _, position in located):
            notes.append("third coordinates not used")
        projection = _projection(documents)
        if projection:
            notes.append(f"projected as {projection!r}")
        flat = bool(projection) if options.degrees is None else not options.degrees
        order = (0, 1) if flat else (1, 0)
        return points_dataset(
            [[position[axis] for axis in order] for _, position in located],
            origin="GeoJSON",
            names=names and [names[at] for at, _ in located],
            metric="euclidean" if flat else "haversine",
            notes=[f"{'x and y' if flat else 'latitude and longitude'} of each geometry", *notes],
            where=lambda row: f"feature {located[row][0]}",
            swap_remedy="GeoJSON puts the longitude first.",
        )


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(strict=False)
    at = 0
    while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
        try:
            document, at = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"At line {error.lineno}, column {error.colno}, the JSON is broken ({error.msg}). "
                "Correct it, or get a whole copy."
            ) from error
        except ValueError as error:
            raise InputError("A number in the JSON has thousands of digits. Correct it.") from error
        yield document


def _features(document: Any) -> list[dict[str, Any]]:
    kind = document.get("type") if isinstance(document, dict) else None
    members = document.get("features") if kind == "FeatureCollection" else document
    if isinstance(members, list) and (kind or all(isinstance(member, dict) for member in members)):
        return [feature for member in members for feature in _features(member)]
    if kind == "Feature":
        return [document]
    if isinstance(kind, str) and document.keys() & {"coordinates", "geometries"}:
        return [{"geometry": document}]
    raise InputError(
        "This JSON is not GeoJSON: it should be a FeatureCollection, a Feature or a geometry. "
        "Save it as one of those, or as CSV."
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
    for position in positions:
        if not (isinstance(position, list) and len(position) > 1 and all(map(_is_coordinate, position[:2]))):
            raise InputError(
                f"Feature {feature} has the coordinates {json.dumps(position)[:60]}. "
                "Give two finite numbers: [longitude, latitude]."
            )
    return positions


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
            return [_as_name(value) for value in values], [f"names from property {spellings[0]!r}"]
    if wanted is not None:
        raise InputError(f"No feature has a property {wanted!r} for --name-column. Choose from: {keys[:20]}.")
    return None, []


def _as_name(value: Any) -> str:
    # Escapes can spell what decoding would have mended: separate accents, and halves of surrogate pairs.
    return unicodedata.normalize("NFC", cell_text(value).encode(errors="replace").decode())


def _projection(documents: list[Any]) -> str | None:
    """The name of a projected coordinate system, which files older than RFC 7946 may declare."""
    match documents:
        case [{"crs": {"properties": {"name": str(name)}}}, *_]:
            return None if _IN_DEGREES.search(name[:200]) else name[:60]
        case [{"crs": {"properties": {"code": int(code)}}}, *_]:
            return None if _IN_DEGREES.search(f"EPSG:{code}") else f"EPSG:{code}"
    return None
