"""Reads later data as a network's first data were read, and refuses data that would mean something else."""

import os
import shlex
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from hpwcore.construction.backends import Chosen, plain_options, resolve, stated_metric
from hpwcore.errors import BackendError, InputError
from hpwcore.reading import as_dataset, read, symmetrize
from hpwcore.reading.base.metrics import USUAL_METRIC, shape_for, takes
from hpwcore.reading.memory.objects import is_readable
from hpwcore.records.dataset import Dataset
from hpwcore.records.history import Reading
from hpwcore.registry import Registry

_OPTIONS = "format", "columns", "name_column", "symmetrize"
_STANDARD_INPUT = "-"


@attrs.frozen
class Rereader:
    """Reads data for one network.

    Attributes:
        first: How the network's own data were read.
        chosen: The metric of its items. For a unit disk graph, that of its points.
    """

    first: Reading
    chosen: Chosen
    registry: Registry

    @property
    def metric(self) -> str | Callable[..., Any]:
        """The metric as reading takes it: a spec, or the caller's function."""
        return stated_metric(*self.chosen)

    def dataset(self, data: Any, given: Mapping[str, Any]) -> Dataset:
        """The data as a `Dataset`, whose `reading` says how the next data are to be read.

        Args:
            data: A path, or anything that `build` takes.
            given: Options of `read` in place of the remembered ones. An empty string clears one.
        """
        asked = {option: value for option, value in given.items() if value is not None}
        options = {option: getattr(self.first, option) for option in _OPTIONS} | asked
        options = {option: value for option, value in options.items() if value not in (None, "")}
        options["largest_part"] = bool(self.first.largest_part or asked.get("largest_part"))
        remembered = [option for option in _OPTIONS if option in options and option not in asked]
        if isinstance(data, Dataset):
            self._require_same_metric(data)
            self._require_same_columns(data)
        elif isinstance(data, str | os.PathLike):
            data = self._read(data, options, remembered)
        elif self._is_table(data):
            data = self._read(data, options | {"format": None}, [option for option in remembered if option != "format"])
        else:
            data = self._symmetric(data)
        reading = (data.reading if isinstance(data, Dataset) else None) or self.first
        reading = attrs.evolve(
            reading,
            metric=self.first.metric,
            suggested=self.first.suggested,
            used=reading.used or self.first.used,
            largest_part=options["largest_part"] or reading.largest_part,
        )
        return attrs.evolve(as_dataset(data, self.metric, largest_part=reading.largest_part), reading=reading)

    def _is_table(self, data: Any) -> bool:
        """Whether this is a frame or the like, and the network's data came from columns too."""
        has_columns = self.first.used or self.first.columns or self.first.name_column
        return bool(has_columns) and is_readable(data) and not hasattr(data, "tocoo")

    def _symmetric(self, data: Any) -> Any:
        """A bare matrix or graph, with its two directions made one as they were the first time."""
        how = self.first.symmetrize
        if how is None or not isinstance(self.metric, str) or shape_for(self.metric) not in ("matrix", "edges"):
            return data
        if is_readable(data):
            metric = self.metric if shape_for(self.metric) == "matrix" else None
            return read(data, symmetrize=how, metric=metric, registry=self.registry)
        return symmetrize(data, how) if np.ndim(data) == 2 else data

    def _read(self, data: Any, options: dict[str, Any], remembered: list[str]) -> Dataset:
        """Read a file or a table: as the first was read or, if that fails, with the metric or the columns spelt out."""
        stated = self.metric if isinstance(self.metric, str) and takes(self.metric) else self.first.metric
        # A stated metric of points has any table of numbers read as points. So a file first speaks for itself.
        speaks = self.first.suggested is not None and self.first.metric is None and shape_for(stated) == "points"
        attempts: list[dict[str, Any]] = [
            options | {"metric": metric} for metric in ([None, stated] if speaks else [stated])
        ]
        if self.first.used and "columns" not in options:
            attempts.append(options | {"metric": stated, "columns": self.first.used})
        failures = []
        for attempt in attempts[:1] if isinstance(data, str) and data == _STANDARD_INPUT else attempts:
            try:
                dataset = read(data, **attempt, registry=self.registry)
            except InputError as error:
                failures.append(f"{error}{_remark(options, remembered)}")
                continue
            self._require_same_metric(dataset)
            try:
                self._require_same_columns(dataset)
            except InputError as error:
                failures.append(str(error))
                continue
            return dataset
        raise InputError(failures[0])

    def _require_same_metric(self, dataset: Dataset) -> None:
        own, stated = self.metric, dataset.metric
        # A Dataset that was made by hand says "euclidean" when it says nothing.
        is_silent = dataset.reading is None and stated == USUAL_METRIC["points"]
        if is_silent or stated in (own, self.first.suggested) or not takes(own):
            return
        # Reading suggests the usual metric for a kind of data wherever the file says no more.
        if (stated in USUAL_METRIC.values() and takes(stated) & takes(own)) or self._is_own(stated):
            return
        raise InputError(
            f"The network measures its items by {own}, and these data are for {getattr(stated, '__name__', stated)}"
            f"{f' ({dataset.description})' if dataset.description else ''}. Give data of the network's kind, or say "
            "what the file holds with --format or --columns (in Python, read it with metric=). "
            "For another metric, build a new network."
        )

    def _is_own(self, metric: Any) -> bool:
        """Whether a spec or an object is the network's metric in another spelling, or its bare name."""
        try:
            other, record = resolve("metric", metric, self.registry)
        except BackendError:
            return False
        own, is_bare = self.chosen.backend, isinstance(metric, str) and not record.options
        return type(other) is type(own) and (is_bare or plain_options(other) == plain_options(own))

    def _require_same_columns(self, dataset: Dataset) -> None:
        """Refuse a table in which reading has itself picked some of the same columns as before, and some others."""
        if dataset.reading is None or dataset.reading.columns or not (dataset.reading.used and self.first.used):
            return
        before, now = ({*map(str.casefold, used)} for used in (self.first.used, dataset.reading.used))
        if before != now and before & now:
            raise InputError(
                f"The network was built from the columns {', '.join(self.first.used)}, and these data would be read "
                f"from {', '.join(dataset.reading.used)}. Name the columns that mean the same, with --columns "
                "(in Python, read them with columns=)."
            )


def _remark(options: Mapping[str, Any], remembered: list[str]) -> str:
    """For an error in reading: the options that the caller did not give."""
    flags = []
    for option in remembered:
        value = options[option] if isinstance(options[option], str) else ",".join(options[option])
        flags.append(f"--{option.replace('_', '-')} {shlex.quote(value)}")
    remark = f" (It was read as the network's data were, with {' '.join(flags)}. Give another value, or '' for none.)"
    return remark if flags else ""
