"""`cijie.spark.count`: statistics from a column of the user's DataFrame."""

import os
from collections.abc import Iterable, Iterator

import pyarrow as pa
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import from_arrow_schema

from cijie.errors import InputError
from cijie.pipelines.ngrams import bucket_count, check_corpus, finish, packer, write_ngrams
from cijie.publishing.outputs import publishing
from cijie.publishing.statistics import STATISTICS_BY_CALL
from cijie.spark.connect.fetching import fetch_ngrams
from cijie.spark.differences import is_connect, repartition_by_number, require_supported
from cijie.spark.engine import SparkEngine, SparkRows, task_number
from cijie.spark.failures import explained
from cijie.spark.files import HadoopFiles
from cijie.spark.text_column import text_of
from cijie.stats.counting.stages import SHUFFLE_SCHEMA
from cijie.stats.settings import CountSettings
from cijie.storage.filesystem import FileSystem
from cijie.storage.local import LocalFiles
from cijie.storage.paths import is_remote

_BUCKETS_PER_MAP_TASK = 4


def count(
    df: DataFrame,
    output: str | os.PathLike[str],
    *,
    text_column: str | Column = "text",
    max_n: int = 11,
    min_count: int = 3,
    fold: bool = True,
    unwrap: bool = False,
    weights: int | None = None,
    overwrite: bool = False,
) -> None:
    """Count a column, a document a row, into the statistics that `build_stats` would give. Null is an empty document.

    `output` may be a Hadoop URI, except over Spark Connect, where it is a folder on the client's machine.

    >>> cijie.spark.count(spark.sql("select '生命起源' as body"), output, text_column="body")
    >>> spark.read.parquet(f"{output}/ngrams").count()
    4
    """
    text = text_of(df, text_column)
    spark = df.sparkSession
    settings = CountSettings(max_n, min_count, fold, bool(unwrap), weights)
    output = os.fspath(output)
    require_supported(spark)
    texts = df.select(text.cast("binary").alias("text"))
    if df.isStreaming:
        raise InputError("a streaming DataFrame has no end, so it cannot be counted: read it with spark.read")
    files, source = _files(spark, output), f"the column {text_column!r}"
    with explained(spark, output), publishing(files, output, STATISTICS_BY_CALL, overwrite, ()) as draft:
        records, buckets = _shuffled(texts, settings, source)
        if is_connect(spark):  # the Connect client has a progress bar of its own
            totals = fetch_ngrams(records, settings, files, draft.folder)
        else:
            with (engine := SparkEngine(spark)).progress(f"Counting words and 1- to {max_n}-grams"):
                totals = write_ngrams(SparkRows(engine, records), settings, draft.folder)
        check_corpus(totals, source)
        draft.manifest = finish(files, draft.folder, totals, settings, buckets)


def _files(spark: SparkSession, output: str) -> FileSystem:
    if not is_connect(spark):
        return HadoopFiles(spark)
    if is_remote(output):
        raise InputError(
            f"Spark Connect cannot move or delete the server's files, so it cannot publish {output}: "
            "name a folder on this machine, such as a mounted volume"
        )
    return LocalFiles()


def _shuffled(texts: DataFrame, settings: CountSettings, source: str) -> tuple[DataFrame, int]:
    """Packed records with a partition for each bucket, and the number of buckets."""
    cores = _cores(texts.sparkSession)
    buckets = bucket_count(cores, texts.select(F.sum(F.length("text"))).collect()[0][0] or 0)
    pack = packer(settings, buckets, task_number)

    def check_and_pack(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        return pack(_as_strings(batch, source) for batch in batches)

    # Nothing is known of how the user's rows are placed. Once they are hashed and sorted, a retried task makes the
    # same bytes, so Spark's own check for a source that has changed can stay on.
    placed = texts.repartition(max(cores, buckets // _BUCKETS_PER_MAP_TASK), "text").sortWithinPartitions("text")
    records = placed.mapInArrow(check_and_pack, from_arrow_schema(SHUFFLE_SCHEMA))
    return repartition_by_number(records, buckets, F.col("bucket")), buckets


def _cores(spark: SparkSession) -> int:
    if not is_connect(spark):
        return spark.sparkContext.defaultParallelism
    partitions = spark.range(1 << 16).select(F.spark_partition_id().alias("number"))  # one for each core
    return partitions.select(F.max("number")).collect()[0][0] + 1


def _as_strings(batch: pa.RecordBatch, source: str) -> pa.RecordBatch:
    """Spark lets a string hold any bytes, and the kernels trust that they are UTF-8."""
    try:
        return pa.record_batch([batch["text"].cast(pa.string())], ["text"])
    except pa.ArrowInvalid as error:
        raise InputError(f"{source} holds text that is not UTF-8: read its source with the right encoding") from error
