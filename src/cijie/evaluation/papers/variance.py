"""Analysis of variance with repeated measures, and Tukey's test: how Dai, Khoo and Loh compare precisions."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from cijie.kernels.arrays import Array

_ROUNDING = 1e-12


class Analysis(NamedTuple):
    means: Array  # the mean of each system
    sentences: int
    error: float  # the mean square that neither the system nor the sentence explains

    @property
    def error_degrees(self) -> int:
        return (len(self.means) - 1) * (self.sentences - 1)

    @property
    def f(self) -> float:
        return self.sentences * float(self.means.var(ddof=1)) / self.error

    @property
    def p_value(self) -> float:
        """The p-value of the hypothesis that all the systems have the same mean."""
        return float(stats.f.sf(self.f, len(self.means) - 1, self.error_degrees))

    def tukey_p_value(self, one: int, other: int) -> float:
        """The p-value of the hypothesis that two systems have the same mean, corrected for comparing every pair."""
        spread = abs(self.means[one] - self.means[other]) / math.sqrt(self.error / self.sentences)
        return float(stats.studentized_range.sf(spread, len(self.means), self.error_degrees))


def analyse_variance(by_system: Sequence[Array]) -> Analysis | None:
    """The analysis of the sentences in which no system has NaN. None if that leaves no residual variance."""
    if len(by_system) < 2:
        return None
    values = np.stack(by_system)
    values = values[:, ~np.isnan(values).any(axis=0)]
    systems, sentences = values.shape
    if sentences < 2:
        return None
    means = values.mean(axis=1)
    residuals = values - means[:, None] - values.mean(axis=0) + means.mean()
    error = float(np.sum(residuals**2)) / ((systems - 1) * (sentences - 1))
    return Analysis(means, sentences, error) if error > _ROUNDING else None
