"""The decorators that every kernel is compiled with.

Kernels never allocate: Python hands them their buffers. That lets numba's reference counting be switched
off, whose atomic operations would otherwise dominate short loops and make threads contend.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.errors import NumbaError

from hpwcore.errors import PluginError
from hpwcore.kernels.compiler.cache import KernelCache
from hpwcore.kernels.compiler.forms import Forms
from hpwcore.kernels.compiler.general import AnyView, branching
from hpwcore.kernels.compiler.intrinsics import DISTANCE_SIGNATURE
from hpwcore.kernels.compiler.pipeline import KernelCompiler, register_helper
from hpwcore.kernels.compiler.pointers import CHECKED
from hpwcore.kernels.compiler.reach import IMPLEMENTATIONS
from hpwcore.kernels.compiler.view_types import Normed, Opaque

_Function = TypeVar("_Function", bound=Callable[..., Any])
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True, "boundscheck": CHECKED}
_OPTIONS = {**_COMMON, "_nrt": False, "fastmath": False, "forceinline": False}
_INLINE = {**_OPTIONS, "forceinline": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls: lazily, cached, without the GIL, and unable to allocate."""
    forms = Forms(function, numba.njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS))
    forms.specialised.forms = forms
    return cast(_Function, forms.specialised)


def resolved(compiled: _Function, *arguments: Any) -> _Function:
    """A kernel for exactly these arguments' types. Nothing checks them again, which halves a short call."""
    return cast(_Function, cast(Any, compiled).forms.code_for(*arguments))


def inline(function: _Function) -> _Function:
    """Let kernels call a small function, at no cost."""
    register_helper(function, lambda *_, **__: function, _INLINE)
    return function


def outline(function: _Function) -> _Function:
    """Let kernels call a function that is too large, or too seldom needed, to be copied into each."""
    register_helper(function, lambda *_, **__: function, _OPTIONS)
    return function


@inline
def wide(number: Any) -> int:
    """An int32 from an array as an int64, which in a kernel `int(number)` does not give.

    A variable then keeps one type, and a callee is compiled for one signature.
    """
    widened: int = number + 0
    return widened


@inline
def pack(high: int, low: int) -> int:
    """Two numbers from 0 to 2^31 - 1, such as labels or nodes, in one that sorts by `high` first."""
    return (high << 32) | low


@inline
def unpack(both: int) -> tuple[int, int]:
    """The two numbers that `pack` joined."""
    return both >> 32, both & 0xFFFFFFFF


def generic(function: _Function) -> _Function:
    """Declare a function that kernels resolve by the class of its first argument, a named tuple.

    The decorated body is the default. Add others with `implements`.
    """
    implementations: dict[type, Callable[..., Any]] = {}
    setattr(function, IMPLEMENTATIONS, implementations)

    def meaning(given: type) -> Callable[..., Any]:
        return next((implementations[cls] for cls in given.__mro__ if cls in implementations), function)

    def resolve(*arguments: Any) -> Callable[..., Any]:
        if arguments[0].instance_class is not AnyView:
            return meaning(arguments[0].instance_class)
        return meaning(Normed) if meaning(Normed) is meaning(Opaque) else branching(function)

    register_helper(function, resolve, _INLINE)
    return function


def implements(declared: Callable[..., Any], cls: type) -> Callable[[_Function], _Function]:
    """Give a `generic` function's meaning for one named tuple class and its subclasses."""

    def register(function: _Function) -> _Function:
        getattr(declared, IMPLEMENTATIONS)[cls] = function
        return function

    return register


@functools.cache
def compile_distance(function: Callable[..., float]) -> tuple[int, Any]:
    """Compile `function(reals, integers, i, j)`: its address for `call_address`, and what keeps it there."""
    function = getattr(function, "py_func", function)
    compiled = numba.njit(no_cpython_wrapper=True, **_COMMON)(function)
    compiled._cache = KernelCache(function, shipped=True)
    try:
        compiled.compile(DISTANCE_SIGNATURE)
    except NumbaError as error:
        raise PluginError(
            f"Numba cannot compile the distance function {function.__name__}. "
            f"Keep to numbers, loops and math, or use a CallableSpace. {error}"
        ) from error
    (result,) = compiled.overloads.values()
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name), compiled
