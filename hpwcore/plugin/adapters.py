"""Backends from plain functions."""

import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args

import attrs
import numpy as np

from hpwcore.errors import BackendError, InputError
from hpwcore.interfaces import Metric
from hpwcore.model.spaces import CallableSpace, Triangle


@attrs.frozen
class CallableMetric(Metric):
    """A metric defined by a Python function that returns the distance between two items.

    Passing `metric=function` is short for this class. Pass `triangle="proven"` to vouch for the triangle inequality
    and skip the search for a violation.
    """

    function: Callable[[Any, Any], float]
    triangle: Triangle = "unknown"

    def __attrs_post_init__(self) -> None:
        if not callable(self.function):
            raise BackendError(f"{self.function!r} cannot be called. Give a function of two items.")
        if self.triangle not in get_args(Triangle):
            raise BackendError(f"triangle must be one of {get_args(Triangle)}, not {self.triangle!r}.")

    def bind(self, data: Any) -> CallableSpace:
        """The space of these items under the function. Raises `InputError` unless they are a sequence or an array."""
        if isinstance(data, str | bytes | Mapping) or not isinstance(data, Iterable) or _is_sparse(data):
            raise InputError(f"A function needs a sequence of items, not a {type(data).__name__}. Give a list.")
        if hasattr(data, "__array__"):
            items: Any = np.array(data)
            if items.ndim == 0:
                raise InputError("A function needs a sequence of items, not a single value. Give a list.")
        else:
            items = list(data)
        return CallableSpace(items, self.function, self.triangle, items)


def _is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return bool(sparse and sparse.issparse(data))
