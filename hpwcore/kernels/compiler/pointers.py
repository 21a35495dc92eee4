"""Addresses in arrays, through which kernels read and write without numba's tests.

With HPW_CHECKED=1 in the environment, a pointer also carries the bounds of its array, and an access outside them
raises an IndexError. Without, it is a bare address, and the bounds cost nothing.
"""

import operator
import os
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import lower_builtin, lower_cast, models, register_model

CHECKED = os.environ.get("HPW_CHECKED", "") not in ("", "0")
"""Whether kernels check every index. A kernel may test this, at no cost, to make checks of its own."""

_Value = TypeVar("_Value")
_I64 = ir.IntType(64)


class Pointer(Protocol[_Value]):
    """An address in an array. Indexing it skips the test for negative indices that an array makes."""

    def __getitem__(self, index: int, /) -> _Value: ...
    def __setitem__(self, index: int, value: _Value, /) -> None: ...


class _Bounded(types.CPointer):  # type: ignore[misc]
    """The type of a pointer in checked mode. Code that declares a bare pointer gets the address alone."""

    def __init__(self, dtype: Any) -> None:
        super().__init__(dtype)
        self.name = f"bounded {dtype}*"

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return Conversion.safe if other == types.CPointer(self.dtype) else None


@register_model(_Bounded)
class _BoundedModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [(name, types.CPointer(kind.dtype)) for name in ("address", "begin", "end")])


pointer_type = _Bounded if CHECKED else types.CPointer
"""Makes the numba type of a pointer from that of its elements."""


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's decorator, with a type."""
    defined: Callable[..., Any] = numba_intrinsic(function)
    return defined


def make_pointer(builder: Any, address: Any, begin: Any, end: Any) -> Any:
    """For intrinsics: a value of `pointer_type`, through which the places `begin:end` may be touched."""
    if not CHECKED:
        return address
    return cgutils.make_anonymous_struct(builder, [address, builder.gep(address, [begin]), builder.gep(address, [end])])


def place_of(context: Any, builder: Any, value: Any, index: Any) -> Any:
    """For intrinsics: the bare address of `value[index]`, which is checked if the pointer has bounds."""
    if not isinstance(value.type, ir.LiteralStructType):
        return builder.gep(value, [index])
    address, begin, end = cgutils.unpack_tuple(builder, value)
    place = builder.gep(address, [index])
    outside = builder.or_(builder.icmp_unsigned("<", place, begin), builder.icmp_unsigned(">=", place, end))
    with builder.if_then(outside, likely=False):
        message = f"A pointer left its bounds in {context.fndesc.modname}.{context.fndesc.qualname}."
        context.call_conv.return_user_exc(builder, IndexError, (message,))
    return place


@intrinsic
def pointer(typer: Any, array: Any, offset: Any) -> Any:
    """The address `offset` elements past the start of a C-ordered array, or past another pointer."""
    is_array = isinstance(array, types.Array)
    if is_array and array.layout != "C":
        return None
    kind = pointer_type(array.dtype) if is_array else array

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start, offset = arguments
        if is_array:
            given = context.make_array(array)(context, builder, start)
            start = make_pointer(builder, given.data, _I64(0), given.nitems)
        if isinstance(kind, _Bounded):
            return builder.insert_value(start, builder.gep(builder.extract_value(start, 0), [offset]), 0)
        return builder.gep(start, [offset], inbounds=True)

    return kind(array, types.intp), generate


@intrinsic
def pointer_at(typer: Any, address: Any, dtype: Any, begin: Any, end: Any) -> Any:
    """An integer address as a pointer to a `dtype` such as `np.int32`. Only its places `begin:end` may be touched."""
    element = dtype.instance_type

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, _, begin, end = arguments
        return make_pointer(builder, builder.inttoptr(address, context.get_data_type(element).as_pointer()), begin, end)

    return pointer_type(element)(types.int64, dtype, types.intp, types.intp), generate


def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(place_of(context, builder, *arguments))


def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    builder.store(arguments[2], place_of(context, builder, *arguments[:2]))


def _bare(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return builder.extract_value(value, 0)


lower_builtin(operator.getitem, _Bounded, types.Integer)(_read)
lower_builtin(operator.setitem, _Bounded, types.Integer, types.Any)(_write)
lower_cast(_Bounded, types.CPointer)(_bare)
