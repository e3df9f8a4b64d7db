"""A lexicon's entries as scores in the lattice.

An entry scores as much as the best segmentation of its own text, plus a bonus. So no split inside it can win, however
rare it is, and it loses only where cutting at its two ends would cost more than the bonus.
"""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT, child, filter_children
from cijie.kernels.intrinsics import prefetch_far
from cijie.kernels.jit import inline_kernel, kernel, outlined_kernel
from cijie.lexicons.trie import Trie, prefetch_step, step
from cijie.methods.adaptive.symbols import Symbols
from cijie.methods.adaptive.vectors import STEPS
from cijie.methods.lattice.decoder import NEVER, ORDERS, LatticeScores, LongEntries, cut_score
from cijie.text.gaps import OPEN, SOFT

# The kinds of entry in the trie. A KNOWN word gets a smaller bonus, since the shipped weights already favour it.
KNOWN, NEW, BANNED = range(3)  # a BANNED entry has frequency 0, and is never one token
_BONUSES = np.array([1 * STEPS, 4 * STEPS])  # for KNOWN and NEW, chosen on development text
_EACH_MORE = 3 * STEPS  # a further bonus for each symbol after the second, since a long match is seldom chance
_ONE_SYMBOL = round(0.75 * STEPS)  # the score of a single symbol as one side of a split banned word
_SURE_WORD = 3 * STEPS  # the cap on the score of a longer side


class LatticeLexicon(NamedTuple):
    trie: Trie
    has_banned: bool
    bloom: Array  # a Bloom filter of the trie's table


class Lattice(NamedTuple):
    row: Symbols
    scores: LatticeScores
    lengths: Array
    letters: Array  # each position's character, as a node of the trie
    totals: Array  # a scratch buffer


class _Matches(NamedTuple):
    """The partial matches: text that is so far a prefix of some entry."""

    starts: Array
    nodes: Array
    next_letters: Array
    passes: Array  # a scratch buffer for the Bloom filter's answers


@kernel
def add_entries(listed: LatticeLexicon, lattice: Lattice, long_entries: LongEntries) -> bool:
    """Add the score of each entry in the text to the lattice. Returns whether any went into `long_entries`.

    The shortest come first, so that an entry's score includes those inside it. All the matches grow a letter at a time
    together, so their lookups overlap and no branch depends on the text.
    """
    letters = lattice.letters
    firsts = lattice.row.firsts
    count = len(lattice.row.gaps) - 1
    scratch, has_long = np.zeros((6, len(letters)), np.int32), False
    starts = scratch[0]
    nodes = scratch[1]
    next_letters = scratch[2]
    hits = scratch[3]
    kinds = scratch[4]
    # `place_at` has the place of the symbol that starts at each position, and 0 inside a symbol.
    matches, place_at = _Matches(starts, nodes, next_letters, lattice.totals), scratch[5]
    for place in range(count):
        first = np.uint32(firsts[place])
        place_at[first], starts[place] = place, place
        nodes[place], next_letters[place] = letters[first], letters[first + np.uint32(1)]
    for depth in range(1, listed.trie.table.max_n):
        count, found = _grow(listed, matches, count), np.uint64(0)
        if not count:
            break
        for index in range(count):
            kinds[index] = listed.trie.entries[np.uint32(nodes[index])]
            next_letters[index] = letters[np.uint32(firsts[np.uint32(starts[index])] + depth + 1)]
        for index in range(count):
            kind = kinds[index]
            hits[found], kinds[found] = starts[index], kind
            found += np.uint64(np.uint32(kind) < BANNED)
        for index in range(np.int64(found)):
            start, bonus = np.uint32(hits[index]), _BONUSES[kinds[index]]
            end = place_at[np.uint32(firsts[start] + depth + 1)]
            if end - start == 2 and lattice.row.gaps[start + np.uint32(1)] == OPEN:
                _add_pair(lattice, start, bonus)
            elif end - start > 1:
                has_long = _add_entry(lattice, np.int64(start), end, bonus, long_entries, has_long)
    return has_long


@inline_kernel
def _grow(listed: LatticeLexicon, matches: _Matches, count: int) -> Any:
    """Extend each match by a letter, and return how many pass the Bloom filter. Most fail, and need no lookup."""
    starts, nodes, letters, passes = matches
    trie = listed.trie
    left = np.uint64(0)
    filter_children(listed.bloom, nodes, letters, passes[:count])
    for index in range(count):
        starts[left] = starts[index]
        nodes[left] = nodes[index]
        letters[left] = letters[index]
        left += np.uint64(passes[index])
    for index in range(np.int64(left)):
        prefetch_step(trie, nodes[index], letters[index])
    for index in range(np.int64(left)):
        nodes[index] = child(trie.table, nodes[index], letters[index])
        prefetch_far(trie.entries, np.uint32(nodes[index]))
    return np.int64(left)


@inline_kernel
def _add_pair(lattice: Lattice, start: Any, bonus: int) -> None:
    """`_add_entry` for the commonest case: two symbols with an OPEN gap between them."""
    words = lattice.scores.words
    lengths = lattice.lengths
    second = start + np.uint32(1)
    apart = words[start, 0] + lattice.scores.boundaries[second] + words[second, 0] + 2 * lengths[0] - lengths[1]
    words[start, 1] = max(words[start, 1], apart) + bonus


@inline_kernel
def _add_entry(lattice: Lattice, start: Any, end: int, bonus: int, long_entries: LongEntries, has_long: bool) -> bool:
    """Score one entry, and return the new `has_long`. `long_entries` is cleared when the first long one is found."""
    score = _best_inside(lattice, start, end) + bonus + _EACH_MORE * (end - start - 2)
    fits = end - start <= ORDERS
    for inner in range(start + 1, end):
        fits &= lattice.row.gaps[inner] == OPEN
    if fits:
        lattice.scores.words[start, end - start - 1] = score - lattice.lengths[end - start - 1]
        return has_long
    if not has_long:
        long_entries.ends[:] = 0
    long_entries.ends[start], long_entries.scores[start] = end, score
    return True


@outlined_kernel
def _best_inside(lattice: Lattice, start: int, end: int) -> Any:
    """The score of the best segmentation of the symbols from `start` to `end`, without the cuts at those two ends."""
    totals, lengths = lattice.totals, lattice.lengths
    best = totals[0] = 0
    for size in range(1, end - start + 1):
        at = start + size
        best = lengths[ORDERS] + lengths[ORDERS + 1] * (size - ORDERS - 1) if size > ORDERS else NEVER
        for n in range(1, min(size, ORDERS) + 1):
            best = max(best, totals[size - n] + lattice.scores.words[at - n, n - 1] + lengths[n - 1])
        totals[size] = best + cut_score(lattice.scores.boundaries[at], lattice.row.gaps[at])
    return best


@inline_kernel
def _wordhood(lattice: Lattice, start: int, end: int) -> int:
    """How word-like one side of a split banned word is. The gaps' scores are no guide, since all say to join."""
    if end - start == 1:
        return _ONE_SYMBOL
    return min(max(lattice.scores.words[start, end - start - 1], 0), _SURE_WORD) if end - start <= ORDERS else 0


@inline_kernel
def split_banned(listed: LatticeLexicon, lattice: Lattice, word_starts: Array) -> bool:
    """Force a cut inside each token that is a banned entry, and at both its ends. Returns whether any was split."""
    gaps = lattice.row.gaps
    firsts = lattice.row.firsts
    end = len(lattice.row.gaps) - 1
    found = False
    while end > 0:
        start = word_starts[end]
        node = lattice.letters[firsts[start]]
        for position in range(firsts[start] + 1, firsts[end]):
            node = step(listed.trie, node, lattice.letters[position]) if node != ABSENT else ABSENT
        if end - start > 1 and listed.trie.entries[node] == BANNED:
            weakest, highest = start + 1, 0
            for at in range(start + 1, end):  # the last wins a tie, since a compound's head is at its end
                total = _wordhood(lattice, start, at) + _wordhood(lattice, at, end)
                weakest, highest = (at, total) if total >= highest else (weakest, highest)
            found |= gaps[weakest] == OPEN
            gaps[start], gaps[end] = max(gaps[start], SOFT), max(gaps[end], SOFT)
            gaps[weakest] = max(gaps[weakest], SOFT)
        end = start
    return found
