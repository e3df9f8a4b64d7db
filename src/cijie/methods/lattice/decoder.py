"""The lattice decoder: the segmentation with the highest sum of word and boundary scores.

Each 1- to 4-gram has one short vector, summed ahead of time: its score as a word, and what it adds to each boundary
from one position before it to one after it. Scores are integers, so no result depends on the text around a run.
`autonomy` and `fitted` add up their vectors with `gather`; `adaptive` has its own, and uses the same Viterbi.
"""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.intrinsics import opaque, prefetch, select
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES, first_lane, load_shorts, saturating_sum, shifted
from cijie.text.gaps import OPEN

ORDERS = 4  # the length of the longest n-gram that has a vector
WORD, FIRST_BOUNDARY = 0, 2  # columns of a vector; FIRST_BOUNDARY + k is the gap before the n-gram's k-th character
VECTOR_WIDTH = LANES
STEPS_PER_POINT = 256  # a score of 1, in fixed point
_FORCED = 1 << 30  # the bonus for a cut at a gap that is not OPEN
NEVER = -(1 << 59)  # the total of an impossible path
_TAG_BITS, _TAG_MASK = 3, 7  # the low bits of a total are a tag: the length of its last word, or one of the next two
_LONG = ORDERS + 1  # the tag of a word longer than ORDERS
_LISTED = ORDERS + 2  # the tag of a word from `LongEntries`
_LOOKAHEAD = 24  # how many positions ahead vectors are prefetched


class LatticeScores(NamedTuple):
    boundaries: Array  # [i]: for a cut before position i
    words: Array  # [i, n - 1]: for the n characters from i as a word


class LongEntries(NamedTuple):
    """Lexicon entries whose scores do not fit in `LatticeScores.words`: one at most from each position."""

    ends: Array  # [i]: the end of the entry that starts at i, or 0
    scores: Array  # [i]: that entry's score
    totals: Array  # [i], for the decoder: the best path whose last word is one of these and ends at i; at first NEVER
    starts: Array  # [i], for the decoder: where that last word starts


def quantised(scores: Array) -> Array:
    return np.clip(np.rint(scores * STEPS_PER_POINT), -(2**15 - 1), 2**15 - 1).astype(np.int16)


@kernel
def gather(nodes: Array, vectors: Array) -> LatticeScores:
    """Add up the vectors of the n-grams around each position. A boundary's sum stops at the limits of int16."""
    size = nodes.shape[1]
    lattice = LatticeScores(np.zeros(size, np.int32), np.empty((size, ORDERS), np.int32))
    _gather(nodes, vectors.reshape(-1), lattice.boundaries, lattice.words.reshape(-1))
    return lattice


@inline_kernel
def _row(node: int) -> Any:
    """Where a node's vector starts in the flattened vectors. An unsigned index spares the test for a negative one."""
    return np.uint64(np.uint32(node)) * np.uint64(VECTOR_WIDTH)


@inline_kernel
def _word_score(vectors: Array, row: Any) -> int:
    return vectors[row + np.uint64(WORD)]


@inline_kernel
def _word_cell(at: int, order: int) -> Any:
    """Where [at, order] is in the flattened word scores."""
    return np.uint64(at * ORDERS + order)


@inline_kernel
def _gather(nodes: Array, vectors: Array, boundaries: Array, words: Array) -> None:
    ones, twos, threes, fours = nodes[1], nodes[2], nodes[3], nodes[4]
    # The sums so far for the gaps around a position. Its first lane is the one that no later n-gram adds to.
    window = load_shorts(vectors, _row(ABSENT))
    for at in range(len(ones)):
        if at + _LOOKAHEAD < len(ones):
            prefetch(vectors, _row(twos[at + _LOOKAHEAD]))
            prefetch(vectors, _row(threes[at + _LOOKAHEAD]))
            prefetch(vectors, _row(fours[at + _LOOKAHEAD]))
        rows = _row(ones[at]), _row(twos[at]), _row(threes[at]), _row(fours[at])
        for order in range(ORDERS):
            window = saturating_sum(window, load_shorts(vectors, rows[order]))
            words[_word_cell(at, order)] = _word_score(vectors, rows[order])
        window = shifted(window)
        if at:
            boundaries[np.uint64(at - 1)] = first_lane(window)


@kernel
def best_cuts(lattice: LatticeScores, lengths: Array, gaps: Array, cuts: Array) -> None:
    """Viterbi. lengths[n - 1] is added for a word of n characters up to ORDERS + 1, and lengths[-1] for each one more.

    A total carries its last word's length in its low bits, so that `max` picks both; of equal words, the longest wins.
    """
    word_starts = np.empty(len(gaps), np.int32)
    fill_word_starts(lattice, lengths, gaps, None, word_starts)
    at = len(gaps) - 1
    while at > 0:
        cuts[np.uint32(at)] |= gaps[np.uint32(at)] == OPEN
        at = word_starts[np.uint32(at)]


@inline_kernel
def _total(score: int, length: int) -> Any:
    """A score that is tagged with the length of its last word."""
    return (np.int64(score) << _TAG_BITS) + length


@inline_kernel
def _last_length(total: int) -> int:
    return total & _TAG_MASK


@inline_kernel
def _untagged(total: int) -> int:
    return total & ~_TAG_MASK


@inline_kernel
def cut_score(boundary: int, gap: int) -> Any:
    """The score of a cut. At a gap that is not OPEN it is so high that the best path always cuts there."""
    return boundary + opaque(np.int64(gap != OPEN)) * _FORCED


@inline_kernel
def fill_word_starts(
    lattice: LatticeScores, lengths: Array, gaps: Array, entries: LongEntries | None, word_starts: Array
) -> None:
    """For each position, where the last word starts on the best path that cuts there."""
    boundaries, words = lattice.boundaries, lattice.words
    one = _total(lengths[0], 1)
    two = _total(lengths[1], 2)
    three = _total(lengths[2], 3)
    four = _total(lengths[3], 4)
    five, extension = _total(lengths[ORDERS], _LONG), _total(lengths[_LONG], 0)
    # The best totals so far of the paths that cut here, and 1 to 3 positions on; and of those through a long word,
    # which has begun already or reaches its least length in 0 to 4 positions.
    here = long_start = 0
    next1 = next2 = next3 = long = long0 = long1 = long2 = long3 = long4 = NEVER
    for at in range(len(gaps)):
        long_start = select(long0 > long + extension, at - _LONG, long_start)
        long = max(long0, long + extension)
        best = max(here, long)
        word_starts[at] = select(_last_length(best) == _LONG, long_start, at - _last_length(best))
        if entries is not None and entries.totals[at] > best:
            best, word_starts[at] = entries.totals[at], entries.starts[at]
        best = _untagged(best) + _total(cut_score(boundaries[at], gaps[at]), 0)
        here = max(next1, best + _total(words[at, 0], 0) + one)
        next1 = max(next2, best + _total(words[at, 1], 0) + two)
        next2 = max(next3, best + _total(words[at, 2], 0) + three)
        next3 = best + _total(words[at, 3], 0) + four
        long0, long1, long2, long3, long4 = long1, long2, long3, long4, best + five
        if entries is not None and entries.ends[at]:
            end, total = entries.ends[at], best + _total(entries.scores[at], _LISTED)
            if total > entries.totals[end]:
                entries.totals[end], entries.starts[end] = total, at
