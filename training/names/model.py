"""A conditional random field over tokens, fitted by AdaGrad to the teachers' chances."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.jit import kernel
from cijie.methods.cutter import Cutter
from cijie.tagging.model import packed_rows, shipped_tables
from cijie.tagging.names.finder import attached
from cijie.tagging.names.model import NAMES_TAGGER, STEPS_IN_A_POINT
from cijie.tagging.names.scoring import (
    BEGIN,
    END,
    FEATURES,
    INSIDE,
    KIND_COUNT,
    LABELS,
    OUTSIDE,
    ROW_WIDTH,
    SINGLE,
    best_names,
    fill_features,
    label_of,
    label_scores,
)
from cijie.tagging.scoring import ROW_BITS, best_tags
from cijie.tagging.tags import TAGS
from cijie.tagging.words import FACTS, KEY, SIZE, described
from cijie.text.codes import utf8_buffers
from cijie.text.tokens import code_point_offsets
from training.examples.marked import Marked
from training.names.labels import token_scores

_PASSES = 4  # epochs
_STEP = 0.2  # AdaGrad's step size
_HIDDEN_NAMES = 0.2  # the chance that a token in a name is shown as an unknown word
_HIDDEN_OTHERS = 0.5  # any word is too, with this chance over its number of occurrences
_LEAST_WEIGHT = 2  # a rounded weight of smaller magnitude is stored as 0


class Examples(NamedTuple):
    words: Array  # as `described` gives them
    is_attached: Array
    chances: Array  # by token and label
    bounds: Array  # the first token of each sentence, and then the number of tokens


def make_examples(cutter: Cutter, texts: Sequence[str], scores: Array) -> Examples:
    """`scores` are by character and label, for all the texts end to end."""
    data, offsets = utf8_buffers(pa.array(texts, pa.string()))
    starts, ends = cutter.byte_spans(data, offsets)
    words = described(shipped_tables(NAMES_TAGGER).known, data, offsets, starts, ends)
    whole = np.array([0, len(data) + 1])
    firsts, afters = (code_point_offsets(data, whole, each) for each in (starts, ends))
    is_attached, bounds = attached(words, starts, ends), np.searchsorted(starts, offsets)
    chances = _all_marginals(token_scores(scores, firsts, afters - firsts), is_attached, bounds)
    return Examples(words, is_attached, chances, bounds)


def train_names(examples: Examples, copies: Array) -> Array:
    """The weights, of int8, by row and label. `copies` is how often each sentence is used in a pass."""
    generator, tables = np.random.default_rng(0), shipped_tables(NAMES_TAGGER)
    weights, squares = np.zeros((1 << ROW_BITS, LABELS), np.float32), np.ones(1 << ROW_BITS, np.float32)
    _, numbers, counts = np.unique(examples.words[:-1, KEY], return_inverse=True, return_counts=True)
    hiding = np.maximum(_HIDDEN_OTHERS / counts[numbers], _HIDDEN_NAMES * (1 - examples.chances[:, OUTSIDE]))
    for done in range(_PASSES):
        words = examples.words.copy()
        hidden = np.flatnonzero((generator.random(len(hiding)) < hiding) & (words[:-1, SIZE] > 1))
        words[hidden, FACTS] = words[hidden, KEY] = 0
        order = generator.permutation(np.repeat(np.arange(len(copies)), copies))
        tags, step = best_tags(tables.weights, words), _STEP * (1 - done / _PASSES)
        _descend(examples._replace(words=words), tags, order, step, weights, squares)
    steps = np.clip(np.rint(weights * STEPS_IN_A_POINT), -127, 127)
    return (steps * (np.abs(steps) >= _LEAST_WEIGHT)).astype(np.int8)


@kernel
def _descend(
    examples: Examples,
    tags: Array,
    order: Array,
    step: float,
    weights: Array,
    squares: Array,
) -> None:
    """One pass. A row has one step size for all the labels."""
    for sentence in order:
        first, end = examples.bounds[sentence], examples.bounds[sentence + 1]
        rows, scores = np.empty((end - first, FEATURES), np.uint32), np.zeros((end - first, LABELS), np.float32)
        for token in range(len(rows)):
            fill_features(examples.words, tags, np.uint32(first + token), rows[token])
            for feature in range(FEATURES):
                for label in range(LABELS):
                    scores[token, label] += weights[rows[token, feature], label]
        slopes = marginals(scores, examples.is_attached[first:end]) - examples.chances[first:end]
        for token in range(len(rows)):
            square = (slopes[token] * slopes[token]).sum()
            for feature in range(FEATURES * (square > 1e-6)):
                row = rows[token, feature]
                squares[row] += square
                size = step / np.sqrt(squares[row])
                for label in range(LABELS):
                    weights[row, label] -= size * slopes[token, label]


@kernel
def _all_marginals(scores: Array, is_attached: Array, bounds: Array) -> Array:
    for sentence in range(len(bounds) - 1):
        first, end = bounds[sentence], bounds[sentence + 1]
        scores[first:end] = marginals(scores[first:end], is_attached[first:end])
    return scores


@kernel
def marginals(scores: Array, is_attached: Array) -> Array:
    """Each token's chance of each label, by the forward-backward algorithm over the states of `best_names`."""
    odds, outside = np.empty(scores.shape), KIND_COUNT
    before = np.zeros((len(scores) + 1, KIND_COUNT + 1))
    before[0, outside] = 1
    for token in range(len(scores)):
        best = scores[token].max()
        for label in range(LABELS):
            odds[token, label] = np.exp(max(scores[token, label] - best, -40.0))
        own, here, there = odds[token], before[token], before[token + 1]
        there[outside] = here[outside] * own[OUTSIDE]
        for kind in range(KIND_COUNT):
            here[kind] *= is_attached[token]
            there[outside] += here[outside] * own[label_of(kind, SINGLE)] + here[kind] * own[label_of(kind, END)]
            there[kind] = here[outside] * own[label_of(kind, BEGIN)] + here[kind] * own[label_of(kind, INSIDE)]
        there /= there.sum()
    after = np.zeros(KIND_COUNT + 1)
    after[outside] = 1
    for token in range(len(scores) - 1, -1, -1):
        own, here, finished = odds[token], before[token], after[outside]
        after[outside] = own[OUTSIDE] * finished
        own[OUTSIDE] *= here[outside] * finished
        for kind in range(KIND_COUNT):
            begin, inside = own[label_of(kind, BEGIN)] * after[kind], own[label_of(kind, INSIDE)] * after[kind]
            single, end = own[label_of(kind, SINGLE)] * finished, own[label_of(kind, END)] * finished
            after[outside], after[kind] = after[outside] + begin + single, (inside + end) * is_attached[token]
            own[label_of(kind, BEGIN)], own[label_of(kind, SINGLE)] = begin * here[outside], single * here[outside]
            own[label_of(kind, INSIDE)], own[label_of(kind, END)] = inside * here[kind], end * here[kind]
        own /= own.sum()
        after /= after.sum()
    return odds


def marked_by(weights: Array, cutter: Cutter, texts: Sequence[str]) -> list[Marked]:
    """The texts with the names that these weights find."""
    data, offsets = utf8_buffers(pa.array(texts, pa.string()))
    starts, ends = cutter.byte_spans(data, offsets)
    tables = shipped_tables(NAMES_TAGGER)
    words = described(tables.known, data, offsets, starts, ends)
    scores = label_scores(packed_rows(weights, ROW_WIDTH), words, best_tags(tables.weights, words))
    firsts, lasts, kinds = best_names(scores, attached(words, starts, ends)).T
    found = [Marked(text, []) for text in texts]
    rows = np.searchsorted(offsets, starts[firsts], "right") - 1
    for row, start, end, kind in zip(rows, starts[firsts], ends[lasts], kinds, strict=True):
        before, name = (each.tobytes().decode() for each in (data[offsets[row] : start], data[start:end]))
        found[row].marks.append((len(before), len(before + name), TAGS[kind]))
    return found
