"""The interface that a file format implements."""

import abc
import enum
from collections.abc import Iterable
from typing import Any, ClassVar

import attrs

from hpwcore.construction.metric_input import looked_up
from hpwcore.errors import InputError
from hpwcore.plugin.spec import parse_spec
from hpwcore.reading.base.metrics import Shape, shape_for, takes
from hpwcore.reading.base.source import Source
from hpwcore.records.dataset import Dataset

SYMMETRIZE_CHOICES = ("min", "mean", "max")


class Match(enum.IntEnum):
    """How sure a reader is that a file is in its format. The reader that is surest gets the file."""

    NO = 0
    FALLBACK = 1
    """The reader can try the file if no other reader claims it."""
    LIKELY = 2
    """The content resembles the format, which has no signature."""
    EXTENSION = 3
    """The file has one of the format's extensions."""
    CONTENT = 4
    """The content has the format's signature."""


def check_symmetrize(how: str) -> str:
    """Return `how` if it is a valid value of `--symmetrize`, and raise `InputError` otherwise."""
    if not isinstance(how, str) or how not in SYMMETRIZE_CHOICES:
        raise InputError(f"--symmetrize must be min, mean or max, not {how!r}.")
    return how


def _column_list(columns: str | int | Iterable[str | int] | None) -> tuple[str, ...] | None:
    if columns is None:
        return None
    if isinstance(columns, str):
        columns = columns.split(",")
    listed = tuple(str(each).strip() for each in (columns if isinstance(columns, Iterable) else [columns]))
    if not listed or not all(listed):
        raise InputError("--columns takes header names or numbers from 0, as in --columns x,y or --columns 0,1")
    return listed


def _one_column(column: str | int | None) -> str | None:
    return None if column is None else str(column).strip()


def _way(how: str | None) -> str | None:
    return None if how is None else check_symmetrize(how)


def _spec(metric: str | None) -> str | None:
    if not isinstance(metric, str | None):
        raise InputError(f"Reading takes a metric's name, such as 'haversine'. Pass {metric!r} to build instead.")
    return None if metric is None else looked_up(metric)


@attrs.frozen
class ReadOptions:
    """The options with which the user resolves what a file leaves open.

    The attributes are the arguments of `read` with the same names. They are the flags `--columns`, `--name-column`,
    `--symmetrize` and `--metric`, and each is None if it was not given.
    """

    columns: tuple[str, ...] | None = attrs.field(default=None, converter=_column_list)
    name_column: str | None = attrs.field(default=None, converter=_one_column)
    symmetrize: str | None = attrs.field(default=None, converter=_way)
    metric: str | None = attrs.field(default=None, converter=_spec)

    def __attrs_post_init__(self) -> None:
        if self.metric is not None and self.symmetrize is None:  # as in `precomputed:symmetrize=mean`
            object.__setattr__(self, "symmetrize", _way(parse_spec(self.metric)[1].get("symmetrize")))

    @property
    def shape(self) -> Shape | None:
        """The data that the user's metric takes: `"points"`, `"matrix"`, `"edges"` or `"words"`. None if unknown."""
        return shape_for(self.metric)

    @property
    def degrees(self) -> bool | None:
        """Whether the stated metric takes coordinates as latitude and longitude; None if it does not say."""
        return "degrees" in takes(self.metric) if self.shape == "points" else None

    def refuse_columns(self, what: str) -> None:
        """Raise an error if columns were chosen in a format that has none. `what` names the format."""
        for flag, value in (("--columns", self.columns), ("--name-column", self.name_column)):
            if value is not None:
                raise InputError(f"{what} has no columns to choose from. Leave out {flag}.")


class Reader(abc.ABC):
    """A file format. A subclass sets `extensions` or `signatures` and implements `read`.

    A plugin offers the subclass through the hook `hpw_readers`.
    """

    extensions: ClassVar[tuple[str, ...]] = ()
    """The format's extensions, in lower case with the dot."""

    signatures: ClassVar[tuple[bytes, ...]] = ()
    """The bytes that a file of the format may start with."""

    table: ClassVar[Any] = None
    """For a format that holds rows and columns, a method `table(source)` that returns them as a `Table`.

    With it, `--format edges`, `points`, `matrix` and `words` work on the format, and it can serve as a hosts file.
    """

    def recognize(self, source: Source) -> Match:
        """How sure it is that the file is in this format. This runs on every file, so look only at the start."""
        if source.content.startswith(self.signatures):
            return Match.CONTENT
        return Match.EXTENSION if source.extension in self.extensions else Match.NO

    def sample_data(self) -> bytes | None:
        """The content of a small file in this format, for the checks of `hpwcore.testing`."""
        return None

    @abc.abstractmethod
    def read(self, source: Source, options: ReadOptions) -> Dataset:
        """Return the file's data, or raise an `InputError` that names the place, the cause and the remedy."""
