"""Training the network of the corpus adjustment, while the vectors are held fixed."""

from collections.abc import Sequence

import numpy as np

from cijie.fitting.adaptive.descent import favour_misreads
from cijie.fitting.lattice.likelihood import expected_counts, labelled_counts
from cijie.kernels.arrays import Array
from cijie.methods.adaptive.adjustment import Network
from cijie.methods.adaptive.vectors import LANE_TARGETS
from cijie.methods.lattice.decoder import ORDERS
from training.adam import minimise
from training.weights.adjustment_sets import AdjustmentSet

HIDDEN_UNITS = 40
_TRUST = 0.9  # scales the outputs, since real new words are rarer than dropped ones. Chosen on development gold
_BATCH_LINES = 24  # lines in a minibatch
_PASSES = 1  # epochs
_STEP = 0.003  # Adam's step size
_MISREAD_COST = 4.0  # the margin by which the labels should beat a word that cuts across one of theirs


def train_network(adjustment_sets: Sequence[AdjustmentSet], lengths: Array, trust: float = _TRUST) -> list[Network]:
    generator, networks = np.random.default_rng(0), []
    for n in range(1, ORDERS + 1):
        features = len(adjustment_sets[0].ngram_features.features(np.zeros(0, np.int32), n))
        hidden = generator.normal(0, features**-0.5, (HIDDEN_UNITS, features)).astype(np.float32)
        networks.append(Network(hidden, np.zeros((n + 4, features + HIDDEN_UNITS), np.float32)))
    weights = [matrix for network in networks for matrix in network]
    batches = [
        (adjustment_set, lines[first : first + _BATCH_LINES])
        for adjustment_set in [*adjustment_sets] * _PASSES
        for lines in [generator.permutation(adjustment_set.examples.lines())]
        for first in range(0, len(lines), _BATCH_LINES)
    ]
    order = generator.permutation(len(batches))
    minimise(weights, lambda batch: gradient(networks, lengths, *batches[batch]), order, _STEP)
    return [network._replace(outputs=network.outputs * np.float32(trust)) for network in networks]


def gradient(networks: list[Network], lengths: Array, adjustment_set: AdjustmentSet, lines: Array) -> list[Array]:
    """The gradient of some lines' negative log likelihood, with respect to each network's two matrices."""
    places = np.concatenate([np.arange(start, end) for start, end in lines])
    scores = np.ascontiguousarray(adjustment_set.scores[:, places], float)
    is_open = adjustment_set.examples.is_open[places]
    found = []
    for n, network in enumerate(networks, 1):
        nodes = adjustment_set.nodes[places, n - 1]
        at = np.flatnonzero(nodes)
        expanded = network.expanded(adjustment_set.ngram_features.features(nodes[at], n))
        for (target, offset), lane in zip(LANE_TARGETS[n - 1], network.outputs @ expanded, strict=False):
            scores[target, at + offset] += lane
        found.append((at, expanded))
    labels = adjustment_set.examples.is_cut[places], adjustment_set.examples.is_unsure[places]
    favour_misreads(labels[0] | ~is_open, _MISREAD_COST, scores)
    slopes = expected_counts(scores, lengths, is_open)[1] - labelled_counts(scores, lengths, is_open, *labels)[0]
    slopes = np.where(np.abs(slopes) > 1e-6, slopes, 0).astype(np.float32)  # subnormal products are very slow
    matrices = []
    for n, (network, (at, expanded)) in enumerate(zip(networks, found, strict=True), 1):
        by_lane = np.stack([slopes[target, at + offset] for target, offset in LANE_TARGETS[n - 1, : n + 4]])
        by_unit = network.outputs[:, -HIDDEN_UNITS:].T @ by_lane * (expanded[-HIDDEN_UNITS:] > 0)
        matrices += [by_unit @ expanded[:-HIDDEN_UNITS].T, by_lane @ expanded.T]
    return matrices
