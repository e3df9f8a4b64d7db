"""A lexicon that takes one word at a time, between cuts, without being compiled again."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from cijie.errors import InputError
from cijie.kernels.hash_trie import CHARACTER_BITS, empty_table, insert
from cijie.lexicons.trie import NO_ENTRY, Trie
from cijie.text.codes import PAD

_FIRST_LONGER = 1 << CHARACTER_BITS  # the first node of a prefix longer than one letter


class GrowingLexicon:
    def __init__(self, fold: Mapping[str, str]) -> None:
        self._folding = str.maketrans(dict(fold))
        self._spellings = defaultdict[str, list[int]](list)
        for source, target in fold.items():
            self._spellings[target].append(ord(source))
        self._character_nodes = np.zeros(PAD + 1, np.int32)
        self._letters = dict[str, int]()
        self._nodes, self._edges = dict[tuple[int, int], int](), list[tuple[int, int]]()
        self._changed, self._inserted, self._longest = dict[int, int](), 0, 1
        self._trie = Trie(empty_table(self._character_nodes, 1, 1), np.zeros(0, np.int32))

    def set(self, word: str, entry: int) -> None:
        """Give a word its entry number. NO_ENTRY removes the word."""
        node, *letters = map(self._letter, word.translate(self._folding))
        for letter in letters:
            if (node, letter) not in self._nodes:
                self._nodes[node, letter] = _FIRST_LONGER + len(self._edges)
                self._edges.append((node, letter))
            node = self._nodes[node, letter]
        self._changed[node], self._longest = entry, max(self._longest, len(word))

    def trie(self) -> Trie:
        """The trie with every change so far. It is rebuilt only when it is full, with capacity for twice its edges."""
        table, entries = self._trie
        if _FIRST_LONGER + len(self._edges) > len(entries):
            capacity = _FIRST_LONGER + 2 * len(self._edges)
            table, self._inserted = empty_table(self._character_nodes, capacity, 1), 0
            entries = np.pad(entries, (0, capacity - len(entries)), constant_values=NO_ENTRY)
        parents, letters = np.array(self._edges[self._inserted :], np.int32).reshape(-1, 2).T.copy()
        insert(table, parents, letters, _FIRST_LONGER + self._inserted)
        entries[list(self._changed)] = list(self._changed.values())
        self._changed, self._inserted = {}, len(self._edges)
        self._trie = Trie(table._replace(max_n=self._longest), entries)
        return self._trie

    def _letter(self, character: str) -> int:
        if character not in self._letters:
            if len(self._letters) + 1 == _FIRST_LONGER:
                raise InputError(f"a word list may hold {_FIRST_LONGER:,} different characters at most")
            self._letters[character] = len(self._letters) + 1
            self._character_nodes[[ord(character), *self._spellings[character]]] = self._letters[character]
        return self._letters[character]
