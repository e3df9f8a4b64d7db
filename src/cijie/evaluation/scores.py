"""Word precision, recall and F1. A token is right when both of its ends are the gold word's."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

Span = tuple[int, int]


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


def word_spans(words: Iterable[str]) -> list[Span]:
    """Where consecutive words lie in their text."""
    return list(pairwise(accumulate(map(len, words), initial=0)))


def score_spans(gold: Iterable[Span], predicted: Iterable[Span]) -> Score:
    gold, predicted = set(gold), set(predicted)
    return Score(len(gold & predicted), len(predicted), len(gold))


def total(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(*scores, strict=True)))


def score_words(gold: Iterable[Sequence[str]], predicted: Iterable[Sequence[str]]) -> Score:
    """Of sentences whose tokens do not overlap."""
    return total(score_spans(word_spans(one), word_spans(other)) for one, other in zip(gold, predicted, strict=True))
