"""Checks for a `Reader`."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from typing import Any
from unittest import SkipTest

import attrs
import numpy as np

from hpwcore.construction.clock import Clock
from hpwcore.construction.driver import bind
from hpwcore.errors import BackendError, HpwError, InputError
from hpwcore.pipeline import Pipeline
from hpwcore.plugin.discovery import describe
from hpwcore.reading import Match, Reader, ReadOptions, Source, Table
from hpwcore.reading.base.source import open_source
from hpwcore.records.dataset import Dataset
from hpwcore.registry import Registry
from hpwcore.testing.subject import CheckFailed, Waived, expect, run

_NOISE = np.random.default_rng(0).bytes(200)
_NOBODYS = {"an empty file": b"", "random bytes": _NOISE}
_OTHERS = {**_NOBODYS, "a CSV file": b"name,x,y\na,1,2\nb,3,4\n", "a JSON file": b'{"a": [1, 2]}'}
_DAMAGES, _COMPARED = 12, 40


@attrs.frozen(eq=False)
class FileTrial:
    """A reader with one file in its format, or with none."""

    name: str
    reader: Reader
    registry: Registry
    _source: Source | None

    @property
    def source(self) -> Source:
        if self._source is None:
            raise SkipTest("It needs a file in this format. Give one with data=, or with a method sample_data.")
        return self._source

    def holding(self, content: bytes, name: str | None = None) -> Source:
        """Another file, by default under a name that suits the reader."""
        own = self._source.name if self._source else "sample" + "".join(self.reader.extensions[:1])
        return Source(name or own, content, registry=self.registry)

    def damaged(self) -> Iterator[tuple[str, bytes]]:
        """Files that are not in the format: those of others, and the sample cut short or with a byte changed."""
        yield from _OTHERS.items()
        content = self._source.content if self._source else b""
        for place in sorted({len(content) * k // _DAMAGES for k in range(_DAMAGES if content else 0)}):
            yield f"the first {place} bytes", content[:place]
            yield f"an x for byte {place}", content[:place] + b"x" + content[place + 1 :]


class ReaderSubject:
    """A reader, as it was given: by name, as an object or as a class."""

    kind = "reader"

    def __init__(self, given: Any, registry: Registry, data: Any) -> None:
        reader = registry.create(self.kind, given)[0] if isinstance(given, str) else given
        reader = reader() if isinstance(reader, type) else reader
        if not isinstance(reader, Reader):
            raise BackendError(
                f"The reader {given!r} is not a hpwcore.Reader. Give an object of that class, or a name."
            )
        if not isinstance(data, str | bytes | os.PathLike | None):
            raise BackendError(
                f"A reader is checked on a file. Give its path or its bytes, not a {type(data).__name__}."
            )
        self.name = given if isinstance(given, str) else type(reader).__name__
        self._reader, self._registry, self._data = reader, registry, data

    def trials(self) -> list[FileTrial]:
        """One trial: on the given file, on the reader's own sample, or without a file."""
        bare = FileTrial("no sample", self._reader, self._registry, None)
        try:
            data = self._reader.sample_data() if self._data is None else self._data
        except Exception as error:
            raise CheckFailed(f"sample_data raised {describe(error)}") from error
        if data is None:
            return [bare]
        source = bare.holding(data) if isinstance(data, bytes) else open_source(os.fspath(data), None, self._registry)
        return [FileTrial(source.name, self._reader, self._registry, source)]


def declares_its_format(trial: FileTrial) -> None:
    """`extensions` is a tuple such as `(".wkt",)`, in lower case, and `signatures` a tuple of bytes."""
    extensions, signatures = trial.reader.extensions, trial.reader.signatures
    if isinstance(extensions, str) or not all(each.startswith(".") and each == each.lower() for each in extensions):
        raise CheckFailed(f"extensions is {extensions!r}. Give a tuple of texts in lower case, each with its dot.")
    if not isinstance(signatures, tuple) or not all(isinstance(each, bytes) and each for each in signatures):
        raise CheckFailed(f"signatures is {signatures!r}. Give a tuple of bytes, none of them empty.")


def leaves_other_files_alone(trial: FileTrial) -> None:
    """`recognize` raises no error on another format, and does not claim an empty file or random bytes."""
    for what, content in _OTHERS.items():
        match = Match(trial.reader.recognize(trial.holding(content, "other.unknown")))
        if what in _NOBODYS and match > Match.FALLBACK:
            raise CheckFailed(f"It claims {what} with Match.{match.name}, and so would take other readers' files.")


def reads_its_sample(trial: FileTrial) -> None:
    """It returns a `Dataset` that suits its metric and its names, and the same one each time."""
    (names, distances), (again, later) = _contents(trial), _contents(trial)
    if names != again or not np.array_equal(distances, later):
        raise CheckFailed("A second reading gave other items. Keep no state between files.")


def refuses_damaged_files(trial: FileTrial) -> None:
    """A file that is damaged, or in another format, gives a `Dataset` or an `InputError`, and no other error."""
    for what, content in trial.damaged():
        try:
            with contextlib.suppress(HpwError), warnings.catch_warnings(action="ignore"):
                expect(trial.reader.read(trial.holding(content), ReadOptions()), Dataset, "read")
        except CheckFailed:
            raise
        except Exception as error:
            raise CheckFailed(f"Given {what}, it raised {describe(error)} Raise InputError with the cause.") from error


def heeds_columns(trial: FileTrial) -> None:
    """A column that the file does not have is refused, and not ignored."""
    _require_readable(trial)
    asked = {"columns": ReadOptions(columns="absent,missing"), "name_column": ReadOptions(name_column="absent")}
    for option, options in asked.items():
        with contextlib.suppress(InputError):
            trial.reader.read(trial.source, options)
            raise CheckFailed(f"It ignores {option}. If the format has no columns, call options.refuse_columns.")


def holds_a_table(trial: FileTrial) -> None:
    """If it has a method `table`, that returns a `Table` with as many cells in a column as it counts rows."""
    if trial.reader.table is None:
        raise SkipTest("It declares no table.")
    _require_readable(trial)
    try:
        table = expect(trial.reader.table(trial.source), Table, "table")
    except InputError as error:
        raise SkipTest(f"It refuses to read this file as a table. {error}") from error
    if (loaded := len(table.load([], [0]).texts[0])) != table.count_rows():
        raise CheckFailed(f"The table counts {table.count_rows()} rows, but its first column has {loaded} cells.")


def _contents(trial: FileTrial) -> tuple[list[str] | None, Any]:
    dataset = expect(trial.reader.read(trial.source, ReadOptions()), Dataset, "read")
    dataset, plan = Pipeline(largest_part=True, registry=trial.registry).prepare(dataset)
    space = bind(dataset, plan.metric, Clock(plan.records, run()))
    rows = np.arange(min(len(space), _COMPARED))
    return None if dataset.names is None else list(dataset.names), space.distances(rows[:, np.newaxis], rows)


def _require_readable(trial: FileTrial) -> None:
    source = trial.source
    try:
        trial.reader.read(source, ReadOptions())
    except Exception as error:
        raise Waived("It cannot run until reads_its_sample passes.") from error


CHECKS = (
    declares_its_format,
    leaves_other_files_alone,
    reads_its_sample,
    refuses_damaged_files,
    heeds_columns,
    holds_a_table,
)
