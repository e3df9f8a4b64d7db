"""The decoder of `autonomy` and `fitted`: the segmentation with the highest sum of word and boundary scores.

Each 1- to 4-gram has one short vector, summed ahead of time: its score as a word, and its share in each boundary from
one position before it to one after it. Scores are integers, so no result depends on the text around a run.
"""

from typing import NamedTuple

import numpy as np

from cijie.arrays import Array
from cijie.jit import kernel, leaf, opaque, prefetch, sum_rows
from cijie.text.codes import MARGIN
from cijie.text.gaps import OPEN

ORDERS = 4
WORD, FIRST_BOUNDARY = 0, 2  # columns of a vector; FIRST_BOUNDARY + k is the gap before the n-gram's k-th character
VECTOR_WIDTH = 8
UNIT = 256  # a score of 1, in fixed point
_FORCED, _NEVER = 1 << 30, -(1 << 62)
_TAG_BITS, _TAG_MASK, _LONG = 3, 7, ORDERS + 1
_LOOKAHEAD = 24


class Lattice(NamedTuple):
    boundaries: Array  # [i]: for a cut before position i
    words: Array  # [i, n - 1]: for the n characters from i as a word


def quantised(scores: Array) -> Array:
    return np.clip(np.rint(scores * UNIT), -(2**15 - 1), 2**15 - 1).astype(np.int16)


@kernel
def gather(nodes: Array, vectors: Array) -> Lattice:
    """Add up the vectors of the n-grams around each position."""
    size = nodes.shape[1]
    words, shares = np.empty((size, ORDERS), np.int32), np.empty((size, VECTOR_WIDTH), np.int32)
    _sum_by_start(nodes, vectors, words.reshape(-1), shares.reshape(-1))
    return Lattice(_sum_by_gap(shares.reshape(-1), size), words)


@leaf
def _sum_by_start(nodes: Array, vectors: Array, words: Array, shares: Array) -> None:
    ones, twos, threes, fours = nodes[1], nodes[2], nodes[3], nodes[4]
    for at in range(len(ones)):
        ahead = np.uint64(min(at + _LOOKAHEAD, len(ones) - 1))
        prefetch(vectors, twos[ahead])
        prefetch(vectors, threes[ahead])
        prefetch(vectors, fours[ahead])
        rows = np.uint32(ones[at]), np.uint32(twos[at]), np.uint32(threes[at]), np.uint32(fours[at])
        sum_rows(vectors, rows, shares, at * VECTOR_WIDTH)
        for order in range(ORDERS):
            words[np.uint64(at * ORDERS + order)] = vectors[rows[order], WORD]


@kernel
def _sum_by_gap(shares: Array, size: int) -> Array:
    boundaries = np.zeros(size, np.int32)
    for at in range(MARGIN + 1, size - 1):
        total = 0
        for column in range(WORD + 1, VECTOR_WIDTH):
            total += shares[np.uint64((at + FIRST_BOUNDARY - column) * VECTOR_WIDTH + column)]
        boundaries[at] = total
    return boundaries


@kernel
def best_cuts(lattice: Lattice, lengths: Array, gaps: Array, cuts: Array) -> None:
    """Viterbi. lengths[n - 1] is added for a word of n characters up to ORDERS + 1, and lengths[-1] for each one more.

    A total carries its last word's length in its low bits, so that `max` picks both; of equal words, the longest wins.
    """
    word_starts = np.empty(len(gaps), np.int32)
    _forward(lattice, lengths.astype(np.int64) << _TAG_BITS, gaps, np.full(len(gaps) + _LONG, _NEVER), word_starts)
    at = len(gaps) - 1
    while at > 0:
        cuts[np.uint32(at)] |= gaps[np.uint32(at)] == OPEN
        at = word_starts[np.uint32(at)]


@leaf
def _forward(lattice: Lattice, lengths: Array, gaps: Array, long_words: Array, word_starts: Array) -> None:
    boundaries, words = lattice.boundaries, lattice.words
    one, two, three, four, five = lengths[0] + 1, lengths[1] + 2, lengths[2] + 3, lengths[3] + 4, lengths[4] + _LONG
    # The best totals so far of the paths that cut here, and 1 to 3 positions on; and of those through a long word.
    here, long_start, extension = 0, 0, lengths[_LONG]
    next1 = next2 = next3 = long = _NEVER
    for at in range(len(gaps)):
        long_start = at - _LONG if long_words[at] > long + extension else long_start
        long = max(long_words[at], long + extension)
        best = max(here, long)
        length = best & _TAG_MASK
        word_starts[at] = long_start if length == _LONG else at - length
        best = (best & ~_TAG_MASK) + (boundaries[at] + opaque(np.int64(gaps[at] != OPEN)) * _FORCED << _TAG_BITS)
        here = max(next1, best + (words[at, 0] << _TAG_BITS) + one)
        next1 = max(next2, best + (words[at, 1] << _TAG_BITS) + two)
        next2 = max(next3, best + (words[at, 2] << _TAG_BITS) + three)
        next3 = best + (words[at, 3] << _TAG_BITS) + four
        long_words[at + _LONG] = best + five
