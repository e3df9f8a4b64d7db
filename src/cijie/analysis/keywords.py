"""TF-IDF keywords, by the document frequencies of the user's statistics or else by the shipped ones."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache

import numpy as np

from cijie.analysis.content_words import (
    is_candidate,
    plain_form,
)
from cijie.analysis.frequencies import commonest_words
from cijie.kernels.arrays import Arrays
from cijie.kernels.hash_trie import Table, match
from cijie.kernels.table_cache import cached_arrays
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, has_words, shipped_weights
from cijie.stats.ngrams import load_ngrams
from cijie.stats.store import Statistics
from cijie.text.codes import MARGIN, decode, translate, utf8_of
from cijie.text.han import HAN_PATTERN
from cijie.text.lookalikes import as_looked_up

_HAN_WORD = re.compile(f"{HAN_PATTERN}+")
_MOST_WORDS = 1_000_000  # the most words loaded from the statistics. The rest count as being in one document
_LONGEST = 6  # the longest n-gram that is loaded. A longer word is as rare as its first six characters
_BUDGET = 256 << 20  # bytes for those n-grams


class InverseFrequencies:
    """IDF: ln((documents + 1) / (documents with the word + 0.5)). A word that is not stored is taken to be in one."""

    def __init__(self, statistics: Statistics | None, weights: int = NEWEST_WEIGHTS) -> None:
        self._weights = weights
        self._documents = statistics.documents if statistics else 0
        self._words = _word_frequencies(statistics) if statistics and has_words(statistics, weights) else None
        self._ngrams = _ngram_frequencies(statistics) if statistics and statistics.max_n > 1 else None

    def of(self, words: Sequence[str]) -> list[float]:
        if self._words is None and not self._ngrams:
            return list(map(self._shipped, words))
        return [self._own(word, *found) for word, found in zip(words, self._as_ngrams(words), strict=True)]

    def _shipped(self, word: str) -> float:
        documents = shipped_weights(self._weights).vocabulary.documents
        return _rarity(_shipped_frequencies(self._weights).get(plain_form(word), 1), documents)

    def _own(self, word: str, ngram_documents: int, aligned: int) -> float:
        """IDF by the user's statistics. A word that the shipped weights mostly split uses its n-gram's documents."""
        if self._words is not None:
            count, documents = self._words.get(plain_form(word), (0, 0))
            is_counted = 2 * count >= aligned if len(word) <= _LONGEST else count > 0
            return _rarity(min(documents if is_counted else ngram_documents, self._documents), self._documents)
        if _HAN_WORD.fullmatch(as_looked_up(word)):
            return _rarity(ngram_documents, self._documents)
        return min(self._shipped(word), _rarity(1, self._documents))  # n-grams hold Han characters alone

    def _as_ngrams(self, words: Sequence[str]) -> list[list[int]]:
        """Each word's `doc_freq` and `aligned` as an n-gram, or zeros if it is not one."""
        if not self._ngrams:
            return [[0, 0]] * len(words)
        table = Table.from_arrays(self._ngrams)
        heads = [as_looked_up(word)[: table.max_n] if _HAN_WORD.fullmatch(as_looked_up(word)) else "" for word in words]
        nodes = match(table, translate(table.character_nodes, decode(utf8_of(" ".join(heads))).codes))
        sizes = np.array(list(map(len, heads)), np.int64)
        return self._ngrams["frequencies"][nodes[sizes, MARGIN + np.cumsum(sizes + 1) - sizes - 1]].tolist()


def rank_keywords(
    tokens: Iterable[str], rarities: Callable[[Sequence[str]], list[float]], top: int | None, by_tag: bool = True
) -> list[tuple[str, float]]:
    """Each word's share of the candidates, times its rarity. Forms of one word count together, as the first of them."""
    counts, spellings = Counter[str](), dict[str, str]()
    for token, count in Counter(tokens).items():
        if is_candidate(token, by_tag):
            counts[spellings.setdefault(plain_form(token), token)] += count
    total, words = counts.total(), list(counts)
    weights = [counts[word] / total * rarity for word, rarity in zip(words, rarities(words), strict=True)]
    return sorted(zip(words, weights, strict=True), key=lambda pair: -pair[1])[:top]


def _rarity(frequency: int, documents: int) -> float:
    return math.log((documents + 1) / (max(frequency, 1) + 0.5))


@cache
def _shipped_frequencies(weights: int) -> dict[str, int]:
    vocabulary = shipped_weights(weights).vocabulary
    return dict(zip(vocabulary.words, vocabulary.doc_freq.tolist(), strict=True))


def _word_frequencies(statistics: Statistics) -> dict[str, tuple[int, int]]:
    """The count and the documents of each plain form, summed over its spellings."""
    spellings, *numbers = (column.to_pylist() for column in commonest_words(statistics, _MOST_WORDS).columns)
    found: dict[str, tuple[int, int]] = {}
    for form, count, documents in zip(plain_form("\n".join(spellings)).split("\n"), *numbers, strict=True):
        earlier_count, earlier_documents = found.get(form, (0, 0))
        found[form] = earlier_count + count, earlier_documents + documents
    return found


def _ngram_frequencies(statistics: Statistics) -> Arrays:
    def load() -> Arrays:
        columns = ["doc_freq", "aligned" if statistics.words_weights else "count"]
        ngrams = load_ngrams(statistics, min(statistics.max_n, _LONGEST), columns, budget=_BUDGET, bytes_per_node=4)
        frequencies = np.column_stack([ngrams.columns[name] for name in columns]).astype(np.uint32)
        return ngrams.table.to_arrays() | {"frequencies": frequencies}

    return cached_arrays(["keywords", statistics.manifest], load)
