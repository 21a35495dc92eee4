"""Readers with which the user states what a table holds, whatever the format of its file."""

from typing import ClassVar, Literal

from hpwcore import Dataset, Match, Reader, ReadOptions, Source, Table, table_dataset
from hpwcore.reading import readers_for
from hpwplugins.readers.binary.arrays import NumpyReader
from hpwplugins.readers.binary.excel import ExcelReader
from hpwplugins.readers.graphs.networkx_lists import find_networkx_list, is_networkx_list
from hpwplugins.readers.text.delimited import DelimitedReader
from hpwplugins.readers.text.rows import RowTable


class ShapedReader(Reader):
    """Reads any table as `shape`. It takes the options of `csv`, `xlsx` and `npy`, and uses those that fit the file."""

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
        self._with_options = ExcelReader(sheet, header), NumpyReader(array)

    def table(self, source: Source) -> Table:
        """The file's table, from the table reader that best recognises the file, or else as delimited text."""
        others = [
            reader
            for reader in readers_for(source).values()
            if callable(reader.table) and not isinstance(reader, ShapedReader | DelimitedReader)
        ]
        surest = max([*self._with_options, *others], key=lambda reader: reader.recognize(source))
        table: Table = (surest if surest.recognize(source) >= Match.EXTENSION else self._text).table(source)
        return table

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options, self.shape)


class PointsReader(ShapedReader):
    """Reads any table as one point per row."""

    shape = "points"


class MatrixReader(ShapedReader):
    """Reads any table as a distance matrix: a square, a triangle, or a list of pairs."""

    shape = "matrix"


class EdgesReader(ShapedReader):
    """Reads any table as one edge per row: `source target`, `source target length` or `id source target length`."""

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
