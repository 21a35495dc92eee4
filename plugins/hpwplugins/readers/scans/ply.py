"""The vertices of a PLY file. Faces and other elements are stepped over."""

import itertools
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hpwcore import (
    READ_LIMITS,
    ArrayTable,
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    table_dataset,
)
from hpwplugins.readers.shared.archives import check_swelling
from hpwplugins.readers.text.line_stream import stream_lines, stream_rows
from hpwplugins.readers.text.number_lines import Line, parse_count

_SIGNATURE = re.compile(rb"ply[ \t]*[\r\n]+\s*(?:format|comment|obj_info)\s", re.IGNORECASE)
_FIRST_LINE = re.compile(rb"ply[ \t]*(\r\n|\r|\n)", re.IGNORECASE)
_HEADER_END = re.compile(rb"[\r\n][ \t]*end_header[ \t]*(?=[\r\n]|\Z)")
_LONGEST_HEADER = 1 << 20
_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8", "float32": "f4", "float64": "f8"}
_TYPES |= {f"{sign}int{8 * size}": f"{sign or 'i'}{size}" for sign in ("", "u") for size in (1, 2, 4, 8)}


class Property(NamedTuple):
    """A value of each item or, with a `count_type`, a list of values."""

    name: str
    type: str
    count_type: str | None = None


@attrs.frozen
class Element:
    """A run of items with the same properties."""

    name: str
    count: int
    properties: list[Property] = attrs.Factory(list)

    @property
    def scalars(self) -> list[Property]:
        return [each for each in self.properties if each.count_type is None]


class PlyReader(Reader):
    """Reads the x, y and z of a PLY file's vertices, or the properties in `--columns`."""

    extensions = (".ply",)

    def recognize(self, source: Source) -> Match:
        signed = _SIGNATURE.match(source.content) or _SIGNATURE.match(source.head[:200].encode())
        return Match.CONTENT if signed else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        # Only an ASCII file can have been saved again by an editor, with a mark or as UTF-16.
        content = source.content if _FIRST_LINE.match(source.content) else source.utf8
        first, end = _FIRST_LINE.match(content), _HEADER_END.search(content, 0, _LONGEST_HEADER)
        if not (first and end):
            raise InputError("A PLY header runs from 'ply' to 'end_header', and one is missing. Get a whole copy.")
        header = content[: end.end()].splitlines()
        form, elements = _parse_header(header)
        at = next((at for at, element in enumerate(elements) if element.name == "vertex"), None)
        if at is None or not elements[at].count or not elements[at].scalars:
            raise InputError("The header declares no vertices. Give a file with at least one.")
        check_swelling(source, 6 * min(elements[at].count * len(elements[at].scalars), len(content)))
        if form == "ascii":
            columns = _read_ascii(source.text, len([*filter(bytes.strip, header)]), elements, at)
        else:
            # The data may start with a line feed of its own, so the header's line end is measured on line 1.
            start = end.end() + (len(first[1]) if content.startswith(first[1], end.end()) else 1)
            columns = _read_binary(content, start, elements[: at + 1], _BYTE_ORDERS[form])
        table = ArrayTable(f"PLY ({form})", columns, [each.name for each in elements[at].scalars])
        return table_dataset(table, options, "points")


def _parse_header(lines: list[bytes]) -> tuple[str, list[Element]]:
    form, elements = "", list[Element]()
    for number, line in enumerate(lines[1:-1], 2):
        match line.decode(errors="replace").split():
            case [] | ["comment" | "obj_info", *_]:
                pass
            case ["format", name, _] if name in _BYTE_ORDERS:
                form = name
            case ["element", name, count]:
                elements.append(Element(name, parse_count(count, f"The count at line {number}")))
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties.append(Property(name, _TYPES[kind]))
            case ["property", "list", count, kind, name] if elements and kind in _TYPES and _is_whole(count):
                elements[-1].properties.append(Property(name, _TYPES[kind], _TYPES[count]))
            case _:
                text = line.decode(errors="replace")[:60]
                raise InputError(f"Line {number} of the header, {text!r}, is not PLY. Correct that line.")
    if not form:
        raise InputError(f"The header has no format line. Add one with: {', '.join(_BYTE_ORDERS)}.")
    for element in elements:
        READ_LIMITS.check_width(len(element.properties))
    return form, elements


def _is_whole(kind: str) -> bool:
    return _TYPES.get(kind, "f")[0] != "f"


def _read_ascii(text: str, header_lines: int, elements: list[Element], at: int) -> list[NDArray[Any]]:
    counts = [element.count if element.properties else 0 for element in elements]
    if (found := sum(1 for _ in stream_lines(text)) - header_lines) != sum(counts):
        raise InputError(
            f"The header declares {sum(counts):,} lines of data, but {found:,} follow. "
            "Correct the counts, or get a whole copy."
        )
    vertex = elements[at]
    first = header_lines + sum(counts[:at])
    lines: Iterable[Line] = itertools.islice(stream_lines(text), first, first + vertex.count)
    if vertex.scalars != vertex.properties:
        lines = ((number, _without_lists(number, line, vertex)) for number, line in lines)
    rows = stream_rows(lines, len(vertex.scalars), f"the {len(vertex.scalars)} numbers of a vertex").values
    axes = [column for column, each in enumerate(vertex.scalars) if each.name in ("x", "y", "z")]
    if (unusable := ~np.isfinite(rows[:, axes]).all(axis=1)).any():
        number, line = next(itertools.islice(stream_lines(text), first + int(unusable.argmax()), None))
        raise InputError(f"At line {number}, {line[:60]!r} is not a finite point. Correct or remove it.")
    return list(rows.T)


def _without_lists(number: int, text: str, element: Element) -> str:
    words, kept, at = text.split(), [], 0
    for each in element.properties:
        word = words[at] if at < len(words) else ""
        if each.count_type is None:
            kept.append(word)
        else:
            at += parse_count(word, f"The length of the list at line {number}")
        at += 1
    return " ".join(kept + words[at:])


def _read_binary(content: bytes, offset: int, elements: list[Element], order: str) -> list[NDArray[Any]]:
    """The scalar properties of the last of the elements."""
    packed = memoryview(b"")
    for element in elements:
        packed, offset = _scalar_bytes(content, offset, element, order)
    record = np.dtype([(str(at), order + each.type) for at, each in enumerate(elements[-1].scalars)])
    records = np.frombuffer(packed, record)
    return [records[field] for field in record.names or ()]


def _scalar_bytes(content: bytes, offset: int, element: Element, order: str) -> tuple[memoryview, int]:
    """An element's bytes without its lists, and where the next element starts."""
    cut_short = InputError(
        f"The header declares {element.count:,} of {element.name[:40]!r}, more than the file holds. Get a whole copy."
    )
    # The digit of a type is its size. An item is smallest when its lists are empty.
    sizes = [
        (int((each.count_type or each.type)[1]), each.count_type and int(each.type[1])) for each in element.properties
    ]
    end = offset + element.count * sum(size for size, _ in sizes)
    if end > len(content):
        raise cut_short
    if element.scalars == element.properties:
        return memoryview(content)[offset:end], end
    kept = bytearray()
    for _ in range(element.count):
        for size, item_size in sizes:
            value = content[offset : offset + size]
            offset += size
            if item_size:
                offset += item_size * int.from_bytes(value, "little" if order == "<" else "big")
            else:
                kept += value
        if offset > len(content):
            raise cut_short
    return memoryview(kept), offset
