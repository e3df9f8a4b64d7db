"""The shipped model of key phrases: a network with one hidden layer. Segmented output names its version."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.analysis.phrases.candidates import CATEGORIES, NUMBERS
from cijie.kernels.arrays import Array
from cijie.kernels.floats import UNITS, plus_row, rectified_product, zero_layer
from cijie.kernels.jit import inline_kernel

PHRASES_VERSION = 1


class PhraseModel(NamedTuple):
    """All of float32."""

    numbers: Array  # [numeric feature, unit]
    categories: Array  # [category row, unit]
    output: Array  # a weight for each unit, and then the bias


def phrases_path() -> Path:
    return Path(__file__).with_name(f"phrases-{PHRASES_VERSION}.npz")


@cache
def shipped_model() -> PhraseModel:
    with np.load(phrases_path()) as stored:
        return PhraseModel(*(np.ascontiguousarray(stored[name], np.float32) for name in PhraseModel._fields))


@inline_kernel
def log_odds(model: PhraseModel, numbers: Array, rows: Array) -> float:
    """That a phrase is a keyword."""
    hidden = zero_layer()
    for feature in range(NUMBERS):
        hidden = plus_row(model.numbers, feature * UNITS, numbers[feature], hidden)
    for feature in range(CATEGORIES):
        hidden = plus_row(model.categories, rows[feature] * UNITS, np.float32(1), hidden)
    return rectified_product(model.output, 0, hidden) + model.output[UNITS]
