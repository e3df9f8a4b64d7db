"""The probability of a gold segmentation among all segmentations of a lattice, and its gradient."""

import math

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import kernel
from cijie.methods.lattice.decoder import ORDERS

BOUNDARY = ORDERS  # rows of `scores`: a word of each length that starts at a position, then a cut before it
_LONG = ORDERS + 1
_CERTAIN = 200.0  # a score so large that it forces a cut or a join


@kernel
def gold_counts(is_open: Array, is_cut: Array) -> tuple[Array, Array]:
    """How often a segmentation uses each score, and each length score."""
    used, lengths = np.zeros((ORDERS + 1, len(is_open))), np.zeros(_LONG + 1)
    start = 0
    for at in range(1, len(is_open)):
        if is_cut[at] or not is_open[at]:
            used[BOUNDARY, at] = is_open[at]
            if is_open[start] or is_open[start + 1]:  # else there was no choice
                if at - start <= ORDERS:
                    used[at - start - 1, start] = 1
                lengths[min(at - start, _LONG) - 1] += 1
                lengths[_LONG] += max(at - start - _LONG, 0)
            start = at
    return used, lengths


@kernel
def labelled_counts(
    scores: Array, lengths: Array, is_open: Array, is_cut: Array, is_unsure: Array
) -> tuple[Array, Array]:
    """The expectation of `gold_counts`, over the segmentations that differ from the labels only at unsure gaps."""
    if not is_unsure.any():
        return gold_counts(is_open, is_cut)
    constrained = scores.copy()
    for at in range(len(is_cut)):
        if not is_unsure[at]:
            constrained[BOUNDARY, at] += _CERTAIN if is_cut[at] else -_CERTAIN
    _, used, length_counts = expected_counts(constrained, lengths, is_open)
    return used, length_counts


@kernel
def expected_counts(scores: Array, lengths: Array, is_open: Array) -> tuple[float, Array, Array]:
    """ln Σ exp(total) over the segmentations, and the expectation of what `gold_counts` counts."""
    size = len(is_open)
    used, length_counts = np.zeros((ORDERS + 1, size)), np.zeros(_LONG + 1)
    forward, probabilities, flow = np.zeros(size), np.zeros((size, _LONG + 1)), np.zeros(size)
    log_sum, start = 0.0, 0
    for end in range(1, size):
        if not is_open[end]:
            if end - start > 1:
                log_sum += _forward(scores, lengths, start, end, forward, probabilities)
                _backward(start, end, probabilities, flow, used, length_counts)
            start = end
    return log_sum, used, length_counts


@kernel
def _forward(scores: Array, lengths: Array, start: int, end: int, forward: Array, probabilities: Array) -> float:
    """The forward pass over one run. Returns ln Σ exp(total) over its segmentations.

    probabilities[i, n - 1] is the probability that the word ending at a cut at i has n characters, where n = _LONG
    stands for any length above ORDERS. probabilities[i, -1] is the probability that such a long word exceeds _LONG.
    """
    forward[start], long = 0.0, -np.inf
    for at in range(start + 1, end + 1):
        options = min(at - start, _LONG)
        for n in range(1, min(options, ORDERS) + 1):
            probabilities[at, n - 1] = forward[at - n] + scores[n - 1, at - n] + lengths[n - 1]
        if options == _LONG:
            extended = long + lengths[_LONG]
            long = probabilities[at, ORDERS] = np.logaddexp(forward[at - _LONG] + lengths[ORDERS], extended)
            probabilities[at, _LONG] = math.exp(extended - long)
        highest, total = -np.inf, 0.0
        for option in range(options):
            highest = max(highest, probabilities[at, option])
        for option in range(options):
            probabilities[at, option] = math.exp(probabilities[at, option] - highest)
            total += probabilities[at, option]
        for option in range(options):
            probabilities[at, option] /= total
        forward[at] = highest + math.log(total) + (scores[BOUNDARY, at] if at < end else 0.0)
    return forward[end]


@kernel
def _backward(start: int, end: int, probabilities: Array, flow: Array, used: Array, length_counts: Array) -> None:
    flow[start:end], flow[end], long = 0.0, 1.0, 0.0
    for at in range(end, start, -1):
        if at < end:
            used[BOUNDARY, at] = flow[at]
        for n in range(1, min(at - start, ORDERS) + 1):
            used[n - 1, at - n] = flow[at] * probabilities[at, n - 1]
            flow[at - n] += used[n - 1, at - n]
            length_counts[n - 1] += used[n - 1, at - n]
        if at - start >= _LONG:
            through = long + flow[at] * probabilities[at, ORDERS]
            long = through * probabilities[at, _LONG]
            flow[at - _LONG] += through - long
            length_counts[ORDERS] += through - long
            length_counts[_LONG] += long
