"""Lets the backends that hold data for each item follow their rows into an update."""

import contextlib
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import attrs

from hpwcore._util.arrays import Ints, read_only
from hpwcore.construction.stages import Plan
from hpwcore.errors import InputError, PluginError
from hpwcore.interfaces import Stage
from hpwcore.plugin.spec import BackendRecord

_Plan = TypeVar("_Plan", bound=Plan)
_Stage = TypeVar("_Stage", bound=Stage)
# A shorter sequence is likelier to be a setting, such as a weight for each axis, that has n entries by chance.
FEWEST_ITEMS = 5
REMEDY = "Give its class a method for_rows, which returns it for the new rows, or unchanged if that is not data by row."


def moved_plan(plan: _Plan, rows: Ints) -> _Plan:
    """The plan for other rows, of which `rows` gives the old one or -1."""
    backends = {kind: moved_backend(getattr(plan, kind), kind, record, rows) for kind, record in plan.records.items()}
    moved = {kind: backend for kind, backend in backends.items() if backend is not getattr(plan, kind)}
    # Its record would make the backend for the old rows, so it now counts as an object that the caller gave.
    records = {kind: attrs.evolve(plan.records[kind], provider=None, version=None) for kind in moved}
    return attrs.evolve(plan, **moved, records={**plan.records, **records}) if moved else plan


def moved_backend(backend: _Stage, kind: str, record: BackendRecord, rows: Ints) -> _Stage:
    """What a backend's `for_rows` returns, checked."""
    moved = backend.for_rows(read_only(rows))
    if not isinstance(moved, type(backend)):
        raise PluginError(f"The {kind} {record} is at fault. Its for_rows must return a {type(backend).__name__}.")
    return moved


def follows_rows(backend: Stage) -> bool:
    """Whether a backend has said what becomes of it when the rows change."""
    return type(backend).for_rows is not Stage.for_rows


def sequences_of(backend: Any) -> dict[str, Any]:
    """The attributes that could hold data for each item."""
    fields = attrs.asdict(backend, recurse=False) if attrs.has(type(backend)) else getattr(backend, "__dict__", {})
    return {name: value for name, value in fields.items() if isinstance(value, list | tuple) or _is_array(value)}


def _is_array(value: Any) -> bool:
    return hasattr(value, "__array__") and getattr(value, "ndim", 0) > 0


@contextlib.contextmanager
def watching_silent(backends: Mapping[str, Stage], n_old: int, is_renumbered: bool) -> Iterator[None]:
    """Speak up about a backend that seems to hold data for each of the old items, but has no `for_rows`."""
    suspects = [
        f"The {kind} {type(backend).__name__} holds {name}, with an entry for each of the {n_old:,} old rows"
        for kind, backend in backends.items()
        for name, values in sequences_of(backend).items()
        if len(values) == n_old >= FEWEST_ITEMS and not follows_rows(backend)
    ]
    try:
        yield
    except (IndexError, PluginError) as error:
        if suspects:
            raise InputError(f"{suspects[0]}, and failed on the new ones ({error}). {REMEDY}") from error
        raise
    if suspects and is_renumbered:
        warnings.warn(f"{suspects[0]}, which now stand for other items. {REMEDY}", stacklevel=5)
