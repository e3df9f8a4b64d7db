"""Fibonacci hashing: a key times 2^64 over the golden ratio, modulo 2^64. It is a bijection on 64-bit keys."""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import wrapping_product
from cijie.kernels.jit import inline_kernel

GOLDEN_RATIO = 0x9E3779B97F4A7C15
_MULTIPLIER = GOLDEN_RATIO - 2**64  # as a signed integer


def hashes_of(keys: Array) -> Array:
    return keys.astype(np.int64) * _MULTIPLIER


@inline_kernel
def hash_of(key: Any) -> int:
    return wrapping_product(np.int64(key), _MULTIPLIER)
