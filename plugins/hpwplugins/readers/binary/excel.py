"""Excel workbooks, through openpyxl."""

import io
import re
import unicodedata
from typing import Any

from hpwcore import (
    READ_LIMITS,
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    Table,
    cell_text,
    import_extra,
    is_number,
    table_dataset,
)
from hpwplugins.readers.shared.archives import damage_reported, member_names, open_archive
from hpwplugins.readers.text.cell_rows import Row
from hpwplugins.readers.text.rows import RowTable

_OLE = b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1 << 20
_ZERO_PADDED = re.compile(r"0{2,20}")
_UNCALCULATED = re.compile(rb'<c r="\w+"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_AS_CSV = "save the sheet as CSV"


class ExcelReader(Reader):
    """Reads the table on one sheet of an Excel workbook.

    Args:
        sheet: The sheet's name, or its number from 1. Needed only where several sheets hold a table.
        header: Whether the first row names the columns; detected by default.
    """

    extensions = (".xlsx", ".xlsm")
    signatures = (_OLE,)

    def __init__(self, sheet: str | int | None = None, header: bool | None = None) -> None:
        self._sheet, self._header = sheet, header

    def recognize(self, source: Source) -> Match:
        if "xl/workbook.xml" in member_names(source):
            return Match.CONTENT
        return Match.NO if source.is_text else super().recognize(source)

    def table(self, source: Source) -> Table:
        """The chosen sheet's table."""
        if source.content.startswith(_OLE):
            raise InputError("This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.")
        openpyxl = import_extra("openpyxl", "excel", "Reading an Excel workbook")
        with damage_reported("Excel workbook"):
            archive = open_archive(source, _AS_CSV)
            # Formulas that a script wrote have no values yet. Read as text they raise an error; read as blanks they
            # would be lost in silence.
            calculated = not any(_UNCALCULATED.search(archive.read(name)) for name in archive.namelist())
            book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=calculated)
            title, rows = self._choose(book.worksheets, source.stored_size)
        width = max((len(row.cells) for row in rows), default=0)
        READ_LIMITS.check_unpacked(8 * width * len(rows), source.stored_size, _AS_CSV)
        indent = min((next(at for at, cell in enumerate(row.cells) if cell) for row in rows), default=0)
        rows = [Row(line, (cells + [""] * (width - len(cells)))[indent:]) for line, cells in rows]
        return RowTable(f"Excel sheet {title!r}", rows.__iter__, unit="row", header=self._header)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options)

    def _choose(self, sheets: list[Any], size: int) -> tuple[str, list[Row]]:
        titles = [sheet.title for sheet in sheets]
        if self._sheet is not None:
            wanted = str(self._sheet).casefold()
            found = [s for s in sheets if s.title.casefold() == wanted]
            found += [s for number, s in enumerate(sheets, 1) if str(number) == wanted]
            if not found:
                raise InputError(f"There is no sheet {self._sheet!r}. Choose from {titles}, or count from 1.")
            return found[0].title, _rows(found[0], size)
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        filled = [(sheet.title, rows) for sheet in visible if (rows := _rows(sheet, size))]
        # A cover sheet of notes does not compete with a sheet of numbers.
        tables = [(title, rows) for title, rows in filled if _holds_numbers(rows)] or filled
        if len(tables) > 1:
            first = tables[0][0]
            spelt = first if first.isalpha() and first.isascii() else titles.index(first) + 1
            raise InputError(
                f"The sheets {', '.join(repr(title) for title, _ in tables)} all hold data. Choose one by its "
                f"name or number, as in --format xlsx:sheet={spelt}"
            )
        return tables[0] if tables else ("", [])


def _holds_numbers(rows: list[Row]) -> bool:
    return sum(any(map(is_number, row.cells)) for row in rows[:50]) > min(len(rows), 50) // 2


def _rows(sheet: Any, size: int) -> list[Row]:
    sheet.reset_dimensions()  # the declared ones are often wrong, and would be filled with empty cells
    rows, seen = [], 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        seen += len(cells)
        READ_LIMITS.check_unpacked(32 * seen, size, _AS_CSV)
        if number > _LAST_ROW:
            raise InputError(f"The sheet has rows past Excel's last, {_LAST_ROW:,}. Save it again.")
        texts = [_shown(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(number, texts))
    return rows


def _shown(cell: Any) -> str:
    text = unicodedata.normalize("NFC", cell_text(cell.value))
    # A postal code is stored as 501, and shown as 00501 by its format.
    if text.isdigit() and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return text.zfill(len(cell.number_format))
    return text
