"""The hashed features of a model fitted to the user's own gold: characters, their kinds, and lexicon matches.

Models store weights by hash slot, so the templates and the hash are part of the model format.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.intrinsics import prefetch, wrapping_product
from cijie.kernels.jit import inline_kernel, kernel
from cijie.lexicons.trie import NO_ENTRY, Trie, compile_lexicon, step
from cijie.methods.blocks import Block
from cijie.methods.lattice.decoder import ORDERS, STEPS_PER_POINT, LatticeScores
from cijie.methods.lattice.fitted.corpus_features import NUMERALS
from cijie.text.classes import DIGIT, HAN, LETTER, OTHER_LETTER, SPACE, class_table
from cijie.text.codes import MARGIN, translate
from cijie.text.fold import fold_table
from cijie.text.gaps import JOINED, OPEN, SOFT

SLOT_BITS = 22
UNUSED = 0  # the slot of a feature that does not apply; its weight is 0
GAP_FEATURES, WORD_FEATURES = 16, 4  # columns of `feature_slots`: the gap's, then those of each word length
SOFT_CUT_PRIOR = 3.0  # the log odds of a cut beside a token that is not Han, before any evidence
_BLANK, _DIGIT, _LETTER, _HAN, _NUMERAL, _MARK = range(6)
_KIND_BITS = 3
_LONGEST_MATCH = 6  # a longer lexicon match counts as this long
_MODEL = "model_"


def compile_local(words: list[str], fold: Mapping[str, str]) -> Arrays:
    """Each code point's symbol and kind, and the model's own lexicon. All digits are one symbol, as are letters."""
    flags, folded = class_table(), fold_table(fold)
    tests = [flags & SPACE, flags & DIGIT, flags & (LETTER | OTHER_LETTER), flags & HAN]
    kinds = np.select([test != 0 for test in tests], [_BLANK, _DIGIT, _LETTER, _HAN], _MARK)
    symbols = np.where(kinds >= _HAN, np.arange(len(flags)), 0)
    symbols[: len(folded)] = np.where(folded, folded, symbols[: len(folded)])
    kinds[np.isin(symbols, list(map(ord, NUMERALS)))] = _NUMERAL
    lexicon = compile_lexicon(words, fold, _MODEL)
    return {"symbols": (symbols << _KIND_BITS | kinds).astype(np.int32)} | lexicon


class _Matches(NamedTuple):
    """For each gap, the length of the longest lexicon word that starts there, that ends there, and that spans it."""

    starting: Array
    ending: Array
    spanning: Array
    lengths: Array  # bit n - 1 is set if a lexicon word of n characters starts there


class LocalFeatures:
    def __init__(self, arrays: Arrays) -> None:
        self._symbols = arrays["symbols"]
        self._trie = Trie.from_arrays(arrays, _MODEL)

    def slots(self, block: Block) -> Array:
        """A row of hash slots for each position."""
        letters = translate(self._trie.table.character_nodes, block.codes)
        return _slots(translate(self._symbols, block.codes), block.gaps, _matches(self._trie, letters, block.gaps))


@kernel
def _matches(trie: Trie, letters: Array, gaps: Array) -> _Matches:
    found = np.zeros((4, len(letters)), np.int32)
    starting, ending, spanning, lengths = found[0], found[1], found[2], found[3]
    for start in range(len(letters)):
        node, end = letters[start], start + 1
        while node != ABSENT:
            if trie.entries[node] != NO_ENTRY and gaps[start] != JOINED and gaps[end] != JOINED:
                size = min(end - start, _LONGEST_MATCH)
                starting[start], ending[end] = size, max(ending[end], size)
                lengths[start] |= 1 << (size - 1)
                for inner in range(start + 1, end):
                    spanning[inner] = max(spanning[inner], size)
            node = step(trie, node, letters[end])
            end += 1
    return _Matches(starting, ending, spanning, lengths)


@inline_kernel
def _mix(state: int, value: int) -> int:
    state = wrapping_product(state ^ value, 0x1E3779B97F4A7C15)
    return state ^ state >> 29


@inline_kernel
def _slot(template: int, first: Any, second: Any) -> int:
    return max(_mix(_mix(template << 40, first), second) >> 20 & ((1 << SLOT_BITS) - 1), UNUSED + 1)


@inline_kernel
def _kind(symbol: Any) -> int:
    return symbol & ((1 << _KIND_BITS) - 1)


@kernel
def _slots(symbols: Array, gaps: Array, matches: _Matches) -> Array:
    slots = np.zeros((len(gaps), GAP_FEATURES + ORDERS * WORD_FEATURES), np.int32)
    for at in range(MARGIN, len(gaps) - MARGIN):
        if gaps[at] == OPEN or gaps[at] == SOFT:
            _gap_slots(symbols, at, 100 * np.int64(gaps[at]), matches, slots[at])
        spelled = 0
        for n in range(1, ORDERS + 1):
            if gaps[at + max(n - 1, 1)] != OPEN and (n > 1 or gaps[at] != OPEN):
                break
            first = symbols[at]
            last = symbols[at + n - 1]
            column = GAP_FEATURES + (n - 1) * WORD_FEATURES
            spelled, listed = _mix(spelled, last), matches.lengths[at] >> (n - 1) & 1
            slots[at, column] = _slot(10 * n, spelled, 0)
            slots[at, column + 1] = _slot(10 * n + 1, listed, matches.starting[at] > n)
            if n > 1:
                slots[at, column + 2] = _slot(10 * n + 2, first, 0)
                slots[at, column + 3] = _slot(10 * n + 3, last, 0)
    return slots


@inline_kernel
def _gap_slots(symbols: Array, at: int, template: Any, matches: _Matches, row: Array) -> None:
    """Fill `row` with the slots of the features of the gap in ab|cd."""
    a = np.int64(symbols[at - 2])
    b = np.int64(symbols[at - 1])
    c = np.int64(symbols[at])
    d = np.int64(symbols[at + 1])
    left_kinds = _kind(a) << _KIND_BITS | _kind(b)
    right_kinds = _kind(c) << _KIND_BITS | _kind(d)
    repeats = (a == b) + 2 * (b == c) + 4 * (c == d) + 8 * (a == c) + 16 * (b == d)
    starting = np.int64(matches.starting[at])
    ending = np.int64(matches.ending[at])
    spanning = np.int64(matches.spanning[at])
    zero = np.int64(0)
    pairs = (
        (a, zero), (b, zero), (c, zero), (d, zero), (a, b), (b, c), (c, d),
        (left_kinds, right_kinds), (left_kinds, c), (b, right_kinds), (_kind(a), b), (_kind(b), _kind(c)),
        (repeats, zero),
        (starting, ending), (spanning, zero), (spanning, 8 * starting + ending),
    )  # fmt: skip
    for column, (first, second) in enumerate(pairs):
        row[column] = _slot(template + column, first, second)


@inline_kernel
def add_local_scores(slots: Array, weights: Array, gaps: Array, lattice: LatticeScores) -> None:
    """Add the local features' weights to the lattice. A SOFT gap's score is replaced by the log odds of a cut."""
    for at in range(len(slots)):
        for slot in slots[min(at + 2, len(slots) - 1)]:
            prefetch(weights, slot)
        score = int(SOFT_CUT_PRIOR * STEPS_PER_POINT) if gaps[at] == SOFT else lattice.boundaries[at]
        for column in range(GAP_FEATURES):
            score += weights[np.uint32(slots[at, column])]
        lattice.boundaries[at] = score
        for column in range(ORDERS * WORD_FEATURES):
            lattice.words[at, column // WORD_FEATURES] += weights[np.uint32(slots[at, GAP_FEATURES + column])]
