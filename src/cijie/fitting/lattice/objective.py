"""The negative log likelihood of gold under a `fitted` model, with its gradient."""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from cijie.fitting.lattice.examples import Examples
from cijie.fitting.lattice.likelihood import BOUNDARY, expected_counts
from cijie.kernels.arrays import Array
from cijie.methods.lattice.decoder import FIRST_BOUNDARY, ORDERS, WORD
from cijie.methods.lattice.fitted.local_features import GAP_FEATURES, SOFT_CUT_PRIOR, UNUSED, WORD_FEATURES
from cijie.methods.lattice.fitted.model import HIDDEN_SHAPES, HIDDEN_UNITS, OUTPUT_SHAPES, FittedModel
from cijie.text.gaps import SOFT

_SHAPES = [*HIDDEN_SHAPES, *OUTPUT_SHAPES, (ORDERS + 2,)]
CORPUS_PARAMETERS = sum(int(np.prod(shape)) for shape in _SHAPES)


def flatten(model: FittedModel) -> Array:
    return np.concatenate([each.ravel() for each in (*model.hidden, *model.outputs, model.lengths, model.weights)])


def _flushed(values: Array) -> Array:
    """The values with tiny ones set to 0. Subnormal products make matrix multiplication a hundred times slower."""
    return values * (np.abs(values) > 1e-10)


def unflatten(parameters: Array, slots: Array) -> FittedModel:
    *parts, weights = np.split(_flushed(parameters), np.cumsum([np.prod(shape) for shape in _SHAPES]))
    arrays = [part.reshape(shape) for part, shape in zip(parts, _SHAPES, strict=True)]
    return FittedModel(arrays[:ORDERS], arrays[ORDERS:-1], arrays[-1], slots, weights)


class LocalDesign(NamedTuple):
    slots: Array  # the features worth a weight: a gap's, and those of words that the gold has
    matrix: sparse.csr_array  # maps their weights to the flattened scores


def local_design(examples: Examples, slots: Array) -> LocalDesign:
    size = len(slots)
    score_rows = np.array([BOUNDARY] * GAP_FEATURES + [n for n in range(ORDERS) for _ in range(WORD_FEATURES)])
    is_evidence = (examples.used[score_rows].T > 0) | (score_rows == BOUNDARY)
    is_evidence[:, GAP_FEATURES + 1 :: WORD_FEATURES] = True  # not being in the lexicon is evidence too
    useful = np.setdiff1d(slots[is_evidence], [UNUSED])
    place_of = np.full(slots.max() + 1, -1, np.int32)
    place_of[useful] = np.arange(len(useful))
    positions, columns = np.nonzero(place_of[slots] >= 0)
    entries = score_rows[columns] * size + positions, place_of[slots[positions, columns]]
    return LocalDesign(useful, sparse.csr_array((np.ones(len(positions)), entries), ((ORDERS + 1) * size, len(useful))))


def loss_and_gradient(model: FittedModel, examples: Examples, local: LocalDesign | None) -> tuple[float, Array]:
    is_open = examples.is_open
    scores = np.zeros((ORDERS + 1, len(is_open)))
    expanded = [model.expanded(features, n) for n, features in enumerate(examples.features, 1)]
    for n, at in enumerate(examples.positions, 1):
        vectors = model.vectors(expanded[n - 1], n)
        scores[n - 1, at] = vectors[WORD]
        for column in range(1, len(vectors)):
            scores[BOUNDARY, at + (column - FIRST_BOUNDARY)] += vectors[column]
    soft = np.flatnonzero(examples.block.gaps == SOFT)
    scores[BOUNDARY, soft] = SOFT_CUT_PRIOR
    if local:
        scores += (local.matrix @ model.weights).reshape(scores.shape)

    log_sum, used, lengths = expected_counts(scores, model.lengths, is_open)
    loss = log_sum - float(np.vdot(scores, examples.used)) - float(model.lengths @ examples.lengths)
    slopes = _flushed(used - examples.used)
    hidden, outputs = [], []
    for n, at in enumerate(examples.positions, 1):
        gaps = (slopes[BOUNDARY, at + (column - FIRST_BOUNDARY)] for column in range(1, n + 4))
        by_vector = np.stack([slopes[n - 1, at], *gaps], dtype=np.float32)
        outputs.append(by_vector @ expanded[n - 1].T)
        by_unit = model.outputs[n - 1][:, -HIDDEN_UNITS:].T.astype(np.float32) @ by_vector
        hidden.append((by_unit * (expanded[n - 1][-HIDDEN_UNITS:] > 0)) @ examples.features[n - 1].T)

    weights = np.zeros(0)
    if local:  # each gap beside a token that is not Han is a logistic regression of its own
        odds, is_cut = scores[BOUNDARY, soft], examples.is_cut[soft]
        loss += float(np.logaddexp(0, np.where(is_cut, -odds, odds)).sum())
        slopes[BOUNDARY, soft] = special.expit(odds) - is_cut
        weights = local.matrix.T @ slopes.ravel()
    return loss, flatten(FittedModel(hidden, outputs, lengths - examples.lengths, weights=weights))
