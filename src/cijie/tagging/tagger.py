"""Tagging a cutter's tokens."""

from typing import Any

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.box import Boxed
from cijie.kernels.hashing import hash_of
from cijie.kernels.jit import kernel, object_kernel, specialised
from cijie.kernels.sorted_table import SortedTable, value_of
from cijie.lexicons.tags import listed_tags
from cijie.methods.cutter import Cutter, Unwrapping
from cijie.tagging.model import Tables, shipped_tables
from cijie.tagging.scoring import best_tags
from cijie.tagging.tags import TAGS
from cijie.tagging.words import KEY, described, table_of
from cijie.text.codes import as_utf8
from cijie.text.short import SHORT_BYTES, as_bytes, one_string, packed_spans, unpacked_spans
from cijie.text.wrapping import unwrapped


class Tagger:
    """Tags tokens. `arrays` are those of a compiled method, which hold the tags that its lexicon gives."""

    def __init__(self, arrays: Arrays) -> None:
        tables = shipped_tables()
        words, own = listed_tags(arrays)
        self.names = list(dict.fromkeys([*TAGS, *own]))
        numbers = {name: number for number, name in enumerate(self.names, 1)}
        listed = table_of(tables.known.letters, words, np.array([numbers[name] for name in own], np.int64))
        self.tags_of = specialised(_tags_of, tables, listed, bool(words))
        self._tags_of_one = Boxed(_tags_of_one, tables, listed, bool(words))

    def tagged_text(self, cutter: Cutter, text: bytes) -> tuple[bytes, bytes]:
        """`tagged_spans` of one string, packed."""
        if cutter.is_wrapper or len(text) > SHORT_BYTES:
            starts, ends, tags = self.tagged_spans(cutter, *as_utf8(text))
            return packed_spans(starts, ends), tags.tobytes()
        spans = cutter.text_spans(text)
        return spans, self._tags_of_one.call(text, spans)

    def tagged_spans(self, cutter: Cutter, data: Array, offsets: Array) -> tuple[Array, Array, Array]:
        """The tokens' starts, ends and tags, as indexes into `names`. A dropped token still counts as context."""
        if isinstance(cutter, Unwrapping):
            text = unwrapped(data, offsets)
            starts, ends, tags = self.tagged_spans(cutter.inner, *text.strings)
            return *text.as_given(starts, ends), tags
        spans = cutter.all_spans(data, offsets)
        tags = self.tags_of(data, offsets, *spans)
        starts, ends = cutter.wanted(data, offsets, *spans)
        return starts, ends, tags if len(starts) == len(tags) else tags[_places(*spans, starts, ends)]

    def spelled(self, tags: Array) -> pa.Array:
        return pa.array(self.names, pa.string()).take(tags)


@kernel
def _tags_of(
    tables: Tables, listed: SortedTable, has_listed: bool, data: Array, offsets: Array, starts: Array, ends: Array
) -> Array:
    words = described(tables.known, data, offsets, starts, ends)
    tags = best_tags(tables.weights, words)
    for token in range(len(tags) * has_listed):
        own = value_of(listed, hash_of(words[token, KEY]))
        tags[token] = own - 1 if own else tags[token]
    return tags


@object_kernel
def _tags_of_one(box: Any, text: bytes, packed: bytes) -> Any:
    tables, listed, has_listed = box.content
    data, offsets = one_string(text)
    spans = unpacked_spans(packed)
    return as_bytes(_tags_of(tables, listed, has_listed, data, offsets, spans[0], spans[1]))


@kernel
def _places(all_starts: Array, all_ends: Array, starts: Array, ends: Array) -> Array:
    """The index of each of some spans in the list of all spans."""
    places, at = np.empty(len(starts), np.int64), 0
    for token in range(len(starts)):
        while all_starts[at] != starts[token] or all_ends[at] != ends[token]:
            at += 1
        places[token] = at
    return places
