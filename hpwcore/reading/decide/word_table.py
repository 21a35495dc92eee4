"""Reads a table with one word per row."""

import functools

from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.datasets.items import words_dataset
from hpwcore.reading.tables.columns import stated_name
from hpwcore.reading.tables.evidence import Evidence, Strength
from hpwcore.reading.tables.geometry import geometry_columns, pair_columns
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset


def words_evidence(table: Table, options: ReadOptions) -> Evidence | None:
    """The evidence that the table is a list of words: its only column is text, and not a position."""
    if [table.kinds[column] for column in table.filled] != ["text"] or geometry_columns(table) or pair_columns(table):
        return None
    read = functools.partial(read_words, table, options)
    return Evidence("words", Strength.SHOWN, "its one column holds text", table.shape_flag("words"), read)


def read_words(table: Table, options: ReadOptions) -> Dataset:
    """One column of the table as words."""
    name = stated_name(table, options)
    columns = [table.find(each, "--columns") for each in options.columns or ()]
    columns = columns or [column for column in table.filled if column != name] or table.filled
    if len(columns) != 1:
        example = table.flag_value(table.kinds.index("text") if "text" in table.kinds else 0)
        raise InputError(
            f"Words come from one column. Choose it, as in --columns {example}; for whole lines, give --format words"
        )
    (column,) = columns
    if name is None:
        name = table.index if table.index is not None and table.kinds[table.index] == "text" else column
    loaded = table.load([], [column, name])
    words, names = loaded.texts
    if "" in words:
        raise InputError(f"At {loaded.where(words.index(''))}, the word is missing. Fill in or remove that row.")
    notes = [f"words from column {table.title(column)}", *table.notes]
    return words_dataset(words, origin=table.origin, names=names, notes=notes)
