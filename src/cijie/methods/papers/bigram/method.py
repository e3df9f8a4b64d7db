"""The methods that find two-character words: a formula scores each bigram, and an algorithm settles overlaps."""

from typing import ClassVar

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import kernel
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings, Sources
from cijie.methods.blocks import Block
from cijie.methods.papers.association import NEVER, cut_unless, is_counted_pair, strongest_first
from cijie.methods.papers.bigram.formula import Formula, read_model
from cijie.methods.papers.bigram.variables import VARIABLES, compile_variables, variable
from cijie.text.gaps import OPEN

ALGORITHMS = ("strongest", "forward", "comparative")


def bigram_parameters(algorithm: str, cutoff: int | None) -> tuple[Parameter, ...]:
    return (
        Parameter("threshold", float, None, "a word must score above this; by default the formula's or the model's"),
        Parameter("algorithm", str, algorithm, "which of two overlapping bigrams becomes the word", ALGORITHMS),
        Parameter("cutoff", float, cutoff, "the table keeps the bigrams counted more often than this", minimum=0),
    )


class BigramMethod(BlockMethod):
    formula: ClassVar[Formula]
    score_name: ClassVar[str]

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        sources.statistics.require_order(2, cls.__name__.lower())
        formula = read_model(sources.model) if sources.model else cls.formula
        return compile_variables(sources.statistics, formula.coefficients, settings["cutoff"], sources.budget) | {
            "coefficients": np.array([formula.coefficients.get(name, 0) for name in VARIABLES], np.float64),
            "intercept": np.array(formula.intercept, np.float64),
            "threshold": np.array(formula.threshold, np.float64),
        }

    def cut(self, block: Block, cuts: Array) -> None:
        cut_unless(self._words(block, self.scores(block)), block, cuts)

    def explain(self, block: Block) -> Arrays:
        scores = self.scores(block)
        return {self.score_name: scores, "above threshold": self._may_be_word(block, scores)}

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        if not figures["above threshold"]:
            return "the pair is rare, or not above the threshold"
        return "a neighbouring pair took one of the characters" if is_cut else "the pair is above the threshold"

    def scores(self, block: Block) -> Array:
        """The score of the bigram across each gap."""
        scores = (block.gaps == OPEN) * self.arrays["intercept"]
        coefficients = self.arrays["coefficients"]
        for index in np.flatnonzero(coefficients):
            scores += coefficients[index] * variable(VARIABLES[index], block, self.arrays)
        return scores

    def _may_be_word(self, block: Block, scores: Array) -> Array:
        threshold = self.settings["threshold"]
        return is_counted_pair(block) & (scores > (self.arrays["threshold"] if threshold is None else threshold))

    def _words(self, block: Block, scores: Array) -> Array:
        return choose_words(np.where(self._may_be_word(block, scores), scores, NEVER), self.settings["algorithm"])


def choose_words(scores: Array, algorithm: str) -> Array:
    """Which bigrams become words, of those that do not score NEVER."""
    return strongest_first(scores) if algorithm == "strongest" else _forward(scores, algorithm == "comparative")


@kernel
def _forward(scores: Array, compares: bool) -> Array:
    """From the left, take each free bigram; when comparing, unless the next one scores higher."""
    taken = np.zeros(len(scores), np.bool_)
    for at in range(1, len(scores) - 1):
        gives_way = compares & (scores[at + 1] > scores[at])
        taken[at] = (scores[at] != NEVER) & (not taken[at - 1]) & (not gives_way)
    return taken
