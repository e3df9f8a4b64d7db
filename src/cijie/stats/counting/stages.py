"""The two stages of counting, as functions from Arrow batches to Arrow batches."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array, pooled
from cijie.stats.counting.records import ByteSpans, RecordPacker, count_records
from cijie.stats.counting.spellings import merge_spellings, spelling_columns
from cijie.stats.counting.unigrams import (
    CODE,
    COUNT,
    DOC_FREQ,
    RIGHT_EDGES,
    WHOLE_TEXT,
    WIDTH,
    add_compact,
    compact,
    no_sums,
)
from cijie.stats.counting.walk import OUTPUT_SCHEMA, walk_bucket
from cijie.stats.counting.words import merge_words
from cijie.stats.schema import NGRAM_SCHEMA, SPELLINGS_ORDER, WORDS_ORDER
from cijie.stats.settings import CountSettings

SHUFFLE_SCHEMA = pa.schema([("bucket", pa.int32()), ("task", pa.int32()), ("chunk", pa.int32()), ("data", pa.binary())])
_UNIGRAM_CHUNK, _SPELLING_CHUNK, _WORD_CHUNK = -1, -2, -3
_MOST_WORDS_HELD = 1 << 20  # a task sends its word counts to the shuffle once it holds more distinct words than this
IN_MEMORY_BYTES = 256 << 20  # a larger bucket, such as one of boilerplate, is walked in memory-mapped files


class Totals(NamedTuple):
    """What the buckets report besides their n-grams. Its size is bounded by the number of Han characters."""

    unigrams: Array  # compact sums
    rows_by_order: Array  # the number of n-grams kept, by order
    records: int
    shuffle_bytes: int

    @staticmethod
    def zero(max_n: int) -> "Totals":
        return Totals(np.zeros((0, WIDTH), np.int64), np.zeros(max_n + 1, np.int64), 0, 0)

    def plus(self, other: "Totals") -> "Totals":
        sums = (
            self.rows_by_order + other.rows_by_order,
            self.records + other.records,
            self.shuffle_bytes + other.shuffle_bytes,
        )
        return Totals(add_compact(self.unigrams, other.unigrams), *sums)

    def _sum(self, column: int, *, han: bool) -> int:
        return int(self.unigrams[(self.unigrams[:, CODE] != WHOLE_TEXT) == han, column].sum())

    @property
    def documents(self) -> int:
        return self._sum(DOC_FREQ, han=False)

    @property
    def characters(self) -> int:
        return self._sum(COUNT, han=False)

    @property
    def han_characters(self) -> int:
        return self._sum(COUNT, han=True)

    @property
    def is_consistent(self) -> bool:
        """Whether the buckets walked one record for each position that the map side saw inside a run."""
        return self.records == self.han_characters - self._sum(RIGHT_EDGES, han=True)


def map_texts(
    texts: Iterable[pa.Array], task: int, folded: Array, max_n: int, buckets: int, cut: ByteSpans
) -> Iterator[pa.RecordBatch]:
    """One task's documents, as a few large rows for each bucket."""

    def rows(bucket_numbers: Array, chunk: int, data: pa.Array) -> pa.RecordBatch:
        tasks = np.full(len(data), task, np.int32)
        chunks = np.full(len(data), chunk, np.int32)
        return pa.record_batch([bucket_numbers.astype(np.int32), tasks, chunks, data], schema=SHUFFLE_SCHEMA)

    def words() -> pa.RecordBatch:
        used, serialized = packer.words.take(buckets)
        return rows(used, _WORD_CHUNK, serialized)

    packer = RecordPacker(folded, max_n, buckets, cut)
    for chunk, data in enumerate(data for batch in texts for data in packer.pack(batch)):
        yield rows(np.arange(buckets), chunk, data)
        if packer.words.size > _MOST_WORDS_HELD:
            yield words()
    yield words()
    yield rows(np.array([task % buckets]), _UNIGRAM_CHUNK, pa.array([compact(packer.unigrams.sums).tobytes()]))
    homes = packer.spellings[:, 0] % buckets
    order = np.argsort(homes)
    used, firsts = np.unique(homes[order], return_index=True)
    by_bucket = np.split(packer.spellings[order], firsts)[1:]
    yield rows(used, _SPELLING_CHUNK, pa.array([each.tobytes() for each in by_bucket], pa.binary()))


def reduce_bucket(
    batches: Iterable[pa.RecordBatch], settings: CountSettings, report: Callable[[Totals], None]
) -> Iterator[pa.RecordBatch]:
    """The kept n-grams of one bucket, whose rows may arrive in any order."""
    totals, sums = Totals.zero(settings.max_n), no_sums()
    with ExitStack() as cleanup:
        workspace = _Workspace(cleanup)
        chunks, unigrams, spellings, words = _received(batches, workspace)
        units = workspace.join(chunks)
        for ngrams in walk_bucket(units, settings.max_n, settings.min_count, sums, workspace.allocate):
            totals.rows_by_order[ngrams["n"][0].as_py()] += len(ngrams)
            yield ngrams
        if spellings:
            yield _as_ngrams(spelling_columns(merge_spellings(spellings)), SPELLINGS_ORDER)
        if words:
            yield _as_ngrams(merge_words(words).columns, WORDS_ORDER)
        report(
            Totals(add_compact(unigrams, compact(sums)), totals.rows_by_order, count_records(units), units[:-1].nbytes)
        )


def _received(
    batches: Iterable[pa.RecordBatch], workspace: "_Workspace"
) -> tuple[list[Array], Array, list[Array], list[pa.Buffer]]:
    """Sort a bucket's rows into chunks of records (in order), unigram sums, spellings and words.

    Only the chunks refer to the shuffle's buffers, and so keep them in memory.
    """
    chunks: dict[tuple[int, int], Array] = {}
    unigrams, spellings, words = np.zeros((0, WIDTH), np.int64), [], []
    for batch in batches:
        keys = zip(batch["task"].to_pylist(), batch["chunk"].to_pylist(), strict=True)
        for (task, chunk), data in zip(keys, batch["data"], strict=True):
            if chunk == _UNIGRAM_CHUNK:
                unigrams = add_compact(unigrams, np.frombuffer(data.as_buffer(), np.int64).reshape(-1, WIDTH))
            elif chunk == _SPELLING_CHUNK:
                spellings.append(np.frombuffer(data.as_py(), np.int64).reshape(-1, 2))
            elif chunk == _WORD_CHUNK:
                words.append(pa.py_buffer(data.as_py()))  # a copy is aligned
            elif data.as_buffer().size:
                chunks[task, chunk] = workspace.hold(np.frombuffer(data.as_buffer(), np.uint16))
    return [chunks[key] for key in sorted(chunks)], unigrams, spellings, words


def _as_ngrams(columns: list[pa.Array], order: int) -> pa.RecordBatch:
    """Some columns, padded with nulls to the n-grams' schema, so that one write carries every table."""
    rest = (pa.nulls(len(columns[0]), kind) for kind in NGRAM_SCHEMA.types[len(columns) :])
    return pa.record_batch([*columns, *rest, np.full(len(columns[0]), order, np.int32)], schema=OUTPUT_SCHEMA)


class _Workspace:
    """Memory for a bucket: ordinary while the bucket is small, and backed by temporary files once it is large."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup, self._held_bytes = cleanup, 0
        self._slab = np.zeros(0, np.uint16)

    def allocate(self, size: int, dtype: type = np.int64) -> Array:
        if size * np.dtype(dtype).itemsize <= IN_MEMORY_BYTES and self._held_bytes <= IN_MEMORY_BYTES:
            return pooled(size, dtype)
        file = self._cleanup.enter_context(tempfile.TemporaryFile(prefix="cijie-bucket-"))  # noqa: SIM115
        return np.asarray(np.memmap(file, dtype, "w+", shape=max(size, 1)))[:size]

    def hold(self, units: Array) -> Array:
        self._held_bytes += units.nbytes
        if self._held_bytes <= IN_MEMORY_BYTES:
            return units
        if len(self._slab) < len(units):
            self._slab = self.allocate(max(len(units), IN_MEMORY_BYTES // units.itemsize), np.uint16)
        held, self._slab = self._slab[: len(units)], self._slab[len(units) :]
        held[:] = units
        return held

    def join(self, chunks: list[Array]) -> Array:
        """The chunks end to end, and a closing 0."""
        self._slab = np.zeros(0, np.uint16)
        units = self.allocate(sum(len(chunk) for chunk in chunks) + 1, np.uint16)
        at = 0
        chunks.reverse()
        while chunks:  # each is freed once it is copied
            chunk = chunks.pop()
            units[at : at + len(chunk)] = chunk
            at += len(chunk)
        units[at] = 0
        return units
