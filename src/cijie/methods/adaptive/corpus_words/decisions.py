"""The judge's predictions on one corpus, and what they add to the vectors."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.adjustment import NgramFeatures
from cijie.methods.adaptive.corpus_words.features import Candidates
from cijie.methods.adaptive.corpus_words.judge import Predictions, shipped_judge
from cijie.methods.adaptive.corpus_words.splits import Parts, best_splits
from cijie.methods.adaptive.vectors import STEPS, quantised
from cijie.methods.adaptive.weights import Weights
from cijie.methods.lattice.decoder import FIRST_BOUNDARY, ORDERS, WORD
from cijie.stats.store import Statistics

# Chosen on development gold.
_SURE_WORD = {2: 0.75, 3: 0.3, 4: 0.55}  # by length, from the last on. Most new names have three characters
_SURE_TERM, _MOST_FRAGMENTS = 0.6, 0.4
_FEW, _SURE_OF_FEW = 5, 0.85  # occurrences, and the verdict that a string needs if it has fewer
_LEAD, _MOST_LOG_ODDS = 1.5, 3.0  # points
_TRUSTED_FROM = (20_000, 100_000)  # Han characters. Below that the layers add more misreads than they remove
_DOUBTED, _SAFE_LEAD = 0.3, 4.0  # a share of the occurrences; points by which a split of such a string should win
_EXCLUSIVE, _AT_AN_END = 0.7, 2 * STEPS
_LANE_LIMIT, _LEAST_CHANGE = 127, 2.0  # the second in points, which keeps the tables small


def has_words(statistics: Statistics | None, weights: int) -> bool:
    """A judge knows only the tokens of its own weights."""
    return statistics is not None and statistics.words_weights == weights


class CorpusWords(NamedTuple):
    strings: Candidates
    predictions: Predictions

    @staticmethod
    def of(statistics: Statistics, ngram_features: NgramFeatures, weights: Weights) -> "CorpusWords":
        strings = Candidates(statistics, ngram_features, weights)
        return CorpusWords(strings, shipped_judge(weights.version).predictions(strings))

    def is_word(self) -> Array:
        """Of each verdict: whether the default method keeps the string whole."""
        sizes = self.strings.ngrams.lengths(self.predictions.nodes)
        return self._is_sure(self.predictions.word, np.interp(sizes, [*_SURE_WORD], [*_SURE_WORD.values()]))

    def is_word_or_term(self) -> Array:
        return self.is_word() | self._is_sure(self.predictions.term, _SURE_TERM)

    def _is_sure(self, share: Array, least: Array | float) -> Array:
        """Leaving aside the occurrences in which it is part of something else."""
        nodes, _, fragment, _ = self.predictions
        least = np.where(self.strings.ngrams.columns["count"][nodes] < _FEW, _SURE_OF_FEW, least)
        return (fragment <= _MOST_FRAGMENTS) & (share > least * (1 - fragment))

    def by_key(self, ngram_features: NgramFeatures, weights: Weights) -> tuple[Array, Array]:
        """What to add to the vectors: what the layers hear, and then enough for each sure word to win."""
        ngrams = ngram_features.ngrams
        nodes, word, *_ = self.predictions
        ngram_features.judged = self.predictions.by_node(*self.strings.token_shares())
        trust = np.float32(np.interp(self.strings.total, _TRUSTED_FROM, (0, 1)))
        adjustment = trust * ngram_features.lanes(shipped_judge(weights.version).layers)
        lanes = ngram_features.shipped + adjustment
        is_word = self.is_word()
        sizes = ngrams.lengths(nodes)
        is_word &= ~self.strings.is_common(nodes)  # the shipped weights know where such a word gives way
        self._curb(ngram_features.shipped, lanes, weights.lengths)
        leads = _LEAD + np.minimum(np.log(word / (1.001 - word) + 1e-9), _MOST_LOG_ODDS)
        for n in np.unique(sizes[is_word]).tolist():  # the shorter first, since a word must beat those inside it
            parts = ngrams.parts(nodes[own := is_word & (sizes == n)], n)
            wanting = STEPS * np.maximum(best_splits(parts, n, lanes, weights.lengths).lead + leads[own], 0)
            if n <= ORDERS:
                _favour_short(parts[0, n], n, wanting, lanes)
            else:
                _favour_long(parts, n, wanting, ngrams.columns["count"], lanes)
        return ngram_features.by_key(quantised((lanes - ngram_features.shipped) / STEPS), _LEAST_CHANGE)

    def _curb(self, shipped: Array, lanes: Array, lengths: Array) -> None:
        """The lanes of a string's parts add up, and might join what neither the shipped weights nor the judge would."""
        ngrams, is_doubted = self.strings.ngrams, self.strings.token_shares()[0] < _DOUBTED
        is_doubted[self.predictions.nodes[self.predictions.word > _DOUBTED]] = False
        for n in range(3, min(ORDERS, ngrams.table.max_n) + 1):
            parts = ngrams.parts(nodes := np.flatnonzero(is_doubted[ngrams.order(n)]) + ngrams.order(n).start, n)
            before, after = (best_splits(parts, n, each, lengths).lead for each in (shipped, lanes))
            lanes[nodes, WORD] -= STEPS * np.maximum(np.minimum(before, _SAFE_LEAD) - after, 0)


def _favour_short(nodes: Array, n: int, wanting: Array, lanes: Array) -> None:
    """By its score as a word, and past that lane's limit, by its inner gaps."""
    given = np.minimum(wanting, _LANE_LIMIT - lanes[nodes, WORD])
    lanes[nodes, WORD] += given
    lanes[nodes, FIRST_BOUNDARY + 1 : FIRST_BOUNDARY + n] -= (wanting - given)[:, None]


def _favour_long(parts: Parts, n: int, wanting: Array, counts: Array, lanes: Array) -> None:
    """It has no vector, so each gap is told by the rarest 4-gram over it, if that is seldom found elsewhere."""
    words = np.arange(len(wanting))
    for gap in range(n + 1):
        is_inner = 0 < gap < n
        starts = np.arange(max(gap - ORDERS + is_inner, 0), min(gap - is_inner, n - ORDERS) + 1)
        over = np.stack([parts[start, start + ORDERS] for start in starts.tolist()])
        rarest = counts[over].argmin(axis=0)
        nodes = over[rarest, words]
        change = -wanting if is_inner else np.minimum(wanting, _AT_AN_END)
        is_own = counts[parts[0, n]] > _EXCLUSIVE * counts[nodes]
        lanes[nodes[is_own], (FIRST_BOUNDARY + gap - starts[rarest])[is_own]] += change[is_own]
