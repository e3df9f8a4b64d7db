"""Finding the names among a cutter's tokens."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hashing import hash_of
from cijie.kernels.jit import inline_kernel, kernel, specialised
from cijie.kernels.sorted_table import SortedTable, build_table, value_of
from cijie.methods.cutter import Tagged
from cijie.tagging.model import Tables, shipped_tables
from cijie.tagging.names.model import NAMES_TAGGER, STEPS_IN_A_POINT, shipped_rows
from cijie.tagging.names.scoring import BEGIN, END, KIND_COUNT, OUTSIDE, SINGLE, best_names, label_of, label_scores
from cijie.tagging.scoring import best_tags
from cijie.tagging.tagger import Listed, compile_listed, listed_tag
from cijie.tagging.tags import FIRST_KIND, FOREIGN, KIND_ALIASES
from cijie.tagging.words import BEFORE, KEY, described, mixed

REPEATED = "repeated_names"  # an array with a row of keys and a row of values, for `NameTables.repeated`
PREFIX = 1  # the value for the first tokens of a repeated name. A whole one has its kind, as a tag
_CERTAIN = 8000  # a score that outweighs any sum of weights, and still fits an int16
_SLASH, _AT_SIGN = b"/@"
_REPEATED_BONUS = 3 * STEPS_IN_A_POINT // 2  # more makes names more alike, but less often right


class NameTables(NamedTuple):
    tagger: Tables
    weights: Array
    listed: Listed
    repeated: SortedTable  # keyed by runs of tokens: 0, mixed with each token's key in turn
    bonus: int  # for each end of a repeated name, or 0 if there are none


class Analysed(NamedTuple):
    """Tokens that do not overlap, and what is known of them."""

    starts: Array
    ends: Array
    words: Array  # as `described` gives them
    tags: Array  # by the tagger alone
    is_attached: Array  # whether a token touches the one before it, in the same string
    names: Array  # as `best_names` gives them


class NameFinder:
    """`arrays` are those of a compiled method, which may hold a lexicon's tags and a corpus's repeated names."""

    def __init__(self, arrays: Arrays) -> None:
        tagger = shipped_tables(NAMES_TAGGER)
        listed, _ = compile_listed(arrays, tagger.known.letters, KIND_ALIASES)
        keys, values = arrays.get(REPEATED, np.zeros((2, 0), np.int64))
        bonus = _REPEATED_BONUS if len(keys) else 0
        tables = NameTables(tagger, shipped_rows(), listed, build_table(keys, values), bonus)
        self.analyse = specialised(_analyse, tables)

    def names_among(self, data: Array, offsets: Array, starts: Array, ends: Array) -> Tagged:
        return names_of(self.analyse(data, offsets, starts, ends))


def names_of(tokens: Analysed) -> Tagged:
    """The names' starts and ends in bytes, and their kinds as tags."""
    firsts, lasts, kinds = tokens.names.T
    return tokens.starts[firsts], tokens.ends[lasts], kinds.copy()


@kernel
def _analyse(tables: NameTables, data: Array, offsets: Array, all_starts: Array, all_ends: Array) -> Analysed:
    starts, ends = _outer_tokens(all_starts, all_ends)
    words = described(tables.tagger.known, data, offsets, starts, ends)
    tags = best_tags(tables.tagger.weights, words)
    is_attached = attached(words, starts, ends)
    scores = label_scores(tables.weights, words, tags)
    _bar_addresses(data[offsets[0] :], starts, ends, tags, scores)
    if tables.bonus:
        _favour_repeated(tables.repeated, tables.bonus, words, is_attached, scores)
    if tables.listed.has_words:
        _obey_lexicon(tables.listed, words, scores)
    return Analysed(starts, ends, words, tags, is_attached, best_names(scores, is_attached))


@kernel
def _outer_tokens(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Without those that begin inside an earlier one, as in search mode."""
    outer = np.empty((2, len(starts)), np.int32)
    found = covered = 0
    for token in range(len(starts)):
        if starts[token] >= covered:
            outer[0, found], outer[1, found] = starts[token], ends[token]
            found, covered = found + 1, ends[token]
    return outer[0][:found], outer[1][:found]


@kernel
def attached(words: Array, starts: Array, ends: Array) -> Array:
    is_attached = np.zeros(len(starts), np.bool_)
    for token in range(1, len(starts)):
        is_attached[token] = words[token, BEFORE] == token - 1 and starts[token] == ends[token - 1]
    return is_attached


@inline_kernel
def _bar_addresses(data: Array, starts: Array, ends: Array, tags: Array, scores: Array) -> None:
    """A URL or an e-mail address has the features of a foreign name, but is never in one."""
    for token in range(len(scores)):
        for at in range(starts[token], ends[token] if tags[token] == FOREIGN else 0):
            if data[at] == _SLASH or data[at] == _AT_SIGN:
                scores[token, OUTSIDE] = _CERTAIN


@inline_kernel
def _favour_repeated(repeated: SortedTable, bonus: int, words: Array, is_attached: Array, scores: Array) -> None:
    """Add a bonus to the ends of each longest match, from left to right."""
    first = 0
    while first < len(scores):
        key, last, kind = 0, first, -1
        for token in range(first, len(scores)):
            key = mixed(key, words[token, KEY])
            value = value_of(repeated, hash_of(key))
            if not value or (token > first and not is_attached[token]):
                break
            if value != PREFIX:
                last, kind = token, value - FIRST_KIND
        if kind >= 0:
            scores[first, label_of(kind, BEGIN if last > first else SINGLE)] += bonus
            scores[last, label_of(kind, END if last > first else SINGLE)] += bonus
        first = last + 1


@inline_kernel
def _obey_lexicon(listed: Listed, words: Array, scores: Array) -> None:
    """An entry that is tagged as a name is one. An entry with another tag may only be a part of one."""
    for token in range(len(scores)):
        tag = listed_tag(listed, words[token, KEY])
        if tag >= 0:
            for kind in range(KIND_COUNT):
                scores[token, label_of(kind, SINGLE)] = 3 * _CERTAIN if tag == FIRST_KIND + kind else -_CERTAIN
