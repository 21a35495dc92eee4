"""Readers that say what a table holds, whichever kind of file it is in."""

import re
from typing import ClassVar, Literal

import attrs

from hpwcore import Dataset, Match, Reader, ReadOptions, Source, Table, table_dataset
from hpwplugins.readers.arrays import NumpyReader
from hpwplugins.readers.delimited import DelimitedReader
from hpwplugins.readers.excel import ExcelReader
from hpwplugins.readers.parquet import ParquetReader

_NETWORKX_LINE = re.compile(r"^\S+ \S+ \{(?:'.*)?\}$", re.MULTILINE)
_NETWORKX_DATA = re.compile(rb" \{(?:[^{\n]*?'weight': (?:np\.\w+\()?([^,)}\n]++)[^{\n]*)?\}$", re.MULTILINE)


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
    ) -> None:
        self._text = DelimitedReader(separator, header, decimal)
        self._binary = (ExcelReader(sheet, header), ParquetReader(), NumpyReader(array))

    def table(self, source: Source) -> Table:
        """The file's table."""
        holders = (reader for reader in self._binary if reader.recognize(source) == Match.CONTENT)
        return (next(holders, None) or self._text).table(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options, self.shape)


class PointsReader(ShapedReader):
    """One point a row."""

    shape = "points"


class MatrixReader(ShapedReader):
    """A square matrix of distances."""

    shape = "matrix"


class EdgesReader(ShapedReader):
    """One edge a row: `source target`, `source target length` or `id source target length`."""

    shape = "edges"
    extensions = (".cedge", ".edges", ".edgelist", ".el", ".ncol")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _NETWORKX_LINE.match(source.head) else super().recognize(source)

    def table(self, source: Source) -> Table:
        if _NETWORKX_LINE.match(source.head):  # NetworkX writes 0 1 {'weight': 2.5}
            source = attrs.evolve(source, content=_NETWORKX_DATA.sub(rb" \1", source.utf8), encoding=None)
        return super().table(source)
