"""The best split of a string on its own, with no context, under given vectors."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.vectors import GAP, LANE_TARGETS, STEPS, UNUSED
from cijie.methods.lattice.decoder import ORDERS

Parts = dict[tuple[int, int], Array]  # from Ngrams.parts: the nodes of the substrings, by (start, end)


class Splits(NamedTuple):
    """Each string's best segmentation into two words or more."""

    lead: Array  # how far it outscores the string as one word, in points
    cuts: Array  # [gap - 1, string]: whether it cuts there


def best_splits(parts: Parts, n: int, lanes: Array, lengths: Array) -> Splits:
    """`lanes` has a row for each node, and `lengths` is in points."""
    strings = np.arange(len(parts[0, n]))
    # [target, place, string]. The extra places take the lanes that reach beyond either end of the string.
    scores = np.zeros((ORDERS + 1, n + ORDERS, len(strings)), np.float32)
    for (start, end), nodes in parts.items():
        if end - start <= ORDERS:
            for (target, offset), lane in zip(LANE_TARGETS[end - start - 1], lanes[nodes].T, strict=True):
                if target != UNUSED:
                    scores[target, start + offset] += lane
    scores /= STEPS

    def word(start: int, end: int) -> Array:
        if end - start <= ORDERS:
            return scores[end - start - 1, start] + np.float32(lengths[end - start - 1])
        return np.full(len(strings), lengths[ORDERS] + lengths[ORDERS + 1] * (end - start - ORDERS - 1), np.float32)

    totals = np.zeros((n + 1, len(strings)), np.float32)
    word_starts = np.zeros((n + 1, len(strings)), np.int8)
    for end in range(1, n + 1):
        first = 1 if end == n else 0  # the whole string as one word is not a split
        choices = np.stack([totals[start] + word(start, end) for start in range(first, end)])
        word_starts[end] = first + choices.argmax(axis=0)
        totals[end] = choices.max(axis=0) + scores[GAP, end] * (end < n)
    cuts, at = np.zeros((n, len(strings)), bool), word_starts[n]
    while at.any():
        cuts[at, strings], at = True, word_starts[at, strings]
    return Splits(totals[n] - word(0, n), cuts[1:])
