"""Choosing a token's tag. Each feature hashes to a row of weights, one for each tag, and the highest sum wins.

The shipped weights depend on these features.
"""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import prefetch_far
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES, first_lane, saturating_sum, shifted, widened
from cijie.tagging.tags import COMMON, SURE, SURENESS_SHIFT, TAG_MASK, TAGS
from cijie.tagging.words import AFTER, BEFORE, CODE_MASK, FACTS, FIRST, KEY, LAST_TWO, SECOND, SIZE, mixed

FEATURES = 20  # for each token
ROW_BITS = 18  # features hash into 2**ROW_BITS rows
ROW_WIDTH = 32  # int8 weights in a row: one for each tag, and padding
_ROW_WORDS, _TAGS = ROW_WIDTH // LANES, len(TAGS)
BOTH_TAGS = (1 << SURENESS_SHIFT) - 1  # a mask for the usual and the second tag in a word's facts
_BLOCK = 16  # tokens whose rows are fetched together


@inline_kernel
def is_sure(facts: Any) -> Any:
    return facts >> SURENESS_SHIFT & SURE == SURE


@inline_kernel
def identity(words: Array, token: Any) -> Any:
    """What identifies a token in a feature: its key if it is a common word, and else its usual tag."""
    facts = words[token, FACTS]
    return words[token, KEY] if facts & COMMON else facts & TAG_MASK


@inline_kernel
def feature_row(feature: int, first: Any, second: Any) -> Any:
    return mixed(mixed(feature << 48, first), second) >> 20 & (1 << ROW_BITS) - 1


@inline_kernel
def fill_features(words: Array, token: Any, rows: Array) -> None:
    before, after = np.uint32(words[token, BEFORE]), np.uint32(words[token, AFTER])
    far_before = np.uint32(words[before, BEFORE])
    far_after = np.uint32(words[after, AFTER])
    facts = words[token, FACTS]
    size = words[token, SIZE]
    last_two = words[token, LAST_TWO]
    name, left, right = identity(words, token), identity(words, before), identity(words, after)
    tag, tags, form = facts & TAG_MASK, facts & BOTH_TAGS, size | (facts == 0) << 3
    left_tag = words[before, FACTS] & TAG_MASK
    right_tag = words[after, FACTS] & TAG_MASK
    rows[0] = feature_row(0, facts, size)
    rows[1] = feature_row(1, name, 0)
    rows[2] = feature_row(2, words[token, FIRST], form)
    rows[3] = feature_row(3, words[token, SECOND], form)
    rows[4] = feature_row(4, last_two & CODE_MASK, form)
    rows[5] = feature_row(5, last_two & CODE_MASK, size > 1)
    rows[6] = feature_row(6, last_two * (size > 2), 0)
    rows[7] = feature_row(7, left, 0)
    rows[8] = feature_row(8, right, 0)
    rows[9] = feature_row(9, identity(words, far_before), 0)
    rows[10] = feature_row(10, identity(words, far_after), 0)
    rows[11] = feature_row(11, words[before, LAST_TWO] & CODE_MASK, 0)
    rows[12] = feature_row(12, words[after, FIRST], 0)
    rows[13] = feature_row(13, name, left_tag)
    rows[14] = feature_row(14, name, right_tag)
    rows[15] = feature_row(15, tags, left if words[before, SIZE] == 1 else left_tag)
    rows[16] = feature_row(16, tags, right if words[after, SIZE] == 1 else right_tag)
    rows[17] = feature_row(17, tag, left_tag << 8 | right_tag)
    rows[18] = feature_row(18, tag, right_tag << 8 | words[far_after, FACTS] & TAG_MASK)
    rows[19] = feature_row(19, tag, left_tag << 8 | words[far_before, FACTS] & TAG_MASK)


@kernel
def best_tags(weights: Array, words: Array) -> Array:
    """The index in TAGS of each token's tag; the first wins a tie. `weights` are the int8 rows, flat, as int64."""
    tags = np.empty(len(words) - 1, np.int32)
    doubted = np.empty(len(words), np.uint32)
    doubts = 0
    for token in range(len(tags)):
        tags[token] = (words[token, FACTS] & TAG_MASK) - 1
        doubted[np.uint64(doubts)] = token
        doubts += not is_sure(words[token, FACTS])
    rows, sums = np.empty((_BLOCK, FEATURES), np.uint32), np.empty(ROW_WIDTH, np.int16)
    for first in range(0, doubts, _BLOCK):
        _tag_block(weights, words, doubted[first : min(first + _BLOCK, doubts)], rows, sums, tags)
    return tags


@inline_kernel
def _tag_block(weights: Array, words: Array, tokens: Array, rows: Array, sums: Array, tags: Array) -> None:
    for index in range(len(tokens)):
        fill_features(words, tokens[index], rows[index])
        for feature in range(FEATURES):
            prefetch_far(weights, rows[index, feature] * _ROW_WORDS)
    for index in range(len(tokens)):
        _add_rows(weights, rows[index], sums)
        best = -(1 << 30)
        for tag in range(_TAGS):
            best = max(best, sums[tag] * ROW_WIDTH + ROW_WIDTH - 1 - tag)
        tags[tokens[index]] = ROW_WIDTH - 1 - (best & ROW_WIDTH - 1)


@inline_kernel
def _add_rows(weights: Array, rows: Array, sums: Array) -> None:
    for lane in range(0, _TAGS, LANES):
        total = widened(0)
        for feature in range(FEATURES):
            total = saturating_sum(total, widened(weights[np.uint64(rows[feature] * _ROW_WORDS + lane // LANES)]))
        for place in range(LANES):
            sums[lane + place], total = first_lane(total), shifted(total)
