"""From UTF-8 to tokens in one call, a few thousand characters at a time, so that all the steps share the cache."""

from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.sorted_table import SortedTable
from cijie.lexicons.protect import protect_matches
from cijie.lexicons.trie import Trie
from cijie.lexicons.units import free_units
from cijie.methods.lattice.adaptive.listed import Lattice, Listed, add_entries, split_banned
from cijie.methods.lattice.adaptive.symbols import Alphabet, Symbols, fill_symbols
from cijie.methods.lattice.adaptive.vectors import ROOM, Vectors, fill_scores
from cijie.methods.lattice.decoder import NEVER, ORDERS, LatticeScores, LongEntries, fill_word_starts
from cijie.text.classes import CLASSES
from cijie.text.codes import MARGIN, Decoded, fill_codes, fill_translation, translate
from cijie.text.gaps import BLANK, fill_gaps
from cijie.text.tokens import as_rows, one_string

_CHUNK_BYTES = 1 << 11


class Tables(NamedTuple):
    classes: Array
    alphabet: Alphabet
    vectors: Vectors
    lengths: Array

    def to_arrays(self) -> Arrays:
        (of_code, of_latin, joins, longest_run), (of_symbol, of_key, sieve) = self.alphabet, self.vectors
        own = {"symbols": of_code, "latin": of_latin.cells, "joins": joins, "singles": of_symbol, "keys": of_key.cells}
        own |= {"sieve": sieve, "longest_run": np.array([longest_run])}
        return own | {CLASSES: self.classes, "lengths": self.lengths, "homes": np.array([of_latin.homes, of_key.homes])}

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Tables":
        of_latin, of_key = map(SortedTable, (arrays["latin"], arrays["keys"]), arrays["homes"].tolist())
        longest_run = arrays["longest_run"].tolist() if "longest_run" in arrays else []  # not in a pickle of 0.2
        alphabet = Alphabet(arrays["symbols"], of_latin, arrays["joins"], *longest_run)
        return Tables(arrays[CLASSES], alphabet, Vectors(arrays["singles"], of_key, arrays["sieve"]), arrays["lengths"])


class _Work(NamedTuple):
    """Room for a chunk."""

    decoded: Decoded
    flags: Array  # of each position's character
    gaps: Array  # before each position
    row: Symbols
    scores: LatticeScores
    word_starts: Array
    lookups: Array


@kernel
def cut_strings(
    tables: Tables, listed: Listed | None, forced: Trie | None, data: Array, offsets: Array
) -> tuple[Array, Array]:
    """Where the tokens start and end, in bytes from the first string. numba compiles only the lexicon code in use."""
    strings, total, longest = len(offsets) - 1, offsets[-1] - offsets[0], 0
    for string in range(strings):
        longest = max(longest, offsets[string + 1] - offsets[string])
    room = max(longest, min(_CHUNK_BYTES, total + MARGIN * strings)) + 2 * MARGIN + 1
    decoded, all_flags, all_gaps, whole_row, all_scores, word_starts, lookups = _new_work(room, min(strings + 1, room))
    spans, first, tokens = np.empty((2, total + 1), np.int32), 0, 0
    while first < strings:
        last = first + 1
        while last < strings and offsets[last + 1] - offsets[first] + MARGIN * (last + 1 - first) <= _CHUNK_BYTES:
            last += 1
        size = fill_codes(data, offsets[first : last + 1], offsets[0], decoded)
        codes, flags, gaps = decoded.codes[:size], all_flags[:size], all_gaps[:size]
        fill_translation(tables.classes, codes, flags)
        fill_gaps(codes, flags, True, gaps)
        if listed is not None:
            letters = translate(listed.trie.table.character_nodes, codes)
            free_units(listed.trie, letters, codes, tables.classes, gaps)
        if forced is not None:
            protect_matches(forced, codes, tables.classes, word_starts, gaps)  # which is free until the decoder runs
        size = fill_symbols(tables.alphabet, codes, flags, gaps, whole_row)
        row = Symbols(whole_row.symbols[:size], whole_row.firsts[: size + 1], whole_row.gaps[:size])
        scores = LatticeScores(all_scores.boundaries[:size], all_scores.words[:size])
        fill_scores(tables.vectors, row.symbols, lookups, scores)
        if listed is None:
            fill_word_starts(scores, tables.lengths, row.gaps, None, word_starts)
        else:
            _decode_listed(listed, Lattice(row, scores, tables.lengths, letters, np.empty(size, np.int64)), word_starts)
        tokens = _add_tokens(row, word_starts, decoded.byte_at, spans, tokens)
        first = last
    return spans[0][:tokens], spans[1][:tokens]


@kernel
def _new_work(positions: int, strings: int) -> _Work:
    """In few allocations, each of which costs as much as cutting two characters."""
    numbers, small = np.empty((7, positions), np.int32), np.empty((2, positions), np.uint8)
    codes, byte_at, flags, symbols = numbers[0], numbers[1].view(np.uint32), numbers[2], numbers[3].view(np.uint16)
    firsts, boundaries, word_starts = numbers[4], numbers[5], numbers[6]
    gaps, symbol_gaps, longs = small[0], small[1], np.empty(ROOM + strings, np.int64)
    scores = LatticeScores(boundaries, np.empty((positions, ORDERS), np.int32))
    row = Symbols(symbols, firsts, symbol_gaps)
    return _Work(Decoded(codes, byte_at, longs[ROOM:]), flags, gaps, row, scores, word_starts, longs)


@kernel
def cut_one(box: Any, text: bytes) -> Array:
    """The starts and the ends in one string. The box holds the first three arguments of `cut_strings`."""
    (tables, listed, forced), (data, offsets) = box.content, one_string(text)
    starts, ends = cut_strings(tables, listed, forced, data, offsets)
    return as_rows(starts, ends)


@kernel
def _decode_listed(listed: Listed, lattice: Lattice, word_starts: Array) -> None:
    room = np.empty((4, len(lattice.totals)), np.int64)
    long_entries = LongEntries(room[0], room[1], room[2], room[3])
    has_long = add_entries(listed.trie, lattice, long_entries)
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
    """The best path is known from its end, so the tokens are written backwards and then turned round."""
    end, tokens = np.uint32(len(row.gaps) - 1), np.uint64(earlier)
    while end:
        start = np.uint32(word_starts[end])
        spans[0, tokens], spans[1, tokens] = byte_at[np.uint32(row.firsts[start])], byte_at[np.uint32(row.firsts[end])]
        tokens += np.uint64(row.gaps[start] != BLANK)
        end = start
    for side in range(2):
        added = spans[side][earlier : np.int64(tokens)]
        for index in range(len(added) // 2):
            added[index], added[len(added) - 1 - index] = added[len(added) - 1 - index], added[index]
    return np.int64(tokens)
