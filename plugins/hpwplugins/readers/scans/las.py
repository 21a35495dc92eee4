"""Laser scans in LAS and LAZ, through laspy."""

import contextlib
import io
import os
import re
import struct
import tempfile
import threading
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from hpwcore import READ_LIMITS, Dataset, InputError, Match, Reader, ReadOptions, Source, import_extra, map_dataset
from hpwplugins.readers.shared.archives import damage_reported

_WHAT = "LAS file"
_CHUNK_BYTES = 1 << 22
_RECORD_HEADER, _EXTENDED_HEADER = 54, 60
_LAYERS = {6: 9, 7: 10, 8: 11, 9: 10, 10: 12}  # in a compressed chunk, by point format
_PANIC = re.compile(rb"\n?thread '[^\n]* panicked at .*", re.S)
_HOLDING_STDERR = threading.Lock()
_AXES = (("x", "y"), ("x", "y", "z"))
_PROJECTED_KEY, _GEOGRAPHIC_KEY, _MODEL_KEY, _USER_DEFINED = 3072, 2048, 1024, 32767
_HEIGHT_UNIT_KEY = 4099
_METRES = {9001: 1.0, 9002: 0.3048, 9003: 1200 / 3937}  # by EPSG code: the metre, the foot and the US survey foot


class LasReader(Reader):
    """Reads the scaled x, y and z of each point in a LAS or LAZ scan. `--columns x,y` leaves out the height."""

    extensions = (".las", ".laz")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if source.content.startswith(b"LASF") and not source.is_text else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        if source.content.lstrip()[:2] in (b"~V", b"~v"):
            raise InputError("This is a well log (Log ASCII Standard), not a laser scan. Convert it to CSV with lasio.")
        axes = tuple(column.lower() for column in options.columns or _AXES[1])
        if axes not in _AXES or options.name_column is not None:
            raise InputError("A scan has no names, and its columns are x,y,z or x,y. Give no others.")
        laspy = import_extra("laspy", "las", "Reading a LAS file")
        with damage_reported(_WHAT):
            _check_records(source.content)
            backend = laspy.LazBackend.Lazrs
            with laspy.open(io.BytesIO(source.content), laz_backend=backend) as file:
                points = _points(file, source, axes)
                crs, height = _crs(file.header)
        notes = [f"coordinates from {', '.join(axes)}"]
        # A scan without a CRS is in the scanner's own coordinates, which are Cartesian however small their values.
        return map_dataset(points, crs, options, origin="LAS", notes=notes, assume_flat=True, height_metres=height)


@contextlib.contextmanager
def _panic_unprinted() -> Iterator[None]:
    """Hold back standard error, where Rust prints a panic before Python can catch it. Other text is passed on."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # with no standard error, or no room for a file, nothing is held back
            stack.enter_context(_HOLDING_STDERR)
            held = stack.enter_context(tempfile.TemporaryFile())
            stack.callback(_restore_stderr, os.dup(2), held)
            os.dup2(held.fileno(), 2)
        yield


def _restore_stderr(saved: int, held: IO[bytes]) -> None:
    os.dup2(saved, 2)
    os.close(saved)
    held.seek(0)
    if text := _PANIC.sub(b"", held.read()):
        os.write(2, text)


def _check_records(content: bytes) -> None:
    """Refuse counts and sizes of records that the file cannot hold, which laspy would try to read all the same."""
    start, count = struct.unpack_from("<II", content, 96)
    if not _RECORD_HEADER * count <= start <= len(content):
        raise ValueError("its header declares more records than it holds")
    at, count = struct.unpack_from("<QI", content, 235) if content[25] >= 4 else (0, 0)
    for _ in range(count):
        at += _EXTENDED_HEADER + struct.unpack_from("<Q", content, at + 20)[0]
        if at > len(content):
            raise ValueError("an extended record is cut short")


def _check_chunks(content: bytes, header: Any) -> None:
    """Refuse chunks that the file cannot hold, for which lazrs would allocate gigabytes or abort the process."""
    start, form = header.offset_to_point_data, header.point_format
    (table,) = struct.unpack_from("<q", content, start)
    (table,) = struct.unpack_from("<q", content, len(content) - 8) if table == -1 else (table,)
    if not start < table < len(content) or struct.unpack_from("<I", content, table + 4)[0] > len(content):
        raise ValueError("its table of chunks is damaged")
    if form.id not in _LAYERS:
        return
    # A chunk holds its first point, a count, the size of each layer, and the layers.
    sizes, at = struct.Struct(f"<{form.size + 4}x{_LAYERS[form.id] + form.num_extra_bytes}I"), start + 8
    while at < table:
        at += sizes.size + sum(sizes.unpack_from(content, at))
    if at != table:
        raise ValueError("a chunk is damaged")


def _points(file: Any, source: Source, axes: tuple[str, ...]) -> Any:
    header = file.header
    n, size = header.point_count, header.point_format.size
    if header.are_points_compressed and n:
        import_extra("lazrs", "las", "Reading a LAZ file")
        READ_LIMITS.check_unpacked(n * size, source.stored_size, "save it as LAS")
        _check_chunks(source.content, header)
    elif header.offset_to_point_data + n * size > len(source.content):
        raise InputError(f"The header declares {n:,} points, more than the file holds. Get a whole copy.")
    points, at = np.full((n, len(axes)), np.nan), 0
    with _panic_unprinted() if header.are_points_compressed else contextlib.nullcontext():
        for chunk in file.chunk_iterator(max(1, _CHUNK_BYTES // size)):
            points[at : at + len(chunk)] = np.column_stack([chunk[axis] for axis in axes])
            at += len(chunk)
    return points


def _crs(header: Any) -> tuple[object, float | None]:
    """The CRS as the file spells it, and any unit of height. laspy's own `parse_crs` would hand any text to PROJ."""
    records = [*header.vlrs, *(header.evlrs or ())]
    texts = [each.string for each in records if type(each).__name__ == "WktCoordinateSystemVlr" and each.string]
    keys = {key.id: key.value_offset for each in records for key in getattr(each, "geo_keys", ())}
    is_projected = _PROJECTED_KEY in keys or keys.get(_MODEL_KEY) == 1
    code = keys.get(_PROJECTED_KEY if is_projected else _GEOGRAPHIC_KEY)
    crs = texts[0] if texts else code if code and code != _USER_DEFINED else None
    return crs, _METRES.get(keys.get(_HEIGHT_UNIT_KEY, 0))
