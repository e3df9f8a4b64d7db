"""Segmented text as the arrays that training reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.symbols import EDGE, Alphabet, read_symbols
from cijie.methods.adaptive.vectors import STEPS, Vectors, score_symbols
from cijie.text.classes import class_table
from cijie.text.codes import MARGIN, decode, groups, translate, utf8_buffers
from cijie.text.gaps import OPEN, mark_gaps

UNSURE = "\t"  # in place of a space, or of nothing: a gap that has no label
_GROUP_BYTES = 1 << 24  # text that is converted at a time


class Examples(NamedTuple):
    """Arrays indexed by place in one row of symbols, with MARGIN edges or more around each line."""

    symbols: Array
    is_open: Array
    is_cut: Array
    is_unsure: Array  # gaps with no label. `is_cut` is set there too, but training allows either choice

    def lines(self) -> Array:
        """A row for each line: where it starts and ends, with two edges on either side."""
        changes = np.flatnonzero(np.diff(self.symbols != EDGE)) + 1
        return changes.reshape(-1, 2) + np.array([-MARGIN // 2, MARGIN // 2])


def make_examples(spaced: Sequence[str], alphabet: Alphabet) -> Examples:
    """Convert lines that have a space or UNSURE between words, and no other whitespace."""
    parts = []
    for group in groups(utf8_buffers(pa.array(spaced, pa.large_string())), _GROUP_BYTES):
        codes = decode(group).codes
        is_unsure = codes == ord(UNSURE)
        is_text = (codes != ord(" ")) & ~is_unsure
        codes = codes[is_text]
        is_cut = np.roll(~is_text, 1)[is_text]
        is_unsure = np.roll(is_unsure, 1)[is_text]
        row = read_symbols(alphabet, codes, translate(class_table(), codes), mark_gaps(codes, class_table(), True))
        is_edge, is_open = row.symbols == EDGE, row.gaps == OPEN
        is_cut = is_cut[row.firsts] | is_edge | np.roll(is_edge, 1)
        parts.append((row.symbols, is_open, is_cut, is_unsure[row.firsts] & is_open))
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def fixed_scores(vectors: Vectors, examples: Examples) -> Array:
    """[target, place]: the examples' scores under these vectors, in points. The targets are those of LANE_TARGETS."""
    boundaries, words = score_symbols(vectors, examples.symbols)
    return np.ascontiguousarray(np.vstack([words.T, boundaries]) / STEPS)
