"""Counting each bigram that folding changes, as it was written. A bigram is one integer, its key."""

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.jit import kernel

_CODE_BITS = 18
_CODE_MASK = (1 << _CODE_BITS) - 1


@kernel
def _changed_bigrams(codes: Array, han: Array) -> Array:
    keys = np.empty(len(codes), np.int64)
    found = 0
    for at in range(len(codes) - 1):
        keys[found] = codes[at] << _CODE_BITS | codes[at + 1]
        found += (han[at] != 0) & (han[at + 1] != 0) & ((han[at] != codes[at]) | (han[at + 1] != codes[at + 1]))
    return keys[:found]


def count_spellings(codes: Array, han: Array) -> Array:
    """Rows of (bigram as written, count), for the bigrams that folding changes."""
    return np.column_stack(np.unique(_changed_bigrams(codes, han), return_counts=True))


def merge_spellings(parts: list[Array]) -> Array:
    rows = np.concatenate([np.zeros((0, 2), np.int64), *parts])
    keys, inverse = np.unique(rows[:, 0], return_inverse=True)
    counts = np.zeros(len(keys), np.int64)
    np.add.at(counts, inverse, rows[:, 1])
    return np.column_stack([keys, counts])


def spelling_columns(rows: Array) -> list[pa.Array]:
    return [pa.array([bigram_text(key) for key in rows[:, 0].tolist()], pa.string()), pa.array(rows[:, 1])]


def bigram_text(key: int) -> str:
    return chr(key >> _CODE_BITS) + chr(key & _CODE_MASK)


def bigram_keys(bigrams: Array) -> Array:
    return bigrams[:, 0].astype(np.int64) << _CODE_BITS | bigrams[:, 1]
