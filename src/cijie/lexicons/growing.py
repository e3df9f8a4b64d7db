"""A lexicon that takes more words between cuts, without being compiled again."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT, CHARACTER_BITS, child, empty_table, insert
from cijie.kernels.jit import inline_kernel
from cijie.lexicons.trie import NO_ENTRY, Trie, code_points
from cijie.text.codes import PAD

_FIRST_LONGER = 1 << CHARACTER_BITS  # the first node of a prefix longer than one letter


class GrowingLexicon:
    def __init__(self, fold: Mapping[str, str]) -> None:
        self._fold, self._spellings = fold, defaultdict[str, list[str]](list)
        for source, target in fold.items():
            self._spellings[target].append(source)
        self._letter_count = self._edge_count = 0
        self._edges = np.zeros((2, 0), np.int32)  # the parent and the last letter of each longer prefix
        self.trie = Trie(empty_table(np.zeros(PAD + 1, np.int32), 1, 1), np.zeros(0, np.int32))
        self._reserve(1)

    def update(self, words: Collection[str], entries: Sequence[int]) -> None:
        """Give each word its entry number, in order. NO_ENTRY removes the word."""
        codes, sizes = code_points(words)
        self._reserve(self._edge_count + len(codes) - len(sizes))
        table = self.trie.table._replace(max_n=int(sizes.max(initial=self.trie.table.max_n)))
        self.trie, numbers = Trie(table, self.trie.entries), np.array(entries, np.int32)
        self._edge_count = _add_words(self.trie, self._letters(codes), sizes, numbers, self._edges, self._edge_count)

    def _reserve(self, edges: int) -> None:
        if edges > self._edges.shape[1]:
            self._edges = np.pad(self._edges, ((0, 0), (0, edges)))
            nodes, (old, entries) = _FIRST_LONGER + self._edges.shape[1], self.trie
            table = empty_table(old.character_nodes, nodes, old.max_n)
            insert(table, self._edges[0, : self._edge_count], self._edges[1, : self._edge_count], _FIRST_LONGER)
            self.trie = Trie(table, np.pad(entries, (0, nodes - len(entries)), constant_values=NO_ENTRY))

    def _letters(self, codes: Array) -> Array:
        nodes = self.trie.table.character_nodes
        for folded in sorted({self._fold.get(chr(code), chr(code)) for code in np.unique(codes[nodes[codes] == 0])}):
            if self._letter_count + 1 == _FIRST_LONGER:
                raise InputError(f"a word list may hold {_FIRST_LONGER:,} different characters at most")
            self._letter_count += 1
            nodes[list(map(ord, self._spellings[folded] + [folded] * (folded not in self._fold)))] = self._letter_count
        return nodes[codes]


@inline_kernel
def _add_words(trie: Trie, letters: Array, sizes: Array, entries: Array, edges: Array, count: int) -> int:
    """Returns the new `count` of edges."""
    first = 0
    for word in range(len(sizes)):
        node = letters[first]
        for letter in letters[first + 1 : first + sizes[word]]:
            if child(trie.table, node, letter) == ABSENT:
                edges[0, count], edges[1, count] = node, letter
                insert(trie.table, edges[0][count : count + 1], edges[1][count : count + 1], _FIRST_LONGER + count)
                count += 1
            node = child(trie.table, node, letter)
        trie.entries[node], first = entries[word], first + sizes[word]
    return count
