"""The token spans of one short text, passed between kernels as `bytes`, which cost far less to pass than an array."""

from typing import Any

import numpy as np

from cijie.kernels import objects
from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import as_rows
from cijie.kernels.jit import inline_kernel, kernel
from cijie.text.codes import Utf8

SHORT_BYTES = 1 << 12  # a longer text is cut without the GIL, so that threads can run in parallel


def packed_spans(starts: Array, ends: Array) -> bytes:
    return np.array((starts, ends), np.int32).tobytes()


@kernel
def unpacked_spans(packed: bytes) -> Array:
    """A row of starts, and one of ends."""
    return as_rows(np.frombuffer(packed, np.int32), 2, len(packed) // 8)


@inline_kernel
def pack_spans(spans: Array, count: int) -> Any:
    """`packed_spans` of the first `count` columns. It changes `spans`, moving the ends up to follow the starts."""
    flat = as_rows(spans, 1, spans.size)[0]
    for token in range(np.uint64(count)):
        flat[np.uint64(count) + token] = spans[1, token]
    return as_bytes(flat[: 2 * count])


@inline_kernel
def as_bytes(numbers: Array) -> Any:
    return objects.object_at(objects.new_bytes(numbers.ctypes.data, len(numbers) * numbers.itemsize))


@kernel
def one_string(text: bytes) -> Utf8:
    offsets = np.empty(2, np.int64)
    offsets[0], offsets[1] = 0, len(text)
    return Utf8(np.frombuffer(text, np.uint8), offsets)
