"""Counting tokens as they are written. A task keeps a hash table of them, and the buckets add the tasks' tables up."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import wrapping_product
from cijie.kernels.jit import inline_kernel
from cijie.stats.schema import WORD_SCHEMA
from cijie.text.codes import Utf8

_HASH, _COUNT, _DOC_FREQ, _LAST_DOCUMENT = range(4)
_EXACT_BYTES = 7  # with its length, a token this short fits in 64 bits, and then its hash is a bijection
_MULTIPLIER = 0x9E3779B97F4A7C15 - 2**64
_STEP = 1 << 15  # tokens, so that the room kept for them leaves the table small
_SENT = WORD_SCHEMA.set(0, pa.field("word", pa.large_string()))


class _Table(NamedTuple):
    slots: Array  # a word's number, from 1, or 0
    entries: Array  # by number
    text: Array
    ends: Array  # by number, in the text


class WordCounter:
    """Each document must come whole."""

    def __init__(self) -> None:
        self._clear()

    def _clear(self) -> None:
        self.size = self._documents = 0
        self._table = _Table(*(np.zeros(*each) for each in ((0, np.int32), ((1, 4), int), (0, np.uint8), (1, int))))

    def add(self, strings: Utf8, starts: Array, ends: Array) -> None:
        data = np.pad(strings.data[strings.offsets[0] : strings.offsets[-1]], (0, _EXACT_BYTES))
        offsets = strings.offsets - strings.offsets[0]
        for first in range(0, len(starts), _STEP):
            own = starts[first : first + _STEP], ends[first : first + _STEP]
            self._make_room(self.size + _STEP + 1, self._table.ends[self.size] + own[1][-1] - own[0][0])
            self.size = _add_tokens(self._table, self.size, self._documents, data, offsets, *own)
        self._documents += len(offsets)

    def _make_room(self, words: int, text_bytes: int) -> None:
        """As if every token were new."""
        old = self._table
        if words > len(old.entries) or text_bytes > len(old.text):
            words, used = 2 * words, self.size + 1
            slots, text = np.zeros(1 << words.bit_length(), np.int32), np.empty(2 * text_bytes, np.uint8)
            new = self._table = _Table(slots, np.zeros((words, 4), np.int64), text, np.zeros(words, np.int64))
            new.entries[:used], new.ends[:used] = old.entries[:used], old.ends[:used]
            text[: old.ends[self.size]] = old.text[: old.ends[self.size]]
            _fill_slots(slots, new.entries[:used])

    def take(self, buckets: int) -> tuple[Array, pa.Array]:
        """The buckets that get any of the words counted since the last call, and each one's share."""
        (_, entries, text, ends), size = self._table, self.size
        self._clear()
        words = pa.Array.from_buffers(pa.large_string(), size, [None, pa.py_buffer(ends), pa.py_buffer(text)])
        hashes, counts, doc_freqs, _ = entries[1 : size + 1].T.copy()
        placing = np.argsort(homes := (hashes >> 40) % buckets, kind="stable")
        rows = pa.record_batch([words, counts, doc_freqs], schema=_SENT).take(placing)
        used, firsts = np.unique(homes[placing], return_index=True)
        return used, pa.array(
            [rows[first:end].serialize().to_pybytes() for first, end in pairwise([*firsts, size])], pa.binary()
        )


def merge_words(shares: Sequence[pa.Buffer]) -> pa.RecordBatch:
    """The sums of some shares from `take`, the commonest word first."""
    rows = pa.Table.from_batches([pa.ipc.read_record_batch(share, _SENT) for share in shares], _SENT)
    words = rows["word"].combine_chunks().dictionary_encode()
    sums = np.zeros((2, len(words.dictionary)), np.int64)
    for total, name in zip(sums, WORD_SCHEMA.names[1:], strict=True):
        np.add.at(total, np.from_dlpack(words.indices).astype(int), np.from_dlpack(rows[name].combine_chunks()))
    merged = pa.record_batch([words.dictionary.cast(pa.string()), *sums], schema=WORD_SCHEMA)
    return merged.take(pc.sort_indices(merged, [("count", "descending"), ("word", "ascending")]))


@inline_kernel
def _hash(data: Array, start: Any, size: Any) -> Any:
    head = np.int64(0)
    for index in range(_EXACT_BYTES):  # one load
        head |= np.int64(data[np.uint64(start) + np.uint64(index)]) << 8 * index
    hashed = wrapping_product((head & ((1 << 8 * min(size, _EXACT_BYTES)) - 1)) << 8 | min(size, 255), _MULTIPLIER)
    for index in range(start + _EXACT_BYTES, start + size):
        hashed = wrapping_product(hashed ^ hashed >> 32 ^ data[np.uint64(index)], _MULTIPLIER)
    return hashed


@inline_kernel
def _home(slots: Array, hashed: int) -> Any:
    return np.uint64((hashed >> 32 & 0xFFFFFFFF) * len(slots) >> 32)


@inline_kernel
def _next(slots: Array, slot: Any) -> Any:
    return slot + np.uint64(1) & np.uint64(len(slots) - 1)


@inline_kernel
def _fill_slots(slots: Array, entries: Array) -> None:
    for word in range(1, len(entries)):
        slot = _home(slots, entries[word, _HASH])
        while slots[slot]:
            slot = _next(slots, slot)
        slots[slot] = word


@inline_kernel
def _is_spelled(table: _Table, word: Any, data: Array, start: Any, size: Any) -> bool:
    first = table.ends[word - np.uint32(1)]
    is_same = table.ends[word] - first == size
    for index in range(size if is_same and size > _EXACT_BYTES else 0):
        is_same &= table.text[first + index] == data[start + index]
    return is_same


@inline_kernel
def _add_tokens(
    table: _Table, words: int, earlier: int, data: Array, offsets: Array, starts: Array, ends: Array
) -> int:
    """Returns how many words there are."""
    slots, entries, document = table.slots, table.entries, 0
    for token in range(len(starts)):
        start, size = np.int64(starts[token]), np.int64(ends[token] - starts[token])
        while offsets[np.uint64(document)] <= start:
            document += 1
        hashed = _hash(data, start, size)
        slot = _home(slots, hashed)
        word = np.uint32(slots[slot])
        while word and not (entries[word, _HASH] == hashed and _is_spelled(table, word, data, start, size)):
            slot = _next(slots, slot)
            word = np.uint32(slots[slot])
        if not word:
            for index in range(size):
                table.text[table.ends[words] + index] = data[start + index]
            words += 1
            word = slots[slot] = np.uint32(words)
            entries[word, _HASH], table.ends[word] = hashed, table.ends[words - 1] + size
        entries[word, _COUNT] += 1
        entries[word, _DOC_FREQ] += entries[word, _LAST_DOCUMENT] != earlier + document
        entries[word, _LAST_DOCUMENT] = earlier + document
    return words
