"""How often each character begins, continues, ends or is a word, learnt without labels.

The stored 3- and 4-grams stand in for the corpus: each is cut as a tiny run, and its inner characters are counted.
"""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.blocks import MarkedText
from cijie.methods.lattice.decoder import ORDERS, best_cuts, gather
from cijie.stats.ngrams import Ngrams
from cijie.text.classes import class_table
from cijie.text.codes import MARGIN, PAD

ROLES = ("continues", "ends", "begins", "alone")
CONTINUES, ENDS, BEGINS, ALONE = range(len(ROLES))  # twice the cut before, plus the cut after
_MOST_RUNS = 400_000  # an order with more n-grams is sampled evenly
_BLOCK_RUNS = 1 << 13  # n-grams that are cut together
_PRIOR_WEIGHT = 4  # pseudo-counts that pull each character's roles towards those of all characters


def role_log_probabilities(ngrams: Ngrams, vectors: Array, lengths: Array) -> Array:
    """ln P(role | character), for each character's node."""
    counts = np.zeros((len(ngrams.codes), 4))
    for n in range(3, ORDERS + 1):
        order = ngrams.order(n)
        nodes = np.arange(order.start, order.stop, 1 + (order.stop - order.start) // _MOST_RUNS)
        for first in range(0, len(nodes), _BLOCK_RUNS):
            counts += _count_roles(ngrams, nodes[first : first + _BLOCK_RUNS], n, vectors, lengths)
    overall = counts.sum(axis=0) + 1
    counts += _PRIOR_WEIGHT * overall / overall.sum()
    return np.log(counts / counts.sum(axis=1, keepdims=True)).astype(np.float32)


def _count_roles(ngrams: Ngrams, nodes: Array, n: int, vectors: Array, lengths: Array) -> Array:
    runs = np.zeros((len(nodes), n + 1), np.int32)
    for column in range(n - 1, -1, -1):
        runs[:, column], nodes = ngrams.last[nodes], ngrams.prefix[nodes]
    codes = np.pad(np.where(runs, ngrams.codes[runs], PAD).ravel(), MARGIN, constant_values=PAD)
    block = MarkedText.of(codes, class_table(), ngrams.table).block(ngrams.table)
    cuts = block.settled_cuts()
    best_cuts(gather(block.nodes, vectors), lengths, block.gaps, cuts)
    cuts = cuts[MARGIN:-MARGIN].reshape(runs.shape)
    roles = 4 * runs[:, 1 : n - 1] + 2 * cuts[:, 1 : n - 1] + cuts[:, 2:n]
    return np.bincount(roles.ravel(), minlength=4 * len(ngrams.codes)).reshape(-1, 4)
