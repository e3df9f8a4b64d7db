"""Forward and backward maximal matching. A number, Latin word or grapheme cluster is never split."""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import kernel
from cijie.lexicons.trie import NO_ENTRY, Trie, step
from cijie.text.gaps import JOINED


@kernel
def maximal_matches(trie: Trie, letters: Array, gaps: Array) -> tuple[Array, Array]:
    """Masks of where tokens start, in the forward match and in the backward match. Whitespace is a token too."""
    farthest, earliest = _longest_tokens(trie, letters, gaps)
    forward, backward = np.zeros(len(gaps), np.bool_), np.zeros(len(gaps), np.bool_)
    at = 0
    while at < len(gaps):
        forward[at], at = True, farthest[at]
    while at > 0:
        at = earliest[at]
        backward[at] = True
    return forward, backward


@kernel
def _longest_tokens(trie: Trie, letters: Array, gaps: Array) -> tuple[Array, Array]:
    """For each position, the end of the longest token that starts there, and the start of the longest that ends."""
    size = len(gaps)
    farthest, earliest = np.empty(size, np.int32), np.empty(size + 1, np.int32)
    following = size
    for start in range(size - 1, -1, -1):  # backwards, so that the earliest start is the last one written
        if gaps[start] == JOINED:
            continue
        farthest[start], earliest[following], following = following, start, start
        node, end = letters[start], start + 1
        while node != ABSENT:
            if trie.entries[node] != NO_ENTRY and gaps[end] != JOINED:
                farthest[start], earliest[end] = end, start
            node, end = step(trie, node, letters[end]), end + 1
    return farthest, earliest


@kernel
def token_entries(trie: Trie, letters: Array, edges: Array) -> Array:
    """The lexicon entry of the token between each edge and the next, or NO_ENTRY."""
    entries = np.full(len(edges), NO_ENTRY, np.int32)
    for token in range(len(edges) - 1):
        node = letters[edges[token]]
        for at in range(edges[token] + 1, edges[token + 1]):
            node = step(trie, node, letters[at]) if node != ABSENT else ABSENT
        entries[token] = trie.entries[node]
    return entries
