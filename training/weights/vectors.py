"""Which n-grams get a vector: all the likely ones are trained once, and those that matter most are trained again."""

from typing import NamedTuple

import numpy as np

from cijie.fitting.adaptive.descent import Schedule, descend, vector_numbers
from cijie.fitting.adaptive.examples import Examples
from cijie.kernels.arrays import Array
from cijie.methods.adaptive.symbols import EDGE, MOST_SYMBOLS, UNSEEN_HAN, ngram_keys, symbols_in
from cijie.methods.adaptive.vectors import quantised
from cijie.methods.lattice.decoder import ORDERS, WORD

# Chosen on development gold.
VECTORS = 800_000  # how many n-grams get a vector. A million gain nothing, and 600,000 lose 0.3 F1 on a novel
_LEAST_COUNTS = (1, 2, 4, 5)  # by order, the occurrences that make a candidate of an n-gram that is no word
_TRIAL = Schedule(passes=1, step=0.6, damping=0.5, length_step=0.02, word_dropout=0.03)  # ranks the candidates
_FINAL = Schedule(passes=1, step=0.5, damping=0.8, length_step=0.02, word_dropout=0.02, misread_cost=4.0)
_FINER = np.array([1.0] * (ORDERS + 1) + [0])  # a bonus for each word: word dropout makes the vectors join too readily
_LISTED = 1.0  # a further bonus for a word that a list has too, or a rare one such as 退后 is split
_UNKNOWN_PAIR = 1.25  # the penalty for a word of two symbols that the text never has, since most such are wrong
# Multiplies the importance of a word. A rare word's vector changes the likelihood little, but alone keeps it whole.
_WORD_PREFERENCE = 6.0


class Distilled(NamedTuple):
    keys: Array  # ascending
    lanes: Array
    lengths: Array


def train_vectors(examples: Examples, passes: int, listed_keys: Array) -> Distilled:
    keys, is_word = _candidates(examples)
    numbers, lines = vector_numbers(keys, examples.symbols), examples.lines()
    importance = descend(examples, lines, numbers, len(keys), _TRIAL).importance()
    importance *= np.where(is_word, _WORD_PREFERENCE, 1)
    chosen = np.sort(np.argsort(np.where(keys < MOST_SYMBOLS, -np.inf, -importance), kind="stable")[:VECTORS])
    renumbered = np.zeros(len(keys) + 1, np.int32)
    renumbered[chosen + 1] = np.arange(1, len(chosen) + 1)
    trained = descend(examples, lines, renumbered[numbers], len(chosen), _FINAL._replace(passes=passes))
    lanes, lengths = trained.lanes, trained.lengths + _FINER
    lanes[is_word[chosen] & (np.count_nonzero(symbols_in(keys[chosen]), axis=1) == 2), WORD] += _UNKNOWN_PAIR
    lengths[1] -= _UNKNOWN_PAIR
    lanes[is_word[chosen] & np.isin(keys[chosen], listed_keys), WORD] += _LISTED
    return Distilled(keys[chosen], quantised(lanes), lengths)


def _candidates(examples: Examples) -> tuple[Array, Array]:
    """The keys of the n-grams that may get a vector, and whether each is ever a word."""
    starts, common, words = np.flatnonzero(examples.is_cut | ~examples.is_open), [], []
    for n, least in enumerate(_LEAST_COUNTS, 1):
        keys = ngram_keys(examples.symbols, n)
        distinct, counts = np.unique(keys, return_counts=True)
        common.append(distinct[counts >= least])
        words.append(_distinct(keys[starts[:-1][np.diff(starts) == n]]))
    keys = _distinct(np.concatenate(common + words))
    rows = symbols_in(keys)
    is_longer, last = rows[:, 1] > 0, np.count_nonzero(rows, axis=1) - 1
    # An edge inside would let one line's text reach the next. A user's statistics give unseen characters new symbols.
    has_inner_edge = np.any([(rows[:, place] == EDGE) & (place < last) for place in range(1, ORDERS)], axis=0)
    is_barred = has_inner_edge | ((rows[:, :2] == EDGE).all(axis=1)) | (is_longer & (rows == UNSEEN_HAN).any(axis=1))
    return keys[~is_barred], np.isin(keys[~is_barred], np.concatenate(words), assume_unique=True)


def _distinct(keys: Array) -> Array:
    """`np.unique` by sorting. Without `return_counts` NumPy hashes, which is many times slower for so many keys."""
    return np.unique(keys, return_counts=True)[0]
