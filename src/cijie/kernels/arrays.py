"""Flat arrays: their type names, and their place in memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Arrays = dict[str, Array]
_CACHE_LINE_BYTES = 64


def pooled(size: int, dtype: type) -> Array:
    """`np.empty` from Arrow's pool, which hands out memory again where numpy's would be fresh pages."""
    import pyarrow as pa

    return np.frombuffer(pa.allocate_buffer(size * np.dtype(dtype).itemsize), dtype)


def cache_aligned(array: Array) -> Array:
    """The array, or a copy of it, that starts on a cache line. NumPy's own start anywhere in one."""
    if array.ctypes.data % _CACHE_LINE_BYTES == 0:
        return array
    room = np.empty(array.nbytes + _CACHE_LINE_BYTES, np.uint8)
    copy = np.ndarray(array.shape, array.dtype, room, -room.ctypes.data % _CACHE_LINE_BYTES)
    copy[...] = array
    return copy
