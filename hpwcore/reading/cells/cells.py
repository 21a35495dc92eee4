"""Classifies one cell of a table as a number, a missing value or text."""

import re

import numpy as np

# Patterns for digits in groups of three, separated by spaces or by the mark that is not the decimal one.
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f\u2009'\u2019]\d{3})+(?:[.,]\d+)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_AS_ASCII = str.maketrans("\u2212\uff0b\uff0c\uff0d\uff0e", "-+,-.")  # the minus sign, and full-width marks
_IP_ADDRESS = re.compile(r"[12]\d\d(?:\.[12]\d\d){3}")  # it would pass for digits in groups
_PLAIN = re.compile(r"-?[0-9]++(?:\.[0-9]++)?")
_CODE = re.compile(r"[0-9]{1,18}")
_MISSING = re.compile(
    r"|-+|[?.\u2013\u2014]|n/?a|null|none|nil|missing|\\n|<na>|[+-]?(?:nan|inf|infinity)"
    r"|\*|time[d ]*out|unreachable|#(?:n/a|div/0!|value!|ref!|num!|null!|name\?)",
    re.IGNORECASE,
)


def parse_number(text: str, decimal: str = ".") -> float | None:
    """The number that a cell spells with the given decimal mark, or None. NaN and infinity count.

    >>> parse_number("1.234,5", decimal=","), parse_number("1,5")
    (1234.5, None)
    """
    grouping = "," if decimal == "." else "."
    text = text.strip() if text.isascii() else text.strip().translate(_AS_ASCII)
    if grouping in text:
        if not _GROUPED[decimal].fullmatch(text):
            return None
        text = text.replace(grouping, "")
    elif _SPACED.fullmatch(text):
        text = re.sub(r"[^\d.,+-]", "", text)
    try:
        return None if "_" in text else float(text.replace(",", "."))
    except ValueError:
        return None


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or holds a word that stands for no value, such as `NA` or `#DIV/0!`."""
    return _MISSING.fullmatch(text) is not None


def is_number(text: str) -> bool:
    """Whether a cell spells a value, with either decimal mark."""
    if _PLAIN.fullmatch(text):
        return True
    if text[:1].isalpha() or is_missing(text) or _IP_ADDRESS.fullmatch(text):
        return False
    return parse_number(text) is not None or parse_number(text, ",") is not None


def loose_number(text: str) -> float | None:
    """A cell's value, with the decimal mark guessed from the cell alone. Use it to judge a column, not to load one."""
    if _PLAIN.fullmatch(text):
        return float(text)
    return None if is_missing(text) else parse_number(text, "," if "," in text and "." not in text else ".")


def are_codes(cells: list[str]) -> bool:
    """Whether cells are all digits, some with a leading zero, as postal codes are."""
    return all(map(_CODE.fullmatch, cells)) and any(cell[0] == "0" and len(cell) > 1 for cell in cells)


def cell_text(value: object) -> str:
    """A value of any type as the text of a cell or a name: 7.0 becomes `7`, and None becomes the empty string."""
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    # NumPy would round a pair, or spell out the type of each half.
    if isinstance(value, np.ndarray) and value.shape == (2,):
        value = value.tolist()
    elif isinstance(value, list | tuple) and len(value) == 2 and isinstance(value[0], np.number):
        value = tuple(each.item() if isinstance(each, np.number) else each for each in value)
    return "" if value is None else str(value).strip()


def quoted(text: str) -> str:
    """Text from a file as a message shows it: short, and with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
