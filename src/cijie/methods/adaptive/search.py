"""Search mode: the real words inside a long token."""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.box import Boxed
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel, kernel, object_kernel, specialised
from cijie.lexicons.trie import NO_ENTRY, Trie, step
from cijie.text.classes import DIGIT, LETTER
from cijie.text.codes import Utf8, decode
from cijie.text.short import one_string, pack_spans, unpacked_spans

INNER_WORDS = "inner_"  # the prefix of the trie's arrays. It holds each word's commonness: log2 of its documents
LISTED = 99  # the commonness of a lexicon's entry, which is above any other
_MUCH_COMMONER = 2  # the lead in commonness with which a word displaces one that overlaps it
_NEARBY = 24  # how many inner words on either side are checked for such an overlap


class _Text(NamedTuple):
    codes: Array
    classes: Array
    byte_at: Array


class InnerWords:
    """Puts after each token the words inside it, ordered by start and then longest first. Spans are in bytes."""

    def __init__(self, trie: Trie, classes: Array) -> None:
        self.in_strings = specialised(_in_strings, trie, classes)
        self.in_one = Boxed(_in_one, trie, classes)


@kernel
def _in_strings(
    trie: Trie, classes: Array, data: Array, offsets: Array, starts: Array, ends: Array
) -> tuple[Array, Array]:
    spans, found = _with_inner_words(trie, classes, Utf8(data, offsets), starts, ends)
    return spans[0][:found], spans[1][:found]


@object_kernel
def _in_one(box: Any, text: bytes, packed: bytes) -> Any:
    trie, classes = box.content
    tokens = unpacked_spans(packed)
    spans, found = _with_inner_words(trie, classes, one_string(text), tokens[0], tokens[1])
    return pack_spans(spans, found)


@kernel
def _with_inner_words(trie: Trie, classes: Array, strings: Utf8, starts: Array, ends: Array) -> tuple[Array, int]:
    """Rows of starts, ends and commonness, and how many of their columns are filled."""
    codes, byte_at, _ = decode(strings)
    spans, token, found, end = np.empty((3, 2 * len(codes)), np.int32), 0, 0, 0
    while True:
        token, found, end = _add_tokens(trie, _Text(codes, classes, byte_at), starts, ends, spans, token, found, end)
        if token == len(starts):
            return spans, found
        smaller, spans = spans, np.empty((3, 2 * spans.shape[1]), np.int32)
        for row in range(3):
            for column in range(found):
                spans[row, column] = smaller[row, column]


@inline_kernel
def _add_tokens(
    trie: Trie, text: _Text, starts: Array, ends: Array, spans: Array, earlier: int, found: int, end: int
) -> tuple[int, int, int]:
    """Append tokens and their inner words until `spans` may overflow. Returns the last three arguments to resume."""
    byte_at = text.byte_at
    for token in range(earlier, len(starts)):
        first, begins, stops = end, starts[np.uint64(token)], ends[np.uint64(token)]
        while byte_at[np.uint64(first + 1)] <= begins:
            first += 1
        after = first + 1 + (byte_at[np.uint64(first + 1)] < stops)
        while byte_at[np.uint64(after)] < stops:
            after += 1
        if found + 1 + (after - first) * min(after - first, trie.table.max_n) > spans.shape[1]:
            return token, found, end
        spans[0, np.uint64(found)], spans[1, np.uint64(found)] = begins, stops
        found, inner, end = found + 1, found + 1, after
        for start in range(first, end - 1 if end - first > 2 else first):
            found = _add_words_from(trie, text, start, end - (start == first), spans, found)
        if found - inner > 2:
            found = _without_accidents(spans, inner, found)
    return len(starts), found, end


@inline_kernel
def _letter(trie: Trie, text: _Text, at: int) -> int:
    return trie.table.character_nodes[min(text.codes[at], len(trie.table.character_nodes) - 1)]


@inline_kernel
def _is_inside_a_word(text: _Text, at: int) -> bool:
    """Whether the gap before `at` is inside a Latin word or a number."""
    return (
        text.classes[text.codes[at - 1]] & (LETTER | DIGIT) != 0
        and text.classes[text.codes[at]] & (LETTER | DIGIT) != 0
    )


@inline_kernel
def _add_words_from(trie: Trie, text: _Text, start: int, limit: int, spans: Array, found: int) -> int:
    """Append the trie's words that start at `start` and end by `limit`, longest first. Returns the new `found`."""
    node = ABSENT if _is_inside_a_word(text, start) else _letter(trie, text, start)
    byte_at = text.byte_at
    earlier = found
    for end in range(start + 2, limit + 1):
        node = step(trie, node, _letter(trie, text, end - 1)) if node != ABSENT else ABSENT
        if node == ABSENT:
            break
        if trie.entries[node] != NO_ENTRY and not _is_inside_a_word(text, end):
            for index in range(found, earlier, -1):
                spans[1, index], spans[2, index] = spans[1, index - 1], spans[2, index - 1]
            spans[0, found] = byte_at[start]
            spans[1, earlier] = byte_at[end]
            spans[2, earlier] = trie.entries[node]
            found += 1
    return found


@kernel
def _without_accidents(spans: Array, first: int, end: int) -> int:
    """Drop each word that straddles two others, if one of them is much commoner and reaches beyond it.

    So 中华人民共和国 has no 华人. The rows of `spans` are start, end and commonness. Returns the new end.
    """
    starts = spans[0][first:end].copy()
    ends = spans[1][first:end].copy()
    commonness = spans[2][first:end].copy()
    for word in range(len(starts)):
        is_accident = False
        nearby = range(max(word - _NEARBY, 0), min(word + _NEARBY, len(starts)))
        for left in nearby:
            for right in nearby if starts[word] < ends[left] < ends[word] else range(0):
                least = commonness[word] + _MUCH_COMMONER
                wins_left = starts[left] < starts[word] and commonness[left] >= least
                wins_right = ends[right] > ends[word] and commonness[right] >= least
                is_accident |= starts[right] == ends[left] and (wins_left or wins_right)
        spans[0, first], spans[1, first] = starts[word], ends[word]
        first += not is_accident
    return first
