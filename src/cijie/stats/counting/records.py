"""The map side of counting: one packed record for each position, bucketed by its first two characters.

The idea is Suffix-σ: Berberich and Bedathur, "Computing n-Gram Statistics in MapReduce" (2013).

A record is 16-bit units: a header, the character to the left (0 at a run's start), then the suffix, cut at the run's
end or at max_n + 1 characters. A character beyond the basic plane takes two units. A header is below every Han
character, so the next record's header also marks where a suffix ends. It holds the record's length, whether its
document differs from that of the bucket's previous record, whether a number is on its left, and whether a token starts
here. If one does, a unit after the header has bit k set where a token ends after k + 1 characters.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, pooled
from cijie.kernels.hashing import hash_of
from cijie.kernels.jit import inline_kernel, kernel
from cijie.stats.counting.spellings import count_spellings, merge_spellings
from cijie.stats.counting.unigrams import UnigramCounter
from cijie.stats.counting.words import WordCounter
from cijie.text.codes import decode, groups, translate, utf8_buffers

EDGE = 0
LENGTH_MASK, NEW_DOCUMENT, STARTS_TOKEN, AFTER_NUMBER = 0xFF, 0x100, 0x200, 0x400
_FIRST_HAN, _WIDE = 0x3007, 0xD800
# Documents are packed a group at a time. A small group reuses memory that is still in the processor's cache, but it
# must be large enough to give each bucket a sizeable row.
_LEAST_GROUP_BYTES = 1 << 20
_GROUP_BYTES_A_BUCKET = 1 << 14
_MOST_GROUP_BYTES = 1 << 23
_CHUNK_POSITIONS = 1 << 22  # the most positions that are packed into one chunk
_IS_NUMBER = np.zeros(0x10000, np.uint8)  # by code point. The last entry stands for the higher planes
_IS_NUMBER[list(map(ord, "0123456789０１２３４５６７８９〇零一二两兩三四五六七八九十百千万萬亿億"))] = 1

ByteSpans = Callable[[Array, Array], tuple[Array, Array]]  # a cutter's `byte_spans`


class _Text(NamedTuple):
    han: Array
    edges: Array  # bit k is set where a token starts or ends k positions on
    starts: Array  # the first position of each document
    is_number: Array  # whether each position has a digit or a Han numeral


class _Buckets(NamedTuple):
    cursor: Array  # where each bucket's next record goes
    last_document: Array


class RecordPacker:
    """Packs the documents of one task. A bucket's chunks must be read in the order that they were packed."""

    def __init__(self, folded: Array, max_n: int, buckets: int, cut: ByteSpans) -> None:
        self.unigrams = UnigramCounter()
        self.spellings = merge_spellings([])
        self.words = WordCounter()
        self._folded, self._max_n, self._documents, self._cut = folded, max_n, 0, cut
        self._last_document = np.full(buckets, -1, np.int64)
        self._group_bytes = min(max(buckets * _GROUP_BYTES_A_BUCKET, _LEAST_GROUP_BYTES), _MOST_GROUP_BYTES)

    def pack(self, texts: pa.Array) -> Iterator[pa.Array]:
        """Chunks of records, each as one binary value for each bucket."""
        for group in groups(utf8_buffers(texts), self._group_bytes):
            codes, byte_at, starts = decode(group)
            spans = self._cut(*group)
            han = translate(self._folded, codes)
            text = _Text(han, _token_edges(byte_at, *spans), starts, translate(_IS_NUMBER, codes))
            self.unigrams.add(*text)
            self.words.add(group, *spans)
            self.spellings = merge_spellings([self.spellings, count_spellings(codes, han)])
            for first in range(0, len(han) - 1, _CHUNK_POSITIONS):
                yield self._pack_chunk(text, first, min(first + _CHUNK_POSITIONS, len(han) - 1))
            self._documents += len(starts) - 1

    def _pack_chunk(self, text: _Text, first: int, end: int) -> pa.Array:
        offsets = np.zeros(len(self._last_document) + 1, np.int64)
        _count_units(text, first, end, self._max_n, offsets[1:])
        np.cumsum(offsets, out=offsets)
        units = pooled(offsets[-1], np.uint16)
        buckets = _Buckets(offsets[:-1].copy(), self._last_document)
        _fill(text, first, end, self._max_n, self._documents, buckets, units)
        buffers = [None, pa.py_buffer((offsets * units.itemsize).astype(np.int32)), pa.py_buffer(units)]
        return pa.Array.from_buffers(pa.binary(), len(offsets) - 1, buffers)


@kernel
def _token_edges(byte_at: Array, starts: Array, ends: Array) -> Array:
    is_edge = np.zeros(byte_at[-1] + 1, np.uint8)
    edges = np.empty(len(byte_at), np.uint32)
    ahead = 0
    for token in range(len(starts)):
        is_edge[np.uint32(starts[token])] = is_edge[np.uint32(ends[token])] = 1
    for position in range(len(byte_at) - 1, -1, -1):
        edges[np.uint64(position)] = ahead = (ahead << 1 | is_edge[byte_at[np.uint64(position)]]) & 0x1FFFF
    return edges


@inline_kernel
def _bucket(han: Array, position: int, buckets: int) -> int:
    hashed = hash_of(han[position] << 18 | han[position + 1])
    return (hashed >> 31 & 0xFFFFFFFF) * buckets >> 32


@inline_kernel
def _extend_suffix(han: Array, position: int, max_n: int, end: int, wide: int) -> tuple[int, int]:
    """Slide the previous position's suffix to this position.

    Returns its end, and how many of its characters take two units, counting the left neighbour too.
    """
    if end <= position:
        end, wide = position, int(han[position - 1] > 0xFFFF)
    else:
        wide -= han[position - 2] > 0xFFFF
    while end <= position + max_n and han[end] != EDGE:
        wide += han[end] > 0xFFFF
        end += 1
    return end, wide


@inline_kernel
def _count_units(text: _Text, first: int, end: int, max_n: int, sizes: Array) -> None:
    han, edges, _, _ = text
    suffix_end = wide = 0
    for position in range(first, end):
        if han[position] != EDGE and han[position + 1] != EDGE:
            suffix_end, wide = _extend_suffix(han, position, max_n, suffix_end, wide)
            sizes[_bucket(han, position, len(sizes))] += 2 + suffix_end - position + wide + (edges[position] & 1)


@inline_kernel
def _fill(text: _Text, first: int, end: int, max_n: int, earlier: int, buckets: _Buckets, units: Array) -> None:
    han, edges, starts, is_number = text
    suffix_end = wide = document = 0
    for position in range(first, end):
        if han[position] == EDGE or han[position + 1] == EDGE:
            continue
        while position >= starts[document + 1]:
            document += 1
        suffix_end, wide = _extend_suffix(han, position, max_n, suffix_end, wide)
        bucket = _bucket(han, position, len(buckets.cursor))
        starts_token = edges[position] & 1
        is_new = buckets.last_document[bucket] != earlier + document
        at = buckets.cursor[bucket]
        length = 2 + suffix_end - position + wide + starts_token
        flags = NEW_DOCUMENT * is_new | STARTS_TOKEN * starts_token | AFTER_NUMBER * is_number[position - 1]
        units[at] = length | flags
        units[at + 1] = edges[position] >> 1
        buckets.cursor[bucket] = at + length
        buckets.last_document[bucket] = earlier + document
        at += starts_token
        for source in range(position - 1, suffix_end):
            code = han[np.uint64(source)]
            if code > 0xFFFF:
                at += 1
                units[at] = _WIDE | code >> 16
            at += 1
            units[np.uint64(at)] = code & 0xFFFF


@inline_kernel
def read_character(units: Array, at: int) -> tuple[int, int]:
    """The character at a unit, or EDGE, and where the next one is."""
    unit = units[np.uint64(at)]
    if unit & 0xFC00 == _WIDE:
        return (unit & 0x3FF) << 16 | units[at + 1], at + 2
    return unit * (unit >= _FIRST_HAN) & 0xFFFF, at + 1


@kernel
def count_records(units: Array) -> int:
    at = records = 0
    while units[at]:
        at += units[at] & LENGTH_MASK
        records += 1
    return records
