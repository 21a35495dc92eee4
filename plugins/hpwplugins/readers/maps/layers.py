"""What Shapefile and GeoPackage share: layers that GDAL reads, through pyogrio.

GDAL chooses a driver by a file's name and first bytes, and some drivers open other files or URLs. So GDAL is given
only a copy, under a fixed name in a private folder, that starts with the binary signature of the intended driver.
"""

import contextlib
import json
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from hpwcore import (
    READ_LIMITS,
    InputError,
    Source,
    Table,
    arrow_table,
    import_extra,
)
from hpwplugins.readers.shared.archives import damage_reported

ROW_WEIGHT = 128
"""What a row with a geometry counts for in `check_swelling`."""


@contextlib.contextmanager
def private_copy(parts: Mapping[str, bytes]) -> Iterator[str]:
    """Write parts, by their extensions, to a temporary folder, and give their path without an extension."""
    try:
        with tempfile.TemporaryDirectory(prefix="hpw-", ignore_cleanup_errors=True) as folder:
            for extension, content in parts.items():
                Path(folder, f"layer{extension}").write_bytes(content)
            yield os.path.join(folder, "layer")
    except OSError as error:
        raise InputError(f"No temporary copy can be made ({error.strerror}). Set TMPDIR to a roomy folder.") from error


def read_layer(
    origin: str, path: str, rows: int, *, layer: str | None = None, crs: object = None, recode: str | None = None
) -> Table:
    """A layer's attributes and geometry. It should have `rows` rows. `crs` stands in where GDAL knows of none.

    `recode` is the true encoding of text that GDAL has read as Latin-1.
    """
    pyogrio = import_extra("pyogrio", "geo", f"Reading a {origin} file")
    import pyarrow as arrow

    with damage_reported(f"{origin} file"):
        meta, table = pyogrio.read_arrow(path, layer=layer)
        if table.num_rows != rows:  # GDAL stops at some kinds of damage in silence
            raise ValueError(f"{table.num_rows:,} of its {rows:,} rows can be read")
        table = _recoded(table, recode) if recode else table
        if meta["geometry_type"] is not None:
            marks = {"ARROW:extension:name": "geoarrow.wkb"}
            marks["ARROW:extension:metadata"] = json.dumps({"crs": meta["crs"] or crs})
            at = table.column_names.index(meta["geometry_name"] or "wkb_geometry")
            cells = arrow.chunked_array([getattr(each, "storage", each) for each in table[at].chunks], "binary")
            table = table.set_column(at, arrow.field(meta["geometry_name"] or "geometry", "binary", True, marks), cells)
        return arrow_table(origin, table)


def _recoded(table: Any, encoding: str) -> Any:
    import pyarrow as arrow

    def text(value: str | None) -> str | None:
        try:
            return value and value.encode("latin-1").decode(encoding)
        except (UnicodeError, LookupError) as error:
            raise InputError(f"The attributes are not in {encoding} ({error}). Name another encoding.") from error

    for at, field in enumerate(table.schema):
        cells = arrow.array(map(text, table[at].to_pylist()), "string") if field.type == "string" else table[at]
        table = table.set_column(at, field.with_name(text(field.name)), cells)
    return table


def choose_layer(layers: list[str], of_points: list[str], wanted: str | None, reader: str) -> tuple[str, list[str]]:
    """The layer that was asked for, else the only one of points, else the only one; and a note on the others."""
    if wanted is not None and wanted not in layers:
        raise InputError(f"There is no layer {wanted!r}. Choose from: {layers[:20]}.")
    likely = [wanted] if wanted is not None else of_points or layers
    if not likely:
        raise InputError("The file holds no layer of features. Save the points in one.")
    if len(likely) > 1:
        flags = " or ".join(f"--format {reader}:layer={_as_flag(layer)}" for layer in likely[:6])
        raise InputError(f"The file holds several layers. Choose one, with {flags}")
    others = [layer[:40] for layer in layers if layer != likely[0]]
    return likely[0], [f"layer {likely[0][:40]!r}"] + ([f"layers not used: {str(others[:8])[1:-1]}"] if others else [])


def beside(source: Source, name: str) -> bytes | None:
    """The content of a regular file in the source's folder, or None if there is none."""
    path = Path(os.path.expanduser(source.name)).with_name(name)
    try:
        if source.name == "-" or not path.is_file():
            return None
        READ_LIMITS.check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{name} beside it cannot be read ({error.strerror}). Check its permissions.") from error


def _as_flag(layer: str) -> str:
    return layer if re.fullmatch(r"[\w./-]+", layer) else "'" + re.sub(r"[^\w ./()-]", "?", layer) + "'"
