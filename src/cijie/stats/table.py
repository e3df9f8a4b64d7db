"""The lookup table: a trie of n-grams, held in one open-addressed hash array.

Every n-gram is a node, numbered densely, so whatever a method knows about n-grams is an array indexed by node. The key
of a node is (its prefix's node, its last character's node).

A slot is 64 bits: the low bits of the key's hash above the node. The hash is a bijection on 47-bit keys, and two hashes
that agree in the stored bits have home slots at least 2^15 apart, farther than any probe goes. So lookups are exact.
"""

from typing import Any, NamedTuple

import numpy as np

from cijie.arrays import Array, Arrays
from cijie.jit import kernel, leaf, opaque, prefetch, wrapping_product

ABSENT = 0  # the node of an n-gram that is not in the table, and of any character that is not Han
UNSEEN = 1  # the node of every Han character that the corpus lacks
CHARACTER_BITS = 17
KEY_BITS = 47
MOST_NODES = 1 << (KEY_BITS - CHARACTER_BITS)
SLOTS_PER_NODE = 2
BYTES_PER_NODE = 8 * SLOTS_PER_NODE
_MULTIPLIER = 0x4F1BBCDCBFA5  # odd, and 2^47 over the golden ratio
_BUCKET = 4  # slots that are compared at once
_LOOKAHEAD = 32


class Table(NamedTuple):
    character_nodes: Array  # of each code point, folding included; for `translate`
    slots: Array
    node_bits: int
    max_n: int

    def to_arrays(self) -> Arrays:
        shape = np.array([self.node_bits, self.max_n])
        return {"table_characters": self.character_nodes, "table_slots": self.slots, "table_shape": shape}

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Table":
        return Table(arrays["table_characters"], arrays["table_slots"], *arrays["table_shape"].tolist())


def empty_table(character_nodes: Array, nodes: int, max_n: int) -> Table:
    slots = np.zeros(-(-SLOTS_PER_NODE * nodes // _BUCKET) * _BUCKET, np.uint64)
    return Table(character_nodes, slots, nodes.bit_length(), max_n)


@leaf
def _hash(prefix: int, character: int) -> Any:
    return wrapping_product(np.int64(prefix) << CHARACTER_BITS | character, _MULTIPLIER) & ((1 << KEY_BITS) - 1)


@leaf
def _home(hashed: int, slot_count: int) -> Any:
    """The first slot of a hash's bucket."""
    return np.uint64((hashed >> (KEY_BITS - 31)) * slot_count >> 31 & -_BUCKET)


@leaf
def _tag(hashed: int, node_bits: int) -> Any:
    return np.uint64((hashed << 1 | 1) << node_bits)  # never 0, which is a free slot


@leaf
def _find(slots: Array, slot: Any, tag: Any, limit: Any) -> Any:
    """XOR with the tag leaves just the node in the matching slot, and something above `limit` in any other."""
    while True:
        last = slots[slot + np.uint64(3)]
        node = min(
            min(slots[slot] ^ tag, slots[slot + np.uint64(1)] ^ tag), min(slots[slot + np.uint64(2)] ^ tag, last ^ tag)
        )
        is_found = opaque(np.uint64(node < limit))
        if last & (is_found - np.uint64(1)) == 0:  # one branch, nearly always taken: found, or the bucket is not full
            return node * is_found
        slot = np.uint64(slot + _BUCKET if slot + _BUCKET < len(slots) else 0)


@leaf
def child(table: Table, prefix: int, character: int) -> int:
    """The node of one n-gram."""
    hashed, limit = _hash(prefix, character), np.uint64(1 << table.node_bits)
    node: Any = np.int64(_find(table.slots, _home(hashed, len(table.slots)), _tag(hashed, table.node_bits), limit))
    return node


@leaf
def _find_all(table: Table, hashes: Array, places: Array, found: Array) -> None:
    """found[places[k]] is the node with hashes[k]. The cache misses overlap."""
    slots, bits, count = table.slots, table.node_bits, len(hashes)
    for index in range(count):
        ahead = _home(hashes[np.uint64(min(index + _LOOKAHEAD, count - 1))], len(slots))
        prefetch(slots, ahead)
        prefetch(slots, ahead + np.uint64(_BUCKET - 1))  # NumPy does not align a bucket to a cache line
        hashed = hashes[index]
        found[places[index]] = _find(slots, _home(hashed, len(slots)), _tag(hashed, bits), np.uint64(1 << bits))


@kernel
def children(table: Table, prefixes: Array, characters: Array) -> Array:
    """The nodes of many n-grams."""
    count = len(prefixes)
    hashes, places, found = np.empty(count, np.int64), np.empty(count, np.uint32), np.empty(count, np.int32)
    for index in range(count):
        hashes[index], places[index] = _hash(prefixes[index], characters[index]), index
    _find_all(table, hashes, places, found)
    return found


@leaf
def insert(table: Table, prefixes: Array, characters: Array, first_node: int) -> None:
    """Add distinct n-grams as consecutive nodes. The earlier ones get the shorter probes."""
    slots, count = table.slots, len(prefixes)
    for index in range(count):
        ahead = min(index + _LOOKAHEAD, count - 1)
        prefetch(slots, _home(_hash(prefixes[ahead], characters[ahead]), len(slots)))
        hashed = _hash(prefixes[index], characters[index])
        slot = np.int64(_home(hashed, len(slots)))
        while slots[slot]:
            slot = (slot + 1) % len(slots)
        slots[slot] = _tag(hashed, table.node_bits) | np.uint64(first_node + index)


@kernel
def match(table: Table, ids: Array) -> Array:
    """nodes[n, i], the node of the n-gram that starts at position i, from the characters' nodes, which end with ABSENT.

    An n-gram is looked up only where both of its (n-1)-grams were found, since it is no more frequent than they are.
    """
    size = len(ids)
    nodes = np.zeros((table.max_n + 1, size), np.int32)
    positions, hashes = np.empty(size, np.uint32), np.empty(size, np.int64)
    for position in range(size):
        nodes[1, position], positions[position] = ids[position], position
    count = size - 1
    for n in range(2, table.max_n + 1):
        count = _candidates(nodes[n - 1], ids[n - 1 :], positions[:count], hashes)
        _find_all(table, hashes[:count], positions, nodes[n])
    return nodes


@leaf
def _candidates(shorter: Array, lasts: Array, positions: Array, hashes: Array) -> int:
    """Keep the positions that are worth a lookup, each with its hash."""
    kept = 0
    for position in positions:
        positions[np.uint64(kept)], hashes[np.uint64(kept)] = position, _hash(shorter[position], lasts[position])
        kept += min(shorter[position], shorter[position + np.uint32(1)]) > UNSEEN
    return kept
