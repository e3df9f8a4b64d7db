"""A layer of 32 float32 that stays in registers, for kernels only. numba would store it after every row.

No operation is fused or reordered, so every processor gives the same sums. Indexes are not checked.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic, models, register_model

from cijie.kernels.simd import load_vector, repeated

UNITS = 32
_FLOATS = ir.VectorType(ir.FloatType(), UNITS)


class _Layer(types.Type):
    """UNITS float32."""


_layer = _Layer("cijie.layer")
register_model(_Layer)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _zeros(_context: Any) -> Any:
    return _layer(), lambda *_: _FLOATS([0.0] * UNITS)


def _plus_row(_context: Any, array: Any, index: Any, factor: Any, layer: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = load_vector(context, builder, signature, arguments, _FLOATS)
        return builder.fadd(arguments[3], builder.fmul(row, repeated(builder, arguments[2], _FLOATS)))

    return _layer(array, types.uint64, types.float32, _layer), emit


def _rectified_product(_context: Any, array: Any, index: Any, layer: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = _FLOATS([0.0] * UNITS)
        rectified = builder.select(builder.fcmp_ordered(">", arguments[2], zeros), arguments[2], zeros)
        terms = builder.fmul(rectified, load_vector(context, builder, signature, arguments, _FLOATS))
        while (half := terms.type.count // 2) > 0:
            lanes = ir.VectorType(ir.IntType(32), half)
            halves = (builder.shuffle_vector(terms, terms, lanes(list(range(at, at + half)))) for at in (0, half))
            terms = builder.fadd(*halves)
        return builder.extract_element(terms, ir.IntType(32)(0))

    return types.float32(array, types.uint64, _layer), emit


zero_layer: Callable[[], Any] = intrinsic(_zeros)
# plus_row(array, index, factor, layer) is layer + factor * array.flat[index : index + UNITS], for a C array of float32.
plus_row: Callable[[Any, Any, Any, Any], Any] = intrinsic(_plus_row)
# rectified_product(array, index, layer) is the sum of max(layer, 0) * array.flat[index : index + UNITS].
rectified_product: Callable[[Any, Any, Any], float] = intrinsic(_rectified_product)
