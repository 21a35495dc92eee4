"""Times each stage of a build, and says whose fault an error is."""

import contextlib
import time
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import attrs

from hpwcore._util.execution import Run
from hpwcore.errors import BudgetError, HpwError, PluginError
from hpwcore.plugin.spec import BackendRecord

_Record = TypeVar("_Record")


@attrs.define
class Clock:
    """The seconds that each kind of backend has taken."""

    records: Mapping[str, BackendRecord]
    run: Run
    seconds: dict[str, float] = attrs.Factory(dict)

    @contextlib.contextmanager
    def stage(self, kind: str, activity: str) -> Iterator[None]:
        """Time a stage, and name its backend in any error that it raises."""
        self.run.begin(activity)
        started = time.perf_counter()
        try:
            yield
        except PluginError as error:
            raise PluginError(f"The {kind} {self.records.get(kind)} is at fault. {error}") from error
        except MemoryError as error:
            raise BudgetError(
                f"Memory ran out while {activity.lower()}. Raise the stretch, or use fewer points or dimensions."
            ) from error
        except Exception as error:
            if kind in self.records and not isinstance(error, HpwError):
                error.add_note(f"This was raised while the {kind} {self.records[kind]} was running.")
            raise
        self.seconds[kind] = self.seconds.get(kind, 0) + time.perf_counter() - started


def require_instance(value: Any, kind: type[_Record]) -> _Record:
    """What a backend returned, if it is of the right class."""
    if not isinstance(value, kind):
        raise PluginError(f"It must return a hpwcore.{kind.__name__}, not a {type(value).__name__}.")
    return value
