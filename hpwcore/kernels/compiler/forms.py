"""Chooses, call by call, between a kernel's general form and a specialised one. Both give the same results.

The general form serves every metric, and a wheel brings it compiled. A specialised form is compiled for one kind
of view and for this processor. It is faster, but takes seconds to compile, so it is used only when the job is
large, when the general form has been in long use, or when an earlier run has left it on disk.
"""

import contextlib
import inspect
import os
import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError

from hpwcore._util.mapping import is_mapped
from hpwcore.errors import InputError
from hpwcore.kernels.compiler.cache import KernelCache
from hpwcore.kernels.compiler.general import generalised
from hpwcore.kernels.compiler.view_types import Normed, Opaque

LARGE = 50_000
"""A job with a view of this many items is large."""
PATIENCE = 10.0
"""The seconds of processor time after which a general form has been worth replacing."""

_MODE = os.environ.get("HPW_FORMS") or "auto"
if _MODE not in ("auto", "general", "specialised"):
    raise InputError(f"The variable HPW_FORMS must be auto, general or specialised, not {_MODE!r}.")


class Forms:
    """The two numba dispatchers of a kernel. Python calls the specialised one, which asks here if it has no code."""

    # A kernel without a view sees only slices of its job, so it goes by what the other kernels have seen.
    _met_large_job = False

    def __init__(self, function: Callable[..., Any], jit: Callable[..., Any]) -> None:
        self.specialised, self.general = jit(function), jit(function)
        self.specialised._cache, self.general._cache = KernelCache(function), KernelCache(function, shipped=True)
        self.specialised._compile_for_args, self.general._compile_for_args = self._choose, self._general_code
        # Numba hands over starred arguments as one tuple, which could not be passed on as it is.
        self._mode = "specialised" if inspect.getfullargspec(function).varargs else _MODE
        self._seconds = 0.0
        # A dispatcher knows a type by a number, which lasts only while the type is alive.
        self._aliases: set[tuple[Any, ...]] = set()

    def code_for(self, *arguments: Any) -> Any:
        """The machine code for these arguments, which does not check their types again."""
        return self._specialised_code(*arguments) if self._is_due(arguments) else self._general_code(*arguments)

    def _choose(self, *arguments: Any) -> Any:
        return self._specialised_code(*arguments) if self._is_due(arguments) else self._run_general

    def _is_due(self, arguments: tuple[Any, ...]) -> bool:
        """Whether this call should get a specialised form, even if that must be compiled."""
        if self._mode != "auto":
            return self._mode == "specialised"
        items = _items_in_view(arguments)
        if items >= LARGE or (Forms._met_large_job and not items):
            Forms._met_large_job = True
            return True
        if self._seconds > PATIENCE:
            self._seconds = 0.0
            return True
        return False

    def _run_general(self, *arguments: Any) -> Any:
        start = time.thread_time()
        result = self.general(*arguments)
        self._seconds += time.thread_time() - start
        return result

    def _specialised_code(self, *arguments: Any) -> Any:
        try:
            return self._answer(self.specialised, arguments, _types_of(arguments))
        except (NumbaError, ValueError):
            self._mode = "specialised"
        # Numba's own way explains the failure or, if the kernel asked for literal arguments, supplies them.
        return type(self.specialised)._compile_for_args(self.specialised, *arguments)

    def _general_code(self, *arguments: Any) -> Any:
        start = time.thread_time()
        try:
            # A kernel that relies on the class of its view has no general form.
            with contextlib.suppress(NumbaError, ValueError):
                if (signature := self._general_signature(_types_of(arguments))) is not None:
                    return self._answer(self.general, arguments, signature)
            return self._specialised_code(*arguments)
        finally:
            self._seconds -= time.thread_time() - start

    def _general_signature(self, given: tuple[Any, ...]) -> tuple[Any, ...] | None:
        """None if the specialised form is at hand, or if both forms are the same code and must be compiled."""
        if self._mode == "auto" and given in self.specialised.overloads:
            return None
        signature = tuple(map(generalised, given))
        if given in self.general.overloads or (self.general, *given) in self._aliases:
            return signature
        if self._mode == "auto" and self.specialised._cache.holds(given):
            return None
        return signature if signature != given or self.general._cache.holds(signature) else None

    def _answer(self, dispatcher: Any, arguments: tuple[Any, ...], signature: tuple[Any, ...]) -> Any:
        """Compile or load a signature, and let the dispatcher answer with it all calls with arguments like these."""
        given = tuple(map(numba.typeof, arguments))
        with global_compiler_lock:
            code = dispatcher.compile(signature)
            if given not in dispatcher.overloads and (dispatcher, *given) not in self._aliases:
                self._aliases.add((dispatcher, *given))
                dispatcher._insert([kind._code for kind in given], code, False)
        return code


def _items_in_view(values: tuple[Any, ...]) -> int:
    """The number of items in the first view among some values, at any depth; 0 if there is none."""
    for value in values:
        if isinstance(value, tuple):
            items = len(value[0]) if isinstance(value, (Normed, Opaque)) else _items_in_view(value)
            if items:
                return items
    return 0


def _types_of(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """Numba's type of each value, with each array of a mapped file taken for an ordinary one.

    To numba a read-only array is of another type, for which it would compile every kernel a second time. The arrays
    stay read-only to Python, where a write is an error; a kernel must not write to a network's arrays.
    """

    def type_of(value: Any) -> Any:
        if not _holds_map(value):
            return numba.typeof(value)
        if isinstance(value, tuple):
            return types.BaseTuple.from_types(_types_of(value), type(value))
        return numba.typeof(value).copy(readonly=False)

    return tuple(map(type_of, values))


def _holds_map(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_holds_map, value))
    return isinstance(value, np.ndarray) and is_mapped(value)
