"""A compiled method as plain data, and the engine that runs a `BlockMethod`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT, Table
from cijie.lexicons.protect import protect_matches
from cijie.lexicons.trie import LEXICON, Trie
from cijie.methods.base import BlockMethod, Settings
from cijie.methods.blocks import Block, MarkedText
from cijie.methods.cutter import Cutter
from cijie.methods.registry import method_class
from cijie.text.classes import CLASSES
from cijie.text.codes import MARGIN, PAD, Decoded, Utf8, decode, translate
from cijie.text.gaps import BLANK, HARD, JOINED
from cijie.text.spans import Spans

COUNT = "count_of_"  # the prefix of each array that holds one number for a job's summary
LONGEST_PIECE = 1 << 21  # a longer document is cut piece by piece, to bound memory


class Compiled(NamedTuple):
    """Everything that segmenting needs, as plain data."""

    method: str
    settings: Settings
    arrays: Arrays
    key: str = ""  # the arrays' key in the table cache

    def counts(self) -> dict[str, int]:
        own = {name.removeprefix(COUNT): int(array) for name, array in self.arrays.items() if name.startswith(COUNT)}
        return own | {"broadcast_bytes": sum(array.nbytes for array in self.arrays.values())}


class Engine(Cutter):
    def __init__(self, compiled: Compiled) -> None:
        method = method_class(compiled.method)(compiled.arrays, compiled.settings)
        assert isinstance(method, BlockMethod)
        self.compiled, self.method = compiled, method
        self.table = Table.from_arrays(compiled.arrays)
        is_protected = method.keeps_lexicon_words and f"{LEXICON}entries" in compiled.arrays
        self._protected = Trie.from_arrays(compiled.arrays) if is_protected else None

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        decoded = decode(Utf8(data, offsets))
        starts, ends = (translate(decoded.byte_at, each).view(np.int32) for each in self.spans(decoded))
        return starts, ends

    def block(self, codes: Array) -> Block:
        """The block that the method sees for these code points."""
        return self._marked(codes).block(self.table)

    def spans(self, decoded: Decoded) -> Spans:
        text = self._marked(decoded.codes)
        if len(text.codes) <= LONGEST_PIECE:
            return self.method.spans(text.block(self.table))
        pieces = []
        for start, end in _pieces(decoded.starts, text.gaps):
            padded = zip(text, (PAD, BLANK, ABSENT), strict=True)
            piece = MarkedText(*(np.pad(array[start:end], MARGIN, constant_values=pad) for array, pad in padded))
            piece.gaps[MARGIN] = max(piece.gaps[MARGIN], HARD)
            pieces.append(np.stack(self.method.spans(piece.block(self.table))) + np.int32(start - MARGIN))
        return Spans(*np.concatenate(pieces, axis=1))

    def _marked(self, codes: Array) -> MarkedText:
        text = MarkedText.of(codes, self.compiled.arrays[CLASSES], self.table)
        if self._protected:
            protect_matches(self._protected, codes, self.compiled.arrays[CLASSES], text.characters, text.gaps)
        return text


def _pieces(document_starts: Array, gaps: Array) -> Iterator[tuple[int, int]]:
    """Ranges to cut one at a time: several whole documents, or part of a long one.

    Where a part ends depends on its own document alone.
    """
    start, size = int(document_starts[0]), len(gaps)
    while start < size:
        end = int(document_starts[np.searchsorted(document_starts, start + LONGEST_PIECE, "right") - 1])
        if end <= start:
            end = _convenient_end(gaps, start + LONGEST_PIECE // 2, start + LONGEST_PIECE)
        yield start, end
        start = end


def _convenient_end(gaps: Array, earliest: int, latest: int) -> int:
    """The last gap of the strongest kind in a range; or the end of the token, if one token covers the range."""
    window = gaps[earliest:latest]
    if window.max() == JOINED:
        return latest + int(np.argmax(gaps[latest:] != JOINED))
    return latest - 1 - int(np.argmax(window[::-1]))
