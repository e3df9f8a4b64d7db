"""Bringing counted n-grams to the client: the tasks make the Parquet files, and the client only stores them."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark import StorageLevel, TaskContext
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import from_arrow_schema

from cijie.stats.counting.stages import Totals, reduce_bucket
from cijie.stats.counting.writing import parquet_bytes
from cijie.stats.schema import NGRAM_SCHEMA, order_folder
from cijie.stats.settings import CountSettings
from cijie.storage.filesystem import FileSystem

_PARTS = pa.schema([("bucket", pa.int32()), ("name", pa.string()), ("content", pa.binary())])
_TOTALS = "totals"
_PART_BYTES = 16 << 20  # well within one gRPC message
FETCH_BYTES = 256 << 20  # well within spark.driver.maxResultSize, which holds for each query


def fetch_ngrams(records: DataFrame, settings: CountSettings, files: FileSystem, folder: str) -> Totals:
    def reduce(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        task: Any = TaskContext.get()
        bucket, reports = task.partitionId(), list[Totals]()
        for name, content in _parts(reduce_bucket(batches, settings, reports.append), bucket):
            yield pa.record_batch([[bucket], [name], [content]], schema=_PARTS)
        yield pa.record_batch([[bucket], [_TOTALS], [_encode(reports[0])]], schema=_PARTS)

    totals = Totals.zero(settings.max_n)
    parts = records.mapInArrow(reduce, from_arrow_schema(_PARTS)).persist(StorageLevel.DISK_ONLY)
    try:
        # A bucket comes whole from one query, so its files and totals agree even if Spark must compute it again.
        for buckets in _groups(parts.select("bucket", F.length("content")).collect()):
            for row in parts.where(F.col("bucket").between(buckets[0], buckets[-1])).toLocalIterator():
                if row["name"] == _TOTALS:
                    totals = totals.plus(_decode(row["content"]))
                else:
                    files.write(f"{folder}/{row['name']}", row["content"])
    finally:
        parts.unpersist()
    return totals


def _parts(ngrams: Iterable[pa.RecordBatch], bucket: int) -> Iterator[tuple[str, bytes]]:
    waiting, numbers = defaultdict[int, list[pa.RecordBatch]](list), count()

    def part(n: int) -> tuple[str, bytes]:
        name = f"{order_folder(n)}/part-{bucket:05d}-{next(numbers):03d}.parquet"
        return name, parquet_bytes(pa.Table.from_batches(waiting.pop(n)))

    for batch in filter(len, ngrams):
        n = batch["n"][0].as_py()
        waiting[n].append(batch.select(NGRAM_SCHEMA.names))
        if sum(each.nbytes for each in waiting[n]) >= _PART_BYTES:
            yield part(n)
    yield from map(part, list(waiting))


def _groups(sizes: Iterable[Any]) -> list[list[int]]:
    """Group consecutive buckets into fetches of about FETCH_BYTES. `sizes` has a (bucket, size) row for each file."""
    groups: list[list[int]] = []
    filled = 0
    for bucket, size in sorted(sizes):
        if not groups or (filled >= FETCH_BYTES and bucket != groups[-1][-1]):
            groups.append([])
            filled = 0
        groups[-1].append(bucket)
        filled += size
    return groups


def _encode(totals: Totals) -> bytes:
    sink = io.BytesIO()
    np.savez_compressed(sink, *totals)
    return sink.getvalue()


def _decode(content: bytes) -> Totals:
    with np.load(io.BytesIO(content)) as stored:
        return Totals._make(array if array.ndim else int(array) for array in stored.values())
