"""What everything that cuts text can do."""

from abc import ABC, abstractmethod

from cijie.kernels.arrays import Array
from cijie.text.codes import as_utf8
from cijie.text.short import packed_spans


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

    def text_spans(self, text: bytes) -> bytes:
        """`byte_spans` of one string, packed."""
        return packed_spans(*self.byte_spans(*as_utf8(text)))
