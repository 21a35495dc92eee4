"""Finds what separates the fields of a text, and splits its lines by it."""

import collections
import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator

import attrs

from hpwcore import READ_LIMITS, InputError, geometry_type, is_header, is_missing, is_number, is_quantity
from hpwplugins.readers.text.cell_rows import COMMENT_MARKS, Row
from hpwplugins.readers.text.triangles import starts_triangle

SPACES, ALIGNED, NONE = " ", "  ", "\n"
"""Three special separators: any run of white space; two or more spaces, so that a name may hold one; and none."""

NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", SPACES: "space"}

_EXCEL_HINT = re.compile(rb'"?sep=([\t;|,])"?[\t;|,]*\n', re.IGNORECASE)
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_STRAY_QUOTE = re.compile(r' *"(?:.*[^" ] *)?')
_PERCENT_NAME = re.compile(r"% [^\W\d]\S*+(?=\s\s++[+-]?\d)")
_PAIR = re.compile(r"[(\[]?-?\d++\.\d++(?:, ?| )-?\d++\.\d++[)\]]?")
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_LONGEST_LINE = 64 * READ_LIMITS.max_columns
_SAMPLE_LINES, _SAMPLE_BYTES = 120, 1 << 15


@attrs.frozen
class _Fit:
    """How well a separator splits some lines."""

    regular: float  # the share of lines with the usual number of fields, if that is more than one
    digits: int  # characters in those lines' numeric fields
    all_numbers: bool
    header: bool


def split_rows(text: bytes, separator: str) -> Iterator[Row]:
    """The rows that are not blank, with their line numbers. Excel's `sep=` line is not one."""
    hinted = _EXCEL_HINT.match(text) is not None
    lines = itertools.islice(_lines(text), hinted, None)
    if separator in (SPACES, ALIGNED, NONE):
        for number, line in enumerate(lines, 1 + hinted):
            if any(cells := _split_spaced(line, separator)):
                yield Row(number, cells)
    else:
        yield from _split_quoted(_with_stray_quotes_kept(lines) if separator == "\t" else lines, separator, hinted)


def find_separator(text: bytes) -> str:
    """The separator that makes the most regular table with the most numbers in it."""
    if hint := _EXCEL_HINT.match(text):
        return hint[1].decode()
    sample = _sample(text)
    if sample[1:] and all(_is_one_geometry(line.strip()) for line in sample[1:]):
        return NONE
    rows = {separator: _sample_rows(sample, separator) for separator in (*NAMES, ALIGNED)}
    fits = {separator: _fit(rows[separator]) for separator in rows}
    ragged = next((separator for separator in rows if starts_triangle(rows[separator])), None)
    # A padded triangle also looks ragged, if it is split at its decimal commas or at runs of its tabs.
    if ragged and all(fits[mark].regular < 0.6 for mark in "\t;|"):
        return ragged
    marks = [mark for mark in NAMES if mark != SPACES and fits[mark].regular >= 0.5]
    spaces, aligned = fits[SPACES], fits[ALIGNED]
    if marks:
        best = max(marks, key=lambda mark: (fits[mark].header, fits[mark].digits, fits[mark].regular))
        # Spaces win only on lines like `1,5 2,5`, or where tabs merely pad the columns.
        outdone = spaces.digits > fits[best].digits and spaces.regular >= fits[best].regular
        evident = spaces.all_numbers or not (fits[best].digits or fits[best].header or best == "\t")
        padded = best == "\t" and spaces.regular > fits[best].regular and spaces.all_numbers
        return SPACES if (outdone and evident) or (padded and spaces.regular == 1) else best
    if (
        aligned.digits
        and (aligned.regular, aligned.digits) > (spaces.regular, spaces.digits)
        and not spaces.all_numbers
    ):
        return ALIGNED
    return SPACES if spaces.regular == 1 or spaces.header or (spaces.regular and spaces.digits) else NONE


def _lines(text: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n")
    for number in itertools.count(1):
        if not (line := stream.readline(_LONGEST_LINE)):
            return
        if len(line) == _LONGEST_LINE:
            raise InputError(f"Line {number} has more than {_LONGEST_LINE:,} characters. Put one item a line.")
        yield line.replace("\0", "")  # fixed-width exports pad with NUL


def _split_spaced(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        if name := _PERCENT_NAME.match(line):
            return [name[0], *_split_spaced(line[name.end() :], separator)]
        if '"' not in line:
            return line.split()
        return [inside.strip() or bare for inside, bare in _QUOTED_OR_BARE.findall(line)]
    cells = _WIDE_GAP.split(line.strip()) if separator == ALIGNED else [line.strip()]
    return [cell[1:-1].replace('""', '"').strip() if cell[:1] == '"' == cell[1:][-1:] else cell for cell in cells]


def _is_one_geometry(line: str) -> bool:
    return geometry_type(line) is not None and line.endswith(")") and not re.search(r"\)\s*[\t;|,]\s*\w", line)


def _with_stray_quotes_kept(lines: Iterator[str]) -> Iterator[str]:
    """Between tabs, a quote that its cell does not close is a character, unless the row goes on in the next line."""
    before = ""
    for line, after in itertools.pairwise(itertools.chain(lines, [""])):
        if '"' in line:
            cells = line.removesuffix("\n").split("\t")
            stray = [at for at, cell in enumerate(cells) if _STRAY_QUOTE.fullmatch(cell)]
            is_whole = len(cells) - 1 == (after if after.strip() else before or line).count("\t")
            if stray and (is_whole or (len(cells) - 1 == before.count("\t") and stray[-1] < len(cells) - 1)):
                escaped = (
                    '"{}"'.format(cell.replace('"', '""')) if at in stray else cell for at, cell in enumerate(cells)
                )
                line = "\t".join(escaped) + "\n"
        before = line
        yield line


def _split_quoted(lines: Iterator[str], separator: str, offset: int) -> Iterator[Row]:
    consumed: list[str] = []

    def remembered() -> Iterator[str]:
        # The blank line lets a quote that is left open on the last one show, like any other.
        for line in itertools.chain(lines, "\n"):
            consumed.append(line)
            yield line

    number = 1 + offset
    try:
        for fields in csv.reader(remembered(), delimiter=separator, skipinitialspace=True):
            if len(consumed) > 1:
                # The lenient parser lets an unclosed quote swallow the rows below; the strict one objects.
                list(csv.reader(consumed, delimiter=separator, skipinitialspace=True, strict=True))
            if any(cells := [field.strip() for field in fields]):
                yield Row(number, cells)
            number += len(consumed)
            consumed.clear()
    except csv.Error as error:
        raise InputError(
            f"At line {number}, a quote is never closed or a field is too long ({error}). Correct that line."
        ) from error


def _sample(text: bytes) -> list[str]:
    sample: list[str] = []
    size = 0
    for line in _lines(text):
        if line.strip("\t;|, \n") and not line.lstrip().startswith(COMMENT_MARKS):
            sample.append(line)
            size += len(line)
            if len(sample) == _SAMPLE_LINES or (size > _SAMPLE_BYTES and len(sample) > 3):
                break
    return sample or list(itertools.islice(_lines(text), _SAMPLE_LINES))


def _sample_rows(sample: list[str], separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    text = "".join(sample)
    if re.search(r'[^\S\n]|"' if separator in (SPACES, ALIGNED) else re.escape(separator), text):
        with contextlib.suppress(InputError):  # the sample may end inside a quoted field
            rows.extend(row.cells for row in split_rows(text.encode(), separator))
    return rows


def _is_number(cell: str) -> bool:
    return is_number(cell) and cell[-1] != ","  # in `1, 2` the comma is the separator


def _is_datum(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit, or a whole position."""
    if is_quantity(cell):
        return cell[-1] != ","
    return _PAIR.fullmatch(cell) is not None or (cell[-1:] == ")" and _is_one_geometry(cell))


def _fit(rows: list[list[str]]) -> _Fit:
    # Titles above a known header say nothing about the separator.
    header = next((at for at, row in enumerate(rows) if is_header(row[:100])), None)
    rows = rows[header:]
    widths = collections.Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return _Fit(0, 0, False, False)
    width, count = max(widths.items(), key=lambda item: item[::-1])
    usual = [row[:100] for row in rows if len(row) == width]
    digits = sum(len(cell) for row in usual for cell in row if _is_datum(cell))
    all_numbers = all(_is_number(cell) or is_missing(cell) for cell in usual[-1])
    return _Fit(count / len(rows), digits, all_numbers, header is not None)
