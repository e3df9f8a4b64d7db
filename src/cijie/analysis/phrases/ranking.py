"""Choosing each text's best phrases."""

from typing import NamedTuple

import numpy as np

from cijie.analysis.phrases.candidates import (
    CATEGORIES,
    COUNT,
    EARLIEST,
    FIRST_TOKEN,
    KIND,
    LAST_TOKEN,
    LATEST,
    NUMBERS,
    PREVIOUS,
    Candidates,
    Tokens,
    fill_features,
    find_candidates,
    sliced,
    tokens_of,
)
from cijie.analysis.phrases.model import PhraseModel, log_odds, shipped_model
from cijie.analysis.phrases.rarities import HOMES, RARITIES, shipped_rarities
from cijie.kernels.arrays import Array, Arrays, cache_aligned
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.sorted_table import SortedTable
from cijie.lexicons.dropping import IS_PUNCTUATION, STOP_WORDS, wanted_tokens
from cijie.lexicons.trie import Trie
from cijie.methods.cutter import Cutter, TagsOf
from cijie.tagging.names.finder import Analysed, NameFinder
from cijie.tagging.tags import TAGS

_MOST_TOKENS = 200_000  # of a text. The rest is passed over, which bounds the memory
_COMPARED = 1000  # how many of a text's better phrases a phrase is checked not to repeat
_BAND = 2.0  # the range of log-odds that is sorted at a time
_NO_PUNCTUATION = np.zeros(1, np.bool_)


class Phrases(NamedTuple):
    """Text by text, the best first. Each is given as it first occurs, in bytes from the first string."""

    starts: Array
    ends: Array
    chances: Array  # that the text's author would give it as a keyword


class Wanted(NamedTuple):
    """A choice of tags. A phrase has that of its last token, or its kind of name."""

    tags_of: TagsOf
    is_wanted: Array  # for each tag


class PhraseRanker:
    """`arrays` are those of a compiled method, which may hold stop words and a corpus's rarities."""

    def __init__(self, method: Cutter, finder: NameFinder, arrays: Arrays) -> None:
        self._method, self._finder = method, finder
        table = arrays if RARITIES in arrays else shipped_rarities()
        self._rarities = SortedTable(cache_aligned(table[RARITIES]), int(table[HOMES]))
        self._stop_words = Trie.from_arrays(arrays, STOP_WORDS) if IS_PUNCTUATION in arrays else None

    def tokens(self, data: Array, offsets: Array, analysed: Analysed | None = None) -> tuple[Analysed, Tokens, Array]:
        """Also returns the first token of each string, and then the number of tokens."""
        found = analysed or self._finder.analyse(data, offsets, *self._method.byte_spans(data, offsets))
        text, is_stopped = data[offsets[0] :], np.zeros(len(found.starts), np.bool_)
        if self._stop_words:
            is_stopped[:] = True
            is_stopped[wanted_tokens(self._stop_words, _NO_PUNCTUATION, text, found.starts, found.ends)[2]] = False
        bounds = np.searchsorted(found.starts, offsets - offsets[0])
        return found, tokens_of(found, self._rarities, text, is_stopped), bounds

    def best(
        self, data: Array, offsets: Array, top: int, wanted: Wanted | None = None, analysed: Analysed | None = None
    ) -> Phrases:
        found, tokens, bounds = self.tokens(data, offsets, analysed)
        tags = wanted.tags_of(data, offsets, found.starts, found.ends) if wanted else found.tags
        is_wanted = wanted.is_wanted if wanted else np.ones(len(TAGS), np.bool_)
        spans = data[offsets[0] :], found.starts, found.ends
        return _best(shipped_model(), self._stop_words, *spans, tokens, bounds, top, tags, is_wanted)


@kernel
def _best(
    model: PhraseModel,
    stop_words: Trie | None,
    data: Array,
    starts: Array,
    ends: Array,
    tokens: Tokens,
    bounds: Array,
    top: int,
    tags: Array,
    is_wanted_tag: Array,
) -> Phrases:
    spans, chances, found = np.empty((2, len(starts) + 1), np.int32), np.empty(len(starts)), 0
    for text in range(len(bounds) - 1):
        first = bounds[text]
        own = sliced(tokens, first, min(bounds[text + 1], first + _MOST_TOKENS))
        candidates = find_candidates(own)
        odds, is_taken, left = score_candidates(model, own, candidates), np.zeros(len(own.keys), np.bool_), top
        ceiling = np.inf
        while left:
            band = _band_below(odds, ceiling)
            if not len(band):
                break
            ceiling = odds[band[-1]]
            for number in band:
                phrase = candidates.phrases[number]
                earliest = candidates.occurrences[phrase[EARLIEST]]
                spans[0, found], spans[1, found] = (
                    starts[first + earliest[FIRST_TOKEN]],
                    ends[first + earliest[LAST_TOKEN]],
                )
                is_wanted = is_wanted_tag[phrase[KIND] or tags[first + earliest[LAST_TOKEN]]]
                if stop_words is not None:
                    span = spans[0][found : found + 1], spans[1][found : found + 1]
                    is_wanted &= len(wanted_tokens(stop_words, np.zeros(1, np.bool_), data, *span)[0]) > 0
                if (
                    left
                    and is_wanted
                    and not _is_repeat(data, spans, found - (top - left), found)
                    and _take(candidates, phrase, is_taken)
                ):
                    chances[found] = 1 / (1 + np.exp(-odds[number]))
                    found, left = found + 1, left - 1
                if not left:
                    break
    return Phrases(spans[0][:found], spans[1][:found], chances[:found])


@kernel
def _band_below(odds: Array, ceiling: float) -> Array:
    """The best of the phrases below a ceiling, in order. Sorting them all would take longer than scoring them."""
    best, band, size = -np.inf, np.empty(len(odds), np.int64), 0
    for own in odds:
        best = max(best, own if own < ceiling else best)
    for number in range(len(odds)):
        band[size] = number
        size += (odds[number] < ceiling) & (odds[number] >= best - _BAND)
    return band[:size][np.argsort(-odds[band[:size]], kind="mergesort")]


@kernel
def score_candidates(model: PhraseModel, tokens: Tokens, candidates: Candidates) -> Array:
    odds = np.empty(len(candidates.phrases), np.float32)
    buffers = np.empty(NUMBERS, np.float32), np.empty(CATEGORIES, np.uint32)
    _fill_odds(model, tokens, candidates, *buffers, odds)
    return odds


@inline_kernel
def _fill_odds(
    model: PhraseModel, tokens: Tokens, candidates: Candidates, numbers: Array, rows: Array, odds: Array
) -> None:
    for number in range(len(odds)):
        fill_features(tokens, candidates, number, numbers, rows)
        odds[number] = log_odds(model, numbers, rows)


@inline_kernel
def _is_repeat(data: Array, spans: Array, first: int, last: int) -> bool:
    """Whether the last span spells what an earlier one does, as when one text has a string cut in two ways."""
    start, size = spans[0, last], spans[1, last] - spans[0, last]
    for earlier in range(max(first, last - _COMPARED), last):
        is_same = spans[1, earlier] - spans[0, earlier] == size
        for at in range(size if is_same else 0):
            is_same &= data[start + at] == data[spans[0, earlier] + at]
        if is_same:
            return True
    return False


@inline_kernel
def _take(candidates: Candidates, phrase: Array, is_taken: Array) -> bool:
    """Mark a phrase's tokens as taken, unless better phrases overlap half of its occurrences or more."""
    overlapped, at = 0, phrase[LATEST]
    while at >= 0:
        own = candidates.occurrences[at]
        overlaps = False
        for token in range(own[FIRST_TOKEN], own[LAST_TOKEN] + 1):
            overlaps |= is_taken[token]
        overlapped, at = overlapped + overlaps, own[PREVIOUS]
    is_free = 2 * overlapped < phrase[COUNT]
    at = phrase[LATEST] if is_free else -1
    while at >= 0:
        own = candidates.occurrences[at]
        is_taken[own[FIRST_TOKEN] : own[LAST_TOKEN] + 1] = True
        at = own[PREVIOUS]
    return is_free
