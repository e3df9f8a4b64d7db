"""Low-level operations that kernels need and Python cannot express."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic


def _prefetcher(locality: int) -> Callable[[Any, Any], None]:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        view = context.make_array(signature.args[0])(context, builder, arguments[0])
        row = context.cast(builder, arguments[1], signature.args[1], types.intp)
        address = builder.bitcast(builder.gep(view.data, [row]), cgutils.voidptr_t)
        int32 = ir.IntType(32)
        function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
        builder.call(function, [address, int32(0), int32(locality), int32(1)])  # for reading, as data
        return context.get_dummy_value()

    def define(_context: Any, array: Any, index: Any) -> Any:
        return (types.void(array, index), emit) if (array.ndim, array.layout) == (1, "C") else None

    return intrinsic(define)


# prefetch(array, index), in kernels only: start loading array[index] into the processor's cache. prefetch_far stops at
# the L2 cache, which can have many more loads in flight.
prefetch, prefetch_far = _prefetcher(3), _prefetcher(2)


def _wrapping_product(_context: Any, first: Any, second: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.mul(*arguments)

    return types.int64(types.int64, types.int64), emit


# wrapping_product(a, b), in kernels only: the low 64 bits of a·b, as a hash needs. With `*`, numba leaves a signed
# overflow undefined, and the result then depends on the processor and the optimiser.
wrapping_product: Callable[[Any, Any], int] = intrinsic(_wrapping_product)


def _opaque(_context: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = arguments[0].type
        return builder.asm(ir.FunctionType(kind, [kind]), "", "=r,0", arguments, side_effect=False)

    return value(value), emit


# opaque(integer), in kernels only: the same value, hidden from the optimiser, which would otherwise turn arithmetic on
# a comparison back into a branch. Text makes such branches unpredictable.
opaque: Callable[[Any], Any] = intrinsic(_opaque)


def _select(_context: Any, _condition: Any, _if_true: Any, _if_false: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), emit


# select(condition, if_true, if_false), in kernels only: a conditional of integers that stays without a branch.
select: Callable[[Any, Any, Any], Any] = intrinsic(_select)


def _as_rows(_context: Any, array: Any, rows: Any, columns: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flat = context.make_array(signature.args[0])(context, builder, arguments[0])
        view = context.make_array(signature.return_type)(context, builder)
        strides = [builder.mul(arguments[2], flat.itemsize), flat.itemsize]
        context.populate_array(
            view, data=flat.data, shape=list(arguments[1:]), strides=strides, itemsize=flat.itemsize, meminfo=None
        )
        return view._getvalue()

    return (array.copy(ndim=2)(array, types.intp, types.intp), emit) if array.layout == "C" else None


# as_rows(array, rows, columns), in kernels only: a view of the array's start, without the call into C that `reshape`
# makes. It does not keep the array alive, so use it only on an argument.
as_rows: Callable[[Any, Any, Any], Any] = intrinsic(_as_rows)
