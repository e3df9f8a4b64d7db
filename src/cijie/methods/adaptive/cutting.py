"""From UTF-8 to tokens in one call, a few hundred characters at a time, so the work stays in the processor's cache."""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.intrinsics import as_rows
from cijie.kernels.jit import inline_kernel, kernel, object_kernel
from cijie.kernels.sorted_table import SortedTable
from cijie.lexicons.protect import protect_matches
from cijie.lexicons.trie import Trie
from cijie.lexicons.units import cut_before_units
from cijie.methods.adaptive.lexicon import Lattice, LatticeLexicon, add_entries, split_banned
from cijie.methods.adaptive.symbols import Alphabet, Symbols, fill_symbols
from cijie.methods.adaptive.vectors import SCRATCH_SIZE, Vectors, fill_scores
from cijie.methods.lattice.decoder import NEVER, ORDERS, LatticeScores, LongEntries, fill_word_starts
from cijie.text.classes import CLASSES
from cijie.text.codes import MARGIN, Decoded, fill_codes, fill_translation
from cijie.text.gaps import BLANK, fill_gaps
from cijie.text.short import one_string, pack_spans

_CHUNK_BYTES = 1 << 11  # short strings are cut together, in chunks of up to this size
_ROWS = 8 + ORDERS  # the int32 values that the scratch buffer has for each position


class Tables(NamedTuple):
    classes: Array
    alphabet: Alphabet
    vectors: Vectors
    lengths: Array

    def to_arrays(self) -> Arrays:
        of_code, of_latin, joins, longest_run = self.alphabet
        of_symbol, of_key, bloom = self.vectors
        own = {"symbols": of_code, "latin": of_latin.cells, "joins": joins, "singles": of_symbol, "keys": of_key.cells}
        # The Bloom filter's key must stay "sieve": pickled segmenters hold their arrays under these keys.
        own |= {"sieve": bloom, "longest_run": np.array([longest_run])}
        return own | {CLASSES: self.classes, "lengths": self.lengths, "homes": np.array([of_latin.homes, of_key.homes])}

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Tables":
        of_latin, of_key = map(SortedTable, (arrays["latin"], arrays["keys"]), arrays["homes"].tolist())
        longest_run = arrays["longest_run"].tolist() if "longest_run" in arrays else []  # not in a pickle of 0.2
        alphabet = Alphabet(arrays["symbols"], of_latin, arrays["joins"], *longest_run)
        return Tables(arrays[CLASSES], alphabet, Vectors(arrays["singles"], of_key, arrays["sieve"]), arrays["lengths"])


class _Work(NamedTuple):
    """The scratch buffers for cutting one chunk."""

    decoded: Decoded
    flags: Array  # the character class at each position
    letters: Array  # each position's character, as a node of the lexicon's trie
    gaps: Array  # the gap before each position
    row: Symbols
    scores: LatticeScores
    word_starts: Array
    lookups: Array  # the scratch buffer of `fill_scores`


@kernel
def cut_strings(
    tables: Tables, listed: LatticeLexicon | None, forced: Trie | None, data: Array, offsets: Array
) -> tuple[Array, Array]:
    """Where the tokens start and end, in bytes from the first string. numba compiles only the lexicon code in use."""
    spans = np.empty((2, offsets[-1] - offsets[0] + 1), np.int32)
    tokens = _fill_spans(tables, listed, forced, data, offsets, np.empty(_work_size(offsets), np.int32), spans)
    return spans[0][:tokens], spans[1][:tokens]


@object_kernel
def cut_one(box: Any, text: bytes) -> Any:
    """The packed spans of one string. The box holds the first three arguments of `cut_strings`."""
    tables, listed, forced = box.content
    data, offsets = one_string(text)
    scratch = np.empty(2 * (len(text) + 1) + _work_size(offsets), np.int32)
    return _cut_packed(tables, listed, forced, data, offsets, scratch)


@inline_kernel
def _cut_packed(
    tables: Tables, listed: LatticeLexicon | None, forced: Trie | None, data: Array, offsets: Array, scratch: Array
) -> Any:
    spans = as_rows(scratch, 2, len(data) + 1)
    return pack_spans(spans, _fill_spans(tables, listed, forced, data, offsets, scratch[spans.size :], spans))


@inline_kernel
def _positions(offsets: Array) -> int:
    """The most positions that a chunk can have. The number is even, so that each array is aligned."""
    strings, longest = len(offsets) - 1, 0
    for string in range(strings):
        longest = max(longest, offsets[string + 1] - offsets[string])
    return max(longest, min(_CHUNK_BYTES, offsets[-1] - offsets[0] + MARGIN * strings)) + 2 * MARGIN + 2 & ~1


@inline_kernel
def _work_size(offsets: Array) -> int:
    return _ROWS * _positions(offsets) + 2 * (SCRATCH_SIZE + min(len(offsets), _CHUNK_BYTES))


@inline_kernel
def _work_in(scratch: Array, positions: int) -> _Work:
    """Divide one buffer into all the arrays, since each allocation would cost as much as cutting two characters."""
    rows = as_rows(scratch, _ROWS, positions)
    longs = scratch[_ROWS * positions :].view(np.int64)
    codes = rows[0]
    byte_at = rows[1].view(np.uint32)
    flags = rows[2]
    letters = rows[3]
    firsts = rows[4]
    boundaries = rows[5]
    word_starts = rows[6]
    small = rows[7].view(np.uint8)
    words = as_rows(rows[8:], positions, ORDERS)
    gaps = small[:positions]
    symbol_gaps = small[positions:]
    symbols = small[2 * positions :].view(np.uint16)
    row = Symbols(symbols, firsts, symbol_gaps)
    scores = LatticeScores(boundaries, words)
    return _Work(Decoded(codes, byte_at, longs[SCRATCH_SIZE:]), flags, letters, gaps, row, scores, word_starts, longs)


@inline_kernel
def _fill_spans(
    tables: Tables,
    listed: LatticeLexicon | None,
    forced: Trie | None,
    data: Array,
    offsets: Array,
    scratch: Array,
    spans: Array,
) -> int:
    """Write the tokens' starts and ends to `spans`, a chunk at a time. Returns the number of tokens."""
    work = _work_in(scratch, _positions(offsets))
    strings = len(offsets) - 1
    first = 0
    tokens = 0
    while first < strings:
        last = first + 1
        while last < strings and offsets[last + 1] - offsets[first] + MARGIN * (last + 1 - first) <= _CHUNK_BYTES:
            last += 1
        size = fill_codes(data, offsets[first : last + 1], offsets[0], work.decoded)
        codes = work.decoded.codes[:size]
        flags = work.flags[:size]
        letters = work.letters[:size]
        gaps = work.gaps[:size]
        fill_translation(tables.classes, codes, flags)
        fill_gaps(codes, flags, True, gaps)
        if listed is not None:
            fill_translation(listed.trie.table.character_nodes, codes, letters)
            cut_before_units(listed.trie, letters, codes, tables.classes, gaps)
        if forced is not None:
            protect_matches(forced, codes, tables.classes, letters, gaps)
        size = fill_symbols(tables.alphabet, codes, flags, gaps, work.row)
        row = Symbols(work.row.symbols[:size], work.row.firsts[: size + 1], work.row.gaps[:size])
        scores = LatticeScores(work.scores.boundaries[:size], work.scores.words[:size])
        fill_scores(tables.vectors, row.symbols, work.lookups, scores)
        if listed is None:
            fill_word_starts(scores, tables.lengths, row.gaps, None, work.word_starts)
        else:
            _decode_listed(listed, row, scores, tables.lengths, letters, work.word_starts)
        tokens = _add_tokens(row, work.word_starts, work.decoded.byte_at, spans, tokens)
        first = last
    return tokens


@kernel
def _decode_listed(
    listed: LatticeLexicon, row: Symbols, scores: LatticeScores, lengths: Array, letters: Array, word_starts: Array
) -> None:
    """Viterbi with a lexicon's entries added to the lattice. It repeats until no banned entry can be split."""
    scratch = np.empty((5, len(row.gaps)), np.int64)
    long_entries = LongEntries(scratch[0], scratch[1], scratch[2], scratch[3])
    lattice = Lattice(row, scores, lengths, letters, scratch[4])
    has_long = add_entries(listed, lattice, long_entries)
    while True:
        if has_long:
            long_entries.totals[:] = NEVER
            fill_word_starts(lattice.scores, lattice.lengths, lattice.row.gaps, long_entries, word_starts)
        else:
            fill_word_starts(lattice.scores, lattice.lengths, lattice.row.gaps, None, word_starts)
        if not (listed.has_banned and split_banned(listed, lattice, word_starts)):
            return


@inline_kernel
def _add_tokens(row: Symbols, word_starts: Array, byte_at: Array, spans: Array, earlier: int) -> Any:
    """Append the best path's tokens after the `earlier` ones in `spans`, and return the new number of tokens.

    The path is traced from its end, so the tokens are written backwards and then reversed.
    """
    end, tokens = np.uint32(len(row.gaps) - 1), np.uint64(earlier)
    while end:
        start = np.uint32(word_starts[end])
        spans[0, tokens] = byte_at[np.uint32(row.firsts[start])]
        spans[1, tokens] = byte_at[np.uint32(row.firsts[end])]
        tokens += np.uint64(row.gaps[start] != BLANK)
        end = start
    for side in range(2):
        added = spans[side][earlier : np.int64(tokens)]
        for index in range(len(added) // 2):
            added[index], added[len(added) - 1 - index] = added[len(added) - 1 - index], added[index]
    return np.int64(tokens)
