"""An exact map from 64-bit keys to 64-bit values, in which a lookup reads one cache line.

The hash is a bijection, so it is stored instead of the key. Entries lie in order of hash, each in its home bucket or in
the first free slot after it. A bucket is four hashes and then their values.
"""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, cache_aligned
from cijie.kernels.hashing import hash_of, hashes_of
from cijie.kernels.intrinsics import opaque, prefetch
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import count_below

BYTES_PER_ENTRY = 40
_CAPACITY = 4
_BUCKET = 2 * _CAPACITY
_EMPTY = 2**63 - 1
_LOOKAHEAD = 16  # how many keys ahead to prefetch


class SortedTable(NamedTuple):
    cells: Array
    homes: int  # the number of buckets that a key can hash to; a few more at the end take the overflow


def build_table(keys: Array, values: Array) -> SortedTable:
    """The keys must be distinct. A lookup of any other key gives 0."""
    order = np.argsort(hashes := hashes_of(keys))
    homes = 1 + len(keys) * BYTES_PER_ENTRY // (8 * _BUCKET)
    hashes, ranks = hashes[order], np.arange(len(keys))
    home_slots = _CAPACITY * (((hashes >> 32) + 2**31) * homes >> 32)
    buckets, slots = np.divmod(np.maximum.accumulate(home_slots - ranks) + ranks, _CAPACITY)
    cells = cache_aligned(np.zeros((max(homes, buckets.max(initial=0)) + 2, _BUCKET), np.int64))
    cells[:, :_CAPACITY] = _EMPTY
    cells[buckets, slots] = hashes
    cells[buckets, _CAPACITY + slots] = values[order].astype(np.int64)
    return SortedTable(cells.reshape(-1), homes)


@inline_kernel
def home_of(table: SortedTable, hashed: int) -> Any:
    """The first cell of a hash's home bucket."""
    return np.uint64((((hashed >> 32) + 2**31) * table.homes >> 32) * _BUCKET)


@inline_kernel
def value_of(table: SortedTable, hashed: int) -> int:
    return value_from(table, home_of(table, hashed), hashed)


@inline_kernel
def value_from(table: SortedTable, home: Any, hashed: int) -> int:
    cells, bucket = table.cells, home
    slot = count_below(cells, bucket, hashed)
    while slot == _CAPACITY:
        bucket += np.uint64(_BUCKET)
        slot = count_below(cells, bucket, hashed)
    return cells[bucket + slot + np.uint64(_CAPACITY)] & opaque(-np.int64(cells[bucket + slot] == hashed))


@kernel
def values_of(table: SortedTable, keys: Array) -> Array:
    values = np.empty(len(keys), np.int64)
    for index in range(len(keys)):
        prefetch(table.cells, home_of(table, hash_of(keys[min(index + _LOOKAHEAD, len(keys) - 1)])))
        values[index] = value_of(table, hash_of(keys[index]))
    return values
