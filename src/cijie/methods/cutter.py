"""What everything that cuts text can do."""

from abc import ABC, abstractmethod

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import specialised
from cijie.text.tokens import LINE_END, joined_tokens

one_token_a_line = specialised(joined_tokens, LINE_END)


class Cutter(ABC):
    @abstractmethod
    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """Where the tokens of the two arrays of a `Utf8` start and end, in bytes from the first string."""

    def all_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """`byte_spans`, before any token is left out."""
        return self.byte_spans(data, offsets)

    def wanted(self, data: Array, offsets: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
        """Of `all_spans`, those of `byte_spans`."""
        return starts, ends

    def cut_to_lines(self, text: bytes) -> Array:
        """The tokens of one string, each on a line."""
        data, offsets = np.frombuffer(text, np.uint8), np.array([0, len(text)], np.int64)
        return one_token_a_line(data, offsets, *self.byte_spans(data, offsets))
