"""Keeping lexicon words whole, whatever the method."""

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel, kernel
from cijie.lexicons.trie import Trie, longest_word
from cijie.lexicons.units import cut_before_units
from cijie.text.codes import translate
from cijie.text.gaps import HARD, JOINED


@kernel
def protect_matches(trie: Trie, codes: Array, classes: Array, ids: Array, gaps: Array) -> None:
    """Make each leftmost longest match a token. To the methods, a match then ends the runs on either side of it."""
    letters = translate(trie.table.character_nodes, codes)
    cut_before_units(trie, letters, codes, classes, gaps)
    _protect(trie, letters, ids, gaps)


@inline_kernel
def _protect(trie: Trie, letters: Array, ids: Array, gaps: Array) -> None:
    start = 0
    while start < len(letters):
        end = longest_word(trie, letters, gaps, start) if gaps[start] != JOINED else start
        if end > start + 1:  # one character is always whole, and an entry 的 should not break up 目的
            for position in range(start, end):
                gaps[position], ids[position] = JOINED, ABSENT
            gaps[start], gaps[end] = HARD, max(gaps[end], HARD)
        start = max(end, start + 1)
