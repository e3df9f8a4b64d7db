"""Flat arrays: type aliases, and allocation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Arrays = dict[str, Array]
_CACHE_LINE_BYTES = 64


def pooled(size: int, dtype: type) -> Array:
    """`np.empty` from Arrow's memory pool, which reuses freed memory where NumPy would get fresh pages."""
    import pyarrow as pa

    return np.frombuffer(pa.allocate_buffer(size * np.dtype(dtype).itemsize), dtype)


def cache_aligned(array: Array) -> Array:
    """The array if it starts on a cache line, else a copy that does. NumPy does not align its arrays so."""
    if array.ctypes.data % _CACHE_LINE_BYTES == 0:
        return array
    buffer = np.empty(array.nbytes + _CACHE_LINE_BYTES, np.uint8)
    copy = np.ndarray(array.shape, array.dtype, buffer, -buffer.ctypes.data % _CACHE_LINE_BYTES)
    copy[...] = array
    return copy
