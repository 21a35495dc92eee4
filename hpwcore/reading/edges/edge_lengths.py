"""Finds the column of an edge list that holds the lengths, and the rows in which nothing was measured."""

import re

import numpy as np

from hpwcore._util.arrays import Flags, Floats
from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import loose_number
from hpwcore.reading.cells.headers import exact_role, key_of, mentions, with_role, words_of
from hpwcore.reading.edges.end_words import LOST, RECEIVED, SENT
from hpwcore.reading.edges.ends import paired_columns, position_columns
from hpwcore.reading.points.positions import angles_at, degree_sets
from hpwcore.reading.tables.columns import counts_rows, is_label
from hpwcore.reading.tables.quantities import RATE_UNIT, holds_lengths, holds_rates
from hpwcore.reading.tables.table import Table

_SENT = re.compile("|".join(["sent|tx|transmitted|xmt|count|probes|attempts", *SENT]))
_RECEIVED = re.compile(
    r"received|recv|rcvd?|rx|replies|responses|answered|returned|success(?:es|ful)?|reachable|alive|ok|up"
    rf"|(?:n|num|pkts?|packets?)(?:received|recv|rcvd?|replies|responses|back)|pongs|got|{'|'.join(RECEIVED)}"
)
_LOST = re.compile(
    "|".join(["(?:packets?|pkts?)?los[st](?:pct|rate|percent)?|dropped|timeouts?|timedout|failed", *LOST])
)
_COUNTS_THE_LOST = re.compile(r"lost|dropped|failed|timeouts|verloren|perdus|perdidos|persi|потеряно|丢失", re.I)
_STATUS = re.compile(r"status|result|state|error|outcome")
_NOTHING_BACK = re.compile(r"time[d _]*out|unreachable|lost|loss|down|fail(?:ed|ure)?|no[ _](?:reply|response)", re.I)
_BOOKKEEPING = re.compile(r"rank|order|seq|sequence|ttl|port|timestamp|ts|epoch|date|year|sent|transmitted|xmt|tx")
_DESCRIBES = re.compile(r"note|notes|comment|type|class")
# A quantity that grows as a link gets better is not a length. Its header or its unit gives it away.
_OF_RATES = re.compile(
    r".*(?:speed|bandwidth|throughput|goodput|capacity|bitrate|datarate|lanes|quality).*|velocity|rate|bw|cap|lane"
    r"|snr|sinr|rssi|signal|pdr|prr|tq|lqi?|nlq|reliability|availability"
)
_REVERSED = ("reverse", "rev", "r", "backward", "back", "return")
_OF_TIMES = re.compile(r"time|duration|delay")
_OF_LENGTHS = re.compile(
    r"k?m|mi|miles|(?:kilo)?met(?:er|re)s|ms|s|secs?|seconds|mins?|minutes|hours|time|duration|delay|ping|avg|mean|median"
)


def length_column(table: Table, ends: list[int]) -> int | None:
    """The one column that could be the length, or None if there is none."""
    if len(candidates := length_candidates(table, ends)) > 1:
        raise InputError(
            f"Columns {table.titles(candidates)} could each be the length. "
            f"Choose one, as in --columns {table.flag_value(*ends, candidates[0])}"
        )
    return candidates[0] if candidates else None


def length_candidates(table: Table, ends: list[int]) -> list[int]:
    """The columns headed as lengths; failing that, quantities other than ids, ranks, positions, rates and counts."""
    header = table.header or [""] * table.width
    angles = {c for pair in degree_sets(table) for angle in angles_at(table, *pair) for c in angle.columns}
    taken = {*ends, table.index, *position_columns(table), *angles}
    # Without a header, numbers before the ends are ids.
    free = [c for c in range(table.width) if c not in taken and (table.header or c > ends[0] or table.width == 3)]
    reverses = {reverse for c in free for reverse in reverse_columns(table, c)}
    free = [c for c in free if c not in reverses and not is_rate(table, c)]
    others = _BOOKKEEPING, _DESCRIBES, _RECEIVED, _LOST
    measures = [c for c in free if not any(_says(header[c], each) for each in others)]
    named = [c for c in with_role(header, "length") if c in free and "rank" not in words_of(header[c])]
    if named := [c for c in named if c in measures] or named:
        return [c for c in named if holds_lengths(table, c)] or named
    twins = paired_columns(table)
    measures = [
        c
        for c in measures
        if not (is_label(table, c) or c in twins or exact_role(header[c]) in ("source", "target"))
        and not (_says(header[c], _SENT) and loss_columns(table, ends))
    ]
    quantities = [c for c in measures if holds_lengths(table, c) and not _holds_timestamps(table, c)]
    if suggested := [c for c in quantities if _says(header[c], _OF_LENGTHS)]:
        return suggested
    uncounted = [c for c in quantities if not (counts_rows(table, c) and (c < ends[0] or len(quantities) > 1))]
    # Text that is meant as a length is taken too, so that its fault is reported rather than every length made 1.
    return uncounted or [c for c in measures if c not in quantities and _is_meant_as_length(table, c)]


def is_rate(table: Table, column: int) -> bool:
    """Whether a column holds a speed, a capacity or a link's quality, which grows as the link gets better."""
    title = table.header[column] if table.header else ""
    if RATE_UNIT.search(title) or any(RATE_UNIT.fullmatch(word) for word in words_of(title)):
        return True
    if _says(title, _OF_RATES) and not (mentions(title, "length") or _says(title, _OF_TIMES)):
        return True
    return holds_rates(table, column)


def reverse_columns(table: Table, length: int) -> list[int]:
    """The columns that hold the same length in the other direction, as `reverse_cost` does beside `cost`."""
    header = table.header or []
    if not header or not is_named_as_length(header[length]):
        return []
    key = key_of(header[length])
    spellings = {spelt for word in _REVERSED for spelt in (word + key, key + word)}
    return [column for column, title in enumerate(header) if key_of(title) in spellings]


def is_named_as_length(title: str) -> bool:
    """Whether a header speaks of a length, a time or their units."""
    return mentions(title, "length") or _says(title, _OF_LENGTHS)


def require_one_unit(table: Table, length: int) -> None:
    """Refuse lengths whose units stand in the next column, and differ."""
    units = sorted({*table.cells(length + 1)} - {""}) if length + 1 < table.width else []
    if len({unit.lower() for unit in units}) > 1 and all(_OF_LENGTHS.fullmatch(unit.lower()) for unit in units):
        raise InputError(
            f"The lengths in column {table.title(length)} have several units in column {table.title(length + 1)}: "
            f"{', '.join(units)}. Use one unit throughout."
        )


def loss_columns(table: Table, used: list[int]) -> list[int]:
    """The columns that can show that a ping was lost, preceded by any column that counts the packets sent."""
    header = [(c, cell) for c, cell in enumerate(table.header or ()) if c not in used]
    losses = [c for c, cell in header if any(_says(cell, each) for each in (_RECEIVED, _LOST, _STATUS))]
    return losses and [c for c, cell in header if _says(cell, _SENT) and c not in losses][:1] + losses


def nothing_came_back(table: Table, columns: list[int], texts: list[list[str]]) -> Flags:
    """The rows in which one of the `loss_columns` says that every ping was lost."""
    lost, sent = np.zeros(len(texts[0]), bool), None
    for column, cells in zip(columns, texts, strict=True):
        title, values = (table.header or [])[column], _counts(cells)
        if _says(title, _LOST):
            is_share = "%" in title + "".join(cells) or re.search("pct|perc", title, re.I)
            if not is_share and sent is not None and _COUNTS_THE_LOST.search(title):
                lost |= values == sent
            else:
                lost |= values == (100 if is_share or np.nanmax(values, initial=0) > 1 else 1)
        elif _says(title, _RECEIVED):
            lost |= values == 0
        elif _says(title, _SENT):
            sent = values
        failures = {cell for cell in {*cells} if _NOTHING_BACK.fullmatch(cell)}
        lost |= np.fromiter((cell in failures for cell in cells), bool, len(cells))
    return lost


def _counts(cells: list[str]) -> Floats:
    """Cells such as `0`, `100%`, `0/10` or `false` as numbers, with NaN for any other."""
    truths = {"true": 1, "yes": 1, "false": 0, "no": 0}
    value = {c: truths.get(c.lower(), loose_number(re.split("[%/]", c)[0].strip())) for c in {*cells}}
    return np.array([value[cell] for cell in cells], dtype=np.float64)


def _says(header: str, words: re.Pattern[str]) -> bool:
    units = re.findall(r"[(\[](\w+)[)\]]", header.lower())
    return any(words.fullmatch(word) for word in (key_of(header), *words_of(header), *units))


def _holds_timestamps(table: Table, column: int) -> bool:
    """Whether a column holds seconds or milliseconds since 1970, all within a year or so."""
    values = table.values(column)
    return len(values) > 1 and any(
        1e9 <= min(values) / s <= max(values) / s < min(values) / s + 4e7 < 2.1e9 for s in (1, 1e3)
    )


def _is_meant_as_length(table: Table, column: int) -> bool:
    """Whether a column that cannot be read as lengths was evidently meant to hold them."""
    title, cells = table.header[column] if table.header else "", table.cells(column)
    if mentions(title, "name") or any(re.match(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}", cell) for cell in cells):
        return False
    if _holds_timestamps(table, column):
        return False
    if not table.header:
        return table.filled[2:] == [column] and not any(re.fullmatch(r"\D{5,}", cell) for cell in cells)
    return _says(title, _OF_LENGTHS) or all(re.match(r"[~<>\u2248]?\s*\d+(?:[.,]\d+)?\s", cell) for cell in cells)
