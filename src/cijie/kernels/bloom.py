"""A Bloom filter that fits in the processor's cache, to test before a lookup in a table that does not.

Each key sets two bits in one 64-bit word.
"""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import in_numpy, inline_kernel

_KEYS_IN_A_WORD = 6  # the average load of a 64-bit word, which sets the filter's size


def build_bloom(hashes: Array, bits: Array) -> Array:
    """The high 32 bits of a key's hash choose its word. The low 12 of its `bits` choose two bits in that word."""
    bloom = np.zeros(1 + len(hashes) // _KEYS_IN_A_WORD, np.int64)
    np.bitwise_or.at(bloom, in_numpy(bloom_word)(hashes, len(bloom)), in_numpy(_mask)(bits))
    return bloom


@inline_kernel
def bloom_word(hashed: Any, words: int) -> Any:
    return (hashed >> 32 & 0xFFFFFFFF) * words >> 32


@inline_kernel
def may_contain(word: int, bits: int) -> bool:
    return _mask(bits) & ~word == 0


@inline_kernel
def _mask(bits: Any) -> Any:
    return 1 << (bits & 63) | 1 << (bits >> 6 & 63)
