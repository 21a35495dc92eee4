"""The decorators that every kernel is compiled with.

Kernels never allocate: Python hands them their buffers. That lets numba's reference counting be switched
off, whose atomic operations would otherwise dominate short loops and make threads contend.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import types
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError
from numba.extending import overload, register_jitable

from hpwcore.errors import PluginError
from hpwcore.kernels.cache import enable_cache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINE = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
_IMPLEMENTATIONS = "_implementations"


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls: lazily, cached, without the GIL, and unable to allocate."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    enable_cache(compiled, function)
    return cast(_Function, compiled)


def inline(function: _Function) -> _Function:
    """Let kernels call a small function, at no cost."""
    return cast(_Function, register_jitable(**_INLINE)(function))


def outline(function: _Function) -> _Function:
    """Let kernels call a function that is too large, or too seldom needed, to be copied into each."""
    return cast(_Function, register_jitable(**_OPTIONS, no_cpython_wrapper=True)(function))


def generic(function: _Function) -> _Function:
    """Declare a function that kernels resolve by the class of its first argument, a named tuple.

    The decorated body is the default. Add others with `implements`.
    """
    implementations: dict[type, Callable[..., Any]] = {}
    setattr(function, _IMPLEMENTATIONS, implementations)

    def resolve(*arguments: Any) -> Callable[..., Any]:
        lineage = arguments[0].instance_class.__mro__
        return next((implementations[cls] for cls in lineage if cls in implementations), function)

    overload(function, jit_options=_INLINE, strict=False)(resolve)
    return function


def implements(declared: Callable[..., Any], cls: type) -> Callable[[_Function], _Function]:
    """Give a `generic` function's meaning for one named tuple class and its subclasses."""

    def register(function: _Function) -> _Function:
        getattr(declared, _IMPLEMENTATIONS)[cls] = function
        return function

    return register


@functools.cache
def compile_distance(function: Callable[..., float]) -> Any:
    """Compile `function(reals, integers, i, j)` to a C function that any kernel can call by its address."""
    arguments = types.CPointer(types.float64), types.CPointer(types.int64), types.int64, types.int64
    compiled = CFunc(function, (arguments, types.float64), locals={}, options={"error_model": "numpy"})
    enable_cache(compiled, function)
    try:
        compiled.compile()
    except NumbaError as error:
        raise PluginError(
            f"Numba cannot compile the distance function {function.__name__}. "
            f"Keep to numbers, loops and math, or use a CallableSpace. {error}"
        ) from error
    return compiled
