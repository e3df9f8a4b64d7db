"""A lexicon as a trie over folded code points, in the same hash table as the n-grams."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT, CHARACTER_BITS, Table, child, empty_table, insert, prefetch_child
from cijie.kernels.jit import inline_kernel
from cijie.text.gaps import JOINED

NO_ENTRY = -1
LEXICON = "lexicon_"  # the prefix of its arrays' names


class Trie(NamedTuple):
    """`translate(table.character_nodes, codes)` gives the letters: the nodes of the one-character prefixes."""

    table: Table
    entries: Array  # for each node, the lexicon index of the word that ends there, or NO_ENTRY

    @staticmethod
    def from_arrays(arrays: Arrays, prefix: str = LEXICON) -> "Trie":
        own = {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}
        return Trie(Table.from_arrays(own), own["entries"])

    def to_arrays(self, prefix: str = LEXICON) -> Arrays:
        return {prefix + name: array for name, array in (self.table.to_arrays() | {"entries": self.entries}).items()}


def code_points(words: Collection[str]) -> tuple[Array, Array]:
    """Those of all the words, end to end, and how many each word has."""
    codes = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<i4")
    return codes, np.fromiter(map(len, words), np.int64, len(words))


def compile_lexicon(words: Sequence[str], fold: Mapping[str, str], prefix: str = LEXICON) -> Arrays:
    """Build the trie's arrays, one depth at a time. If several words fold to the same form, the last one wins."""
    codes, sizes = code_points(words)
    folded = np.arange(max([codes.max(initial=0), *map(ord, fold), *map(ord, fold.values())]) + 2, dtype=np.int32)
    folded[list(map(ord, fold))] = list(map(ord, fold.values()))
    is_used = np.bincount(folded[codes], minlength=len(folded)) > 0
    character_nodes = (np.cumsum(is_used) * is_used).astype(np.int32)[folded]
    letters, next_node = character_nodes[codes], int(is_used.sum()) + 1
    if next_node > 1 << CHARACTER_BITS:
        raise InputError(f"a word list may hold {1 << CHARACTER_BITS:,} different characters at most")
    firsts = np.cumsum(sizes) - sizes
    first_longer = next_node
    keys = [np.zeros(0, np.int64)]
    nodes, growing = letters[firsts].astype(np.int64), np.arange(len(words))
    for depth in range(1, sizes.max(initial=0)):
        growing = growing[sizes[growing] > depth]
        level, inverse = np.unique(
            nodes[growing] << CHARACTER_BITS | letters[firsts[growing] + depth], return_inverse=True
        )
        nodes[growing], next_node = next_node + inverse, next_node + len(level)
        keys.append(level)
    table = empty_table(character_nodes, next_node, int(sizes.max(initial=1)))
    parents, lasts = np.divmod(np.concatenate(keys), 1 << CHARACTER_BITS)
    insert(table, parents.astype(np.int32), lasts.astype(np.int32), first_longer)
    entries = np.full(next_node, NO_ENTRY, np.int32)
    np.maximum.at(entries, nodes, np.arange(len(words), dtype=np.int32))
    return Trie(table, entries).to_arrays(prefix)


@inline_kernel
def prefetch_step(trie: Trie, node: int, letter: int) -> None:
    prefetch_child(trie.table, node, letter)


@inline_kernel
def step(trie: Trie, node: int, letter: int) -> int:
    """The node after one more letter, or ABSENT."""
    return child(trie.table, node, letter) if letter != ABSENT else ABSENT


@inline_kernel
def longest_word(trie: Trie, letters: Array, gaps: Array, start: int) -> int:
    """The end of the longest word from `start` that does not stop inside a number, word or cluster; else `start`."""
    node, end, longest = letters[start], start + 1, start
    while node != ABSENT:
        if trie.entries[node] != NO_ENTRY and gaps[end] != JOINED:
            longest = end
        node = step(trie, node, letters[end])
        end += 1
    return longest
