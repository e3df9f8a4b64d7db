"""Cross-validation."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from cijie.evaluation.scores import Score, total

FOLDS = 4
Sentences = Sequence[Sequence[str]]
Model = TypeVar("Model")


def cross_validate(
    fit: Callable[[Sentences], Model], score: Callable[[Model, Sentences], Score], sentences: Sentences
) -> Score:
    """The total score over the folds. Each is consecutive sentences, so that one article seldom lies on both sides."""
    edges = np.linspace(0, len(sentences), min(FOLDS, len(sentences)) + 1).round().astype(int)
    return total(
        score(fit([*sentences[:start], *sentences[end:]]), sentences[start:end]) for start, end in pairwise(edges)
    )
