"""A Bloom filter that stays in the processor's cache, before a table that does not. A key has two bits in one word."""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import in_numpy, inline_kernel

_KEYS_IN_A_WORD = 6


def build_bloom(hashes: Array, bits: Array) -> Array:
    """The high half of a key's hash chooses its word, and the low 12 of its `bits` its place there."""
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
