"""What the papers' methods share: counts, mutual information, and joining the strongest pairs first.

An n-gram that is not in the table counts as ABSENT_COUNT in a formula, and is never a reason to join characters.
"""

import logging
import math
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel, kernel
from cijie.methods.base import Sources
from cijie.methods.blocks import Block
from cijie.stats.ngrams import ABSENT_COUNT, Ngrams, load_ngrams
from cijie.stats.store import Statistics
from cijie.text.gaps import OPEN

log = logging.getLogger(__name__)

NEVER = -1e300  # the score of a pair that may not be joined
STEPS_PER_BIT = 1 << 16


def fixed_log(values: Array | float) -> Array:
    """log2 in steps of 1 / STEPS_PER_BIT, so that sums are exact and equal associations tie."""
    return np.rint(np.log2(values) * STEPS_PER_BIT).astype(np.int32)


def rounded_log(values: Array | float) -> Array:
    """`fixed_log`, in bits."""
    return (fixed_log(values) / STEPS_PER_BIT).astype(np.float32)


def log_frequencies(ngrams: Ngrams, column: str) -> Array:
    return rounded_log(np.maximum(ngrams.columns[column], ABSENT_COUNT))


def least_count(statistics: Statistics, cutoff: float | None) -> int:
    """The least count above a cut-off, with a warning if the statistics were pruned harder than that."""
    if cutoff is None:
        return 0
    least = math.floor(cutoff) + 1
    if least < statistics.min_count:
        log.warning(
            "cutoff=%g acts as cutoff=%d, since these statistics hold no n-gram that is counted less than %d times. "
            "For rarer ones, build them with --min-count %d.",
            *(cutoff, statistics.min_count - 1, statistics.min_count, least),
        )
    return least


def compile_counts(sources: Sources, max_n: int, user: str, bytes_per_node: int = 0) -> tuple[Ngrams, Arrays]:
    """The n-grams, and the arrays that `Counts.of` reads. The caller may add bytes_per_node of its own."""
    sources.statistics.require_order(max_n, user)
    ngrams = load_ngrams(sources.statistics, max_n, budget=sources.budget, bytes_per_node=4 + bytes_per_node)
    log_counts = log_frequencies(ngrams, "count")
    log_total = rounded_log(sources.statistics.han_characters)
    return ngrams, ngrams.table.to_arrays() | {"log_counts": log_counts, "log_total": np.array(log_total)}


class Counts(NamedTuple):
    """The counts of a block's n-grams."""

    nodes: Array
    log_counts: Array
    log_total: float

    @staticmethod
    def of(block: Block, arrays: Arrays) -> "Counts":
        return Counts(block.nodes, arrays["log_counts"], float(arrays["log_total"]))


@inline_kernel
def mutual_information(counts: Counts, start: int, middle: int, end: int) -> float:
    """log2(N · f(LR) / (f(L) · f(R))), for the text L from start to middle and R from middle to end."""
    nodes, logs = counts.nodes, counts.log_counts
    whole = counts.log_total + logs[nodes[end - start, start]]
    return whole - logs[nodes[middle - start, start]] - logs[nodes[end - middle, middle]]


@inline_kernel
def is_inside_run(characters: Array, at: int) -> bool:
    """Whether the gap before a position lies between two characters of one run."""
    return (characters[at - 1] != ABSENT) & (characters[at] != ABSENT)


@kernel
def pair_information(counts: Counts) -> Array:
    """The mutual information of the two characters around each gap; 0 outside the runs."""
    characters = counts.nodes[1]
    information = np.zeros(len(characters))
    for at in range(1, len(characters)):
        information[at] = mutual_information(counts, at - 1, at, at + 1) if is_inside_run(characters, at) else 0.0
    return information


def is_counted_pair(block: Block) -> Array:
    """Whether the bigram across each gap is in the table."""
    return np.roll(block.nodes[2] != ABSENT, 1)


@kernel
def strongest_first(scores: Array) -> Array:
    """Which pairs a greedy choice takes: each time the best that overlaps none taken, and the rightmost on a tie.

    Each pair overlaps the next, and the last is NEVER. No sorting is needed: a peak is always taken, and with it every
    second pair on the slope that leads up to it.
    """
    taken = np.zeros(len(scores), np.bool_)
    foot = 0
    while foot < len(scores):
        if scores[foot] == NEVER:
            foot += 1
            continue
        peak = foot
        while scores[peak + 1] >= scores[peak]:
            peak += 1
        for pair in range(peak, foot - 1, -2):
            taken[pair] = True
        foot = peak + 2
    return taken


def cut_unless(is_joined: Array, block: Block, cuts: Array) -> None:
    """Cut between Han characters wherever they are not joined."""
    cuts |= (block.gaps == OPEN) & ~is_joined
