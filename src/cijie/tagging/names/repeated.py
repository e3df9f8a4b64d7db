"""The long names that a corpus repeats, from its n-grams. They are then favoured, and so found alike everywhere."""

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import kernel
from cijie.methods.cutter import Cutter
from cijie.stats.store import Statistics
from cijie.tagging.names.finder import PREFIX, REPEATED, Analysed, NameFinder
from cijie.tagging.words import AFTER, KEY, mixed
from cijie.text.codes import groups, utf8_buffers

_SHORTEST = 4  # characters
_LEAST_ENTROPY = 1.0  # bits, on each side. An n-gram with less is mostly a piece of a longer one
_MOST_OF_A_LENGTH = 100_000  # the commonest n-grams of each length that are tried
_GROUP_BYTES = 1 << 19


def compile_repeated(statistics: Statistics, method: Cutter) -> Arrays:
    """Each n-gram that has varied neighbours is read by itself, and is kept if the whole of it is one name."""
    finder, found = NameFinder({}), [np.zeros((2, 0), np.int64)]
    for n in range(_SHORTEST, statistics.max_n + 1):
        for group in groups(utf8_buffers(_candidates(statistics, n)), _GROUP_BYTES):
            found.append(_whole_names(finder.analyse(*group, *method.byte_spans(*group))))
    entries = np.hstack(found)
    entries = entries[:, np.argsort(-entries[1], kind="stable")]  # a whole name wins over the same tokens as a prefix
    return {REPEATED: entries[:, np.unique(entries[0], return_index=True)[1]]}


def _candidates(statistics: Statistics, n: int) -> pa.Array:
    kept = pa.table({"ngram": pa.array([], pa.string()), "count": pa.array([], pa.int64())})
    for batch in statistics.batches(n, ["ngram", "count", "left_entropy", "right_entropy"]):
        is_free = np.minimum(batch["left_entropy"].to_numpy(), batch["right_entropy"].to_numpy()) >= _LEAST_ENTROPY
        kept = pa.concat_tables([kept, pa.table(batch).select(kept.column_names).filter(is_free).cast(kept.schema)])
        kept = _commonest(kept) if len(kept) > 2 * _MOST_OF_A_LENGTH else kept
    return _commonest(kept)["ngram"].combine_chunks()


def _commonest(rows: pa.Table) -> pa.Table:
    if len(rows) <= _MOST_OF_A_LENGTH:
        return rows
    return rows.sort_by([("count", "descending"), ("ngram", "ascending")])[:_MOST_OF_A_LENGTH]


@kernel
def _whole_names(tokens: Analysed) -> Array:
    """The keys and values for the names that each fill a string."""
    entries, found, edge = np.empty((2, len(tokens.tags)), np.int64), 0, len(tokens.tags)
    for name in tokens.names:
        first, last, key = name[0], name[1], 0
        if not tokens.is_attached[first] and tokens.words[last, AFTER] == edge:
            for token in range(first, last + 1):
                key = mixed(key, tokens.words[token, KEY])
                entries[0, found], entries[1, found] = key, name[2] if token == last else PREFIX
                found += 1
    return entries[:, :found]
