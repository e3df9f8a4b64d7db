"""Forward stepwise selection of a logistic regression's variables."""

from collections.abc import Sequence

import numpy as np

from cijie.fitting.stepwise.logit import Logit, association, fit_logit, p_value, score_statistics
from cijie.kernels.arrays import Array

ENTRY_RULES = ("relaxed", "paper")


class Selection:
    """`chosen` are rows of `values`, `logit` is their regression, and `steps` tells what happened."""

    def __init__(self, names: Sequence[str], values: Array, outcomes: Array, logit: Logit) -> None:
        """`logit` holds the intercept alone."""
        self._names, self._values, self._outcomes = names, values, outcomes
        self._visited: set[frozenset[int]] = set()
        self.logit = logit
        self.chosen: list[int] = []
        self.steps: list[str] = []

    def run(self, enter: float, stay: float, gain: float, entry: str = "relaxed") -> None:
        """Select the variables. By the paper's rule, each must add `gain` points of concordance as it enters.

        A character and its bigram help much together and little alone, so both may fail that test. By the relaxed
        rule a variable enters with a tenth of `gain`, and at the end it must add all of `gain` to the others.
        """
        is_relaxed = entry == "relaxed"
        while self._remove_insignificant(stay) or self._enter_best(enter, gain / 10 if is_relaxed else gain):
            pass
        while is_relaxed and (self._remove_insignificant(stay) or self._remove_unhelpful(gain)):
            pass

    def _enter_best(self, level: float, gain: float) -> bool:
        present = self._concordance(self.logit)
        statistics = score_statistics(self.logit, self._values, self._outcomes)
        for index in np.argsort(-statistics).tolist():
            chosen = [*self.chosen, index]
            if p_value(statistics[index]) >= level or frozenset(chosen) in self._visited:
                continue
            logit = fit_logit(self._values[chosen], self._outcomes, np.append(self.logit.estimates, 0))
            if logit and (not gain or self._concordance(logit) - present >= gain):
                self._take(chosen, logit, f"{self._names[index]} enters, score chi-square {statistics[index]:.1f}")
                return True
        return False

    def _remove_insignificant(self, level: float) -> bool:
        for place in np.argsort(self.logit.wald[1:]).tolist():
            p = p_value(self.logit.wald[place + 1])
            if p > level and (logit := self._without(place)):
                self._remove(place, logit, f"p {p:.3f}")
                return True
        return False

    def _remove_unhelpful(self, gain: float) -> bool:
        present = self._concordance(self.logit)
        for place in np.argsort(self.logit.wald[1:]).tolist():
            if (logit := self._without(place)) and (added := present - self._concordance(logit)) < gain:
                self._remove(place, logit, f"it adds {added:z.1f} points")
                return True
        return False

    def _without(self, place: int) -> Logit | None:
        estimates, column = self.logit.estimates, self.logit.covariance[place + 1]
        start = np.delete(estimates - column * estimates[place + 1] / column[place + 1], place + 1)  # to first order
        return fit_logit(np.delete(self.logit.design, [0, place + 1], axis=0), self._outcomes, start)

    def _remove(self, place: int, logit: Logit, reason: str) -> None:
        step = f"{self._names[self.chosen[place]]} leaves, {reason}"
        self._take(self.chosen[:place] + self.chosen[place + 1 :], logit, step)

    def _take(self, chosen: list[int], logit: Logit, step: str) -> None:
        self.chosen, self.logit = chosen, logit
        self._visited.add(frozenset(chosen))
        self.steps.append(f"Step {len(self.steps) + 1}: {step}; concordance {self._concordance(logit):.1f}%")

    def _concordance(self, logit: Logit) -> float:
        return 100 * association(logit.log_odds, self._outcomes).c
