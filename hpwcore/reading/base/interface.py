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
    """How sure a reader is that a file is its own. The surest reader gets the file."""

    NO = 0
    FALLBACK = 1
    """It could try, if nobody else will."""
    LIKELY = 2
    """The content resembles the format, which has no signature."""
    EXTENSION = 3
    """The file's name says so."""
    CONTENT = 4
    """The content has the format's signature."""


def check_symmetrize(how: str) -> str:
    """`how`, if it is one of the ways to make two distances one."""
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
    """The user's answers to what a file leaves open: `--columns`, `--name-column`, `--symmetrize`, `--metric`."""

    columns: tuple[str, ...] | None = attrs.field(default=None, converter=_column_list)
    name_column: str | None = attrs.field(default=None, converter=_one_column)
    symmetrize: str | None = attrs.field(default=None, converter=_way)
    metric: str | None = attrs.field(default=None, converter=_spec)

    def __attrs_post_init__(self) -> None:
        if self.metric is not None and self.symmetrize is None:  # as in `precomputed:symmetrize=mean`
            object.__setattr__(self, "symmetrize", _way(parse_spec(self.metric)[1].get("symmetrize")))

    @property
    def shape(self) -> Shape | None:
        """What the stated metric measures: `"points"`, `"matrix"`, `"edges"` or `"words"`; else None."""
        return shape_for(self.metric)

    @property
    def degrees(self) -> bool | None:
        """Whether the stated metric takes coordinates as latitude and longitude; None if it does not say."""
        return "degrees" in takes(self.metric) if self.shape == "points" else None

    def refuse_columns(self, what: str) -> None:
        """For a format without columns: say so, where ignoring the flags would mislead."""
        for flag, value in (("--columns", self.columns), ("--name-column", self.name_column)):
            if value is not None:
                raise InputError(f"{what} has no columns to choose from. Leave out {flag}.")


class Reader(abc.ABC):
    """A file format. Set `extensions` or `signatures`, write `read`, and yield it from `hpw_readers`."""

    extensions: ClassVar[tuple[str, ...]] = ()
    """The format's extensions, in lower case with the dot."""

    signatures: ClassVar[tuple[bytes, ...]] = ()
    """The bytes that a file of the format may start with."""

    table: ClassVar[Any] = None
    """For a format that holds rows and columns, a method `table(source)` that returns them as a `Table`.

    With it, `--format edges`, `points`, `matrix` and `words` work on the format, and it can serve as a hosts file.
    """

    def recognize(self, source: Source) -> Match:
        """Whether the file is in this format. It is asked about every file, so look only at the start."""
        if source.content.startswith(self.signatures):
            return Match.CONTENT
        return Match.EXTENSION if source.extension in self.extensions else Match.NO

    def sample_data(self) -> bytes | None:
        """The content of a small file in this format, for the checks of `hpwcore.testing`."""
        return None

    @abc.abstractmethod
    def read(self, source: Source, options: ReadOptions) -> Dataset:
        """The file's data, or an `InputError` with the place, the cause and the remedy."""
