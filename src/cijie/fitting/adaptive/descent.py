"""AdaGrad on the likelihood of segmented text, a line at a time. The model is a semi-Markov CRF."""

from typing import NamedTuple

import numpy as np

from cijie.fitting.adaptive.examples import Examples
from cijie.fitting.lattice.likelihood import expected_counts, labelled_counts
from cijie.kernels.arrays import Array, cache_aligned
from cijie.kernels.intrinsics import prefetch
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES
from cijie.kernels.sorted_table import build_table, values_of
from cijie.methods.adaptive.symbols import ngram_keys
from cijie.methods.adaptive.vectors import LANE_TARGETS, STEPS, UNUSED
from cijie.methods.lattice.decoder import ORDERS

NO_VECTOR = 0
_NEGLIGIBLE = 0.003  # a slope that is not worth an update
_LARGEST = 127 / STEPS  # the largest score that a lane can hold
_LOOKAHEAD = 16  # how many places ahead vectors are prefetched


class Schedule(NamedTuple):
    passes: int
    step: float
    damping: float  # each weight's initial sum of squared slopes, which keeps a rare n-gram's weights small
    length_step: float
    word_dropout: float = 0.0  # the share of words whose longer n-grams are withheld, as if the word were new
    misread_cost: float = 0.0  # the margin by which the labels should beat a word that cuts across one of theirs


class Trained(NamedTuple):
    cells: Array  # [vector]: its lanes, then the sum of each lane's squared slopes
    length_cells: Array  # two rows: the length scores, and the sums of their squared slopes

    @property
    def lanes(self) -> Array:
        return self.cells[NO_VECTOR + 1 :, :LANES]

    @property
    def lengths(self) -> Array:
        return self.length_cells[0]

    def importance(self) -> Array:
        """About how much the likelihood would fall without each vector."""
        return (self.lanes**2 * self.cells[NO_VECTOR + 1 :, LANES:]).sum(axis=1)


def vector_numbers(keys: Array, symbols: Array) -> Array:
    """[place, n - 1]: one more than the index among `keys` of the n-gram that starts there, or NO_VECTOR."""
    table = build_table(keys, np.arange(1, len(keys) + 1))
    numbers = np.empty((len(symbols), ORDERS), np.int32)
    for n in range(1, ORDERS + 1):
        numbers[:, n - 1] = values_of(table, ngram_keys(symbols, n))
    return numbers


def descend(
    examples: Examples,
    lines: Array,
    numbers: Array,
    vectors: int,
    schedule: Schedule,
    fixed: tuple[Array, Array] | None = None,
) -> Trained:
    """Train `vectors` vectors from zero. Column c of `numbers` says which apply at each place, for order c % ORDERS +
    1.

    `fixed` are the scores and the lengths that training starts from and adds to.
    """
    scores, lengths = fixed or (np.zeros((ORDERS + 1, 0)), np.zeros(ORDERS + 2))
    cells = cache_aligned(np.zeros((vectors + 1, 2 * LANES), np.float32))
    trained = Trained(cells, np.stack([lengths, np.zeros_like(lengths)]))
    generator = np.random.default_rng(0)
    for _ in range(schedule.passes):
        _one_pass(examples, generator.permutation(lines), numbers, scores, schedule, generator, trained)
    return trained


@kernel
def _one_pass(
    examples: Examples,
    lines: Array,
    numbers: Array,
    fixed: Array,
    schedule: Schedule,
    generator: np.random.Generator,
    trained: Trained,
) -> None:
    lengths, squares = trained.length_cells[0], trained.length_cells[1]
    all_numbers = numbers.reshape(-1)
    for line in range(len(lines)):
        start, end = lines[line]
        following = lines[min(line + 1, len(lines) - 1), 0]
        for ahead in range(0, 64, 4):
            prefetch(all_numbers, (following + ahead) * numbers.shape[1])
        is_open = examples.is_open[start:end]
        is_cut = examples.is_cut[start:end]
        used = numbers[start:end].copy()
        if schedule.word_dropout:
            _drop_words(is_cut | ~is_open, generator.random(end - start) < schedule.word_dropout, used)
        scores = fixed[:, start:end].copy() if fixed.shape[1] else np.zeros((ORDERS + 1, end - start))
        add_lanes(trained.cells, used, scores)
        if schedule.misread_cost:
            favour_misreads(is_cut | ~is_open, schedule.misread_cost, scores)
        _, slopes, length_slopes = expected_counts(scores, lengths, is_open)
        gold, gold_lengths = labelled_counts(scores, lengths, is_open, is_cut, examples.is_unsure[start:end])
        _update(trained.cells, used, slopes - gold, schedule)
        for index, slope in enumerate(length_slopes - gold_lengths):
            squares[index] += slope * slope
            lengths[index] -= schedule.length_step * slope / np.sqrt(squares[index] + 1)


@inline_kernel
def _drop_words(is_cut: Array, is_drawn: Array, used: Array) -> None:
    """Withhold each n-gram that crosses a gap inside a drawn word."""
    is_dropped = False
    for at in range(len(is_cut)):
        if is_cut[at]:
            is_dropped = is_drawn[at]
        elif is_dropped:
            for n in range(2, ORDERS + 1):
                for start in range(max(at - n + 1, 0), at):
                    used[start, n - 1] = NO_VECTOR


@inline_kernel
def favour_misreads(is_cut: Array, cost: float, scores: Array) -> None:
    """Add `cost` to each word that cuts across a labelled one, so that the labels learn to win by that margin."""
    for start in range(len(is_cut)):
        has_inner_cut = False
        for n in range(2, min(ORDERS + 1, len(is_cut) - start)):
            has_inner_cut |= is_cut[start + n - 1]
            scores[n - 1, start] += cost * (has_inner_cut & ~(is_cut[start] & is_cut[start + n]))


@inline_kernel
def add_lanes(cells: Array, used: Array, scores: Array) -> None:
    """Add the lanes of each vector in `used` to `scores`. A row of `cells` begins with its vector's lanes."""
    flat = cells.reshape(-1)
    for at in range(min(_LOOKAHEAD, len(used))):
        for column in range(used.shape[1]):
            prefetch(flat, used[at, column] * np.int64(cells.shape[1]))
    for at in range(len(used)):
        for column in range(used.shape[1]):
            prefetch(flat, used[min(at + _LOOKAHEAD, len(used) - 1), column] * np.int64(cells.shape[1]))
            if used[at, column] != NO_VECTOR:
                for lane in range(LANES):
                    target, place = _target(column, lane, at)
                    if target != UNUSED and 0 <= place < len(used):
                        scores[target, place] += cells[used[at, column], lane]


@inline_kernel
def _target(column: int, lane: int, at: int) -> tuple[int, int]:
    return LANE_TARGETS[column % ORDERS, lane, 0], at + LANE_TARGETS[column % ORDERS, lane, 1]


@inline_kernel
def _update(cells: Array, used: Array, slopes: Array, schedule: Schedule) -> None:
    last_error = -2 * ORDERS
    for at in range(-ORDERS - 1, len(used)):
        for target in range(len(slopes) * (at + ORDERS + 1 < len(used))):
            if abs(slopes[target, at + ORDERS + 1]) > _NEGLIGIBLE:
                last_error = at + ORDERS + 1
        for column in range(used.shape[1] * (0 <= at <= last_error + 2)):  # most places have no error within reach
            vector = used[at, column]
            for lane in range(LANES * (vector != NO_VECTOR)):
                target, place = _target(column, lane, at)
                slope = slopes[target, place] if target != UNUSED and 0 <= place < len(used) else 0.0
                if abs(slope) > _NEGLIGIBLE:
                    cells[vector, LANES + lane] += slope * slope
                    step = schedule.step * slope / np.sqrt(cells[vector, LANES + lane] + schedule.damping)
                    cells[vector, lane] = min(max(cells[vector, lane] - step, -_LARGEST), _LARGEST)
