"""Reading through the spaces and line ends that PDFs, OCR and hard wrapping leave inside words.

A run of spaces with one line end at most is *stray* if a Han character is on one side of it, and any character on the
other. A blank line, or a line end before an indent, ends a paragraph and is never stray. Nor is a tab.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, kernel
from cijie.text.codes import Utf8, read_utf8, utf8_buffers, utf8_of
from cijie.text.han import HAN_RANGES
from cijie.text.lookalikes import character_for, is_in

UNWRAP = "unwrap"  # a compiled method has an array of this name if it reads through stray whitespace
_HAN = np.array(HAN_RANGES)
_RETURN, _LINE_FEED, _PAGE_BREAK, _WIDE_SPACE = map(ord, "\r\n\f\u3000")
_INDENT = 2  # spaces, or one _WIDE_SPACE
_LONGEST_PARAGRAPH = 100_000  # characters. This bounds the memory for a file that marks no paragraphs
_INDENTED = re.compile(rf"\f?(?:\t|\u3000|\s{{{_INDENT}}})")
_SENTENCE_END = re.compile(r"[。！？][”’」』）]*\s*$")


class Unwrapped(NamedTuple):
    """Strings without their stray whitespace."""

    strings: Utf8
    sources: Array  # where each of their bytes was, counted from the first of the given strings


def unwrapped(data: Array, offsets: Array) -> Unwrapped:
    kept, sources, bounds = _without_stray(data, offsets)
    kept.flags.writeable = False  # numba would compile writable and read-only buffers separately
    return Unwrapped(Utf8(kept, bounds), sources)


def through_whitespace(find: Callable[[Array, Array], tuple[Array, ...]], data: Array, offsets: Array) -> Any:
    """What `find` gives for the unwrapped strings, with its starts and ends moved to the given ones."""
    strings, sources = unwrapped(data, offsets)
    starts, ends, *others = find(*strings)
    return sources[starts], sources[ends - 1] + np.int32(1), *others


def unwrapped_text(text: str) -> str:
    return unwrapped(*utf8_of(text)).strings.data.tobytes().decode("utf-8", "surrogatepass")


def unwrapped_strings(strings: pa.Array) -> pa.Array:
    """A null gives an empty string."""
    data, offsets = unwrapped(*utf8_buffers(strings)).strings
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(strings), buffers).cast(strings.type)


def with_unwrapped_words(batch: pa.RecordBatch) -> pa.RecordBatch:
    """The batch with the words that its `tokens` spell, and with its `text`, if it has one, unwrapped too."""
    columns = dict(zip(batch.schema.names, batch.columns, strict=True))
    tokens = columns["tokens"]
    offsets = np.from_dlpack(tokens.offsets)
    columns["tokens"] = pa.ListArray.from_arrays(offsets - offsets[0], unwrapped_strings(tokens.flatten()))
    if "text" in columns:
        columns["text"] = unwrapped_strings(columns["text"])
    return pa.record_batch(list(columns.values()), list(columns))


def paragraphs(lines: Iterable[str]) -> Iterator[list[str]]:
    """Consecutive lines that a word may run across. A blank line is a paragraph of its own.

    A line that ends with a sentence ends one too, since many files mark their paragraphs in no other way.
    """
    held, size = list[str](), 0
    for line in lines:
        is_blank = not line.strip()
        if held and (is_blank or _INDENTED.match(line)):
            yield held
            held = []
        size = len(line) + (size if held else 0)
        held.append(line)
        if is_blank or size > _LONGEST_PARAGRAPH or _SENTENCE_END.search(line[-16:]):
            yield held
            held = []
    if held:
        yield held


@kernel
def _without_stray(data: Array, offsets: Array) -> tuple[Array, Array, Array]:
    kept = np.empty(offsets[-1] - offsets[0], np.uint8)
    sources = np.empty(len(kept), np.int32)
    bounds = np.zeros(len(offsets), np.int64)
    size = 0
    for string in range(len(offsets) - 1):
        at, end, previous = offsets[string], offsets[string + 1], -1
        while at < end:
            code, after = read_utf8(data, at)
            if _is_space(code) or _is_line_end(code):
                after, ends_paragraph = _whitespace_end(data, at, end)
                is_inner = previous >= 0 and after < end
                if is_inner and not ends_paragraph and (_is_han(previous) or _is_han(read_utf8(data, after)[0])):
                    at = after
            for byte in range(at, after):
                kept[size], sources[size] = data[byte], byte - offsets[0]
                size += 1
            at, previous = after, code
        bounds[string + 1] = size
    return kept[:size], sources[:size], bounds


@inline_kernel
def _whitespace_end(data: Array, at: int, end: int) -> tuple[int, bool]:
    """Where a run of spaces and line ends stops, and whether it ends a paragraph."""
    line_ends, indent, previous = 0, 0, -1
    while at < end:
        code, after = read_utf8(data, at)
        if _is_line_end(code):
            line_ends += not (previous == _RETURN and code == _LINE_FEED)
        elif not _is_space(code):
            break
        elif line_ends and code != _PAGE_BREAK:
            indent += _INDENT if code == _WIDE_SPACE else 1
        at, previous = after, code
    return at, line_ends > 1 or indent >= _INDENT


@inline_kernel
def _is_space(code: int) -> bool:
    return code in (0x20, 0xA0, 0x202F, _PAGE_BREAK, _WIDE_SPACE) or 0x2000 <= code <= 0x200A


@inline_kernel
def _is_line_end(code: int) -> bool:
    return code in (_LINE_FEED, _RETURN, 0x85, 0x2028)


@inline_kernel
def _is_han(code: int) -> bool:
    return is_in(_HAN, character_for(code))
