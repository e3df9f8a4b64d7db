"""Scoring each token for each label, and decoding the best names. The shipped weights depend on these features."""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import prefetch_far
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES, first_lane, saturating_sum, shifted, widened
from cijie.tagging.scoring import BOTH_TAGS, feature_row, identity
from cijie.tagging.tags import FIRST_KIND, KINDS
from cijie.tagging.words import AFTER, BEFORE, CODE_MASK, FACTS, FIRST, KEY, LAST_TWO, SECOND, SIZE

OUTSIDE = 0  # the label of a token that is in no name. `label_of` gives the others
BEGIN, INSIDE, END, SINGLE = range(4)  # a token's place in a name
KIND_COUNT = len(KINDS)
LABELS = 1 + 4 * KIND_COUNT
FEATURES = 30  # for each token
ROW_WIDTH = 2 * LANES  # int8 weights in a row: one for each label, and padding
_BLOCK = 16  # tokens whose rows are fetched together
_IMPOSSIBLE = -(1 << 60)
_EDGE_TAG = 31


@inline_kernel
def label_of(kind: Any, place: Any) -> Any:
    return 1 + 4 * kind + place


@inline_kernel
def _tag(tags: Array, token: Any) -> Any:
    return np.int64(tags[token]) if token < len(tags) else _EDGE_TAG


@inline_kernel
def fill_features(words: Array, tags: Array, token: Any, rows: Array) -> None:
    before, after = np.uint32(words[token, BEFORE]), np.uint32(words[token, AFTER])
    far_before, far_after = np.uint32(words[before, BEFORE]), np.uint32(words[after, AFTER])
    key, left, right = words[token, KEY], words[before, KEY], words[after, KEY]
    tag, left_tag, right_tag = _tag(tags, token), _tag(tags, before), _tag(tags, after)
    facts, size, last_two = words[token, FACTS], words[token, SIZE], words[token, LAST_TWO]
    form = size | (facts == 0) << 3
    rows[0] = feature_row(0, facts, tag << 8 | size)
    rows[1] = feature_row(1, key, 0)
    rows[2] = feature_row(2, left, 0)
    rows[3] = feature_row(3, right, 0)
    rows[4] = feature_row(4, identity(words, far_before), 0)
    rows[5] = feature_row(5, identity(words, far_after), 0)
    rows[6] = feature_row(6, identity(words, np.uint32(words[far_after, AFTER])), 0)
    rows[7] = feature_row(7, left, key)
    rows[8] = feature_row(8, key, right)
    rows[9] = feature_row(9, tag, words[before, FACTS] & BOTH_TAGS)
    rows[10] = feature_row(10, tag, words[after, FACTS] & BOTH_TAGS)
    rows[11] = feature_row(11, tag, left_tag << 8 | right_tag)
    rows[12] = feature_row(12, tag, left_tag << 8 | _tag(tags, far_before))
    rows[13] = feature_row(13, tag, right_tag << 8 | _tag(tags, far_after))
    rows[14] = feature_row(14, words[token, FIRST], form)
    rows[15] = feature_row(15, words[token, SECOND], size > 2)
    rows[16] = feature_row(16, last_two & CODE_MASK, form)
    rows[17] = feature_row(17, last_two & CODE_MASK, tag)
    rows[18] = feature_row(18, last_two, 0)
    rows[19] = feature_row(19, words[token, FIRST], words[token, SECOND])
    rows[20] = feature_row(20, words[before, LAST_TWO] & CODE_MASK, left_tag)
    rows[21] = feature_row(21, words[after, FIRST], words[after, SIZE])
    rows[22] = feature_row(22, words[after, LAST_TWO] & CODE_MASK, right_tag)
    rows[23] = feature_row(23, words[far_after, LAST_TWO] & CODE_MASK, right_tag)
    rows[24] = feature_row(24, identity(words, before), tag)
    rows[25] = feature_row(25, identity(words, after), tag)
    rows[26] = feature_row(26, identity(words, token), left_tag)
    rows[27] = feature_row(27, identity(words, token), right_tag)
    rows[28] = feature_row(28, tag << 8 | size, left_tag << 8 | words[before, SIZE])
    rows[29] = feature_row(29, tag << 8 | size, right_tag << 8 | words[after, SIZE])


@kernel
def label_scores(weights: Array, words: Array, tags: Array) -> Array:
    """An array by token and label. `weights` are the int8 rows, flat, as int64."""
    scores, rows = np.empty((len(tags), ROW_WIDTH), np.int16), np.empty((_BLOCK, FEATURES), np.uint32)
    for first in range(0, len(tags), _BLOCK):
        _score_block(weights, words, tags, first, rows, scores)
    return scores


@inline_kernel
def _score_block(weights: Array, words: Array, tags: Array, first: int, rows: Array, scores: Array) -> None:
    count = min(_BLOCK, len(tags) - first)
    for index in range(count):
        fill_features(words, tags, np.uint32(first + index), rows[index])
        for feature in range(FEATURES):
            prefetch_far(weights, rows[index, feature] * 2)
    for index in range(count):
        for half in range(2):
            total = widened(0)
            for feature in range(FEATURES):
                total = saturating_sum(total, widened(weights[np.uint64(rows[index, feature] * 2 + half)]))
            for lane in range(LANES):
                scores[np.uint32(first + index), half * LANES + lane], total = first_lane(total), shifted(total)


@kernel
def best_names(scores: Array, is_attached: Array) -> Array:
    """A row for each name on the path with the highest total: its first token, its last, and its kind as a tag.

    This is Viterbi with a state for being outside any name, and one for being inside a name of each kind. A name goes
    on to a token only if `is_attached` says that it touches the one before.
    """
    choices = np.empty((len(scores), 2), np.int32)
    _choose(scores, is_attached, np.empty((2, KIND_COUNT), np.int64), choices)
    names = np.empty((len(scores), 3), np.int32)
    found, token = len(names), len(scores) - 1
    while token >= 0:
        first, kind = choices[token, 0], choices[token, 1]
        if kind >= 0:
            found -= 1
            names[found, 0], names[found, 1], names[found, 2] = first, token, FIRST_KIND + kind
        token = first - 1
    return names[found:]


@inline_kernel
def _choose(scores: Array, is_attached: Array, unfinished: Array, choices: Array) -> None:
    """For each token, the first token and the kind of the best name that ends there; or itself and -1, for none."""
    totals, firsts, finished = unfinished[0], unfinished[1], 0
    for token in range(len(scores)):
        own = scores[token]
        best, best_first, best_kind = finished + own[OUTSIDE], token, -1
        for kind in range(KIND_COUNT):
            earlier = totals[kind] if is_attached[token] else _IMPOSSIBLE
            if finished + own[label_of(kind, SINGLE)] > best:
                best, best_first, best_kind = finished + own[label_of(kind, SINGLE)], token, kind
            if earlier + own[label_of(kind, END)] > best:
                best, best_first, best_kind = earlier + own[label_of(kind, END)], firsts[kind], kind
            begun, continued = finished + own[label_of(kind, BEGIN)], earlier + own[label_of(kind, INSIDE)]
            totals[kind], firsts[kind] = max(begun, continued), token if begun >= continued else firsts[kind]
        finished, choices[token, 0], choices[token, 1] = best, best_first, best_kind
