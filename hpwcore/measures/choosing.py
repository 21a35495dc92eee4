"""Finds measures by name, and runs one without trusting what it declares or returns."""

import math
import numbers
import reprlib
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from hpwcore.construction.defaults import MEASURES
from hpwcore.errors import BackendError, HpwError, PluginError
from hpwcore.measures.columns import Column
from hpwcore.measures.interface import Measure, Survey
from hpwcore.plugin.discovery import FAILURES, describe
from hpwcore.plugin.spec import BackendRecord, Default
from hpwcore.registry import Registry

if TYPE_CHECKING:
    from hpwcore.network import Network

_KINDS = {
    "text": (str, "text"),
    "flag": (bool, "True or False"),
    "number": (numbers.Real, "a number"),
    "worst": (numbers.Real, "a number"),
}


@attrs.frozen
class Chosen:
    """A measure that is ready to run, with the record of where it came from and its checked columns."""

    backend: Measure
    record: BackendRecord
    columns: Mapping[str, Column]

    @property
    def activity(self) -> str:
        """What to report while it runs."""
        return self.backend.activity or f"measuring {self.record}"

    def take(self, net: "Network", survey: Survey) -> dict[str, Any]:
        """The figures of a network, as plain Python values: one for each column, None where it does not apply.

        Raises:
            PluginError: If the measure raises an error of its own, or returns something other than its columns.
        """
        survey.begin(self.activity[0].upper() + self.activity[1:])
        try:
            found = self.backend.measure(net, survey)
        except (HpwError, MemoryError):
            raise
        except FAILURES as error:
            raise self._fault(f"failed ({describe(error)})") from error
        if not isinstance(found, Mapping):
            raise self._fault(f"returned {reprlib.repr(found)}, not a dictionary with {', '.join(self.columns)}")
        if unknown := [name for name in found if name not in self.columns]:
            raise self._fault(f"returned {unknown[0]!r}, which is not among its columns ({', '.join(self.columns)})")
        return {name: self._checked(name, column, found.get(name)) for name, column in self.columns.items()}

    def _checked(self, name: str, column: Column, value: Any) -> Any:
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if value is None and column.optional:
            return None
        wanted, wording = _KINDS[column.kind]
        if not isinstance(value, wanted) or (isinstance(value, float) and math.isnan(value)):
            raise self._fault(f"returned {reprlib.repr(value)} for {name}, which must be {wording}")
        if wanted is numbers.Real:
            return int(value) if isinstance(value, numbers.Integral) else float(value)  # type: ignore[arg-type]
        return value

    def _fault(self, what: str) -> PluginError:
        return PluginError(f"The measure {self.record} {what}. Repair it, or leave it out.")


def choose(
    specs: Iterable[Any], registry: Registry, reserved: Collection[str] = (), *, standard: bool = True
) -> list[Chosen]:
    """The standard measures, and then those that are given as specs, classes or objects. Each stands once.

    Args:
        reserved: Names of columns that the caller has a use of its own for.

    Raises:
        BackendError: If a measure is unknown, or two would fill the same column.
        PluginError: If a measure's `columns` are malformed.
    """
    chosen: list[Chosen] = []
    owners: dict[str, BackendRecord | None] = dict.fromkeys(reserved)
    for given in [*(MEASURES if standard else ()), *specs]:
        backend, record = _resolve(given, registry)
        if record.provider is not None and any(record == earlier.record for earlier in chosen):
            continue
        chosen.append(Chosen(backend, record, _columns_of(backend, record)))
        for name in chosen[-1].columns:
            if name in owners and (owners[name] is not None or not isinstance(given, Default)):
                other = "a study" if owners[name] is None else f"the measure {owners[name]}"
                raise BackendError(f"The measure {record} has a column {name!r}, and so has {other}. Rename it.")
            owners[name] = record
    return chosen


def _resolve(given: Any, registry: Registry) -> tuple[Measure, BackendRecord]:
    if isinstance(given, str):
        backend, record = registry.create("measure", given)
    else:
        try:
            backend = given() if isinstance(given, type) and issubclass(given, Measure) else given
        except TypeError as error:
            raise BackendError(f"Cannot make a {given.__name__} ({describe(error)}). Pass an object of it.") from error
        record = BackendRecord(type(backend).__name__)
    if not isinstance(backend, Measure):
        raise BackendError(
            f"The measure {reprlib.repr(given)} is not a hpwcore.Measure. "
            f"Give an object of that class, or one of: {', '.join(registry.names('measure'))}."
        )
    return backend, record


def _columns_of(backend: Measure, record: BackendRecord) -> dict[str, Column]:
    declared = backend.columns if isinstance(backend.columns, Mapping) else {}
    columns = {name: Column(column) if isinstance(column, str) else column for name, column in declared.items()}
    if not columns or not all(
        isinstance(name, str) and name and isinstance(column, Column) and column.kind in _KINDS
        for name, column in columns.items()
    ):
        raise PluginError(
            f"The measure {record} declares the columns {reprlib.repr(backend.columns)}. "
            'Give the name and the title of each, as in columns = {"longest_edge": "Longest edge"}.'
        )
    return columns
