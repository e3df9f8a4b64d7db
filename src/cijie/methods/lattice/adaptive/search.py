"""Search mode: the real words inside a long token."""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import Boxed, inline_kernel, kernel, specialised
from cijie.lexicons.trie import NO_ENTRY, Trie, step
from cijie.text.classes import DIGIT, LETTER
from cijie.text.codes import Utf8, decode, translate
from cijie.text.tokens import as_rows, one_string

INNER_WORDS = "inner_"  # the trie holds a word's commonness, or LISTED
LISTED = 99
_MUCH_COMMONER, _NEARBY = 2, 24


class InnerWords:
    """Each token, and after it the words inside it, by start and the longest first. All are in bytes."""

    def __init__(self, trie: Trie, classes: Array) -> None:
        self.in_strings, self._in_one = specialised(_with_inner_words, trie, classes), Boxed(_in_one, trie, classes)

    def in_text(self, text: bytes, spans: Array) -> Array:
        return self._in_one.call(text, spans)


@kernel
def _in_one(box: Any, text: bytes, spans: Array) -> Array:
    (trie, classes), (data, offsets) = box.content, one_string(text)
    starts, ends = _with_inner_words(trie, classes, data, offsets, spans[0], spans[1])
    return as_rows(starts, ends)


@kernel
def _with_inner_words(
    trie: Trie, classes: Array, data: Array, offsets: Array, starts: Array, ends: Array
) -> tuple[Array, Array]:
    codes, byte_at, _ = decode(Utf8(data, offsets))
    letters, is_alphanumeric = translate(trie.table.character_nodes, codes), np.empty(len(codes), np.bool_)
    for position in range(len(codes)):
        is_alphanumeric[position] = classes[np.uint32(codes[position])] & (LETTER | DIGIT) != 0
    spans, found, end = np.empty((3, 2 * len(letters)), np.int32), 0, 0
    for token in range(len(starts)):
        first = end
        while byte_at[first + 1] <= starts[token]:
            first += 1
        end = first + 1
        while byte_at[end] < ends[token]:
            end += 1
        needed = found + 1 + (end - first) * min(end - first, trie.table.max_n)
        if needed > spans.shape[1]:
            spans = np.concatenate((spans, np.empty((3, needed), np.int32)), axis=1)
        spans[0, found], spans[1, found] = starts[token], ends[token]
        found = inner = found + 1
        for start in range(first, end - 1 if end - first > 2 else first):
            found = _add_words_from(
                trie, letters, is_alphanumeric, byte_at, start, end - (start == first), spans, found
            )
        if found - inner > 2:
            found = _without_accidents(spans, inner, found)
    return spans[0][:found], spans[1][:found]


@inline_kernel
def _add_words_from(
    trie: Trie, letters: Array, is_alphanumeric: Array, byte_at: Array, start: int, limit: int, spans: Array, found: int
) -> int:
    """Never a part of a Latin word or a number."""
    node = ABSENT if is_alphanumeric[start - 1] and is_alphanumeric[start] else letters[start]
    earlier = found
    for end in range(start + 2, limit + 1):
        node = step(trie, node, letters[end - 1]) if node != ABSENT else ABSENT
        if node == ABSENT:
            break
        if trie.entries[node] != NO_ENTRY and not (is_alphanumeric[end - 1] and is_alphanumeric[end]):
            for index in range(found, earlier, -1):
                spans[1, index], spans[2, index] = spans[1, index - 1], spans[2, index - 1]
            spans[0, found], spans[1, earlier], spans[2, earlier] = byte_at[start], byte_at[end], trie.entries[node]
            found += 1
    return found


@kernel
def _without_accidents(spans: Array, first: int, end: int) -> int:
    """Drop each word that straddles two others, if one of them is much commoner and reaches beyond it.

    So 中华人民共和国 has no 华人. The rows of `spans` are start, end and commonness. Returns the new end.
    """
    starts, ends, commonness = spans[0][first:end].copy(), spans[1][first:end].copy(), spans[2][first:end].copy()
    for word in range(len(starts)):
        is_accident, nearby = False, range(max(word - _NEARBY, 0), min(word + _NEARBY, len(starts)))
        for left in nearby:
            for right in nearby if starts[word] < ends[left] < ends[word] else range(0):
                least = commonness[word] + _MUCH_COMMONER
                wins_left = starts[left] < starts[word] and commonness[left] >= least
                wins_right = ends[right] > ends[word] and commonness[right] >= least
                is_accident |= starts[right] == ends[left] and (wins_left or wins_right)
        spans[0, first], spans[1, first] = starts[word], ends[word]
        first += not is_accident
    return first
