"""The one type that stands for every view in a kernel's general form, so that one compilation serves every metric.

No such view exists in Python. The general form is called with an ordinary view, and converts it on the way in.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import NativeValue, models, register_model, unbox

from hpwcore.kernels.compiler.view_types import Normed, Opaque, Plane, Solid


class AnyView(NamedTuple):
    """The fields of a `Normed`, or an `Opaque`. The part that is not in use is blank."""

    points: Any
    p: float
    radius: float
    opaque: Opaque
    is_opaque: bool


_NORMED = numba.typeof(Normed(np.empty((0, 0)), 0.0, 0.0))
_OPAQUE = numba.typeof(
    Opaque(np.empty(0, "i4"), 0, False, np.empty(0), np.empty(0, "i8"), 0, np.empty((0, 0), "i8"), np.empty(0, "?"))
)
_VIEWS = {_OPAQUE, *(types.NamedTuple(_NORMED.types, cls) for cls in (Normed, Plane, Solid))}


class _AnyViewType(types.NamedTuple):  # type: ignore[misc]
    pass


register_model(_AnyViewType)(models.TupleModel)
_ANY_VIEW = _AnyViewType([*_NORMED.types, _OPAQUE, types.boolean], AnyView)


def generalised(kind: Any) -> Any:
    """A numba type with each view in it, at any depth, replaced by `AnyView`."""
    if kind in _VIEWS:
        return _ANY_VIEW
    if isinstance(kind, types.BaseTuple):
        return types.BaseTuple.from_types(list(map(generalised, kind.types)), getattr(kind, "instance_class", tuple))
    return kind


def is_general(kind: Any) -> bool:
    """Whether a numba type holds `AnyView`, at any depth."""
    return kind == _ANY_VIEW or (isinstance(kind, types.BaseTuple) and any(map(is_general, kind.types)))


def branching(generic: Callable[..., Any]) -> Callable[..., Any]:
    """A generic function's meaning for `AnyView`, made of its meanings for the two kinds of view."""

    def by_kind(space: AnyView, *rest: Any) -> Any:
        if space.is_opaque:
            return generic(space.opaque, *rest)
        return generic(Normed(space.points, space.p, space.radius), *rest)

    return by_kind


def _convert(kind: Any, view: Any, c: Any) -> Any:
    builder, size = c.builder, c.pyapi.tuple_size(view)
    is_opaque = builder.icmp_unsigned("==", size, size.type(len(_OPAQUE)))
    normed, opaque = (cgutils.alloca_once(builder, c.context.get_value_type(k), zfill=True) for k in (_NORMED, _OPAQUE))
    failed = cgutils.alloca_once(builder, cgutils.bool_t)
    with builder.if_else(is_opaque) as branches:
        for branch, given, place in zip(branches, (_OPAQUE, _NORMED), (opaque, normed), strict=True):
            with branch:
                native = c.unbox(given, view)
                builder.store(native.value, place)
                builder.store(native.is_error, failed)
    fields = [*cgutils.unpack_tuple(builder, builder.load(normed)), builder.load(opaque), is_opaque]
    return NativeValue(c.context.make_tuple(builder, kind, fields), is_error=builder.load(failed))


unbox(_AnyViewType)(_convert)
