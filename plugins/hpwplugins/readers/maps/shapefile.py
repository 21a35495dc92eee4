"""Shapefiles, loose or zipped."""

import contextlib
import os
from pathlib import Path, PurePosixPath

from hpwcore import (
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    Table,
    table_dataset,
)
from hpwplugins.readers.maps.layers import ROW_WEIGHT, beside, choose_layer, private_copy, read_layer
from hpwplugins.readers.shared.archives import check_swelling, damage_reported, member_names, open_archive

_SHAPEFILE = b"\0\0\x27\x0a" + bytes(4)
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_LANGUAGE_DRIVER = slice(29, 30)  # the byte of a .dbf that may name its code page
_POINT_SHAPES = (1, 8, 11, 18, 21, 28)


class ShapefileReader(Reader):
    """A Shapefile of points, with the .shx, .dbf, .prj and .cpg beside it or with it in a ZIP archive.

    Args:
        layer: The layer's name. Needed only for an archive that holds several layers of points.
    """

    extensions = (".shp", ".shx", ".shz")
    signatures = (_SHAPEFILE,)

    def __init__(self, layer: str | None = None) -> None:
        self._layer = None if layer is None else str(layer)

    def recognize(self, source: Source) -> Match:
        if source.extension in _PARTS[2:] and ".shp" in _part_names(source):
            return Match.EXTENSION
        return Match.CONTENT if _shapes_in(source) else super().recognize(source)

    def table(self, source: Source) -> Table:
        """The attributes and the geometry."""
        parts, notes = self._unpack(source) if source.content.startswith(b"PK") else (_loose_parts(source), [])
        shapes = parts.get(".shp", b"")
        if not shapes.startswith(_SHAPEFILE) or 2 * int.from_bytes(shapes[24:28]) > len(shapes):
            raise InputError("This is not a whole Shapefile: its .shp is missing or cut short. Get a whole copy.")
        if absent := [part for part in (".dbf", ".prj") if part not in parts]:
            notes.append(f"no {' or '.join(absent)} with it")
        crs = parts.pop(".prj", b"").decode("utf-8-sig", errors="replace").strip() or None
        if ".shx" not in parts:
            parts[".shx"] = _index_of(shapes)
        rows = _count_rows(parts)
        if source.content.startswith(b"PK") or source.packed_size:
            check_swelling(source, ROW_WEIGHT * rows)
        if code_page := _code_page(parts, source.encoding):
            parts[".cpg"] = code_page.encode()
            notes += (
                [f"text decoded as {source.encoding or code_page}"]
                if code_page != "UTF-8" and not _rows_of(parts[".dbf"]).isascii()
                else []
            )
        with private_copy(parts) as stem:
            table = read_layer("Shapefile", f"{stem}.shp", rows, crs=crs, recode=source.encoding)
        table.notes += notes
        return table

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options)

    def _unpack(self, source: Source) -> tuple[dict[str, bytes], list[str]]:
        with damage_reported("zipped Shapefile"):
            archive = open_archive(source, "unpack it first")
            paths = {name[:-4]: name for name in _shapes_in(source)}
            if len({PurePosixPath(stem).name for stem in paths}) == len(paths):
                paths = {PurePosixPath(stem).name: name for stem, name in paths.items()}
            kinds = {layer: archive.open(name).read(33)[32:] for layer, name in paths.items()}
            of_points = [layer for layer, kind in kinds.items() if kind and kind[0] in _POINT_SHAPES]
            layer, notes = choose_layer(list(paths), of_points, self._layer, "shapefile")
            members = {name.lower(): name for name in archive.namelist()}
            found = {part: members.get(paths[layer][:-4].lower() + part) for part in _PARTS}
            return {part: archive.read(name) for part, name in found.items() if name}, notes


def _shapes_in(source: Source) -> list[str]:
    return [name for name in member_names(source) if name.lower().endswith(".shp") and "__MACOSX" not in name]


def _part_names(source: Source) -> dict[str, str]:
    """The names of the other parts that exist, by their extensions."""
    path = Path(os.path.expanduser(source.name.removesuffix(".gz")))
    names = {part: [path.stem + part, path.stem + part.upper()] for part in _PARTS if source.name != "-"}
    return {part: name for part in names for name in reversed(names[part]) if os.path.isfile(path.with_name(name))}


def _loose_parts(source: Source) -> dict[str, bytes]:
    own = source.extension if source.extension in _PARTS else ".shp"
    parts = {part: beside(source, name) or b"" for part, name in _part_names(source).items() if part != own}
    return parts | {own: source.content}


def _index_of(shapes: bytes) -> bytes:
    """The .shx for a .shp that came without one: each record's offset and length, in words of two bytes."""
    entries, at = bytearray(), 100
    while at + 8 <= min(len(shapes), 2 * int.from_bytes(shapes[24:28])):
        entries += (at // 2).to_bytes(4) + shapes[at + 4 : at + 8]
        at += 8 + 2 * int.from_bytes(shapes[at + 4 : at + 8])
    return shapes[:24] + (50 + len(entries) // 2).to_bytes(4) + shapes[28:100] + entries


def _code_page(parts: dict[str, bytes], stated: str | None) -> str | None:
    """What to tell GDAL of the .dbf's encoding; None where the files say it themselves.

    Latin-1 is what pyogrio assumes. It also keeps every byte, for a `stated` encoding to decode afterwards.
    """
    if ".dbf" not in parts or (parts.get(".cpg", b"").strip() and not stated):
        return None
    with contextlib.suppress(UnicodeDecodeError):
        if not stated and not _rows_of(parts[".dbf"]).decode().isascii():  # text is never valid UTF-8 by chance
            return "UTF-8"
    return "ISO-8859-1" if stated or not parts[".dbf"][_LANGUAGE_DRIVER].strip(b"\0") else None


def _rows_of(table: bytes) -> bytes:
    return table[int.from_bytes(table[8:10], "little") :]


def _count_rows(parts: dict[str, bytes]) -> int:
    """The number of rows that are not marked as deleted. The parts must be whole, and belong together."""
    shapes, index, table = (len(parts[".shx"]) - 100) // 8, parts[".shx"], parts.get(".dbf")
    if 2 * int.from_bytes(index[24:28]) != len(index):
        raise InputError("The .shx is cut short. Get a whole copy, or remove it.")
    if table is None:
        return shapes
    rows, start, size = (int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12)))
    if rows != shapes or not size or start + rows * size > len(table):
        raise InputError(f"The .dbf does not hold a row for each of the {shapes:,} shapes. Get a whole copy.")
    return rows - table[start : start + rows * size : size].count(b"*")
