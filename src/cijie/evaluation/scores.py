"""Word precision, recall and F1. A token is right when both of its ends are the gold word's."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.text.spans import Spans


class Score(NamedTuple):
    correct: int = 0
    predicted: int = 0
    gold: int = 0

    @property
    def precision(self) -> float:
        return self.correct / (self.predicted or 1)

    @property
    def recall(self) -> float:
        return self.correct / (self.gold or 1)

    @property
    def f1(self) -> float:
        return 2 * self.correct / (self.predicted + self.gold or 1)

    @property
    def error_rate(self) -> float:
        """Wrong tokens for each gold word, as Yang and Li define it. It can exceed 1."""
        return (self.predicted - self.correct) / (self.gold or 1)


def consecutive_spans(words: Iterable[str]) -> Spans:
    """Where words lie in the text that they spell."""
    edges = np.cumsum([0, *map(len, words)])
    return Spans(edges[:-1], edges[1:])


def is_among(spans: Spans, others: Spans) -> Array:
    """Whether each span is one of the others, which ascend."""
    keys, other_keys = (each.starts.astype(np.int64) << 32 | each.ends for each in (spans, others))
    return np.append(other_keys, -1)[np.searchsorted(other_keys, keys)] == keys


def score_spans(gold: Spans, predicted: Spans) -> Score:
    return Score(int(is_among(predicted, gold).sum()), len(predicted.starts), len(gold.starts))


def is_misread(tokens: Spans, gold: Spans) -> Array:
    """Whether each token overlaps a gold word with neither inside the other. The gold words ascend and leave no gap."""
    first, last = (np.searchsorted(gold.ends, places, "right") for places in (tokens.starts, tokens.ends - 1))
    return (first != last) & ((gold.starts[first] != tokens.starts) | (gold.ends[last] != tokens.ends))


def total(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(*scores, strict=True)))


def score_words(gold: Iterable[Sequence[str]], predicted: Iterable[Sequence[str]]) -> Score:
    """The total score of some sentences, each a list of tokens that do not overlap."""
    return total(score_spans(*map(consecutive_spans, pair)) for pair in zip(gold, predicted, strict=True))
