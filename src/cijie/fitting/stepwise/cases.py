"""The cases of Dai, Khoo and Loh's regression: every bigram of some gold sentences."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.scores import Score
from cijie.kernels.arrays import Array, Arrays
from cijie.methods.engine import Compiled, Engine
from cijie.methods.papers.association import NEVER, is_counted_pair
from cijie.methods.papers.bigram.method import choose_words
from cijie.methods.papers.bigram.variables import variable
from cijie.text.classes import CLASSES, class_table
from cijie.text.codes import MARGIN, PAD
from cijie.text.gaps import OPEN


class Cases:
    """The bigrams of some gold sentences. `outcomes` tells whether each is a word."""

    def __init__(self, sentences: Sequence[Sentence], method: str, settings: Mapping[str, Any], arrays: Arrays) -> None:
        """`arrays` are from `compile_variables`."""
        codes, is_word = _laid_out(sentences)
        self._block = Engine(Compiled(method, settings, arrays | {CLASSES: class_table()})).block(codes)
        self._arrays = arrays
        self._algorithm = settings["algorithm"]
        self._is_bigram = self._block.gaps == OPEN
        self.sentences, self.outcomes = sentences, is_word[self._is_bigram]

    @property
    def has_both_outcomes(self) -> bool:
        return bool(self.outcomes.any() and not self.outcomes.all())

    def values(self, names: Sequence[str]) -> Array:
        """A row for each variable."""
        rows = (variable(name, self._block, self._arrays)[self._is_bigram] for name in names)
        return np.stack([row.astype(np.float32) for row in rows])

    def scores(self, log_odds: Array, thresholds: Sequence[float]) -> list[Score]:
        """The score of the two-character words that the method finds at each threshold."""
        placed = np.full(len(self._is_bigram), NEVER)
        placed[self._is_bigram] = np.where(is_counted_pair(self._block)[self._is_bigram], log_odds, NEVER)
        scores = []
        for threshold in thresholds:
            taken = choose_words(np.where(placed > threshold, placed, NEVER), self._algorithm)[self._is_bigram]
            scores.append(Score(int((taken & self.outcomes).sum()), int(taken.sum()), int(self.outcomes.sum())))
        return scores


def _laid_out(sentences: Sequence[Sentence]) -> tuple[Array, Array]:
    """The sentences as a block's code points, and whether each gap is the middle of a two-character word."""
    codes, middles = [PAD] * MARGIN, []
    for sentence in sentences:
        for word in sentence.words:
            if len(word) == 2:
                middles.append(len(codes) + 1)
            codes += map(ord, word)
        codes += [PAD] * MARGIN
    is_word = np.zeros(len(codes), np.bool_)
    is_word[middles] = True
    return np.array(codes, np.int32), is_word
