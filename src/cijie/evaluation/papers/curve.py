"""Recall against precision of two-character words, as a bigram method's threshold falls."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cijie.evaluation.outcome import Outcome
from cijie.evaluation.papers.bigrams import Bigrams, score_bigrams
from cijie.evaluation.reference import Reference
from cijie.evaluation.scores import Score, is_among
from cijie.kernels.arrays import Array
from cijie.methods.engine import Compiled
from cijie.methods.papers.association import NEVER
from cijie.methods.papers.bigram.method import choose_words
from cijie.text.spans import Spans

RECALL_LEVELS = (0.6, 0.7, 0.8, 0.9)
_STEPS = 50  # the number of quantiles of the scores that are tried as thresholds


class Point(NamedTuple):
    recall: float
    precision: float
    threshold: float


class Curves(NamedTuple):
    """Two recall-precision curves, each from the highest threshold down to the threshold with the best recall."""

    pooled: list[Point]  # all sentences counted together, as in Table 3 of Dai, Khoo and Loh
    averaged: list[Point]  # the means of each sentence's own rates, as in their Table 4


class Sweep:
    """A bigram method's two-character words at any threshold, from scores that are worked out once."""

    def __init__(self, reference: Reference, compiled: Compiled, bigrams: Bigrams) -> None:
        self.bigrams, self._algorithm = bigrams, compiled.settings["algorithm"]
        self._scores = np.full(len(reference.text) + 1, NEVER)
        self._scores[bigrams.starts + 1] = np.where(bigrams.is_counted, bigrams.scores, NEVER)
        self._sentences = np.searchsorted(reference.sentence_starts, bigrams.starts, "right") - 1
        self._is_word = is_among(Spans(bigrams.starts, bigrams.starts + 2), reference.spans)
        without_bigrams = Outcome(reference, reference.segment(compiled, threshold=-NEVER))  # a lexicon's words remain
        self._fixed = without_bigrams.two_character_words_by_sentence()

    @staticmethod
    def of(reference: Reference, compiled: Compiled) -> "Sweep | None":
        """The method's sweep, or None if it does not score bigrams or its table has none of the gold's."""
        bigrams = score_bigrams(reference, compiled)
        return Sweep(reference, compiled, bigrams) if bigrams and bigrams.is_counted.any() else None

    def by_sentence(self, threshold: float) -> Array:
        """A row for each sentence, with the fields of a Score."""
        chosen = choose_words(np.where(self._scores > threshold, self._scores, NEVER), self._algorithm)
        taken = chosen[self.bigrams.starts + 1] & self.bigrams.is_bare
        counts = self._fixed.copy()
        counts[:, 0] += np.bincount(self._sentences[taken & self._is_word], minlength=len(counts))
        counts[:, 1] += np.bincount(self._sentences[taken], minlength=len(counts))
        return counts

    def sentence_precisions(self, threshold: float) -> Array:
        """Each sentence's precision; NaN where the method finds no two-character word."""
        correct, predicted, _ = self.by_sentence(threshold).T
        return correct / np.where(predicted, predicted, np.nan)

    def curves(self) -> Curves:
        scores, pooled, averaged = self.bigrams.scores[self.bigrams.is_counted], [], []
        thresholds = np.unique([scores.min() - 1, *np.quantile(scores, np.arange(_STEPS) / _STEPS)])
        for threshold in reversed(thresholds.tolist()):
            counts = self.by_sentence(threshold)
            score = Score(*counts.sum(axis=0).tolist())
            correct, predicted, gold = counts.T
            if score.predicted:
                pooled.append(Point(score.recall, score.precision, threshold))
                averaged.append(Point(_mean_share(correct, gold), _mean_share(correct, predicted), threshold))
        return Curves(up_to_best_recall(pooled), up_to_best_recall(averaged))


def up_to_best_recall(points: Iterable[Point]) -> list[Point]:
    """The points up to the one with the best recall. Forward matching loses recall again once most bigrams pass."""
    curve = list(points)
    return curve[: curve.index(max(curve, key=lambda point: point.recall)) + 1] if curve else []


def at_recall(curve: Sequence[Point], level: float) -> Point | None:
    """The point where the curve first reaches a recall, by linear interpolation. None if it never does."""
    if curve and curve[0].recall >= level:
        return curve[0]
    for low, high in pairwise(curve):
        if low.recall < level <= high.recall:
            share = (level - low.recall) / (high.recall - low.recall)
            return Point(level, *(start + share * (end - start) for start, end in zip(low[1:], high[1:], strict=True)))
    return None


def _mean_share(parts: Array, wholes: Array) -> float:
    """The mean of parts / wholes, leaving out those whose whole is 0."""
    return float(np.mean(parts[wholes > 0] / wholes[wholes > 0])) if wholes.any() else 0.0
