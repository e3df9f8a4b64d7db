"""Fitting the judge to its training sets."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.corpus_words.features import SIDES
from cijie.methods.adaptive.corpus_words.judge import Judge, Predictions, chances
from training.adam import minimise
from training.judge.training_sets import JudgeSet
from training.weights.adjustment import train_network

_EMBEDDING = 6  # the size of each side's embedding
_HIDDEN_UNITS = (128, 64)  # the sizes of the hidden layers
_BATCH = 1024  # strings in a minibatch
_PASSES = 5  # epochs
_STEP = 0.004  # Adam's step size
_MOST_COUNTED = 400  # a string's weight in the loss is sqrt(min(its labelled occurrences, this))
_HIDDEN_SIDES = 0.2  # the chance that a side gets the unknown word's embedding, so that words are not memorised


def with_networks(judge: Judge, training_sets: Sequence[JudgeSet], lengths: Array) -> Judge:
    """The judge with its own adjustment network, which is trained with the judge's predictions as further inputs."""
    for each in training_sets:
        word, _, fragment, term = chances(judge.activations(each.features, each.sides)[-1]).T
        each.adjustment_set.ngram_features.judged = Predictions(each.nodes, word, fragment, term).by_node(
            *each.token_shares
        )
    return judge._replace(networks=train_network([each.adjustment_set for each in training_sets], lengths, trust=1))


def train_judge(training_sets: Sequence[JudgeSet], sides: list[str]) -> Judge:
    generator = np.random.default_rng(0)
    columns = list(zip(*training_sets, strict=True))[:4]
    features, numbers, labels, counts = map(np.concatenate, columns)
    matrices = [np.zeros((SIDES, len(sides) + 1, _EMBEDDING))]
    for inputs, outputs in pairwise([features.shape[1] + SIDES * _EMBEDDING, *_HIDDEN_UNITS, labels.shape[1]]):
        matrices += [generator.normal(0, inputs**-0.5, (inputs, outputs)), np.zeros(outputs)]
    judge = Judge(sides, [each.astype(np.float32) for each in matrices], [])
    weights = np.sqrt(np.minimum(counts, _MOST_COUNTED), dtype=np.float32)
    rows = np.concatenate([generator.permutation(np.flatnonzero(counts)) for _ in range(_PASSES)])

    def slopes(first: int) -> list[Array]:
        own = rows[first : first + _BATCH]
        shown = np.where(generator.random((len(own), SIDES)) < _HIDDEN_SIDES, len(sides), numbers[own])
        return gradient(judge, features[own], shown, labels[own], weights[own])

    minimise(judge.matrices, slopes, np.arange(0, len(rows), _BATCH), _STEP)
    return judge


def gradient(judge: Judge, features: Array, sides: Array, labels: Array, weights: Array) -> list[Array]:
    """The gradient of the weighted cross entropy with respect to each matrix."""
    *inputs, logits = judge.activations(features, sides)
    slope, found = (chances(logits) - labels) * weights[:, None], list[Array]()
    slope[np.abs(slope) < 1e-6] = 0  # subnormal products are very slow
    for given, matrix in zip(reversed(inputs), judge.matrices[-2:0:-2], strict=True):
        found[:0] = given.T @ slope, slope.sum(axis=0)
        slope = slope @ matrix.T
        if given is not inputs[0]:  # the first layer's input has passed through no ReLU
            slope = slope * (given > 0)
    embeddings = np.zeros_like(judge.matrices[0])
    np.add.at(embeddings, (np.arange(SIDES), sides), slope[:, features.shape[1] :].reshape(*sides.shape, -1))
    return [embeddings, *found]
