"""Counting tokens as they are written. A task tallies its own, and the buckets add the tasks' tallies up."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel
from cijie.stats.schema import WORD_SCHEMA
from cijie.text.codes import Utf8
from cijie.text.numbering import Numbering

_COUNT, _DOC_FREQ, _LAST_DOCUMENT = range(3)
_SENT = WORD_SCHEMA.set(0, pa.field("word", pa.large_string()))


class WordCounter:
    """Counts tokens and their document frequencies. A document must not be divided between calls of `add`."""

    def __init__(self) -> None:
        self._clear()

    def _clear(self) -> None:
        self._numbering = Numbering()
        self._tallies = np.zeros((0, 3), np.int64)
        self._documents = 0

    @property
    def size(self) -> int:
        return self._numbering.size

    def add(self, strings: Utf8, starts: Array, ends: Array) -> None:
        numbers = self._numbering.numbers(strings.data[strings.offsets[0] :], starts, ends)
        if self.size > len(self._tallies):
            self._tallies = np.pad(self._tallies, ((0, self.size), (0, 0)))
        firsts = np.searchsorted(starts, (strings.offsets - strings.offsets[0]).astype(np.int32))
        _tally(numbers, firsts, self._documents, self._tallies)
        self._documents += len(strings.offsets)

    def take_rows(self, buckets: int) -> tuple[Array, pa.RecordBatch]:
        """Return the counts so far and clear them: each word's bucket, and a row for each word."""
        homes = (self._numbering.hashes() >> 40) % buckets
        counts, doc_freqs, _ = self._tallies[: self.size].T.copy()
        rows = pa.record_batch([self._numbering.tokens(), counts, doc_freqs], schema=_SENT)
        self._clear()
        return homes, rows

    def take(self, buckets: int) -> tuple[Array, pa.Array]:
        """As `take_rows`, but the buckets that get any words, and a serialized batch for each."""
        homes, rows = self.take_rows(buckets)
        order = np.argsort(homes, kind="stable")
        rows = rows.take(order)
        used, firsts = np.unique(homes[order], return_index=True)
        ranges = pairwise([*firsts, len(rows)])
        return used, pa.array([rows[first:end].serialize().to_pybytes() for first, end in ranges], pa.binary())


def merge_words(batches: Sequence[pa.Buffer]) -> pa.RecordBatch:
    """The sums of some serialized batches from `take`, the commonest word first."""
    rows = pa.Table.from_batches([pa.ipc.read_record_batch(batch, _SENT) for batch in batches], _SENT)
    words = rows["word"].combine_chunks().dictionary_encode()
    sums = np.zeros((2, len(words.dictionary)), np.int64)
    for total, name in zip(sums, WORD_SCHEMA.names[1:], strict=True):
        np.add.at(total, np.from_dlpack(words.indices).astype(int), np.from_dlpack(rows[name].combine_chunks()))
    merged = pa.record_batch([words.dictionary.cast(pa.string()), *sums], schema=WORD_SCHEMA)
    return merged.take(pc.sort_indices(merged, [("count", "descending"), ("word", "ascending")]))


@inline_kernel
def _tally(numbers: Array, firsts: Array, earlier: int, tallies: Array) -> None:
    """`firsts` has the index of each document's first token, and then the number of tokens."""
    for index in range(1, len(firsts)):
        for number in numbers[firsts[index - 1] : firsts[index]]:
            word = np.uint32(number)
            tallies[word, _COUNT] += 1
            tallies[word, _DOC_FREQ] += tallies[word, _LAST_DOCUMENT] != earlier + index
            tallies[word, _LAST_DOCUMENT] = earlier + index
