"""Fitting the network to texts with their keywords."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cijie.analysis.phrases.candidates import (
    CATEGORIES,
    CATEGORY_ROWS,
    EARLIEST,
    NUMBERS,
    Candidates,
    Tokens,
    fill_features,
    find_candidates,
    sliced,
)
from cijie.analysis.phrases.model import PhraseModel
from cijie.analysis.phrases.ranking import PhraseRanker
from cijie.kernels.arrays import Array
from cijie.kernels.floats import UNITS
from cijie.kernels.jit import kernel
from cijie.text.codes import utf8_buffers
from training.adam import minimise

_NETWORKS = 4  # small networks are trained apart, and their mean is stored as one
_BATCH = 256  # phrases in a minibatch
_PASSES = 8  # epochs
_STEP = 0.01  # Adam's step size
_DECAY, _CATEGORY_DECAY = 3.0, 8.0  # the weights of the squares of the coefficients, against the summed loss


class Examples(NamedTuple):
    numbers: Array
    rows: Array
    is_keyword: Array


def make_examples(ranker: PhraseRanker, texts: Sequence[str], keywords: Sequence[Sequence[str]]) -> Examples:
    data, offsets = utf8_buffers(pa.array(texts, pa.string()))
    found, tokens, bounds = ranker.tokens(data, offsets)
    parts = []
    for (first, end), wanted in zip(pairwise(bounds), keywords, strict=True):
        own = sliced(tokens, first, end)
        candidates = find_candidates(own)
        firsts, lasts = (first + candidates.occurrences[candidates.phrases[:, EARLIEST], :2]).T
        spans = zip(found.starts[firsts], found.ends[lasts], strict=True)
        is_keyword = [data[start:end].tobytes().decode() in wanted for start, end in spans]
        parts.append((*_features(own, candidates), np.array(is_keyword, np.float32)))
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _features(tokens: Tokens, candidates: Candidates) -> tuple[Array, Array]:
    count = len(candidates.phrases)
    numbers, rows = np.empty((count, NUMBERS), np.float32), np.empty((count, CATEGORIES), np.uint32)
    for number in range(count):
        fill_features(tokens, candidates, number, numbers[number], rows[number])
    return numbers, rows


def train_phrases(examples: Examples) -> PhraseModel:
    generator = np.random.default_rng(0)
    numbers, categories, outputs = zip(*(_train_one(examples, generator) for _ in range(_NETWORKS)), strict=True)
    output = np.append([each[:-1] for each in outputs], sum(each[-1] for each in outputs)) / _NETWORKS
    return PhraseModel(np.hstack(numbers), np.hstack(categories), output.astype(np.float32))


def _train_one(examples: Examples, generator: np.random.Generator) -> PhraseModel:
    units, count = UNITS // _NETWORKS, len(examples.rows)
    model = PhraseModel(
        generator.normal(0, NUMBERS**-0.5, (NUMBERS, units)).astype(np.float32),
        np.zeros((CATEGORY_ROWS, units), np.float32),
        np.append(np.resize([0.5, -0.5], units), -3).astype(np.float32),
    )
    order = np.concatenate([generator.permutation(count) for _ in range(_PASSES)])

    def slopes(first: int) -> list[Array]:
        own = order[first : first + _BATCH]
        found = gradient(model, Examples(*(each[own] for each in examples)))
        decays: tuple[Any, ...] = (_DECAY, _CATEGORY_DECAY, np.append(np.full(units, _DECAY), 0))
        return [
            slope + len(own) / count * decay * each for slope, decay, each in zip(found, decays, model, strict=True)
        ]

    minimise(model, slopes, np.arange(0, len(order), _BATCH), _STEP)
    return model


def gradient(model: PhraseModel, examples: Examples) -> list[Array]:
    """The gradient of the summed cross entropy."""
    hidden = np.maximum(examples.numbers @ model.numbers + model.categories[examples.rows].sum(axis=1), 0)
    errors = 1 / (1 + np.exp(-(hidden @ model.output[:-1] + model.output[-1]))) - examples.is_keyword
    slope, categories = errors[:, None] * model.output[:-1] * (hidden > 0), np.zeros_like(model.categories)
    for unit in range(slope.shape[1]):
        categories[:, unit] = np.bincount(examples.rows.ravel(), slope[:, unit].repeat(CATEGORIES), CATEGORY_ROWS)
    return [examples.numbers.T @ slope, categories, np.append(errors @ hidden, errors.sum())]
