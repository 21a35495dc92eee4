"""Reads the vertices of OBJ and OFF meshes. Faces, normals and colours are ignored."""

import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from hpwcore import READ_LIMITS, Dataset, InputError, Match, Reader, ReadOptions, Source, points_dataset
from hpwplugins.readers.shared.archives import check_swelling
from hpwplugins.readers.text.line_stream import Rows, stream_lines, stream_rows
from hpwplugins.readers.text.number_lines import Line, parse_count

_OBJ_VERTEX = re.compile(r"^[ \t]*v(?:[ \t]+[-+.\deE]+){3}", re.MULTILINE)
_OBJ_WORDS = frozenset({"v", "vt", "vn", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl"})
_OFF_KEYWORD = re.compile(r"(?:ST)?C?N?C?(4?)(n?)OFF(?![A-Za-z_,;])[ \t]*(.*)")
_OFF_START = re.compile(r"(?:\s++|#.*+)*+(?:ST)?C?N?C?4?n?OFF(?:\s++|#.*+)*+(?:BINARY|\d++\s++\d)")


class ObjReader(Reader):
    """The `v` lines of a Wavefront OBJ file, in order."""

    extensions = (".obj",)

    def recognize(self, source: Source) -> Match:
        if not _OBJ_VERTEX.search(source.head):
            return super().recognize(source)
        # A table may have a row that is named v, but then its other rows have other names.
        words = [line.split()[0] for _, line in _joined(_data_lines(source.head.rpartition("\n")[0])) if line]
        is_like = words.count("v") > 1 and {*words} <= _OBJ_WORDS
        return max(Match.LIKELY if is_like else Match.NO, super().recognize(source))

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        check_swelling(source, 2 * len(source.content))
        vertices = (
            (number, line[1:]) for number, line in _joined(_data_lines(source.text)) if line[:2].rstrip() == "v"
        )
        if not len((rows := _leading_numbers(vertices, 3)).values):
            raise InputError("The OBJ file has no line 'v x y z'. Give one with at least one vertex.")
        return _dataset("OBJ", rows, options)


class OffReader(Reader):
    """The vertices of an Object File Format mesh in text, with any normals, colours and dimension."""

    extensions = (".off", ".coff", ".noff")

    def recognize(self, source: Source) -> Match:
        signed = _OFF_START.match(source.head or source.content[:40].decode("latin-1"))
        return Match.CONTENT if signed else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        if re.match(rb"\s*\w*OFF\s+BINARY", source.content):
            raise InputError("This is a binary OFF mesh, which is not read. Save it as text, or as PLY, with MeshLab.")
        check_swelling(source, 2 * len(source.content))
        lines = _data_lines(source.text)
        first = next(lines, (0, ""))[1]
        keyword = _OFF_KEYWORD.fullmatch(first)
        is_homogeneous, has_dimension = (bool(keyword[1]), bool(keyword[2])) if keyword else (False, False)
        # The sizes may follow the keyword on its line, even without a space.
        sizes = (keyword[3] if keyword else first).split()
        while len(sizes) < 2 + has_dimension and (line := next(lines, None)):
            sizes += line[1].split()
        counts = [parse_count(size, "Each size in an OFF header") for size in sizes]
        dimension = counts.pop(0) if has_dimension and counts else 3
        if len(counts) not in (2, 3) or not dimension:
            raise InputError("An OFF file starts with OFF, and its numbers of vertices, faces and edges. Correct it.")
        READ_LIMITS.check_width(dimension)
        n, faces = counts[:2]
        rows = _leading_numbers(itertools.islice(lines, n), dimension + is_homogeneous)
        if not n + faces <= (found := len(rows.values) + _count_faces(lines)) <= sum(counts):
            raise InputError(
                f"The header declares {n:,} vertices and {faces:,} faces, but {found:,} lines follow. "
                "Correct the counts, or get a whole copy."
            )
        if is_homogeneous:
            with np.errstate(all="ignore"):
                rows = rows._replace(values=rows.values[:, :-1] / rows.values[:, -1:])
        return _dataset("OFF", rows, options)


def _data_lines(text: str) -> Iterator[Line]:
    return ((number, data) for number, line in stream_lines(text) if (data := line.partition("#")[0].rstrip()))


def _count_faces(lines: Iterator[Line]) -> int:
    """A face starts a line with its number of corners, and goes on over as many lines as those take."""
    faces = missing = 0
    for _, line in lines:
        numbers = line.split()
        if missing <= 0:
            faces, missing = faces + 1, 1 + int(numbers[0]) if numbers[0].isdecimal() and len(numbers[0]) < 9 else 0
        missing -= len(numbers)
    return faces


def _joined(lines: Iterator[Line]) -> Iterator[Line]:
    """The lines, with each one that ends in a backslash joined to the next."""
    for number, line in lines:
        parts = [line]
        while parts[-1].endswith("\\"):
            parts[-1:] = parts[-1][:-1], next(lines, (0, ""))[1]
        yield number, " ".join(parts)


def _leading_numbers(lines: Iterable[Line], width: int) -> Rows:
    """The first `width` numbers of each line. Weights, normals and colours may follow them."""
    cut = ((number, " ".join(text.split(None, width)[:width])) for number, text in lines)
    return stream_rows(cut, width, f"{width} coordinates")


def _dataset(origin: str, vertices: Rows, options: ReadOptions) -> Dataset:
    axes = {name: at for at, name in enumerate("xyz"[: vertices.values.shape[1]])}
    chosen = [axes.get(column.lower(), -1) for column in options.columns or ()]
    if options.name_column is not None or -1 in chosen or len({*chosen}) < len(chosen):
        raise InputError(f"A mesh has no names, and its columns are {','.join(axes)}. Give no others.")
    points = vertices.values[:, chosen] if chosen else vertices.values
    return points_dataset(points, origin=origin, notes=["the vertices alone, without faces"], where=vertices.where)
