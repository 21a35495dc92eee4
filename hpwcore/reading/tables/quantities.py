"""Parses lengths as people write them: `12 km`, `01:10:23`, `1h 10m`, or a word that means there is none."""

import contextlib
import re
from collections.abc import Callable, Sequence

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import is_missing, is_number, loose_number, quoted
from hpwcore.reading.tables.table import Loaded, Table

_NO_LENGTH = re.compile(r"[x*?\u00d7\u221e]+|nat|n\.a\.|lost|failed|no (?:route|reply|data)|unknown", re.I)
_WITH_UNIT = re.compile(r"([$€£¥]?)\s*+([+\-\u2212]?[\d.,][\d.,\s']*+(?:e[+-]?\d+)?)((?:[^\W\d]{1,12}\.?|[$€£¥])?)")
_CLOCK = re.compile(r"(?:(\d++) days?,? )?(\d++):([0-5]\d):([0-5]\d(?:[.,]\d++)?)")
_SHORT_CLOCK = re.compile(r"\d++:[0-5]\d(?:\.\d++)?")
_TERM = re.compile(r"(\d++(?:\.\d++)?)\s*+([^\W\d]++)[\s,]*+")
RATE_UNIT = re.compile(
    r"(?<![a-z])(?:[kmgt]i?(?:bps|b/s|bits?(?:/?s)?|bp?e?)|bps|bits?/s|baud|km/?h|kph|mph|m/s|dbm?)(?![a-z])"
    r"|(?<=\d)(?-i: ?GE?)\b",
    re.IGNORECASE,
)
_SECONDS = {
    unit: seconds
    for units, seconds in (
        ("ns", 1e-9),
        ("us \u03bcs", 1e-6),
        ("ms msec", 1e-3),
        ("s sec secs second seconds", 1),
        ("m min mins minute minutes", 60),
        ("h hr hrs hour hours", 3600),
        ("d day days dt", 86400),  # ISO 8601 puts a T after the days
    )
    for unit in units.split()
}


def is_gap(cell: str) -> bool:
    """Whether a cell stands for no length."""
    return is_missing(cell) or _NO_LENGTH.fullmatch(cell) is not None


def is_quantity(cell: str) -> bool:
    """Whether a cell holds a number, a number with a unit, or a duration.

    >>> [is_quantity(cell) for cell in ("7", "12 km", "01:10:23", "1h 10m", "arn-1")]
    [True, True, True, True, False]
    """
    return is_number(cell) or loose_length(cell) is not None or _SHORT_CLOCK.fullmatch(cell) is not None


def loose_length(cell: str) -> float | None:
    """A cell's value, ignoring its unit. Use it to judge a column, not to load one."""
    if (value := loose_number(cell)) is not None or len(cell) > 60:
        return value
    return loose_number(found[2]) if (found := _WITH_UNIT.fullmatch(cell)) else _seconds(cell)


def holds_lengths(table: Table, column: int) -> bool:
    """Whether at least half of a column's cells, apart from the missing ones, are quantities."""
    stated = [cell for cell in table.cells(column) if not is_gap(cell)]
    return 2 * sum(map(is_quantity, stated)) >= len(stated) > 0


def holds_rates(table: Table, column: int) -> bool:
    """Whether any cell of a column is a number in a unit of speed or signal strength, such as `622 Mbps`."""
    cells = table.cells(column) if table.kinds[column] == "text" else []
    return any(RATE_UNIT.search(cell[:80]) and re.search(r"\d", cell) for cell in cells)


def load_lengths(table: Table, columns: Sequence[int], texts: Sequence[int]) -> Loaded:
    """Columns of lengths, with NaN for none. One unit throughout is dropped, and durations become seconds."""
    if all(table.kinds[column] != "text" for column in columns):
        with contextlib.suppress(InputError):  # a word for no length, or a fault that is met again below
            return table.load(columns, texts, gaps=True)
    loaded = table.load([], [*columns, *texts])
    cells = ["" if is_gap(cell) else cell for row in zip(*loaded.texts[: len(columns)], strict=True) for cell in row]

    def place(at: int) -> str:
        return f"At {loaded.where(at // len(columns))}, column {table.title(columns[at % len(columns)])}"

    values = _durations(cells, place)
    if values is None:
        numbers, unit = _without_unit(cells, place)
        values = table.convert(numbers, columns, loaded.where, gaps=True)
        table.note(f"lengths in {unit}" if unit else "")
    else:
        table.note("durations in seconds")
    return Loaded(values.reshape(-1, len(columns)), loaded.texts[len(columns) :], loaded.where)


def _seconds(cell: str) -> float | None:
    if clock := _CLOCK.fullmatch(cell):
        parts = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return sum(part * scale for part, scale in zip(parts, (86400, 3600, 60, 1), strict=True))
    text = re.sub(r"^pt?", "", cell.casefold())
    terms = _TERM.findall(text)
    if not terms or _TERM.sub("", text) or any(unit not in _SECONDS for _, unit in terms):
        return None
    return sum(float(number) * _SECONDS[unit] for number, unit in terms)


def _durations(cells: list[str], place: Callable[[int], str]) -> Floats | None:
    """The cells in seconds, if they are durations that do not all have one unit."""
    stated = [cell for cell in cells if cell and loose_number(cell) not in (0, -1)]
    if short := next(filter(_SHORT_CLOCK.fullmatch, stated), None):
        raise InputError(
            f"{place(cells.index(short))} holds the duration {quoted(short)}, which could be hours and minutes, or "
            "minutes and seconds. Write it as hh:mm:ss, or as a number."
        )
    units = {found[3].casefold() if (found := _WITH_UNIT.fullmatch(cell)) else None for cell in stated}
    if None not in units and len(units) < 2:
        return None
    seconds = {cell: _seconds(cell[:60]) for cell in stated}
    if None in seconds.values():
        if any(value is not None and ":" in cell for cell, value in seconds.items()):
            odd = next(cell for cell, value in seconds.items() if value is None)
            raise InputError(f"{place(cells.index(odd))} holds {quoted(odd)} among durations. Write it as hh:mm:ss.")
        return None
    return np.array([seconds.get(cell, loose_number(cell)) for cell in cells], dtype=np.float64)


def _without_unit(cells: list[str], place: Callable[[int], str]) -> tuple[list[str], str]:
    """The cells as bare numbers, and the one unit that they had. A 0 or a -1 needs none."""
    numbers, first = list(cells), None
    for at, cell in enumerate(cells):
        if not (found := _WITH_UNIT.fullmatch(cell)) or not is_number(found[2].strip()):
            continue
        numbers[at], unit = found[2].strip(), found[1] + found[3]
        if loose_number(numbers[at]) in (0, -1):
            continue
        first = first or (cell, unit)
        if unit.casefold() != first[1].casefold():
            raise InputError(
                f"{place(at)} holds {quoted(cell)}, in another unit than {quoted(first[0])}. Use one unit throughout."
            )
    return numbers, first[1] if first else ""
