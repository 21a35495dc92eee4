"""Kernels trust a record once it has been checked, so a later stage must not write to it."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from hpwcore.testing.subject import CheckFailed, Waived


def require_untouched(record: Any, work: Callable[[], object]) -> None:
    """Do the work, and fail if it changed one of the record's arrays."""
    fields = attrs.asdict(record, recurse=False)
    before = {name: value.copy() for name, value in fields.items() if isinstance(value, np.ndarray)}
    try:
        work()
    except Exception as error:
        raise Waived("The backend raised an error, which another check reports.") from error
    for name, array in before.items():
        if len(changed := np.flatnonzero(array != fields[name])):
            raise CheckFailed(f"It changed {type(record).__name__}.{name}[{changed[0]}]. Work on a copy.")
