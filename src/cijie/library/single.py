"""One text a call. A sentence takes a few microseconds, so every step in Python counts."""

from typing import TYPE_CHECKING

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import specialised
from cijie.methods.cutter import Cutter, one_token_a_line
from cijie.text.tokens import code_point_offsets

if TYPE_CHECKING:
    from cijie.tagging.tagger import Tagger

_starts_in_code_points = specialised(code_point_offsets)


def cut_text(cutter: Cutter, text: str) -> list[str]:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    tokens = str(cutter.cut_to_lines(text.encode("utf-8", "surrogatepass")).data, "utf-8", "surrogatepass").split("\n")
    del tokens[-1]
    return tokens if tokens[0] else []


def cut_with_starts(cutter: Cutter, text: str) -> tuple[list[str], list[int]]:
    data, offsets = _utf8(text)
    starts, ends = cutter.byte_spans(data, offsets)
    return _tokens(data, offsets, starts, ends), _starts_in_code_points(data, offsets, starts).tolist()


def tag_text(cutter: Cutter, tagger: "Tagger", text: str) -> list[tuple[str, str]]:
    data, offsets = _utf8(text)
    starts, ends, tags = tagger.tagged_spans(cutter, data, offsets)
    return list(zip(_tokens(data, offsets, starts, ends), map(tagger.names.__getitem__, tags.tolist()), strict=True))


def _utf8(text: str) -> tuple[Array, Array]:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    data = np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)
    return data, np.array((0, len(data)), np.int64)


def _tokens(data: Array, offsets: Array, starts: Array, ends: Array) -> list[str]:
    return str(one_token_a_line(data, offsets, starts, ends).data, "utf-8", "surrogatepass").split("\n")[: len(starts)]
