"""Reads GeoPackages, without running any SQL that a file contains."""

import contextlib
import os
import re
import sqlite3

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, Table, table_dataset
from hpwplugins.readers.maps.layers import ROW_WEIGHT, beside, choose_layer, private_copy, read_layer
from hpwplugins.readers.shared.archives import check_swelling, damage_reported, member_names, open_archive

_SQLITE = b"SQLite format 3\0"
_APPLICATION_ID = slice(68, 72)
_NAMES_A_FILE = re.compile(r"(?:init|file)\s*=", re.IGNORECASE)
_PLAIN_TABLE = re.compile(r"CREATE\s+(?:TABLE|(?:UNIQUE\s+)?INDEX)\b", re.IGNORECASE)


class GeoPackageReader(Reader):
    """A layer of points, or a table, in a GeoPackage, zipped or not.

    Args:
        layer: The layer's name. Needed only where several layers hold points.
    """

    extensions = (".gpkg",)

    def __init__(self, layer: str | None = None) -> None:
        self._layer = None if layer is None else str(layer)

    def recognize(self, source: Source) -> Match:
        is_marked = source.content.startswith(_SQLITE) and source.content[_APPLICATION_ID].startswith(b"GP")
        is_zipped = len(_packages_in(source)) == 1 and not any(n.lower().endswith(".shp") for n in member_names(source))
        return Match.CONTENT if is_marked or is_zipped else super().recognize(source)

    def table(self, source: Source) -> Table:
        """The layer's attributes and geometry."""
        content = source.content
        if names := _packages_in(source):
            with damage_reported("ZIP archive"):
                content = open_archive(source, "unpack it first").read(names[0])
        if not content.startswith(_SQLITE):
            raise InputError("This is not a GeoPackage, which is an SQLite database. Save it again.")
        # A program that still has the file open keeps its latest changes in a log beside it.
        log = beside(source, os.path.basename(source.name) + "-wal")
        with private_copy({".gpkg": content} | ({".gpkg-wal": log} if log else {})) as stem:
            with damage_reported("GeoPackage"):
                layers, views = _plain_layers(f"{stem}.gpkg")
            if views and (self._layer in views or not layers):
                raise InputError("The layer is a view, and no SQL in a file is run. Export it as a layer of its own.")
            of_points = [name for name, (kind, _) in layers.items() if kind in ("POINT", "MULTIPOINT", "GEOMETRY")]
            layer, notes = choose_layer(list(layers), of_points, self._layer, "gpkg")
            check_swelling(source, ROW_WEIGHT * layers[layer][1])
            table = read_layer("GeoPackage", f"{stem}.gpkg", layers[layer][1], layer=layer)
        table.notes += notes + ([f"views not used: {len(views):,}"] if views else [])
        return table

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options)


def _packages_in(source: Source) -> list[str]:
    return [name for name in member_names(source) if name.lower().endswith(".gpkg") and "__MACOSX" not in name]


def _plain_layers(path: str) -> tuple[dict[str, tuple[str, int]], list[str]]:
    """Strip our copy to its plain tables. Returns each layer's geometry type and size, and the views' names.

    A view, a trigger or a virtual table is a program, which could run for ever or open another file.
    """
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF; PRAGMA writable_schema = ON")
        entries = database.execute("SELECT rowid, type, name, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall()
        _remove(database, [entry[:3] for entry in entries if not _PLAIN_TABLE.match(entry[3])])
        database.execute("PRAGMA application_id = 0x47504B47")  # GPKG, so that no other driver takes it
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
        tables = {name.lower(): name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        computed = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden = 2"
        if any(database.execute(computed, [name]).fetchone() for name in tables.values()):
            raise InputError("A column is computed, and no SQL in a file is run. Export the layer to a new file.")
        for row in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
            if _NAMES_A_FILE.search(" ".join(map(str, row))):
                raise InputError("A CRS refers to another file, which is never opened. Save it with an EPSG code.")
        kinds = {}
        if "gpkg_geometry_columns" in tables:
            kinds = dict(database.execute("SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns"))
        listed = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes', 'aspatial')"
        names = [name for (name,) in database.execute(listed) if name != "layer_styles"]
        layers = {name: (kinds.get(name, ""), _count_rows(database, name)) for name in names if name.lower() in tables}
    return layers, [name for name in names if name not in layers]


def _remove(database: sqlite3.Connection, programs: list[tuple[int, str, str]]) -> None:
    """Delete these entries of the schema. Where SQLite is defensive and forbids that, as Apple's is, drop them."""
    try:
        database.executemany("DELETE FROM sqlite_master WHERE rowid = ?", [(rowid,) for rowid, _, _ in programs])
    except sqlite3.DatabaseError:
        for _, kind, name in programs:  # only a fallback, as a virtual table of an unknown module cannot be dropped
            database.execute(f"DROP {kind if kind in ('view', 'trigger') else 'table'} IF EXISTS {_quoted(name)}")
        left = database.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
        if not all(_PLAIN_TABLE.match(sql) for (sql,) in left):
            raise


def _count_rows(database: sqlite3.Connection, table: str) -> int:
    return int(database.execute(f"SELECT count(*) FROM {_quoted(table)}").fetchone()[0])


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
