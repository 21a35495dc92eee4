"""The Point Cloud Library's PCD files: ASCII, binary and compressed."""

import re
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore import READ_LIMITS, ArrayTable, Dataset, InputError, Match, Reader, ReadOptions, Source, table_dataset
from hpwplugins.readers.shared.archives import check_swelling
from hpwplugins.readers.text.line_stream import stream_lines, stream_rows
from hpwplugins.readers.text.number_lines import parse_count

_SIGNATURE = re.compile(rb"(?:\s++|#.*+|VERSION[ \t].*+)*+(?:FIELDS|COLUMNS)[ \t].*\s+(?:SIZE|TYPE|POINTS)[ \t]")
_DATA = re.compile(rb"^[ \t]*DATA[ \t]+(\w+)[ \t]*(?:\r?\n|\Z)", re.MULTILINE)
_LONGEST_HEADER = 1 << 20
_TYPES = ("f4", "f8", *(kind + size for kind in "iu" for size in "1248"))

Columns = list[NDArray[Any]]


class PcdReader(Reader):
    """Reads the x, y and z of a PCD point cloud, or the fields in `--columns`. Points of NaN (no echo) are left out."""

    extensions = (".pcd",)

    def recognize(self, source: Source) -> Match:
        signed = _SIGNATURE.match(source.content[:4096]) or _SIGNATURE.match(source.head[:4096].encode())
        return Match.CONTENT if signed else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        # Only an ASCII file can have been saved again by an editor.
        data = _DATA.search(source.content, 0, _LONGEST_HEADER)
        content = source.content if data and data[1] != b"ascii" else source.utf8
        if not (data := _DATA.search(content, 0, _LONGEST_HEADER)):
            raise InputError("A PCD header ends with a line such as 'DATA ascii', which is missing. Get a whole copy.")
        lines = content[: data.start()].decode(errors="replace").splitlines()
        header = {words[0].upper(): words[1:] for words in map(str.split, lines) if words}
        (fields, record), n, form = _layout(header), _count(header), data[1].decode()
        body = memoryview(content)[data.end() :]
        check_swelling(source, min(6 * n * len(fields), 6 * len(body)))
        if form == "ascii":
            columns = _read_ascii(source.text, len(content[: data.end()].decode()), record, n)
        elif form in ("binary", "binary_compressed"):
            columns = _read_binary(body, record, n) if form == "binary" else _read_packed(body, record, n, source)
        else:
            raise InputError(f"DATA is {form[:40]!r}. Give ascii, binary or binary_compressed.")
        axes = [np.isnan(column) for field, column in zip(fields, columns, strict=True) if field in ("x", "y", "z")]
        absent = np.all(axes, axis=0) if axes else np.zeros(n, bool)
        table = ArrayTable(f"PCD ({form})", [each[~absent] for each in columns] if absent.any() else columns, fields)
        table.notes += [f"{absent.sum():,} of the points left out, for being NaN"] if absent.any() else []
        return table_dataset(table, options, "points")


def _layout(header: dict[str, list[str]]) -> tuple[list[str], np.dtype[Any]]:
    """A name for each number of a point, and the type of a point, with one member for each field."""
    names = header.get("FIELDS") or header.get("COLUMNS") or []
    sizes, kinds, counts = (
        header.get(key, [usual] * len(names)) for key, usual in zip(("SIZE", "TYPE", "COUNT"), "4F1", strict=True)
    )
    types = [kind.lower() + size for kind, size in zip(kinds, sizes, strict=False)]
    if not names or {len(sizes), len(kinds), len(counts)} != {len(names)} or not {*types} <= {*_TYPES}:
        raise InputError("FIELDS, SIZE, TYPE and COUNT must each describe the same fields. Correct the header.")
    widths = [parse_count(count, "COUNT") for count in counts]
    READ_LIMITS.check_width(sum(widths))
    titles = [
        name + (f"_{at}" if width > 1 else "") for name, width in zip(names, widths, strict=True) for at in range(width)
    ]
    members = [(str(at), "<" + kind, (width,)) for at, (kind, width) in enumerate(zip(types, widths, strict=True))]
    if not titles:
        raise InputError("Every COUNT is 0. Correct the header.")
    return titles, np.dtype(members)


def _count(header: dict[str, list[str]]) -> int:
    def size(key: str, usual: str = "") -> int:
        return parse_count(" ".join(header.get(key, [usual])), key)

    return size("POINTS") if "POINTS" in header else size("WIDTH") * size("HEIGHT", "1")


def _read_ascii(text: str, start: int, record: np.dtype[Any], n: int) -> Columns:
    width = sum(record[name].shape[0] for name in record.names or ())
    lines = (line for line in stream_lines(text, start) if line[1][0] != "#")
    if len(rows := stream_rows(lines, width, f"the {width} numbers of a point").values) != n:
        raise InputError(f"The header declares {n:,} points, but {len(rows):,} follow. Get a whole copy.")
    return list(rows.T)


def _read_binary(body: memoryview, record: np.dtype[Any], n: int) -> Columns:
    if len(body) < n * record.itemsize:
        raise InputError(f"The header declares {n:,} points, more than the file holds. Get a whole copy.")
    points = np.frombuffer(body, record, n)
    return [column for name in record.names or () for column in points[name].T]


def _read_packed(body: memoryview, record: np.dtype[Any], n: int, source: Source) -> Columns:
    """Compressed data hold each field of all the points in turn."""
    size = n * record.itemsize
    READ_LIMITS.check_unpacked(size, source.stored_size, "save it as binary")
    packed, unpacked = struct.unpack_from("<II", body) if len(body) >= 8 else (0, -1)
    data = _inflate_lzf(bytes(body[8 : 8 + packed]), size) if unpacked == size else None
    if data is None:
        raise InputError("The compressed points are damaged or cut short. Get a whole copy.")
    members = (record.fields or {}).values()
    return [column for kind, offset, *_ in members for column in np.frombuffer(data, kind, n, n * offset).T]


def _inflate_lzf(packed: bytes, size: int) -> bytearray | None:
    """The bytes that an LZF stream stands for, or None unless there are exactly `size`."""
    data, at = bytearray(), 0
    while at + 1 < len(packed) and len(data) < size:
        length, high = divmod(packed[at], 32)
        if not length:  # a run of bytes as they are
            data += packed[at + 1 : at + high + 2]
            at += high + 2
            continue
        if length == 7 and at + 2 < len(packed):
            at += 1
            length += packed[at]
        start, length = len(data) - 256 * high - packed[at + 1] - 1, length + 2
        if start < 0:
            return None
        earlier = data[start : start + length]  # repeated, if the copy overlaps what it writes
        data += earlier if len(earlier) == length else (earlier * (length // len(earlier) + 1))[:length]
        at += 2
    return data if len(data) == size else None
