"""The lookup table: a trie of n-grams, held in one open-addressed hash array.

Every n-gram is a node, numbered densely, so whatever a method knows about n-grams is an array indexed by node. The key
of a node is (its prefix's node, its last character's node).

A bucket is one cache line: the low 32 bits of seven keys, then their nodes. The hash is a bijection on keys, and two
keys that agree in those bits have home buckets at least 2^12 apart, farther than any probe goes. So lookups are exact.
"""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays, cache_aligned
from cijie.kernels.bloom import bloom_word, build_bloom, may_contain
from cijie.kernels.hashing import GOLDEN_RATIO, hash_of, hashes_of
from cijie.kernels.intrinsics import prefetch, prefetch_far, wrapping_product
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES, first_equal

ABSENT = 0  # the node of an n-gram that is not in the table, and of any character that is not Han
UNSEEN = 1  # the node of every Han character that the corpus lacks
CHARACTER_BITS = 17
KEY_BITS = 47
MOST_NODES = 1 << (KEY_BITS - CHARACTER_BITS)
BYTES_PER_NODE = 16  # four nodes to a bucket, on average
_BUCKET, _CAPACITY = 2 * LANES, LANES - 1  # a bucket's int32 slots, and the keys that it can hold
_OVERFLOWED = -1  # in a bucket's last slot: a key that it lacks may be in the next one
_LOOKAHEAD = 32  # how many keys ahead to prefetch
_BLOOM_SHIFT = 24  # where in a hash the bits for the Bloom filter begin


class Table(NamedTuple):
    character_nodes: Array  # the node of each code point, after folding; a table for `translate`
    slots: Array
    multiplier: int  # an odd number as wide as this table's keys, in the high bits
    max_n: int

    def to_arrays(self) -> Arrays:
        shape = np.array([self.multiplier, self.max_n], np.int64)
        return {"table_characters": self.character_nodes, "table_slots": self.slots, "table_shape": shape}

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Table":
        return Table(arrays["table_characters"], arrays["table_slots"], *arrays["table_shape"].tolist())


def empty_table(character_nodes: Array, nodes: int, max_n: int) -> Table:
    slots = np.zeros(-(-BYTES_PER_NODE * nodes // (4 * _BUCKET)) * _BUCKET, np.int32)
    spare_bits = 64 - CHARACTER_BITS - nodes.bit_length()
    return Table(character_nodes, cache_aligned(slots), ((GOLDEN_RATIO >> spare_bits | 1) << spare_bits) - 2**64, max_n)


@inline_kernel
def _key(prefix: int, character: int) -> Any:
    return np.int64(prefix) << CHARACTER_BITS | character


@inline_kernel
def _home(table: Table, key: int) -> Any:
    """The first slot of a key's bucket."""
    hashed = np.uint64(wrapping_product(key, table.multiplier)) >> np.uint64(32)
    return hashed * np.uint64(len(table.slots)) >> np.uint64(32) & ~np.uint64(_BUCKET - 1)


@inline_kernel
def _following(slots: Array, bucket: Any) -> Any:
    return (bucket + np.uint64(_BUCKET)) % np.uint64(len(slots))


@inline_kernel
def _find(slots: Array, bucket: Any, key: int) -> Any:
    """A key that is not in the bucket leads to its last slot, which is ABSENT unless the bucket overflowed."""
    while True:
        node = slots[bucket + np.uint64(LANES) + first_equal(slots, bucket, np.int32(key))]
        if node != _OVERFLOWED:
            return node
        bucket = _following(slots, bucket)


@inline_kernel
def child(table: Table, prefix: int, character: int) -> int:
    """The node of one n-gram."""
    key = _key(prefix, character)
    return _find(table.slots, _home(table, key), key)


@inline_kernel
def prefetch_child(table: Table, prefix: int, character: int) -> None:
    prefetch_far(table.slots, _home(table, _key(prefix, character)))


def bloom_of(table: Table) -> Array:
    """The Bloom filter of the table's keys, for `filter_children`."""
    keys, nodes = table.slots.reshape(-1, 2, LANES)[:, :, :_CAPACITY].transpose(1, 0, 2)
    hashes = hashes_of(keys[nodes != ABSENT])
    return build_bloom(hashes, hashes >> _BLOOM_SHIFT)


@inline_kernel
def filter_children(bloom: Array, prefixes: Array, characters: Array, passes: Array) -> None:
    """Set passes[i] to 1 if the table may have the child (prefixes[i], characters[i]), and else to 0.

    The filter is read in a loop of its own, so that the cache misses overlap.
    """
    for index in range(len(passes)):
        passes[index] = bloom_word(_bloom_hash(prefixes[index], characters[index]), len(bloom))
    for index in range(len(passes)):
        passes[index] = bloom[np.uint64(passes[index])]
    for index in range(len(passes)):
        prefix, character = prefixes[index], characters[index]
        is_possible = (prefix != ABSENT) & (character != ABSENT)
        passes[index] = is_possible & may_contain(passes[index], _bloom_hash(prefix, character) >> _BLOOM_SHIFT)


@inline_kernel
def _bloom_hash(prefix: int, character: int) -> int:
    return hash_of(np.int32(_key(prefix, character)))


@inline_kernel
def _find_all(table: Table, keys: Array, targets: Array, found: Array, homes: Array) -> None:
    """Set found[targets[k]] to the node with keys[k], with prefetching. `homes` is a scratch buffer."""
    for ahead in range(len(keys) + _LOOKAHEAD):
        if ahead < len(keys):
            homes[ahead] = home = _home(table, keys[ahead])
            prefetch(table.slots, home)
        if ahead >= _LOOKAHEAD:
            index = np.uint64(ahead - _LOOKAHEAD)
            found[targets[index]] = _find(table.slots, homes[index], keys[index])


@kernel
def children(table: Table, prefixes: Array, characters: Array) -> Array:
    """The nodes of many n-grams."""
    count = len(prefixes)
    keys = np.empty(count, np.int64)
    targets = np.empty(count, np.uint32)
    found = np.empty(count, np.int32)
    for index in range(count):
        keys[index], targets[index] = _key(prefixes[index], characters[index]), index
    _find_all(table, keys, targets, found, np.empty(count, np.uint32))
    return found


@inline_kernel
def insert(table: Table, prefixes: Array, characters: Array, first_node: int) -> None:
    """Add distinct n-grams as consecutive nodes. The earlier ones get the shorter probes."""
    slots, count = table.slots, len(prefixes)
    for index in range(count):
        ahead = min(index + _LOOKAHEAD, count - 1)
        prefetch(slots, _home(table, _key(prefixes[ahead], characters[ahead])))
        key = _key(prefixes[index], characters[index])
        bucket = _home(table, key)
        while slots[bucket + np.uint64(LANES + _CAPACITY - 1)] != ABSENT:
            slots[bucket + np.uint64(LANES + _CAPACITY)] = _OVERFLOWED
            bucket = _following(slots, bucket)
        free = first_equal(slots, bucket + np.uint64(LANES), np.int32(ABSENT))
        slots[bucket + free] = np.int32(key)
        slots[bucket + np.uint64(LANES) + free] = first_node + index


@kernel
def match(table: Table, ids: Array) -> Array:
    """nodes[n, i], the node of the n-gram that starts at position i. `ids` are the characters' nodes, the last ABSENT.

    An n-gram is looked up only where both of its (n-1)-grams were found, since it is no more frequent than they are.
    """
    size = len(ids)
    nodes = np.zeros((table.max_n + 1, size), np.int32)
    positions = np.empty(size, np.uint32)
    keys = np.empty(size, np.int64)
    homes = np.empty(size, np.uint32)
    characters = nodes[1]
    for position in range(size):
        characters[position], positions[position] = ids[position], position
    count = size - 1
    for n in range(2, table.max_n + 1):
        count = _candidates(nodes[n - 1], ids[n - 1 :], positions[:count], keys)
        _find_all(table, keys[:count], positions, nodes[n], homes)
    return nodes


@inline_kernel
def _candidates(shorter: Array, lasts: Array, positions: Array, keys: Array) -> int:
    """Keep the positions where both (n-1)-grams were found, and write their keys. Returns how many are kept."""
    remaining = 0
    for index in range(len(positions)):
        position = positions[index]
        prefix, suffix = shorter[position], shorter[position + np.uint32(1)]
        positions[np.uint64(remaining)] = position
        keys[np.uint64(remaining)] = _key(prefix, lasts[position])
        remaining += min(prefix, suffix) > UNSEEN
    return remaining
