"""The variables from which Dai, Khoo and Loh predict whether BC is a word in ABCD.

`freq(AB)` is log2 of AB's relative frequency, and so on. A term whose part lies beyond the run's edge is 0.
"""

from collections.abc import Iterable

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT, CHARACTER_BITS, UNSEEN
from cijie.kernels.jit import kernel
from cijie.methods.blocks import Block
from cijie.methods.papers.association import is_inside_run, least_count, log_frequencies, rounded_log
from cijie.stats.ngrams import load_ngrams
from cijie.stats.store import Statistics
from cijie.text.codes import PAD, translate

# Each part's length, and where it starts, counted from C.
_PARTS = {"BC": (2, -1), "B": (1, -1), "C": (1, 0), "A": (1, -2), "D": (1, 1), "AB": (2, -2), "CD": (2, 0)}
_COLUMNS = {"freq": "count", "docfreq": "doc_freq", "docfreq_wt": "weighted_doc_freq"}
_LOCAL = "localfreq"
_TERMS = {f"{quantity}({part})": (quantity, *_PARTS[part]) for quantity in (*_COLUMNS, _LOCAL) for part in _PARTS}
_POSITIONS = {"at_start": "A", "at_end": "D"}  # 1 where that character is missing
VARIABLES = (*_TERMS, *_POSITIONS)
_LETTER_BITS = 19


def compile_variables(statistics: Statistics, names: Iterable[str], cutoff: float | None, budget: int) -> Arrays:
    """The table of the bigrams counted more than `cutoff` times, and the measures that these variables read."""
    used = {_TERMS[name][0] for name in names if name in _TERMS}
    columns = {quantity: column for quantity, column in _COLUMNS.items() if quantity in used}
    least = least_count(statistics, cutoff)
    ngrams = load_ngrams(
        statistics, 2, list(columns.values()), min_count=least, budget=budget, bytes_per_node=4 * len(columns)
    )
    arrays = ngrams.table.to_arrays()
    for quantity, column in columns.items():
        total = statistics.han_characters if quantity == "freq" else statistics.documents
        arrays[quantity] = log_frequencies(ngrams, column) - rounded_log(total)
    return arrays


def variable(name: str, block: Block, arrays: Arrays) -> Array:
    """The value of the named variable at each gap, taken as the gap between B and C; 0 outside the runs."""
    characters = block.nodes[1]
    if name in _POSITIONS:
        ones = np.ones(len(characters), np.float32)
        return _placed(ones, characters, *_PARTS["BC"]) - _placed(ones, characters, *_PARTS[_POSITIONS[name]])
    quantity, length, offset = _TERMS[name]
    values = (
        _local_frequencies(block, length) if quantity == _LOCAL else translate(arrays[quantity], block.nodes[length])
    )
    return _placed(values, characters, length, offset)


@kernel
def _placed(values: Array, characters: Array, length: int, offset: int) -> Array:
    """From a value for the n-gram that starts at each position, to the value of one part at each gap."""
    placed = np.zeros(len(values))
    for at in range(2, len(values) - 2):
        has_part = (characters[at + offset] != ABSENT) & (characters[at + offset + length - 1] != ABSENT)
        placed[at] = values[at + offset] if has_part & is_inside_run(characters, at) else 0.0
    return placed


def _local_frequencies(block: Block, length: int) -> Array:
    """log2 of how often the n-gram that starts at each position occurs in its own document."""
    characters = block.nodes[1].astype(np.int64)
    letters = np.where(characters == UNSEEN, block.codes + (1 << CHARACTER_BITS), characters)
    keys = np.cumsum(block.codes == PAD) << _LETTER_BITS | letters
    if length == 2:
        keys = keys << _LETTER_BITS | np.roll(letters, -1)
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return rounded_log(counts)[inverse]
