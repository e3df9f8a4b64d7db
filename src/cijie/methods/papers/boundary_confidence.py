"""NGMI's score of each gap, in fixed-point integers, so that sums do not depend on their order and ties are exact."""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel, kernel
from cijie.methods.papers.association import STEPS_PER_BIT

VARIANTS = ("pair", "sum", "min", "max", "mean")
_PAIR, _SUM, _MIN, _MAX, _MEAN = range(len(VARIANTS))
_SCALE = 12  # so that a mean of one to four terms is whole
CONFIDENCE_UNIT = _SCALE * STEPS_PER_BIT**2


@inline_kernel
def _signed_square(association: int) -> int:
    return association * abs(association)


@inline_kernel
def _log(log_counts: Array, node: int) -> int:
    return log_counts[np.uint32(node)]  # an unsigned index spares the test for a negative one


@inline_kernel
def _is_evidence(node: int, association: int, variant: int, trusts_pruned: bool) -> bool:
    """Whether a term counts. The term of a pruned n-gram is a guess, which is high if its parts are rare or pruned."""
    if trusts_pruned or variant == _MIN:  # one more term cannot raise a minimum
        return True
    return (node != ABSENT) | ((variant != _MAX) & (association < 0))


@kernel
def confidences(nodes: Array, log_counts: Array, log_total: int, variant: int, trusts_pruned: bool) -> Array:
    """The boundary confidence in ab|cd, from sgn(A)·A² for A = MI(b,c), MI(ab,c), MI(b,cd), MI(ab,cd).

    A term that would leave the run does not exist. Where bc is pruned, the gap is cut whatever it scores.
    """
    ones, twos = nodes[1], nodes[2]
    cost = np.zeros(len(ones), np.int64)
    for at in range(2, len(ones) - 1):
        if ones[at - 1] == ABSENT or ones[at] == ABSENT:
            continue
        b, c = _log(log_counts, ones[at - 1]), _log(log_counts, ones[at])
        pair = log_total + _log(log_counts, twos[at - 1]) - b - c
        if variant == _PAIR:
            cost[at] = _SCALE * _signed_square(pair)
            continue
        has_a, has_d = ones[at - 2] != ABSENT, ones[at + 1] != ABSENT
        ab, cd = _log(log_counts, twos[at - 2]), _log(log_counts, twos[at])
        abc, bcd, abcd = nodes[3, at - 2], nodes[3, at - 1], nodes[4, at - 2]
        left = log_total + _log(log_counts, abc) - ab - c
        right = log_total + _log(log_counts, bcd) - b - cd
        both = log_total + _log(log_counts, abcd) - ab - cd
        has_left = has_a & _is_evidence(abc, left, variant, trusts_pruned)
        has_right = has_d & _is_evidence(bcd, right, variant, trusts_pruned)
        has_both = has_a & has_d & _is_evidence(abcd, both, variant, trusts_pruned)
        neutral = pair if variant in (_MIN, _MAX) else 0
        left = left if has_left else neutral
        right = right if has_right else neutral
        both = both if has_both else neutral
        if variant == _MIN:
            cost[at] = _SCALE * _signed_square(min(pair, left, right, both))
        elif variant == _MAX:
            cost[at] = _SCALE * _signed_square(max(pair, left, right, both))
        else:
            total = _signed_square(pair) + _signed_square(left) + _signed_square(right) + _signed_square(both)
            cost[at] = total * (_SCALE if variant == _SUM else _SCALE // (1 + has_left + has_right + has_both))
    return cost
