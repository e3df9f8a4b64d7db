"""Tokens as a list of Python objects, made in one call. Their spans are in the bytes of `data`."""

from typing import Any

import numpy as np

from cijie.kernels import objects
from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, kernel, object_kernel
from cijie.text.short import unpacked_spans

PLACED = 1  # a flag: each word comes with its start and end
AS_JIEBA = 2  # a flag: whitespace gives tokens, and search mode's words are ordered, as in jieba


@object_kernel
def token_list(text: Any, data: bytes, packed: bytes, form: int, kind: Any, is_plain: bool) -> Any:
    """The tokens, as slices of `text`. With PLACED each is (word, start, end): a plain tuple, or else a `kind`."""
    spans = unpacked_spans(packed)
    if form & AS_JIEBA and not _cover(data, spans):
        ordered = np.empty((2, spans.shape[1] + len(data)), np.int32)
        places = _in_code_points(data, ordered, _fill_as_jieba(data, spans, ordered))
    else:
        places = _in_code_points(data, spans, spans.shape[1])
    tokens = objects.new_list(places.shape[1])
    for token in range(places.shape[1] if tokens else 0):
        start, end = places[0, token], places[1, token]
        item = objects.substring(objects.address_of(text), start, end)
        if form & PLACED and item:
            placed = objects.new_tuple(3) if is_plain else objects.new_instance(objects.address_of(kind), 3)
            item = _with_item(placed, 0, item)
            item = _with_item(item, 1, objects.new_integer(start))
            item = _with_item(item, 2, objects.new_integer(end))
        if not item:
            objects.release(tokens)
            return objects.object_at(0)
        objects.give_to_list(tokens, token, item)
    return objects.object_at(tokens)


@object_kernel
def tagged_list(text: Any, data: bytes, packed: bytes, packed_tags: bytes, names: Any) -> Any:
    """Pairs of a slice of `text` and one of `names`."""
    tags = np.frombuffer(packed_tags, np.int32)
    places = _in_code_points(data, unpacked_spans(packed), len(tags))
    tokens = objects.new_list(len(tags))
    for token in range(len(tags) if tokens else 0):
        word = objects.substring(objects.address_of(text), places[0, token], places[1, token])
        pair = _with_item(objects.new_tuple(2), 0, word)
        pair = _with_item(pair, 1, objects.new_reference_to_item(objects.address_of(names), tags[token]))
        if not pair:
            objects.release(tokens)
            return objects.object_at(0)
        objects.give_to_list(tokens, token, pair)
    return objects.object_at(tokens)


@inline_kernel
def _with_item(owner: int, place: int, item: int) -> int:
    """Put `item` in the tuple `owner`, and return that. If either is 0 (not made), release the other and return 0."""
    if owner and item:
        objects.give_to_tuple(owner, place, item)
        return owner
    objects.release(owner | item)
    return 0


@inline_kernel
def _cover(data: bytes, spans: Array) -> bool:
    """Whether each token starts where the previous one ends, from the first byte to the last."""
    end, strays = 0, 0
    for token in range(spans.shape[1]):
        end, strays = spans[1, token], strays + (spans[0, token] != end)
    return not strays and end == len(data)


@kernel
def _in_code_points(data: bytes, spans: Array, count: int) -> Array:
    place_at = np.empty(len(data) + 1, np.int32)
    places = np.empty((2, count), np.int32)
    characters = 0
    for at in range(len(data)):
        place_at[at] = characters
        characters += data[at] & 0xC0 != 0x80
    place_at[len(data)] = characters
    for side in range(2):
        for token in range(np.uint64(count)):
            places[side, token] = place_at[np.uint32(spans[side, token])]
    return places


@inline_kernel
def _fill_as_jieba(data: bytes, spans: Array, ordered: Array) -> int:
    """Copy the spans to `ordered` in jieba's order, and return how many there are then.

    Each whitespace character is a token, and so is CRLF. A token comes after the words inside it, which are ordered
    shortest first.
    """
    count, found, covered, token = spans.shape[1], 0, 0, 0
    while token < count:
        found = _add_blanks(data, covered, spans[0, token], ordered, found)
        covered = spans[1, token]
        after = token + 1
        while after < count and spans[0, after] < covered:
            after += 1
        size, left = 0, after - token - 1
        while left:  # the inner words are short, so a pass for each size beats sorting
            size += 1
            for inner in range(token + 1, after):
                if _length(data, spans[0, inner], spans[1, inner]) == size:
                    ordered[0, found], ordered[1, found] = spans[0, inner], spans[1, inner]
                    found, left = found + 1, left - 1
        ordered[0, found], ordered[1, found] = spans[0, token], covered
        found, token = found + 1, after
    return _add_blanks(data, covered, len(data), ordered, found)


@inline_kernel
def _add_blanks(data: bytes, at: int, end: int, ordered: Array, found: int) -> int:
    while at < end:
        after = at + 1 + (data[at] == 13 and at + 1 < end and data[at + 1] == 10)
        while after < end and data[after] & 0xC0 == 0x80:
            after += 1
        ordered[0, found], ordered[1, found] = at, after
        at, found = after, found + 1
    return found


@inline_kernel
def _length(data: bytes, start: int, end: int) -> int:
    characters = 0
    for at in range(start, end):
        characters += data[at] & 0xC0 != 0x80
    return characters
