"""The shipped model of key phrases: a network with one hidden layer. Segmented output names its version."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.analysis.phrases.candidates import CATEGORIES, NUMBERS
from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel

PHRASES_VERSION = 1
UNITS = 32  # in the hidden layer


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
def log_odds(model: PhraseModel, numbers: Array, rows: Array, hidden: Array) -> float:
    """That a phrase is a keyword. `hidden` is a scratch buffer."""
    hidden[:] = 0
    for feature in range(NUMBERS):
        value = numbers[feature]
        for unit in range(len(hidden)):
            hidden[unit] += value * model.numbers[feature, unit]
    for feature in range(CATEGORIES):
        row = rows[feature]
        for unit in range(len(hidden)):
            hidden[unit] += model.categories[row, unit]
    total = model.output[UNITS]
    for unit in range(UNITS):
        total += max(hidden[unit], np.float32(0)) * model.output[unit]
    return total
