"""An n-gram's vector: eight small integers (lanes) in 64 bits, and how they add up to the lattice's scores."""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.bloom import bloom_word, build_bloom, may_contain
from cijie.kernels.hashing import hash_of, hashes_of
from cijie.kernels.intrinsics import as_rows, prefetch_far
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES
from cijie.kernels.sorted_table import SortedTable, build_table, home_of, value_from
from cijie.methods.adaptive.symbols import MOST_SYMBOLS, SYMBOL_BITS
from cijie.methods.lattice.decoder import ORDERS, WORD, LatticeScores

STEPS = 8  # a lane's units in one point of score. Scores are natural logarithms of odds
# A lane adds to a target. Target n - 1 is the word of n symbols that starts at a place, and GAP is the gap before it.
GAP = ORDERS
UNUSED = -1  # the target of a lane that adds to nothing
# An n-gram of one or two symbols has two spare lanes. They score it as the start and as the end of a word of three
# symbols, which suits a surname, a given name or a suffix.
_OPENS_THREE, _CLOSES_THREE = 6, 7
_THREE_SYMBOLS = (1 << 3 * SYMBOL_BITS) - 1  # a mask for the first three symbols of a key
_BITS_OF_THREE, _BITS_OF_FOUR = 28, 52  # where the Bloom filter's bits begin in a 3-gram's and a 4-gram's hash
_BLOCK = 256  # places that are looked up together
_BEFORE = 8  # places of the previous block that are kept, since a vector reaches up to six gaps ahead
_ROW = _BEFORE + _BLOCK + 8
# Where each row of the scratch buffer starts. _ONE to _FOUR have the vectors of the 1- to 4-grams at each place, _EVEN
# and _ODD the sums of their lanes, _PASSES the Bloom filter's answers, and _WANTED (two rows) the n-grams that passed.
_ONE, _TWO, _THREE, _FOUR, _EVEN, _ODD, _PASSES, _WANTED = (row * _ROW + _BEFORE for row in range(8))
_HASHES, _HOMES = 9 * _ROW, 12 * _ROW  # three rows each, for 2-, 3- and 4-grams
SCRATCH_SIZE = 15 * _ROW
_SIGNS = 0x8080808080808080 - 2**64  # XOR with this adds 128 to each lane, which makes it unsigned
_EVEN_BYTES = 0x00FF00FF00FF00FF
_SHORT = 0xFFFF


def _lane_targets(n: int) -> list[tuple[int, int]]:
    targets = [(n - 1, 0), *((GAP, offset) for offset in range(-1, n + 2))]
    targets += [(UNUSED, 0)] * (LANES - len(targets))
    if n < 3:
        targets[_OPENS_THREE], targets[_CLOSES_THREE] = (2, 0), (2, n - 3)
    return targets


# [n - 1, lane]: the score that a lane adds to, and at which place, counted from the n-gram's start.
LANE_TARGETS = np.array([_lane_targets(n) for n in range(1, ORDERS + 1)])


class Vectors(NamedTuple):
    of_symbol: Array  # the vector of each single symbol
    of_key: SortedTable  # the vectors of the n-grams of two symbols or more
    bloom: Array  # a Bloom filter of the 3- and 4-grams. Most of those in a text have no vector, and need no lookup


def quantised(scores: Array) -> Array:
    return np.clip(np.rint(scores * STEPS), -127, 127).astype(np.int8)


def packed(lanes: Array) -> Array:
    return np.ascontiguousarray(lanes, np.int8).view("<i8").reshape(-1)


def unpacked(vectors: Array) -> Array:
    return np.ascontiguousarray(vectors, "<i8").view(np.int8).reshape(-1, LANES)


def build_vectors(keys: Array, lanes: Array) -> Vectors:
    is_symbol = keys < MOST_SYMBOLS
    vectors = packed(lanes)
    of_symbol = np.zeros(MOST_SYMBOLS, np.int64)
    of_symbol[keys[is_symbol]] = vectors[is_symbol]
    is_longer = ~is_symbol & (vectors != 0)
    return Vectors(of_symbol, build_table(keys[is_longer], vectors[is_longer]), _build_bloom(keys[is_longer]))


def _build_bloom(keys: Array) -> Array:
    """A 4-gram's bits are in the same 64-bit word as those of its first three symbols, so one read serves both."""
    keys = keys[keys >= 1 << 2 * SYMBOL_BITS]
    heads = keys & np.uint64(_THREE_SYMBOLS)
    return build_bloom(hashes_of(heads), hashes_of(keys) >> np.where(keys == heads, _BITS_OF_THREE, _BITS_OF_FOUR))


def sum_by_key(*parts: tuple[Array, Array]) -> tuple[Array, Array]:
    """Merge several (distinct keys, lanes) pairs, adding the lanes of equal keys. Sums are clipped to ±127."""
    keys, inverse = np.unique(np.concatenate([keys for keys, _ in parts]), return_inverse=True)
    sums = np.zeros((len(keys), LANES), np.int16)
    for rows, (_, lanes) in zip(np.split(inverse, np.cumsum([len(each) for each, _ in parts])), parts, strict=False):
        sums[rows] += lanes
    return keys, np.clip(sums, -127, 127).astype(np.int8)


@kernel
def score_symbols(vectors: Vectors, symbols: Array) -> LatticeScores:
    scores = LatticeScores(np.empty(len(symbols), np.int32), np.empty((len(symbols), ORDERS), np.int32))
    fill_scores(vectors, symbols, np.empty(SCRATCH_SIZE, np.int64), scores)
    return scores


@inline_kernel
def _lane(vector: int, lane: int) -> Any:
    return vector << 56 - 8 * lane >> 56


@inline_kernel
def _first_lanes(vector: int, lanes: int) -> int:
    return vector & ((1 << 8 * lanes) - 1)


@inline_kernel
def fill_scores(vectors: Vectors, symbols: Array, scratch: Array, scores: LatticeScores) -> None:
    """Add up the lanes as LANE_TARGETS says. The row begins and ends with four edges, whose scores decide nothing.

    Each step is a loop of its own with no branch, so that the processor does several places at once.
    """
    boundaries = scores.boundaries
    words = as_rows(scores.words, 1, scores.words.size)[0]
    size = len(symbols)
    count = 0
    for first in range(2, size - 3, _BLOCK):
        for row in (_ONE, _TWO, _THREE, _FOUR):
            for back in range(1, _BEFORE + 1):
                scratch[row - back] = scratch[row + _BLOCK - back] if count else 0
        count = min(_BLOCK, size - 3 - first)
        _look_up(vectors, symbols[first:], count, scratch)
        _add_boundaries(scratch, count, boundaries[first - 1 :])
        _add_words(scratch, count + 1, words[ORDERS * (first - 2) :])
    for edge in range(6):
        unread = np.uint64(edge if edge < 2 else size - 6 + edge)
        boundaries[unread] = 0
        for order in range(ORDERS):
            scores.words[unread, order] = 0


@inline_kernel
def _add_boundaries(scratch: Array, count: int, boundaries: Array) -> None:
    """Lanes are added as unsigned 16-bit fields, the even lanes in one integer and the odd ones in another."""
    for place in range(count + _BEFORE):
        one, two = scratch[_at(_ONE - _BEFORE, place)], scratch[_at(_TWO - _BEFORE, place)]
        one = _first_lanes(one, _OPENS_THREE) ^ _SIGNS
        two = _first_lanes(two, _OPENS_THREE) ^ _SIGNS
        three = scratch[_at(_THREE - _BEFORE, place)] ^ _SIGNS
        four = scratch[_at(_FOUR - _BEFORE, place)] ^ _SIGNS
        scratch[_at(_EVEN - _BEFORE, place)] = _even_lanes(one, two, three, four)
        scratch[_at(_ODD - _BEFORE, place)] = _even_lanes(one >> 8, two >> 8, three >> 8, four >> 8)
    for place in range(count):
        total = -128 * ORDERS * (LANES - 1)
        for lane in range(1, LANES):
            total += scratch[_at((_ODD if lane & 1 else _EVEN) + 1 - lane, place)] >> 16 * (lane >> 1) & _SHORT
        boundaries[_at(0, place)] = total


@inline_kernel
def _even_lanes(one: int, two: int, three: int, four: int) -> int:
    return (one & _EVEN_BYTES) + (two & _EVEN_BYTES) + (three & _EVEN_BYTES) + (four & _EVEN_BYTES)


@inline_kernel
def _add_words(scratch: Array, count: int, words: Array) -> None:
    """Fill the word scores, from two places before the block, since each symbol of a word of three adds to it."""
    for place in range(count):
        one, two = scratch[_at(_ONE - 2, place)], scratch[_at(_TWO - 2, place)]
        opens = _lane(one, _OPENS_THREE) + _lane(two, _OPENS_THREE)
        closes = _lane(scratch[_at(_TWO - 1, place)], _CLOSES_THREE) + _lane(scratch[_at(_ONE, place)], _CLOSES_THREE)
        words[_at(0, ORDERS * place)] = _lane(one, WORD)
        words[_at(1, ORDERS * place)] = _lane(two, WORD)
        words[_at(2, ORDERS * place)] = _lane(scratch[_at(_THREE - 2, place)], WORD) + opens + closes
        words[_at(3, ORDERS * place)] = _lane(scratch[_at(_FOUR - 2, place)], WORD)


@inline_kernel
def _look_up(vectors: Vectors, symbols: Array, count: int, scratch: Array) -> None:
    """Fill the rows _ONE to _FOUR. Each loop prefetches what the next will read."""
    table, found = vectors.of_key, np.uint64(0)
    _hash_and_filter(vectors, symbols, count, scratch)
    for place in range(count):
        prefetch_far(table.cells, scratch[_at(_HOMES, place)])
        scratch[_at(_ONE, place)] = vectors.of_symbol[symbols[_at(0, place)]]
        scratch[_at(_WANTED, found)] = _ROW + place
        found += np.uint64(scratch[_at(_PASSES, place)] & 1)
        scratch[_at(_WANTED, found)] = 2 * _ROW + place
        found += np.uint64(scratch[_at(_PASSES, place)] >> 1)
    scratch[_at(_ONE, count)] = scratch[_at(_WANTED, found)] = 0
    pace = (np.int64(found) << 16) // count  # spreads out the prefetches, since the processor drops a burst
    for place in range(count):
        prefetch_far(table.cells, scratch[_at(_HOMES, scratch[_at(_WANTED, place * pace >> 16)])])
        scratch[_at(_TWO, place)] = value_from(
            table, np.uint64(scratch[_at(_HOMES, place)]), scratch[_at(_HASHES, place)]
        )
    for index in range(np.int64(found)):
        place = scratch[_at(_WANTED, index)]
        scratch[_at(_TWO, place)] = value_from(
            table, np.uint64(scratch[_at(_HOMES, place)]), scratch[_at(_HASHES, place)]
        )


@inline_kernel
def _at(row: int, place: Any) -> Any:
    """An index into a row. It is unsigned, so that numba omits its test for a negative index."""
    return np.uint64(row) + np.uint64(place)


@inline_kernel
def _hash_and_filter(vectors: Vectors, symbols: Array, count: int, scratch: Array) -> None:
    """Hash the 2- to 4-grams. Set bit 0 of _PASSES where the 3-gram passes the Bloom filter, bit 1 for the 4-gram."""
    table, bloom = vectors.of_key, vectors.bloom
    for place in range(count):
        two = np.int64(symbols[_at(0, place)]) | np.int64(symbols[_at(1, place)]) << SYMBOL_BITS
        three = two | np.int64(symbols[_at(2, place)]) << 2 * SYMBOL_BITS
        four = three | np.int64(symbols[_at(3, place)]) << 3 * SYMBOL_BITS
        for row, hashed in enumerate((hash_of(two), hash_of(three), hash_of(four))):
            scratch[_at(_HASHES + row * _ROW, place)] = hashed
            scratch[_at(_HOMES + row * _ROW, place)] = home_of(table, hashed)
        scratch[_at(_PASSES, place)] = bloom_word(hash_of(three), len(bloom))
    for place in range(count):
        scratch[_at(_PASSES, place)] = bloom[np.uint64(scratch[_at(_PASSES, place)])]
    for place in range(count):
        word = scratch[_at(_PASSES, place)]
        has_three = may_contain(word, scratch[_at(_HASHES + _ROW, place)] >> _BITS_OF_THREE)
        has_four = may_contain(word, scratch[_at(_HASHES + 2 * _ROW, place)] >> _BITS_OF_FOUR)
        scratch[_at(_PASSES, place)] = has_three + 2 * has_four
        scratch[_at(_THREE, place)] = 0
        scratch[_at(_FOUR, place)] = 0
