"""Parses lines of numbers a block at a time, since an object per line would take twenty times the text's memory."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpwplugins.readers.text.number_lines import Line, numbered_lines, parse_rows, parse_stream

_BLOCK_CHARACTERS = 1 << 17
_BLOCK_LINES = 1 << 13


class Rows(NamedTuple):
    """Rows of numbers, and the line that each stands on."""

    values: NDArray[np.float64]
    lines: NDArray[np.uint32]

    def where(self, row: int) -> str:
        return f"line {self.lines[row]}"


def stream_lines(text: str, start: int = 0, end: int | None = None) -> Iterator[Line]:
    """The lines of `text[start:end]` that are not blank, trimmed, with their numbers in the whole text."""
    for first, block in _blocks(text, start, len(text) if end is None else end, "\n"):
        yield from numbered_lines(block, first)


def stream_rows(lines: Iterable[Line], width: int, expected: str) -> Rows:
    """A row of `width` numbers for each line. `expected` says what a line should hold."""
    values, numbers, rest = bytearray(), bytearray(), iter(lines)  # these grow in place
    while block := list(itertools.islice(rest, _BLOCK_LINES)):
        values += parse_rows(block, width, expected).tobytes()
        numbers += np.array([number for number, _ in block], np.uint32).tobytes()
    return Rows(np.frombuffer(values).reshape(-1, width), np.frombuffer(numbers, np.uint32))


def stream_numbers(text: str, start: int, end: int) -> Iterator[NDArray[np.float64]]:
    """All the numbers in `text[start:end]`, however they are wrapped, in pieces."""
    for first, block in _blocks(text, start, end, "\n \t"):
        try:
            yield parse_stream([(first, block)])
        except ValueError:  # again, to find the line
            yield parse_stream(numbered_lines(block, first))


def number_names(numbers: NDArray[np.float64]) -> list[str]:
    """Numbers as names, with one object for each however often it is repeated."""
    distinct = np.unique(numbers)
    names = np.array([f"{number:.15g}" for number in distinct.tolist()], dtype=object)
    return list(names[np.searchsorted(distinct, numbers)])


def _blocks(text: str, start: int, end: int, breaks: str) -> Iterator[tuple[int, str]]:
    """Pieces of the text that end at one of `breaks`, each with the number of its first line."""
    line = text.count("\n", 0, start) + 1
    while start < end:
        least = start + _BLOCK_CHARACTERS
        near = (text.find(mark, least, min(least + _BLOCK_CHARACTERS, end)) for mark in breaks)
        stop = next((at for at in near if at >= 0), None) or text.find("\n", least, end)
        block = text[start : end if stop < 0 else stop]
        yield line, block
        start, line = start + len(block), line + block.count("\n")
