"""A fitted formula: its model file, and its report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cijie.evaluation.columns import text_table
from cijie.evaluation.papers.curve import RECALL_LEVELS, Point, at_recall
from cijie.evaluation.scores import Score
from cijie.fitting.stepwise.logit import Logit, association, p_value
from cijie.kernels.arrays import Array
from cijie.methods.papers.bigram.formula import Formula, encode_model


class Trial(NamedTuple):
    """How a formula finds the two-character words of some sentences."""

    sentences: int
    concordance: float
    score: Score  # at the formula's threshold
    curve: Sequence[Point]


@dataclass(frozen=True)
class BigramFit:
    method: str
    names: list[str]
    logit: Logit
    is_word: Array
    steps: list[str]
    threshold: float
    training: Trial
    held_out: Trial | None

    def encode(self) -> bytes:
        intercept, *coefficients = self.logit.estimates.tolist()
        formula = Formula(intercept, dict(zip(self.names, coefficients, strict=True)), self.threshold)
        errors = dict(zip(["intercept", *self.names], self.logit.standard_errors.tolist(), strict=True))
        return encode_model(self.method, formula, standard_errors=errors, bigrams=len(self.is_word))

    def report(self) -> str:
        """The paper's Table 1, and a column of its Table 3."""
        cases = f"Fitted on {len(self.is_word):,} bigrams, of which {int(self.is_word.sum()):,} are words."
        return "\n\n".join(["\n".join([cases, *self.steps]), self._estimates(), self._association(), self._trials()])

    def _estimates(self) -> str:
        logit = self.logit
        standardised = logit.estimates * logit.design.std(axis=1, ddof=1) / (math.pi / math.sqrt(3))
        columns = [
            ["intercept", *(f"log {name}" if "(" in name else name for name in self.names)],
            *([f"{value:.4f}" for value in each] for each in (logit.estimates, logit.standard_errors, logit.wald)),
            [f"{p:.4f}" if p >= 0.0001 else "<0.0001" for p in map(p_value, logit.wald)],
            ["", *(f"{value:.4f}" for value in standardised[1:])],
        ]
        header = ["variable", "estimate", "standard error", "Wald chi-square", "p", "standardised"]
        return text_table(header, zip(*columns, strict=True))

    def _association(self) -> str:
        concordant, discordant, pairs = measured = association(self.logit.log_odds, self.is_word)
        lead, untied = concordant - discordant, concordant + discordant
        return (
            f"Concordant {concordant / pairs:.1%}, discordant {discordant / pairs:.1%}, tied {1 - untied / pairs:.1%} "
            f"of {pairs:,} pairs.\nSomers' D {lead / pairs:.3f}, gamma {lead / (untied or 1):.3f}, "
            f"tau-a {lead / math.comb(len(self.is_word), 2):.3f}, c {measured.c:.3f}."
        )

    def _trials(self) -> str:
        title = f"Two-character words, %: at the threshold of {self.threshold:g}, then precision at each recall"
        header = ["", "sentences", "concordance", "precision", "recall", *(f"at {each:.0%}" for each in RECALL_LEVELS)]
        trials = {"fitted on": self.training, "held out": self.held_out}
        table = text_table(header, [[name, *_cells(trial)] for name, trial in trials.items() if trial])
        caveat = [] if self.held_out else ["No held-out sentences could be scored, so these figures may be too good."]
        return "\n".join([title, table, *caveat])


def _cells(trial: Trial) -> list[str]:
    points = (at_recall(trial.curve, level) for level in RECALL_LEVELS)
    shares = [
        trial.concordance,
        trial.score.precision,
        trial.score.recall,
        *(each and each.precision for each in points),
    ]
    return [f"{trial.sentences:,}", *("-" if share is None else f"{100 * share:.1f}" for share in shares)]
