"""The lookup table: a trie of n-grams, held in one open-addressed hash array.

Every n-gram is a node, numbered densely, so whatever a method knows about n-grams is an array indexed by node. The key
of a node is (its prefix's node, its last character's node).

A slot is 64 bits: the low bits of the key's hash above the node. The hash is a bijection on 47-bit keys, and two hashes
that agree in the stored bits have home slots at least 2^16 apart, farther than any probe goes. So lookups are exact.
"""

from typing import NamedTuple

import numpy as np

from cijie.arrays import Array, Arrays
from cijie.jit import kernel, leaf, prefetch

ABSENT = 0  # the node of an n-gram that is not in the table, and of any character that is not Han
UNSEEN = 1  # the node of every Han character that the corpus lacks
CHARACTER_BITS = 17
KEY_BITS = 47
MOST_NODES = 1 << (KEY_BITS - CHARACTER_BITS)
SLOTS_PER_NODE = 2
BYTES_PER_NODE = 8 * SLOTS_PER_NODE
_MULTIPLIER = 0x4F1BBCDCBFA5  # odd, and 2^47 over the golden ratio
_LOOKAHEAD = 16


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
    slots = np.zeros(SLOTS_PER_NODE * nodes, np.uint64)
    return Table(character_nodes, slots, len(slots).bit_length(), max_n)


@leaf
def _hash(prefix: int, character: int) -> int:
    key = np.int64(prefix) << CHARACTER_BITS | character
    return key * _MULTIPLIER & ((1 << KEY_BITS) - 1)  # type: ignore[return-value]


@leaf
def _home(hashed: int, slot_count: int) -> int:
    return (hashed >> (KEY_BITS - 31)) * slot_count >> 31


@leaf
def _probe(slots: Array, node_bits: int, hashed: int) -> tuple[int, int]:
    """The node that has this hash and its slot; or ABSENT and the free slot where it belongs."""
    slot, tag = _home(hashed, len(slots)), np.uint64(hashed << node_bits)
    while True:
        entry = slots[np.uint64(slot)]
        is_match = (entry ^ tag) >> np.uint64(node_bits) == 0
        if is_match | (entry == 0):
            return np.int64(entry & np.uint64((1 << node_bits) - 1)), slot  # type: ignore[return-value]
        slot = slot + 1 if slot + 1 < len(slots) else 0


@leaf
def child(table: Table, prefix: int, character: int) -> int:
    """The node of one n-gram."""
    return _probe(table.slots, table.node_bits, _hash(prefix, character))[0]


@kernel
def children(table: Table, prefixes: Array, characters: Array) -> Array:
    """The nodes of many n-grams, with the cache misses overlapped."""
    slots, count = table.slots, len(prefixes)
    found = np.empty(count, np.int32)
    for index in range(count):
        ahead = np.uint64(min(index + _LOOKAHEAD, count - 1))
        prefetch(slots, _home(_hash(prefixes[ahead], characters[ahead]), len(slots)))
        found[index] = _probe(slots, table.node_bits, _hash(prefixes[index], characters[index]))[0]
    return found


@leaf
def insert(table: Table, prefixes: Array, characters: Array, first_node: int) -> None:
    """Add distinct n-grams as consecutive nodes. The earlier ones get the shorter probes."""
    slots, count = table.slots, len(prefixes)
    for index in range(count):
        ahead = min(index + _LOOKAHEAD, count - 1)
        prefetch(slots, _home(_hash(prefixes[ahead], characters[ahead]), len(slots)))
        hashed = _hash(prefixes[index], characters[index])
        slots[_probe(slots, table.node_bits, hashed)[1]] = np.uint64(hashed << table.node_bits | first_node + index)


@kernel
def match(table: Table, ids: Array) -> Array:
    """nodes[n, i], the node of the n-gram that starts at position i, from the characters' nodes, which end with ABSENT.

    An n-gram is looked up only where both of its (n-1)-grams were found, since it is no more frequent than they are.
    """
    size = len(ids)
    nodes = np.zeros((table.max_n + 1, size), np.int32)
    positions, prefixes, characters = np.empty(size, np.uint32), np.empty(size, np.int32), np.empty(size, np.int32)
    for position in range(size):
        nodes[1, position], positions[position] = ids[position], position
    count = size - 1
    for n in range(2, table.max_n + 1):
        shorter, row, kept = nodes[n - 1], nodes[n], np.uint32(0)
        for index in range(count):
            position = positions[index]
            positions[kept], prefixes[kept] = position, shorter[position]
            characters[kept] = ids[np.uint32(position + n - 1)]
            kept = np.uint32(kept + ((shorter[position] > UNSEEN) & (shorter[np.uint32(position + 1)] > UNSEEN)))
        count = np.int64(kept)  # type: ignore[assignment]
        found = children(table, prefixes[:count], characters[:count])
        for index in range(count):
            row[positions[index]] = found[index]
    return nodes
