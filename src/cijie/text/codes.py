"""Documents as one flat array of code points."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.simd import LANES, decode_three_byte_run
from cijie.text.lookalikes import character_for, is_passed_over, may_look_alike

PAD = 0x110000  # not a code point
MARGIN = 4  # PAD positions around each document: a kernel may look this far without a bounds check
_GROUP_BYTES = 1 << 19  # text cut in one call. Smaller groups cost more in calls, and larger ones in fresh memory
_LEAD_OF_U3000 = 0xE3  # no radical or invisible character is in the runs that are decoded eight at a time


class Utf8(NamedTuple):
    """Strings as Arrow holds them."""

    data: Array
    offsets: Array  # string k is data[offsets[k]:offsets[k + 1]]


class Decoded(NamedTuple):
    codes: Array
    byte_at: Array  # where each position starts in Utf8.data, counted from the first string
    starts: Array  # the position of each document's first character, then len(codes)


def utf8_buffers(strings: pa.Array) -> Utf8:
    """A view of an Arrow array of valid strings. A null reads as empty."""
    if strings.null_count:
        strings = strings.fill_null("")
    if len(strings) == 0:
        return Utf8(np.frombuffer(b"", np.uint8), np.zeros(1, np.int64))
    _, offsets, data = strings.buffers()
    width = np.int64 if pa.types.is_large_string(strings.type) else np.int32
    bounds = np.frombuffer(offsets, width, len(strings) + 1, strings.offset * width().itemsize)
    view = np.frombuffer(data or b"", np.uint8)
    view.flags.writeable = False  # numba would compile writable and read-only buffers separately
    return Utf8(view, bounds.astype(np.int64))


def utf8_of(text: str) -> Utf8:
    """The buffers of one Python string, which unlike an Arrow string may hold lone surrogates."""
    return as_utf8(text.encode("utf-8", "surrogatepass"))


def as_utf8(text: bytes) -> Utf8:
    return Utf8(np.frombuffer(text, np.uint8), np.array([0, len(text)], np.int64))


def groups(strings: Utf8, size: int = _GROUP_BYTES) -> Iterator[Utf8]:
    """Consecutive whole strings, about `size` bytes at a time."""
    weight = strings.offsets - strings.offsets[0] + MARGIN * np.arange(len(strings.offsets))
    edges = np.unique([*np.searchsorted(weight, np.arange(0, weight[-1], size)), len(weight) - 1])
    for first, last in pairwise(edges):
        yield Utf8(strings.data, strings.offsets[first : last + 1])


@kernel
def decode(strings: Utf8) -> Decoded:
    """A radical gives the character that it looks like, and an invisible character in a word gets no position."""
    data, offsets = strings
    documents = len(offsets) - 1
    capacity = MARGIN * (documents + 1) + offsets[-1] - offsets[0]  # an upper bound; unused pages stay untouched
    decoded = Decoded(np.empty(capacity, np.int32), np.empty(capacity, np.uint32), np.empty(documents + 1, np.int64))
    size = fill_codes(data, offsets, offsets[0], decoded)
    return Decoded(decoded.codes[:size], decoded.byte_at[:size], decoded.starts)


@inline_kernel
def fill_codes(data: Array, offsets: Array, origin: int, decoded: Decoded) -> int:
    """Returns how many positions there are. Bytes are counted from `origin`."""
    codes, byte_at, starts = decoded
    position, at = 0, offsets[0]
    for document in range(len(offsets)):
        for _ in range(MARGIN):
            codes[position], byte_at[position] = PAD, at - origin
            position += 1
        starts[document] = position
        end = offsets[min(document + 1, len(offsets) - 1)]
        while at < end:
            if data[np.uint64(at)] >= _LEAD_OF_U3000 and end - at >= 4 * LANES:
                count = decode_three_byte_run(data, np.uint64(at), codes, np.uint64(position))
                for lane in range(LANES):
                    byte_at[np.uint64(position + lane)] = np.uint32(at - origin) + np.uint32(3 * lane)
                if count == LANES:
                    at, position = at + 3 * LANES, position + LANES
                    continue
                at, position = at + 3 * count, position + count
            byte_at[np.uint64(position)] = at - origin
            code, at = read_utf8(data, at)
            if may_look_alike(code):
                if is_passed_over(code, codes[position - 1]):
                    continue
                code = character_for(code)
            codes[np.uint64(position)] = code
            position += 1
    return position


def code_matrix(strings: pa.ChunkedArray, n: int) -> Array:
    """A row of n code points for each string. ValueError if they are not all of that length."""
    blocks = [decode(utf8_buffers(chunk)).codes[MARGIN:].reshape(len(chunk), n + MARGIN) for chunk in strings.chunks]
    return np.concatenate([np.zeros((0, n), np.int32), *(block[:, :n] for block in blocks)])


@inline_kernel
def read_utf8(data: Array, at: int) -> tuple[int, int]:
    """The code point at a byte offset, and the offset of the next."""
    lead = data[np.uint64(at)]
    if lead >> 4 == 0xE:
        return (lead & 0x0F) << 12 | _six_bits(data, at + 1) << 6 | _six_bits(data, at + 2), at + 3
    if lead < 0x80:
        return lead & 0x7F, at + 1
    if lead < 0xE0:
        return (lead & 0x1F) << 6 | _six_bits(data, at + 1), at + 2
    high = (lead & 0x07) << 18 | _six_bits(data, at + 1) << 12
    return high | _six_bits(data, at + 2) << 6 | _six_bits(data, at + 3), at + 4


@inline_kernel
def _six_bits(data: Array, at: int) -> int:
    return data[np.uint64(at)] & 0x3F  # an unsigned index spares the test for a negative one


@inline_kernel
def write_han_utf8(data: Array, at: int, code: int) -> int:
    """Write a Han code point at a byte offset, and return the offset after it."""
    if code < 0x10000:
        data[at] = 0xE0 | code >> 12
    else:
        data[at] = 0xF0 | code >> 18
        at += 1
        data[at] = 0x80 | code >> 12 & 0x3F
    data[at + 1] = 0x80 | code >> 6 & 0x3F
    data[at + 2] = 0x80 | code & 0x3F
    return at + 3


@kernel
def translate(table: Array, codes: Array) -> Array:
    """table[code] for each code, with the table's last entry standing for every higher code."""
    result = np.empty(len(codes), table.dtype)
    fill_translation(table, codes, result)
    return result


@inline_kernel
def fill_translation(table: Array, codes: Array, result: Array) -> None:
    last = len(table) - 1
    for position in range(len(codes)):
        result[position] = table[np.uint32(min(codes[position], last))]


@kernel
def find_runs(han: Array) -> tuple[Array, Array]:
    """The starts and ends of the runs of non-zero values, in an array that begins and ends with 0."""
    edges = np.empty(len(han) + 1, np.int32)
    found = 0
    for position in range(1, len(han)):
        edges[found] = position
        found += (han[position] != 0) != (han[position - 1] != 0)
    return edges[0:found:2].copy(), edges[1:found:2].copy()
