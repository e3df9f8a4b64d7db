"""What everything that cuts text can do."""

from abc import ABC, abstractmethod

import numpy as np

from cijie.kernels.arrays import Array


class Cutter(ABC):
    leaves_out_tokens = False

    @abstractmethod
    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """Where the tokens of the two arrays of a `Utf8` start and end, in bytes from the first string."""

    def all_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """`byte_spans`, before any token is left out."""
        return self.byte_spans(data, offsets)

    def wanted(self, data: Array, offsets: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
        """Of `all_spans`, those of `byte_spans`."""
        return starts, ends

    def text_spans(self, text: bytes) -> Array:
        """`byte_spans` of one string, as two rows."""
        return np.array(self.byte_spans(np.frombuffer(text, np.uint8), np.array([0, len(text)], np.int64)), np.int32)
