"""Fitting the judge to its hearings."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from cijie.fitting.distilling.adam import minimise
from cijie.fitting.distilling.judging.hearings import Hearing
from cijie.fitting.distilling.network import train_network
from cijie.kernels.arrays import Array
from cijie.methods.lattice.adaptive.corpus_words.features import SIDES
from cijie.methods.lattice.adaptive.corpus_words.judge import Judge, Verdicts, chances

_EMBEDDING, _HIDDEN_UNITS = 6, (128, 64)
_BATCH, _PASSES, _STEP = 1024, 5, 0.004
_MOST_COUNTED, _HIDDEN_SIDES = 400, 0.2  # the second, so that it does not learn words by heart


def with_layers(judge: Judge, hearings: Sequence[Hearing], lengths: Array) -> Judge:
    for each in hearings:
        word, _, fragment, term = chances(judge.activations(each.features, each.sides)[-1]).T
        each.lesson.evidence.judged = Verdicts(each.nodes, word, fragment, term).by_node(*each.token_shares)
    return judge._replace(layers=train_network([each.lesson for each in hearings], lengths, trust=1))


def train_judge(hearings: Sequence[Hearing], sides: list[str]) -> Judge:
    generator, columns = np.random.default_rng(0), list(zip(*hearings, strict=True))[:4]
    features, numbers, labels, counts = map(np.concatenate, columns)
    matrices = [np.zeros((SIDES, len(sides) + 1, _EMBEDDING))]
    for inputs, outputs in pairwise([features.shape[1] + SIDES * _EMBEDDING, *_HIDDEN_UNITS, labels.shape[1]]):
        matrices += [generator.normal(0, inputs**-0.5, (inputs, outputs)), np.zeros(outputs)]
    judge, weights = (
        Judge(sides, [each.astype(np.float32) for each in matrices], []),
        np.sqrt(np.minimum(counts, _MOST_COUNTED), dtype=np.float32),
    )
    rows = np.concatenate([generator.permutation(np.flatnonzero(counts)) for _ in range(_PASSES)])

    def slopes(first: int) -> list[Array]:
        own = rows[first : first + _BATCH]
        shown = np.where(generator.random((len(own), SIDES)) < _HIDDEN_SIDES, len(sides), numbers[own])
        return gradient(judge, features[own], shown, labels[own], weights[own])

    minimise(judge.matrices, slopes, np.arange(0, len(rows), _BATCH), _STEP)
    return judge


def gradient(judge: Judge, features: Array, sides: Array, labels: Array, weights: Array) -> list[Array]:
    """Of the weighted cross entropy, by each matrix."""
    *inputs, logits = judge.activations(features, sides)
    slope, found = (chances(logits) - labels) * weights[:, None], list[Array]()
    slope[np.abs(slope) < 1e-6] = 0  # subnormal products are very slow
    for given, matrix in zip(reversed(inputs), judge.matrices[-2:0:-2], strict=True):
        found[:0] = given.T @ slope, slope.sum(axis=0)
        slope = slope @ matrix.T * (given is inputs[0] or given > 0)
    embeddings = np.zeros_like(judge.matrices[0])
    np.add.at(embeddings, (np.arange(SIDES), sides), slope[:, features.shape[1] :].reshape(*sides.shape, -1))
    return [embeddings, *found]
