"""Operations on eight integers at once, for kernels only. numba does not find these by itself.

They are written in LLVM's own vector terms, so they compile for any processor. Indexes are not checked.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

LANES, BYTE_LANES = 8, 16
_INT32 = ir.IntType(32)
_SHORTS, _INTS = ir.VectorType(ir.IntType(16), LANES), ir.VectorType(_INT32, LANES)
_BYTES = ir.VectorType(ir.IntType(8), BYTE_LANES)
_LONGS = ir.VectorType(ir.IntType(64), 4)


class _Shorts(types.Type):
    """Eight int16 in a register."""


_shorts = _Shorts("cijie.shorts")
register_model(_Shorts)(lambda manager, kind: models.PrimitiveModel(manager, kind, _SHORTS))


def _operation(define: Callable[..., Any]) -> Callable[..., Any]:
    return intrinsic(define)


def _is_flat(array: Any, dtype: Any) -> bool:
    return (array.dtype, array.layout) == (dtype, "C")


def load_vector(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    address = builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())
    return builder.load(address, align=context.get_abi_sizeof(vector.element))


def repeated(builder: Any, value: Any, vector: Any) -> Any:
    """A vector with the value in every lane."""
    first = builder.insert_element(vector(None), value, _INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT32, vector.count)(None))


def _lane_bits(builder: Any, comparison: Any) -> Any:
    """An int64 whose bit k is the comparison's lane k."""
    return builder.zext(builder.bitcast(comparison, ir.IntType(comparison.type.count)), ir.IntType(64))


@_operation
def load_shorts(_context: Any, array: Any, index: Any) -> Any:
    """array[index:index + 8], of int16."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return load_vector(context, builder, signature, arguments, _SHORTS)

    return (_shorts(array, types.uint64), emit) if _is_flat(array, types.int16) else None


@_operation
def saturating_sum(_context: Any, first: Any, second: Any) -> Any:
    """The lane-by-lane sum, clamped to the range of int16."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_SHORTS, [_SHORTS, _SHORTS])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.sadd.sat.v8i16"), arguments)

    return _shorts(_shorts, _shorts), emit


@_operation
def shifted(_context: Any, shorts: Any) -> Any:
    """The lanes moved down by one: the first is dropped, and the last is 0."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.shuffle_vector(arguments[0], _SHORTS(None), _INTS(list(range(1, LANES + 1))))

    return _shorts(_shorts), emit


@_operation
def first_lane(_context: Any, shorts: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.extract_element(arguments[0], _INT32(0))

    return types.int16(_shorts), emit


@_operation
def first_equal(_context: Any, array: Any, index: Any, value: Any) -> Any:
    """The least k below 7 for which array[index + k], of int32, is the value; or else 7."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = load_vector(context, builder, signature, arguments, _INTS)
        bits = _lane_bits(builder, builder.icmp_signed("==", lanes, repeated(builder, arguments[2], _INTS)))
        return builder.cttz(builder.or_(bits, bits.type(1 << LANES - 1)), cgutils.true_bit)

    return (types.uint64(array, types.uint64, types.int32), emit) if _is_flat(array, types.int32) else None


@_operation
def widened(_context: Any, packed: Any) -> Any:
    """The eight signed bytes of an int64 as int16 lanes, the lowest byte first."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sext(builder.bitcast(arguments[0], ir.VectorType(ir.IntType(8), LANES)), _SHORTS)

    return _shorts(types.int64), emit


@_operation
def copy_bytes(_context: Any, source: Any, start: Any, target: Any, at: Any) -> Any:
    """target[at:at + BYTE_LANES] = source[start:start + BYTE_LANES]."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        copied = load_vector(context, builder, signature, arguments, _BYTES)
        data = context.make_array(signature.args[2])(context, builder, arguments[2]).data
        builder.store(copied, builder.bitcast(builder.gep(data, [arguments[3]]), _BYTES.as_pointer()), align=1)
        return context.get_dummy_value()

    is_valid = _is_flat(source, types.uint8) and _is_flat(target, types.uint8)
    return (types.void(source, types.uint64, target, types.uint64), emit) if is_valid else None


@_operation
def count_below(_context: Any, array: Any, index: Any, value: Any) -> Any:
    """How many of array[index:index + 4], of int64, are less than the value."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = load_vector(context, builder, signature, arguments, _LONGS)
        return builder.ctpop(
            _lane_bits(builder, builder.icmp_signed("<", lanes, repeated(builder, arguments[2], _LONGS)))
        )

    return (types.uint64(array, types.uint64, types.int64), emit) if _is_flat(array, types.int64) else None


@_operation
def first_at_least(_context: Any, array: Any, index: Any, value: Any) -> Any:
    """The least k below 16 for which array[index + k], of uint8, is the value or more; or else 16."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = load_vector(context, builder, signature, arguments, _BYTES)
        bits = _lane_bits(builder, builder.icmp_unsigned(">=", lanes, repeated(builder, arguments[2], _BYTES)))
        return builder.cttz(builder.or_(bits, bits.type(1 << _BYTES.count)), cgutils.true_bit)

    return (types.int64(array, types.uint64, types.uint8), emit) if _is_flat(array, types.uint8) else None


@_operation
def decode_three_byte_run(_context: Any, data: Any, index: Any, codes: Any, at: Any) -> Any:
    """Write to codes[at:at + 8] the code points of 8 three-byte characters, from data[index:index + 32].

    Returns how many at the start really are such, and are from U+3000 to U+FDFF or from U+FF00 on.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def bits(mask: int) -> Any:
            return builder.and_(lanes, _INTS([mask] * LANES))

        loaded = load_vector(context, builder, signature, arguments, ir.VectorType(ir.IntType(8), 4 * LANES))
        order = [3 * lane + byte for lane in range(LANES) for byte in (2, 1, 0, 0)]
        lanes = builder.shuffle_vector(loaded, loaded, ir.VectorType(_INT32, len(order))(order))
        lanes = builder.bitcast(lanes, _INTS)
        high = builder.lshr(bits(0x0F0000), _INTS([4] * LANES))
        found = builder.or_(builder.or_(high, builder.lshr(bits(0x3F00), _INTS([2] * LANES))), bits(0x3F))
        target = builder.gep(context.make_array(signature.args[2])(context, builder, arguments[2]).data, [arguments[3]])
        builder.store(found, builder.bitcast(target, _INTS.as_pointer()), align=4)
        lead = builder.sub(bits(0xFF0000), _INTS([0xE3 << 16] * LANES))
        is_other = builder.icmp_unsigned(">", lead, _INTS([0xEF - 0xE3 << 16] * LANES))
        is_other = builder.or_(is_other, builder.icmp_unsigned("==", bits(0xFF3C00), _INTS([0xEF3800] * LANES)))
        return builder.cttz(builder.or_(_lane_bits(builder, is_other), ir.IntType(64)(1 << LANES)), cgutils.true_bit)

    is_valid = _is_flat(data, types.uint8) and _is_flat(codes, types.int32)
    return (types.int64(data, types.uint64, codes, types.uint64), emit) if is_valid else None
