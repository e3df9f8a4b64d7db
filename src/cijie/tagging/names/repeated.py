"""The long names that a corpus repeats, from its n-grams. They are then favoured, and so found alike everywhere."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import kernel
from cijie.methods.cutter import Cutter
from cijie.stats.store import Statistics
from cijie.tagging.names.finder import PREFIX, REPEATED, Analysed, NameFinder
from cijie.tagging.words import AFTER, KEY, mixed
from cijie.text.codes import groups, utf8_buffers

_SHORTEST = 5  # characters
_FRAMES = (("", ""), ("，", "的发展"), ("这是", "。"), ("对", "来说"))  # contexts that suit a name and a term alike
_LEAST_ENTROPY = 1.0  # bits, on each side. An n-gram with less is mostly a piece of a longer one
_MOST_OF_A_LENGTH = 100_000  # the commonest n-grams of each length that are tried


def compile_repeated(statistics: Statistics, method: Cutter) -> Arrays:
    """Each n-gram that has varied neighbours is kept if it is one name, of one kind, in each of the frames."""
    finder, found = NameFinder({}), [np.zeros((2, 0), np.int64)]
    for n in range(_SHORTEST, statistics.max_n + 1):
        ngrams, kinds = _candidates(statistics, n), None
        for before, after in _FRAMES:
            own = _kinds_in_frame(finder, method, ngrams, before, after)
            is_kept = own > 0 if kinds is None else own == kinds
            ngrams, kinds = ngrams.filter(pa.array(is_kept)), own[is_kept]
        for group in groups(utf8_buffers(ngrams)):
            found.append(_whole_names(finder.analyse(*group, *method.byte_spans(*group))))
    entries = np.hstack(found)
    entries = entries[:, np.argsort(-entries[1], kind="stable")]  # a whole name wins over the same tokens as a prefix
    return {REPEATED: entries[:, np.unique(entries[0], return_index=True)[1]]}


def _kinds_in_frame(finder: NameFinder, method: Cutter, ngrams: pa.Array, before: str, after: str) -> Array:
    """Each n-gram's kind, as a tag, where it is a name between these texts; and else 0."""
    found = [np.zeros(0, np.int32)]
    for data, offsets in groups(utf8_buffers(pc.binary_join_element_wise(before, ngrams, after, ""))):
        starts, ends, kinds = finder.names_among(data, offsets, *method.byte_spans(data, offsets))
        bounds = offsets - offsets[0]
        rows = np.searchsorted(bounds, starts, "right") - 1
        is_whole = (starts == bounds[rows] + len(before.encode())) & (ends == bounds[rows + 1] - len(after.encode()))
        found.append(np.zeros(len(bounds) - 1, np.int32))
        found[-1][rows[is_whole]] = kinds[is_whole]
    return np.concatenate(found)


def _candidates(statistics: Statistics, n: int) -> pa.Array:
    kept = pa.table({"ngram": pa.array([], pa.string()), "count": pa.array([], pa.int64())})
    for batch in statistics.batches(n, ["ngram", "count", "left_entropy", "right_entropy"]):
        is_free = np.minimum(batch["left_entropy"].to_numpy(), batch["right_entropy"].to_numpy()) >= _LEAST_ENTROPY
        kept = pa.concat_tables(
            [kept, pa.table(batch).select(kept.column_names).filter(pa.array(is_free)).cast(kept.schema)]
        )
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
