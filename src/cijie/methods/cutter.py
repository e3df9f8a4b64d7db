"""The interface of everything that cuts text."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import specialised
from cijie.lexicons.dropping import IS_PUNCTUATION, STOP_WORDS, wanted_tokens
from cijie.lexicons.trie import Trie
from cijie.text.codes import as_utf8
from cijie.text.short import packed_spans
from cijie.text.wrapping import through_whitespace

TagsOf = Callable[[Array, Array, Array, Array], Array]  # from the data, offsets, starts and ends to each token's tag
Tagged = tuple[Array, Array, Array]  # starts, ends and tags


class Cutter(ABC):
    is_wrapper = False  # whether it changes what another cutter reads or gives

    @abstractmethod
    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """The tokens' starts and ends, in bytes from the first string. The arguments are the arrays of a `Utf8`."""

    def tagged_spans(self, tags_of: TagsOf, data: Array, offsets: Array) -> Tagged:
        """`byte_spans`, with tags. A wrapper has the innermost cutter's tokens tagged, and so changes no context."""
        spans = self.byte_spans(data, offsets)
        return *spans, tags_of(data, offsets, *spans)

    def text_spans(self, text: bytes) -> bytes:
        """`byte_spans` of one string, packed."""
        return packed_spans(*self.byte_spans(*as_utf8(text)))


class Unwrapping(Cutter):
    """Wraps a cutter, and hides stray whitespace from it."""

    is_wrapper = True

    def __init__(self, inner: Cutter) -> None:
        self._inner = inner

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        return through_whitespace(self._inner.byte_spans, data, offsets)

    def tagged_spans(self, tags_of: TagsOf, data: Array, offsets: Array) -> Tagged:
        return through_whitespace(partial(self._inner.tagged_spans, tags_of), data, offsets)


class Dropping(Cutter):
    """Wraps a cutter, and leaves out its stop words or punctuation."""

    is_wrapper = True

    def __init__(self, inner: Cutter, arrays: Arrays) -> None:
        self._inner = inner
        self._wanted = specialised(wanted_tokens, Trie.from_arrays(arrays, STOP_WORDS), arrays[IS_PUNCTUATION])

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        return self._wanted(data[offsets[0] :], *self._inner.byte_spans(data, offsets))[:2]

    def tagged_spans(self, tags_of: TagsOf, data: Array, offsets: Array) -> Tagged:
        *spans, tags = self._inner.tagged_spans(tags_of, data, offsets)
        starts, ends, places = self._wanted(data[offsets[0] :], *spans)
        return starts, ends, tags[places]
