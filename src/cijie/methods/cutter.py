"""The interface of everything that cuts text."""

from abc import ABC, abstractmethod

from cijie.kernels.arrays import Array
from cijie.text.codes import as_utf8
from cijie.text.short import packed_spans
from cijie.text.wrapping import unwrapped


class Cutter(ABC):
    is_wrapper = False  # whether it changes what another cutter reads or gives

    @abstractmethod
    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """The tokens' starts and ends, in bytes from the first string. The arguments are the arrays of a `Utf8`."""

    def all_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """`byte_spans`, before any token is left out."""
        return self.byte_spans(data, offsets)

    def wanted(self, data: Array, offsets: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
        """Filter the result of `all_spans` down to that of `byte_spans`."""
        return starts, ends

    def text_spans(self, text: bytes) -> bytes:
        """`byte_spans` of one string, packed."""
        return packed_spans(*self.byte_spans(*as_utf8(text)))


class Unwrapping(Cutter):
    """Wraps a cutter, and hides stray whitespace from it."""

    is_wrapper = True

    def __init__(self, inner: Cutter) -> None:
        self.inner = inner

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        text = unwrapped(data, offsets)
        return text.as_given(*self.inner.byte_spans(*text.strings))
