"""Tokens that are given by their starts and ends in bytes, as Arrow lists, offsets and text."""

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, pooled
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import BYTE_LANES, copy_bytes
from cijie.text.codes import Utf8

LINE_END = ord("\n")
STRING_LISTS, START_LISTS = pa.list_(pa.string()), pa.list_(pa.int32())
NAME_LISTS = pa.list_(pa.struct({"text": pa.string(), "kind": pa.string(), "start": pa.int32(), "end": pa.int32()}))


def token_lists(strings: Utf8, starts: Array, ends: Array) -> pa.ListArray:
    """Each string's tokens, as slices of its bytes."""
    if (size := _total_bytes(starts, ends)) >= 2**31:
        raise ValueError("the tokens of one document exceed the 2 GB of an Arrow string array")
    data = pooled(size + BYTE_LANES, np.uint8)
    offsets = pooled(len(starts) + 1, np.int32)
    _fill_tokens(strings.data[strings.offsets[0] :], starts, ends, data, offsets)
    tokens = pa.Array.from_buffers(pa.string(), len(starts), [None, pa.py_buffer(offsets), pa.py_buffer(data[:size])])
    return lists_of(strings, starts, tokens)


def start_lists(strings: Utf8, starts: Array) -> pa.ListArray:
    """Where each string's tokens start, in code points."""
    offsets = pa.py_buffer(code_point_offsets(*strings, starts))
    return lists_of(strings, starts, pa.Array.from_buffers(pa.int32(), len(starts), [None, offsets]))


def lists_of(strings: Utf8, starts: Array, values: pa.Array) -> pa.ListArray:
    """A value for each token, as a list for each string."""
    firsts = np.searchsorted(starts, (strings.offsets - strings.offsets[0]).astype(np.int32)).astype(np.int32)
    return pa.Array.from_buffers(
        pa.list_(values.type), len(firsts) - 1, [None, pa.py_buffer(firsts)], children=[values]
    )


@kernel
def code_point_offsets(data: Array, offsets: Array, starts: Array) -> Array:
    """Each byte offset in `starts` as an offset in code points from the beginning of its own string."""
    found, at, string, characters = np.empty(len(starts), np.int32), offsets[0], 0, 0
    for token in range(len(starts)):
        start = offsets[0] + starts[token]
        while offsets[string + 1] <= start:
            string += 1
            at, characters = offsets[string], 0
        while at < start:
            characters += data[np.uint64(at)] & 0xC0 != 0x80
            at += 1
        found[token] = characters
    return found


@inline_kernel
def _fill_tokens(source: Array, starts: Array, ends: Array, data: Array, offsets: Array) -> None:
    at = offsets[0] = 0
    for token in range(len(starts)):
        at = offsets[token + 1] = _append(source, starts[token], ends[token], data, at)


@kernel
def joined_tokens(separator: int, data: Array, offsets: Array, starts: Array, ends: Array) -> Array:
    """A line for each string, from the first byte of `data` on, with a separator between its tokens."""
    text = np.empty(_total_bytes(starts, ends) + len(starts) + len(offsets) + BYTE_LANES, np.uint8)
    at = token = 0
    for string in range(1, len(offsets)):
        first = token
        while token < len(starts) and starts[token] < offsets[string]:
            at = _append(data, starts[token], ends[token], text, at)
            text[at] = separator
            at, token = at + 1, token + 1
        at += token == first
        text[at - 1] = LINE_END
    return text[:at]


@inline_kernel
def _total_bytes(starts: Array, ends: Array) -> int:
    total = 0
    for token in range(len(starts)):
        total += ends[token] - starts[token]
    return total


@inline_kernel
def _append(source: Array, start: int, end: int, target: Array, at: int) -> int:
    """Copy source[start:end] to target[at:], and return the offset after it.

    The target has BYTE_LANES spare bytes, so nearly every token takes one vector move.
    """
    if end - start <= BYTE_LANES <= len(source) - start:
        copy_bytes(source, np.uint64(start), target, np.uint64(at))
    else:
        for index in range(end - start):
            target[at + index] = source[start + index]
    return at + end - start
