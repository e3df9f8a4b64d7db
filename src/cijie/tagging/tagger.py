"""Tagging a cutter's tokens."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.box import Boxed
from cijie.kernels.hashing import hash_of
from cijie.kernels.jit import inline_kernel, kernel, object_kernel, specialised
from cijie.kernels.sorted_table import SortedTable, value_of
from cijie.lexicons.tags import listed_tags
from cijie.methods.cutter import Cutter
from cijie.methods.engine import Compiled
from cijie.tagging.model import Tables, shipped_tables
from cijie.tagging.scoring import best_tags
from cijie.tagging.tags import NEWEST_TAGGER, NUMBER, TAGGER, TAGS, TIME
from cijie.tagging.times import is_time
from cijie.tagging.words import KEY, described, table_of
from cijie.text.codes import as_utf8
from cijie.text.short import SHORT_BYTES, as_bytes, one_string, packed_spans, unpacked_spans

_WEIGHTS_OF_THE_FIRST = (1, 2)


class Listed(NamedTuple):
    """The tags that a lexicon gives."""

    table: SortedTable  # from a word's key to its tag, counted from 1
    has_words: bool


def compile_listed(
    arrays: Arrays, letters: Array, aliases: Mapping[str, str] | None = None
) -> tuple[Listed, list[str]]:
    """From the arrays of a compiled method. Also returns all the tags' names: TAGS, and then the lexicon's own."""
    words, own = listed_tags(arrays)
    own = [aliases.get(tag, tag) for tag in own] if aliases else own
    names = list(dict.fromkeys([*TAGS, *own]))
    numbers = {name: number for number, name in enumerate(names, 1)}
    return Listed(table_of(letters, words, np.array([numbers[name] for name in own], np.int64)), bool(words)), names


@inline_kernel
def listed_tag(listed: Listed, key: Any) -> int:
    """The tag of the word with this key, or -1."""
    return value_of(listed.table, hash_of(key)) - 1 if listed.has_words else -1


def tagger_version(compiled: Compiled) -> int:
    """The one that was asked for; or else the first, with the weights that it shipped with, so that tags stay too."""
    is_older = compiled.settings.get("weights") in _WEIGHTS_OF_THE_FIRST
    return int(compiled.arrays.get(TAGGER, 1 if is_older else NEWEST_TAGGER))


class Tagger:
    """Tags tokens. `arrays` are those of a compiled method, which hold the tags that its lexicon gives."""

    def __init__(self, arrays: Arrays, version: int = NEWEST_TAGGER) -> None:
        tables = shipped_tables(version)
        listed, self.names = compile_listed(arrays, tables.known.letters)
        self.tags_of = specialised(_tags_of, tables, listed, version > 1)
        self._tags_of_one = Boxed(_tags_of_one, tables, listed, version > 1)

    def tagged_text(self, cutter: Cutter, text: bytes) -> tuple[bytes, bytes]:
        """`tagged_spans` of one string, packed. The tags are indexes into `names`."""
        if cutter.is_wrapper or len(text) > SHORT_BYTES:
            starts, ends, tags = cutter.tagged_spans(self.tags_of, *as_utf8(text))
            return packed_spans(starts, ends), tags.tobytes()
        spans = cutter.text_spans(text)
        return spans, self._tags_of_one.call(text, spans)

    def spelled(self, tags: Array) -> pa.Array:
        return pa.array(self.names, pa.string()).take(tags)


@kernel
def _tags_of(
    tables: Tables, listed: Listed, knows_times: bool, data: Array, offsets: Array, starts: Array, ends: Array
) -> Array:
    words = described(tables.known, data, offsets, starts, ends)
    tags = best_tags(tables.weights, words)
    _apply_rules(listed, knows_times, data[offsets[0] :], starts, ends, words, tags)
    return tags


@inline_kernel
def _apply_rules(
    listed: Listed, knows_times: bool, data: Array, starts: Array, ends: Array, words: Array, tags: Array
) -> None:
    for token in range(len(tags)):
        own = listed_tag(listed, words[token, KEY])
        if own >= 0:
            tags[token] = own
        elif tags[token] == NUMBER and knows_times and is_time(data, starts[token], ends[token]):
            tags[token] = TIME


@object_kernel
def _tags_of_one(box: Any, text: bytes, packed: bytes) -> Any:
    tables, listed, knows_times = box.content
    data, offsets = one_string(text)
    spans = unpacked_spans(packed)
    return as_bytes(_tags_of(tables, listed, knows_times, data, offsets, spans[0], spans[1]))
