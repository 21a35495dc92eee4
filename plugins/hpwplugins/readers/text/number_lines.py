"""Parses rows of numbers in formats with a fixed layout, and reports any fault with its line."""

import contextlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from hpwcore import InputError, parse_number

Line = tuple[int, str]
"""A line's number and its text."""


def numbered_lines(text: str, first: int = 1) -> list[Line]:
    """The lines that are not blank, trimmed."""
    return [(number, line) for number, line in enumerate(map(str.strip, text.split("\n")), first) if line]


def parse_rows(lines: Sequence[Line], width: int, expected: str) -> NDArray[np.float64]:
    """An array with a row of `width` numbers for each line. `expected` says what a line should hold."""
    if any(text for _, text in lines):
        with contextlib.suppress(ValueError):
            rows = np.loadtxt([text for _, text in lines], comments=None, ndmin=2)
            if rows.shape == (len(lines), width):
                return rows
    for number, text in lines:
        if len(text.split()) != width:
            raise InputError(f"Line {number} should hold {expected}, not {text[:60]!r}. Correct that line.")
    return parse_stream(lines).reshape(len(lines), width)


def parse_stream(lines: Iterable[Line]) -> NDArray[np.float64]:
    """All the numbers on the lines, however they are wrapped."""
    return np.concatenate([np.empty(0), *(_parse_line(*line) for line in lines)])


def parse_count(text: str, what: str) -> int:
    """A size that a header declares."""
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{what} must be a whole number, not {text[:40]!r}. Correct the header.")
    return int(text)


def _parse_line(number: int, text: str) -> NDArray[np.float64]:
    words = text.split()
    if "_" not in text:
        with contextlib.suppress(ValueError):
            return np.fromiter(map(float, words), np.float64, len(words))
    values = [None if "," in word else parse_number(word) for word in words]
    if None in values:
        word = words[values.index(None)]
        raise InputError(f"At line {number}, {word[:40]!r} is not a number with a decimal point. Correct it.")
    return np.array(values, dtype=np.float64)
