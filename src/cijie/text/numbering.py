"""A number for each distinct token, in the order of their first occurrences."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, pooled
from cijie.kernels.hashing import hash_of, hashes_of
from cijie.kernels.intrinsics import prefetch_far, wrapping_product
from cijie.kernels.jit import inline_kernel

# A slot is two integers. The head is a token's first 8 bytes. The tail is its next 4, its length, and then its number.
# So only a token of more than 12 bytes needs its text compared. Its head is a hash of all its bytes but the tail's 4.
_HEAD, _TAIL, _HOME = range(3)
_EXACT_BYTES, _NUMBER_BITS = 12, 28
_NUMBER_MASK = (1 << _NUMBER_BITS) - 1
_BLOCK = 256  # tokens that are looked up together
_STEP = 1 << 15  # tokens that capacity is reserved for at a time, few enough to keep the table small


class _Table(NamedTuple):
    slots: Array
    text: Array
    ends: Array  # token k is text[ends[k]:ends[k + 1]]


class Numbering:
    def __init__(self) -> None:
        self.size = 0
        self._table = _Table(np.zeros((0, 2), np.int64), np.zeros(0, np.uint8), np.zeros(1, np.int64))

    def numbers(self, data: Array, starts: Array, ends: Array) -> Array:
        """The number of each token data[starts[i]:ends[i]]. The tokens must be in order of position."""
        numbers, scratch = pooled(len(starts), np.int32), np.empty((3, _BLOCK), np.int64)
        for first in range(0, len(starts), _STEP):
            own = slice(first, first + _STEP)
            origin, end = starts[first], ends[own][-1]
            self._reserve(self.size + len(starts[own]), self._table.ends[self.size] + end - origin)
            padded = np.concatenate([data[origin:end], np.zeros(_EXACT_BYTES, np.uint8)])
            spans = starts[own] - origin, ends[own] - origin
            self.size = _number(self._table, self.size, padded, *spans, scratch, numbers[own])
        return numbers

    def tokens(self) -> pa.LargeStringArray:
        """The distinct tokens, indexed by number."""
        buffers = [None, pa.py_buffer(self._table.ends), pa.py_buffer(self._table.text)]
        return pa.Array.from_buffers(pa.large_string(), self.size, buffers)

    def hashes(self) -> Array:
        """The tokens' hashes, indexed by number. A token has the same hash in every numbering."""
        heads, tails = self._table.slots[self._table.slots[:, _TAIL] != 0].T
        hashes = np.empty(self.size, np.int64)
        hashes[tails & _NUMBER_MASK] = hashes_of(heads ^ tails >> _NUMBER_BITS)
        return hashes

    def _reserve(self, tokens: int, text_bytes: int) -> None:
        """Grow the table to hold this many distinct tokens, and this many bytes of their text."""
        slots, text, ends = self._table
        if tokens > _NUMBER_MASK:
            raise MemoryError(f"more than {_NUMBER_MASK:,} distinct tokens at once")
        if tokens >= len(ends):
            slots = pooled(2 << (2 * tokens).bit_length(), np.int64).reshape(-1, 2)
            slots[:] = 0
            ends = np.pad(ends, (0, len(slots) // 2 - len(ends)))
            _move_slots(self._table.slots, slots)
        self._table = _Table(slots, np.pad(text, (0, text_bytes)) if text_bytes > len(text) else text, ends)


@inline_kernel
def _home(slots: Array, head: int, tail: int) -> Any:
    hashed = hash_of(head ^ head >> 32 ^ tail & ~_NUMBER_MASK)
    return (hashed >> 32 & 0xFFFFFFFF) * len(slots) >> 32


@inline_kernel
def _next(slots: Array, slot: Any) -> Any:
    return slot + np.uint64(1) & np.uint64(len(slots) - 1)


@inline_kernel
def _move_slots(old: Array, new: Array) -> None:
    for index in range(len(old)):
        head, tail = old[index, _HEAD], old[index, _TAIL]
        if tail:
            slot = np.uint64(_home(new, head, tail))
            while new[slot, _TAIL]:
                slot = _next(new, slot)
            new[slot, _HEAD], new[slot, _TAIL] = head, tail


@inline_kernel
def _four_bytes(data: Array, start: Any, count: int) -> Any:
    """Four bytes as a little-endian integer, read in one load, with all but the first `count` set to 0."""
    value = np.int64(0)
    for index in range(4):
        value |= np.int64(data[np.uint64(start) + np.uint64(index)]) << 8 * index
    return value & (1 << 8 * max(min(count, 4), 0)) - 1


@inline_kernel
def _key(data: Array, start: int, size: int) -> tuple[int, int]:
    head = _four_bytes(data, start, size) | wrapping_product(_four_bytes(data, start + 4, size - 4), 1 << 32)
    for index in range(start + _EXACT_BYTES, start + size):
        head = hash_of(head ^ head >> 32 ^ data[np.uint64(index)])
    tail = _four_bytes(data, start + 8, size - 8) << 4 | min(size, _EXACT_BYTES + 1) + 1  # 0 marks a free slot
    return head, wrapping_product(tail, 1 << _NUMBER_BITS)


@inline_kernel
def _is_spelled(table: _Table, number: int, data: Array, start: int, size: int) -> bool:
    first = table.ends[number]
    is_same = table.ends[number + 1] - first == size
    for index in range(size * is_same):
        is_same &= table.text[first + index] == data[start + index]
    return is_same


@inline_kernel
def _number(table: _Table, known: int, data: Array, starts: Array, ends: Array, scratch: Array, numbers: Array) -> int:
    """Fill `numbers`, adding new tokens to the table. Returns how many distinct tokens it then holds."""
    slots = table.slots
    for first in range(0, len(starts), _BLOCK):
        own_starts = starts[first : first + _BLOCK]
        own_ends = ends[first:]
        own_numbers = numbers[first:]
        for token in range(len(own_starts)):
            head, tail = _key(data, own_starts[token], own_ends[token] - own_starts[token])
            scratch[_HEAD, token] = head
            scratch[_TAIL, token] = tail
            scratch[_HOME, token] = _home(slots, head, tail)
            prefetch_far(slots[np.uint64(scratch[_HOME, token])], _HEAD)
        for token in range(len(own_starts)):
            head = scratch[_HEAD, token]
            tail = scratch[_TAIL, token]
            slot = np.uint64(scratch[_HOME, token])
            start, size = own_starts[token], own_ends[token] - own_starts[token]
            while slots[slot, _TAIL]:
                held = slots[slot, _TAIL]
                is_alike = (slots[slot, _HEAD] ^ head | (held ^ tail) >> _NUMBER_BITS) == 0
                if is_alike and (size <= _EXACT_BYTES or _is_spelled(table, held & _NUMBER_MASK, data, start, size)):
                    break
                slot = _next(slots, slot)
            if not slots[slot, _TAIL]:
                for index in range(size):
                    table.text[table.ends[known] + index] = data[start + index]
                slots[slot, _HEAD], slots[slot, _TAIL] = head, tail | known
                table.ends[known + 1] = table.ends[known] + size
                known += 1
            own_numbers[token] = slots[slot, _TAIL] & _NUMBER_MASK
    return known
