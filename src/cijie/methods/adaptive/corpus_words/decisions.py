"""The judge's predictions on one corpus, and what they add to the vectors."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.adjustment import NgramFeatures
from cijie.methods.adaptive.corpus_words.features import Candidates
from cijie.methods.adaptive.corpus_words.judge import Predictions, mean_predictions, shipped_judge
from cijie.methods.adaptive.corpus_words.splits import Parts, best_splits
from cijie.methods.adaptive.vectors import STEPS, quantised
from cijie.methods.adaptive.weights import FIRST_JUDGED_WEIGHTS, Weights
from cijie.methods.lattice.decoder import FIRST_BOUNDARY, ORDERS, WORD
from cijie.stats.store import Statistics

# The thresholds were chosen on development gold. A point is a score of 1, and a lane holds STEPS for each point.
# By version of the weights, the value of word / (1 - fragment) above which a string of 2, 3, and 4 or more characters
# is a sure word. It is lowest at 3, since most new names have three characters.
_SURE_WORD = {2: (0.75, 0.3, 0.55), 3: (0.75, 0.4, 0.55)}
_SURE_TERM = 0.6  # the value of term / (1 - fragment) above which a string is a sure term
_MOST_FRAGMENTS = 0.4  # a string with a higher predicted fragment share is neither a word nor a term
_FEW = 5  # a string with fewer occurrences must pass _SURE_OF_FEW
_SURE_OF_FEW = 0.85  # replaces both _SURE_WORD and _SURE_TERM for such a rare string
_LEAD = 1.5  # a sure word is made to beat its best split by this many points, plus its predicted log odds
_MOST_LOG_ODDS = 3.0  # the cap on those log odds
# The corpus adjustment grows from nothing to full strength between these corpus sizes, in Han characters.
_TRUSTED_FROM = (20_000, 100_000)  # in a smaller corpus it adds more misreads than it removes
_DOUBTED = 0.3  # a string is doubted unless the shipped weights or the judge make this share of its occurrences a word
_SAFE_LEAD = 4.0  # a doubted string's best split keeps the lead that the shipped weights give it, up to these points
_EXCLUSIVE = 0.7  # a long word changes a 4-gram's vector only if it accounts for over this share of the 4-gram's count
_AT_AN_END = 2 * STEPS  # the largest bonus for a cut at either end of a long word
_BATCH_STRINGS = 1 << 13  # few enough for their scores to stay in the processor's cache
_LANE_LIMIT = 127  # the largest value of a lane, which is an int8
# By version of the weights, the points by which a new vector must move a score. Omitting the rest keeps tables small.
_LEAST_CHANGE = {2: 2.0, 3: 1.0}


class CorpusWords(NamedTuple):
    candidates: Candidates
    predictions: Predictions

    @staticmethod
    def of(statistics: Statistics, ngram_features: NgramFeatures, weights: Weights) -> "CorpusWords":
        candidates = Candidates(statistics, ngram_features, weights)
        # Each judge takes a few phrases for words, but seldom the same ones, so the earlier judges vote too.
        judges = [shipped_judge(version) for version in range(FIRST_JUDGED_WEIGHTS, weights.version + 1)]
        return CorpusWords(candidates, mean_predictions(judges, candidates))

    def is_word(self) -> Array:
        """For each prediction, whether the string is a sure word, which the default method keeps whole."""
        sizes = self.candidates.ngrams.lengths(self.predictions.nodes)
        return self._is_sure(
            self.predictions.word, np.interp(sizes, (2, 3, 4), _SURE_WORD[self.candidates.weights.version])
        )

    def is_word_or_term(self) -> Array:
        return self.is_word() | self._is_sure(self.predictions.term, _SURE_TERM)

    def _is_sure(self, share: Array, least: Array | float) -> Array:
        """Whether share / (1 - fragment) > least: occurrences that begin or end inside a word do not count."""
        nodes, _, fragment, _ = self.predictions
        least = np.where(self.candidates.ngrams.columns["count"][nodes] < _FEW, _SURE_OF_FEW, least)
        return (fragment <= _MOST_FRAGMENTS) & (share > least * (1 - fragment))

    def added_vectors(self, ngram_features: NgramFeatures, weights: Weights) -> tuple[Array, Array]:
        """The keys and lanes to add to the vectors: the corpus adjustment, then enough for each sure word to win."""
        ngrams = ngram_features.ngrams
        nodes, word, *_ = self.predictions
        ngram_features.judged = self.predictions.by_node(*self.candidates.token_shares())
        trust = np.float32(np.interp(self.candidates.total, _TRUSTED_FROM, (0, 1)))
        adjustment = trust * ngram_features.lanes(shipped_judge(weights.version).networks)
        lanes = ngram_features.shipped + adjustment
        is_word = self.is_word()
        sizes = ngrams.lengths(nodes)
        is_word &= ~self.candidates.is_common(nodes)  # the shipped weights already know when to split a common word
        self._keep_doubted_split(ngram_features.shipped, lanes, weights.lengths)
        leads = _LEAD + np.minimum(np.log(word / (1.001 - word) + 1e-9), _MOST_LOG_ODDS)
        for n in np.unique(sizes[is_word]).tolist():  # the shorter first, since a word must beat those inside it
            is_chosen = is_word & (sizes == n)
            parts = ngrams.parts(nodes[is_chosen], n)
            shortfall = STEPS * np.maximum(best_splits(parts, n, lanes, weights.lengths).lead + leads[is_chosen], 0)
            if n <= ORDERS:
                _favour_short(parts[0, n], n, shortfall, lanes)
            else:
                _favour_long(parts, n, shortfall, ngrams.columns["count"], lanes)
        return ngram_features.by_key(
            quantised((lanes - ngram_features.shipped) / STEPS), _LEAST_CHANGE[weights.version]
        )

    def _keep_doubted_split(self, shipped: Array, lanes: Array, lengths: Array) -> None:
        """Lower the word score of each doubted 3- or 4-gram, so that its best split keeps its lead.

        The adjustments to a string's substrings add up, and might join what neither the shipped weights nor the judge
        would.
        """
        ngrams, is_doubted = self.candidates.ngrams, self.candidates.token_shares()[0] < _DOUBTED
        is_doubted[self.predictions.nodes[self.predictions.word > _DOUBTED]] = False
        for n in range(3, min(ORDERS, ngrams.table.max_n) + 1):
            doubted = np.flatnonzero(is_doubted[ngrams.order(n)]) + ngrams.order(n).start
            for nodes in np.array_split(doubted, 1 + len(doubted) // _BATCH_STRINGS):
                parts = ngrams.parts(nodes, n)
                before, after = (best_splits(parts, n, each, lengths).lead for each in (shipped, lanes))
                lanes[nodes, WORD] -= STEPS * np.maximum(np.minimum(before, _SAFE_LEAD) - after, 0)


def _favour_short(nodes: Array, n: int, shortfall: Array, lanes: Array) -> None:
    """Add `shortfall` to each word's score. What does not fit in that lane is subtracted from each inner gap."""
    given = np.minimum(shortfall, _LANE_LIMIT - lanes[nodes, WORD])
    lanes[nodes, WORD] += given
    lanes[nodes, FIRST_BOUNDARY + 1 : FIRST_BOUNDARY + n] -= (shortfall - given)[:, None]


def _favour_long(parts: Parts, n: int, shortfall: Array, counts: Array, lanes: Array) -> None:
    """Favour words that are too long to have a vector: lower each inner gap by `shortfall`, and raise the two ends.

    Each gap's change goes into the vector of the word's rarest 4-gram over that gap, if that 4-gram is seldom found
    outside the word.
    """
    words = np.arange(len(shortfall))
    for gap in range(n + 1):
        is_inner = 0 < gap < n
        inset = 1 if is_inner else 0  # an inner gap must be strictly inside the 4-gram
        starts = np.arange(max(gap - ORDERS + inset, 0), min(gap - inset, n - ORDERS) + 1)
        over = np.stack([parts[start, start + ORDERS] for start in starts.tolist()])
        rarest = counts[over].argmin(axis=0)
        nodes = over[rarest, words]
        change = -shortfall if is_inner else np.minimum(shortfall, _AT_AN_END)
        is_exclusive = counts[parts[0, n]] > _EXCLUSIVE * counts[nodes]
        lanes[nodes[is_exclusive], (FIRST_BOUNDARY + gap - starts[rarest])[is_exclusive]] += change[is_exclusive]
