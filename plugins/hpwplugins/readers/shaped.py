"""Readers that say what a table holds, whichever kind of file it is in."""

from typing import ClassVar, Literal, Protocol

from hpwcore import Dataset, Match, Reader, ReadOptions, Source, Table, table_dataset
from hpwplugins.readers.binary.arrays import NumpyReader
from hpwplugins.readers.binary.excel import ExcelReader
from hpwplugins.readers.graphs.networkx_lists import find_networkx_list, is_networkx_list
from hpwplugins.readers.holders import TABLE_READERS
from hpwplugins.readers.text.delimited import DelimitedReader
from hpwplugins.readers.text.rows import RowTable


class _HoldsTable(Protocol):
    def recognize(self, source: Source) -> Match: ...
    def table(self, source: Source) -> Table: ...


class ShapedReader(Reader):
    """Takes the options of `csv`, `xlsx` and `npy`, and uses those of the kind of file it is given."""

    shape: ClassVar[Literal["points", "matrix", "edges", "words"]]

    def __init__(
        self,
        separator: str | None = None,
        header: bool | None = None,
        decimal: str | None = None,
        sheet: str | int | None = None,
        array: str | None = None,
        table: int | None = None,
    ) -> None:
        self._text = DelimitedReader(separator, header, decimal, table)
        self._others: tuple[_HoldsTable, ...] = (ExcelReader(sheet, header), NumpyReader(array), *TABLE_READERS)

    def table(self, source: Source) -> Table:
        """The file's table."""
        surest = max(self._others, key=lambda reader: reader.recognize(source))
        return (surest if surest.recognize(source) >= Match.EXTENSION else self._text).table(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options, self.shape)


class PointsReader(ShapedReader):
    """One point a row."""

    shape = "points"


class MatrixReader(ShapedReader):
    """A square or a triangle of distances, or a list of pairs."""

    shape = "matrix"


class EdgesReader(ShapedReader):
    """One edge a row: `source target`, `source target length` or `id source target length`."""

    shape = "edges"
    extensions = (".cedge", ".edges", ".edgelist", ".el", ".ncol")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if is_networkx_list(source.head) else super().recognize(source)

    def table(self, source: Source) -> Table:
        if is_networkx_list(source.head):
            return RowTable("space-separated NetworkX edge list", find_networkx_list(source.text))
        return super().table(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options, "matrix" if options.shape == "matrix" else "edges")
