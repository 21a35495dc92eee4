"""GPX and KML. Their XML is parsed here, because GDAL's drivers silently read a mistyped coordinate as 0."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import attrs

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, map_dataset, parse_number
from hpwplugins.readers.shared.archives import damage_reported, member_names, open_archive
from hpwplugins.readers.shared.xml_documents import parse_xml, root_name, texts

_GPX_LAYERS = {"waypoints": "wpt", "routes": "rte/rtept", "tracks": "trk/trkseg/trkpt"}
_KML_SHAPES = ("LineString", "Polygon")


class _Place(NamedTuple):
    """A point as its file spells it, and the element that describes it."""

    where: str
    longitude: str
    latitude: str
    owner: Element


class GpxReader(Reader):
    """The waypoints of a GPX file; if it has none, the points of its routes; failing those, of its tracks.

    Args:
        layer: `waypoints`, `routes` or `tracks`.
    """

    extensions = (".gpx",)

    def __init__(self, layer: str | None = None) -> None:
        if layer is not None and layer not in _GPX_LAYERS:
            raise ValueError(f"layer must be one of {', '.join(_GPX_LAYERS)}, not {layer!r}")
        self._layer = layer

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if root_name(source) == "gpx" else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        document = parse_xml(source, "gpx")
        layers = {name: found for name, path in _GPX_LAYERS.items() if (found := document.findall(path))}
        chosen = self._layer or next(iter(layers), "waypoints")
        places = [
            _Place(f"point {at} of the {chosen}", each.get("lon", ""), each.get("lat", ""), each)
            for at, each in enumerate(layers.pop(chosen, []))
        ]
        left = [f"{len(layers[name]):,} points of {name} left out (--format gpx:layer={name})" for name in layers]
        return _dataset("GPX", places, options, [f"coordinates from the {chosen}", *left])


class KmlReader(Reader):
    """The points of the placemarks in all folders of a KML or KMZ file. Links are never followed."""

    extensions = (".kml", ".kmz")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if root_name(source) == "kml" or _kml_members(source) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        document = parse_xml(_unpacked(source) if source.content.startswith(b"PK") else source, "kml")
        marks = list(document.iter("Placemark"))
        points = [list(_kml_places(mark, f"placemark {at}")) for at, mark in enumerate(marks)]
        links = sum(1 for _ in document.iter("NetworkLink"))
        if not any(points):
            held = "only links to other files" if links else "only lines or areas" if marks else "no placemarks"
            raise InputError(f"The KML holds {held}, and only points can be read. Save the places as points.")
        notes = ["coordinates from the placemarks"]
        if left := sum(not each for each in points):
            notes.append(f"{left:,} of the placemarks left out, for having no point")
        if shapes := sum(1 for tag in _KML_SHAPES for _ in document.iter(tag)):
            notes.append(f"lines and areas not used: {shapes:,}")
        notes += [f"links to other files not followed: {links:,}"] if links else []
        return _dataset("KML", [place for each in points for place in each], options, notes)


def _kml_members(source: Source) -> list[str]:
    return [name for name in member_names(source) if name.lower().endswith(".kml") and "__MACOSX" not in name]


def _unpacked(source: Source) -> Source:
    with damage_reported("KMZ archive"):
        archive = open_archive(source, "unpack it first")
        names = _kml_members(source)
        # GDAL writes each layer to a file of its own, to which doc.kml only links.
        holding = [name for name in names if b"Placemark" in archive.read(name)] or names[:1]
        if len(holding) != 1:
            raise InputError(f"The archive holds {len(holding):,} KML files. Unpack it, and give one of them.")
        return attrs.evolve(source, content=archive.read(holding[0]), packed_size=source.stored_size)


def _kml_places(mark: Element, where: str) -> Iterator[_Place]:
    if mark.find(".//Placemark") is not None:
        raise InputError(f"At {where}, one placemark stands inside another. Correct it.")
    tuples = [re.sub(r" ?, ?", ",", " ".join(text.split())) for text in texts(mark, ".//Point/coordinates")]
    tuples += [",".join(text.split()) for text in texts(mark, ".//Track/coord")]
    for text in tuples:
        if len(parts := text.rstrip(",").split(",")) not in (2, 3) or " " in text:
            raise InputError(f"At {where}, the coordinates are {text[:60]!r}. Write them as longitude,latitude.")
        yield _Place(where, parts[0], parts[1], mark)


def _fields(owner: Element) -> dict[str, str]:
    """A point's own elements, and any extended data, by their names in lower case."""
    fields = {"id": owner.get("id", "")} | {child.tag: child.text or "" for child in owner}
    fields |= {each.get("name", ""): each.findtext("value", "") for each in owner.iterfind("ExtendedData/Data")}
    fields |= {each.get("name", ""): each.text or "" for each in owner.iterfind("ExtendedData/*/SimpleData")}
    return {name.casefold(): value.strip() for name, value in fields.items() if value.strip()}


def _dataset(origin: str, places: list[_Place], options: ReadOptions, notes: list[str]) -> Dataset:
    if options.columns:
        raise InputError(f"{origin} takes its coordinates from each point. Leave out --columns.")
    fields = {owner: _fields(owner) for owner in dict.fromkeys(place.owner for place in places)}
    wanted = (options.name_column or "name").casefold()
    names = [fields[place.owner].get(wanted, "") for place in places]
    if options.name_column is not None and places and not any(names):
        known = list(dict.fromkeys(name for each in fields.values() for name in each))
        raise InputError(f"No point has {options.name_column!r} for --name-column. Choose from: {known[:20]}.")
    return map_dataset(
        [(_angle(place.longitude, place), _angle(place.latitude, place)) for place in places],
        "OGC:CRS84",
        options,
        origin=origin,
        names=names if any(names) else None,
        notes=[*notes, f"names from {wanted!r}"] if any(names) else notes,
        where=lambda row: places[row].where,
        swap_remedy="Check which of the two numbers is the latitude.",
    )


def _angle(text: str, place: _Place) -> float:
    if "," in text or (value := parse_number(text)) is None:
        raise InputError(f"At {place.where}, {text[:40]!r} is not a number with a decimal point. Correct it.")
    return value
