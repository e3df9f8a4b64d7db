"""One segmentation against the gold, scored as a whole and in parts."""

import re
from collections.abc import Set
from functools import cached_property
from itertools import compress

import numpy as np

from cijie.evaluation.reference import Reference
from cijie.evaluation.scores import Score, is_among, is_misread, score_spans
from cijie.kernels.arrays import Array
from cijie.text.han import HAN_PATTERN
from cijie.text.spans import Spans

LENGTHS = ("1", "2", "3", "4", "5+")
is_han_word = re.compile(f"{HAN_PATTERN}+").fullmatch


class Outcome:
    def __init__(self, reference: Reference, spans: Spans) -> None:
        self.reference, self.spans = reference, spans
        self.is_right = is_among(spans, reference.spans)  # a flag for each token
        self.score = score_spans(reference.spans, spans)

    @cached_property
    def tokens(self) -> list[str]:
        return self.reference.words(self.spans)

    @property
    def gold_words(self) -> list[str]:
        return self.reference.gold_words

    @cached_property
    def is_misread(self) -> Array:
        return is_misread(self.spans, self.reference.spans)

    @property
    def misreads(self) -> float:
        """Misread tokens per 1,000 gold words. Unlike a wrong token, a misread is seldom a difference of standard."""
        return 1000 * int(self.is_misread.sum()) / (self.score.gold or 1)

    def distinct(self) -> Score:
        """The score over word types: each counts once, and is correct if any occurrence of it was cut correctly."""
        return Score(*map(len, self.distinct_words()))

    def distinct_han(self) -> Score:
        """Like `distinct`, for words of Han characters only. This is how Tang, Geva, Xu and Trotman count."""
        return Score(*(sum(map(bool, map(is_han_word, words))) for words in self.distinct_words()))

    def distinct_words(self) -> tuple[set[str], set[str], set[str]]:
        """The sets of correct, predicted and gold words, in the order of the fields of a Score."""
        return set(compress(self.tokens, self.is_right)), set(self.tokens), set(self.gold_words)

    def by_length(self) -> dict[str, Score]:
        kinds = (np.minimum(each.ends - each.starts, len(LENGTHS)) - 1 for each in (self.spans, self.reference.spans))
        return dict(
            zip(LENGTHS, map(Score._make, self._count_by_kind(*kinds, count=len(LENGTHS)).tolist()), strict=True)
        )

    def by_vocabulary(self, known: Set[str]) -> dict[str, Score]:
        kinds = (np.array([word not in known for word in words], np.int64) for words in (self.tokens, self.gold_words))
        return dict(
            zip(("known", "unknown"), map(Score._make, self._count_by_kind(*kinds, count=2).tolist()), strict=True)
        )

    def by_sentence(self) -> Array:
        """A row for each sentence, with the fields of a Score."""
        starts = self.reference.sentence_starts
        kinds = (np.searchsorted(starts, each.starts, "right") - 1 for each in (self.spans, self.reference.spans))
        return self._count_by_kind(*kinds, count=len(starts))

    def two_character_words(self) -> Score:
        """The score on words of two Han characters. Other tokens come from rules, not from the method."""
        return Score._make(self.two_character_words_by_sentence().sum(axis=0).tolist())

    def two_character_words_by_sentence(self) -> Array:
        is_han, starts = self.reference.is_han, self.reference.sentence_starts

        def kinds(spans: Spans) -> Array:
            """The sentence's number from 1, or 0 for any other word."""
            is_pair = (spans.ends - spans.starts == 2) & is_han[spans.starts] & is_han[spans.ends - 1]
            return np.searchsorted(starts, spans.starts, "right") * is_pair

        return self._count_by_kind(kinds(self.spans), kinds(self.reference.spans), count=len(starts) + 1)[1:]

    def _count_by_kind(self, *kinds: Array, count: int) -> Array:
        """The fields of a Score for each kind, given the kind of each token and of each gold word."""
        return np.stack([np.bincount(each, minlength=count) for each in (kinds[0][self.is_right], *kinds)], axis=1)
