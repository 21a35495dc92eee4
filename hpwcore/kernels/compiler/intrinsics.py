"""The few operations that numba has no words for, written in LLVM's portable instructions."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from hpwcore.kernels.compiler.pointers import Pointer as Pointer
from hpwcore.kernels.compiler.pointers import intrinsic as intrinsic
from hpwcore.kernels.compiler.pointers import make_pointer, pointer_type
from hpwcore.kernels.compiler.pointers import pointer as pointer

_I32, _I64 = ir.IntType(32), ir.IntType(64)

DISTANCE_SIGNATURE = types.float64(pointer_type(types.float64), pointer_type(types.int64), types.int64, types.int64)
"""Of a compiled distance: `(reals, integers, i, j)`."""
TALLY_SHAPE = (64, 8)
"""Counters for `count_one`, a cache line each."""


@intrinsic
def float_a_bit(typer: Any) -> Any:
    """Room on the caller's stack for 64 floats: one for each bit of an integer."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return make_pointer(builder, cgutils.alloca_once(builder, ir.DoubleType(), size=64), _I64(0), _I64(64))

    return pointer_type(types.float64)(), generate


@intrinsic
def select(typer: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """A choice without a jump, for conditions that the processor cannot predict."""
    kind = typer.unify_types(types.unliteral(if_true), types.unliteral(if_false))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return kind(types.boolean, kind, kind), generate


@intrinsic
def lowest_bit(typer: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set; there must be one."""
    return types.int64(types.int64), lambda context, builder, _, arguments: builder.cttz(*arguments, cgutils.true_bit)


@intrinsic
def prefetch(typer: Any, address: Any) -> Any:
    """Start loading the cache line at a pointer, which may be out of bounds."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(arguments[0], cgutils.voidptr_t), _I32(0), _I32(3), _I32(1)])

    return types.void(types.CPointer(address.dtype)), generate


@intrinsic
def count_one(typer: Any, tally: Any) -> Any:
    """Add 1 to an array of TALLY_SHAPE, atomically. Threads pick their counter by their stack's address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        stack = builder.ptrtoint(cgutils.alloca_once(builder, _I64), _I64)
        line = builder.urem(builder.lshr(stack, _I64(19)), _I64(TALLY_SHAPE[0] - 3))
        counter = builder.gep(arguments[0], [builder.mul(line, _I64(TALLY_SHAPE[1]))])
        builder.atomic_rmw("add", counter, _I64(1), "monotonic")

    return types.void(types.CPointer(types.int64)), generate


@intrinsic
def call_address(typer: Any, address: Any, reals: Any, integers: Any, i: Any, j: Any) -> Any:
    """Call the numba function of DISTANCE_SIGNATURE at an address. Its exception ends the kernel."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, kinds = context.call_conv, (types.float64, DISTANCE_SIGNATURE.args)
        function = builder.inttoptr(arguments[0], convention.get_function_type(*kinds).as_pointer())
        status, value = convention.call_function(builder, function, *kinds, arguments[1:])
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return value

    return types.float64(types.intp, *DISTANCE_SIGNATURE.args), generate


@intrinsic
def call_python(typer: Any, identity: Any, i: Any, j: Any) -> Any:
    """`float(f(i, j))` for the live Python object with `id(f) == identity`. Its exception ends the kernel."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        numbers = [python.long_from_longlong(number) for number in arguments[1:]]
        answer = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), numbers)
        value = cgutils.alloca_once(builder, ir.DoubleType())
        with builder.if_then(cgutils.is_not_null(builder, answer)):
            builder.store(python.float_as_double(answer), value)
        for reference in (*numbers, answer):
            python.decref(reference)
        failed = cgutils.is_not_null(builder, python.err_occurred())
        python.gil_release(gil)
        with builder.if_then(failed, likely=False):
            context.call_conv.return_exc(builder)
        return builder.load(value)

    return types.float64(types.intp, types.int64, types.int64), generate
