"""Maximum-likelihood logistic regression, with the tests and measures of association that stepwise selection needs.

Long sums use einsum, not BLAS, whose threads make such thin products far slower on a busy machine.
"""

import math
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array

_MOST_STEPS = 25  # the most iterations of Newton's method
_TOLERANCE = 1e-7


class Logit(NamedTuple):
    design: Array  # a row for each variable, the first all ones
    estimates: Array
    covariance: Array

    @property
    def log_odds(self) -> Array:
        return np.einsum("i,in", self.estimates, self.design)

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def wald(self) -> Array:
        return self.estimates**2 / np.diag(self.covariance)


class Association(NamedTuple):
    """Counts of the pairs of a positive and a negative case. A pair is concordant if the positive one scores higher."""

    concordant: int
    discordant: int
    pairs: int

    @property
    def c(self) -> float:
        """The area under the ROC curve: ties count half."""
        return 0.5 + (self.concordant - self.discordant) / self.pairs / 2


def fit_logit(variables: Array, outcomes: Array, start: Array | None = None) -> Logit | None:
    """Fit by Newton's method. None if there is no finite maximum, as when the variables separate the outcomes."""
    design = np.vstack([np.ones(len(outcomes)), variables])
    estimates = np.zeros(len(design)) if start is None else start.copy()
    for _ in range(_MOST_STEPS):
        probabilities = _probabilities(np.einsum("i,in", estimates, design))
        information = np.einsum("in,jn", design * (probabilities * (1 - probabilities)), design)
        if np.linalg.matrix_rank(information) < len(design):
            break
        covariance = np.linalg.inv(information)
        step = covariance @ np.einsum("in,n", design, outcomes - probabilities)
        estimates += step
        if np.abs(step).max() < _TOLERANCE:
            return Logit(design, estimates, covariance)
    return None if start is None else fit_logit(variables, outcomes)  # a poor start can overshoot


def score_statistics(logit: Logit, candidates: Array, outcomes: Array) -> Array:
    """Rao's chi-square for adding each candidate. It is 0 for one that the model's variables already determine."""
    probabilities = _probabilities(logit.log_odds)
    weights, residuals = probabilities * (1 - probabilities), outcomes - probabilities
    statistics = np.zeros(len(candidates))
    for index, candidate in enumerate(candidates):
        weighted = candidate * weights
        shared = np.einsum("in,n", logit.design, weighted)
        own = np.sum(weighted * candidate)
        variance = own - shared @ logit.covariance @ shared
        if variance > _TOLERANCE * own:
            statistics[index] = np.sum(candidate * residuals) ** 2 / variance
    return statistics


def p_value(chi_square: float) -> float:
    """The p-value of a chi-square with one degree of freedom."""
    return math.erfc(math.sqrt(chi_square / 2))


def association(scores: Array, outcomes: Array) -> Association:
    positives, negatives = np.sort(scores[outcomes]), np.sort(scores[~outcomes])
    pairs = len(positives) * len(negatives)
    below, not_above = (int(np.searchsorted(negatives, positives, side).sum()) for side in ("left", "right"))
    return Association(below, pairs - not_above, pairs)


def _probabilities(log_odds: Array) -> Array:
    return (1 + np.tanh(log_odds / 2)) / 2  # the logistic function, in a form that cannot overflow
