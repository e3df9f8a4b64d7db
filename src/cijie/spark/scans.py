"""Getting each file's bytes to Python through Spark's own sources, so that any Hadoop file system works.

Every scan gives the same columns: `path`, `start` (of the split, or a Parquet row's number), `data`, `id` and `title`.
A row with no path stands for a task that opens its files itself, and `start` is that task's number.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import groupby
from operator import itemgetter
from typing import Any

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

from cijie.corpus.formats.parquet import Layout
from cijie.corpus.options import ReadOptions
from cijie.corpus.sniffing import FileKind, sniff
from cijie.pipelines.engine import Batches
from cijie.pipelines.reading.inputs import InputFile
from cijie.pipelines.reading.parsing import OpenSplit
from cijie.pipelines.reading.separators import LINE_END, check_end, separator_of
from cijie.spark.rejoining import Routed, by_split, path_key, read_rows
from cijie.spark.routes import Route, is_decompressed, route, spark_codecs
from cijie.spark.sources import exact_reader, quoted
from cijie.storage.filesystem import FileSystem
from cijie.storage.paths import literal

OpenSplits = Callable[[Batches], Iterator[OpenSplit]]


def scan(
    system: FileSystem, files: Sequence[InputFile], tasks: DataFrame, open_own: OpenSplits
) -> tuple[DataFrame, OpenSplits, int]:
    """The fields of `OpenInput`, for these files together with the tasks that open their own."""
    spark, routed, groups = tasks.sparkSession, dict[str, Routed](), defaultdict(list)
    codecs = spark_codecs(spark)
    frames = [_as_scanned(tasks, F.lit(None).cast("string"), F.col("id"))]
    for file in files:
        how = route(file, codecs)
        if how in (Route.SPLIT, Route.STREAM):
            check_end(system, file)
        routed[file.listed.path] = Routed(file, how, is_decompressed(file, codecs))
        groups[_source(routed[file.listed.path])].append(file.listed.path)
    first_lines: dict[tuple[str, int], int] = {}  # so that ids and messages do not depend on the splitting
    for (source, *options), paths in groups.items():
        frames.append(source(spark, paths, *options))
        if (source, *options) == (_scan_split, LINE_END):
            first_lines = _first_lines(frames[-1])

    def splits(batches: Batches) -> Iterator[OpenSplit]:
        for (path, start), group in groupby(by_split(batches, routed), itemgetter(0)):
            rows = (each for _, each in group)
            if not path:
                yield from open_own(each.select(["start"]) for each in rows)
                continue
            own = routed[path]
            line = first_lines[path, start] if _source(own) == (_scan_split, LINE_END) else 1
            yield OpenSplit(own.file, start, line, own.how is not Route.SPLIT, partial(read_rows, rows, own))

    sequential = (own.file.kind.sequential_bytes for own in routed.values() if own.how is not Route.SPLIT)
    return reduce(lambda first, second: first.unionByName(second), frames), splits, max(sequential, default=0)


def _source(routed: Routed) -> tuple[Any, ...]:
    """The function that scans a file, and its options. Files with the same function and options share a scan."""
    file, how, is_decompressed = routed
    if how is Route.PARQUET and file.kind.footer:
        return _scan_parquet, file.kind.footer.layout
    if how is Route.SPLIT:
        return _scan_split, separator_of(file)
    if how is Route.STREAM:
        return _scan_stream, not is_decompressed or file.kind.compression == "bz2"
    return (scan_whole,)


def sniffed(whole_files: Batches, options: ReadOptions) -> Iterator[tuple[str, FileKind]]:
    for batch in whole_files:
        for path, data in zip(map(path_key, batch["path"].to_pylist()), batch["data"].to_pylist(), strict=True):
            yield path, sniff(lambda start, size, data=data: data[start : start + size], len(data), path, options)  # type: ignore[misc]


def _first_lines(lines: DataFrame) -> dict[tuple[str, int], int]:
    """The number of each split's first line, by (path, start).

    `lines` must be the very scan that is read later, since Spark sizes splits by a scan's total bytes.
    """
    spark = lines.sparkSession
    if not spark.conf.get("spark.sql.files.minPartitionNum", None):  # or splits change with the executors
        spark.conf.set("spark.sql.files.minPartitionNum", spark.sparkContext.defaultParallelism)
    numbers, seen = {}, defaultdict[str, int](int)
    for uri, start, count in sorted(lines.groupBy("path", "start").count().collect()):
        numbers[path_key(uri), start] = seen[uri] + 1
        seen[uri] += count
    return numbers


def _scan_parquet(spark: SparkSession, paths: list[str], layout: Layout) -> DataFrame:
    """Spark is told the schema, since it fails on some types even in a column that nobody reads."""
    schema = ", ".join(f"{quoted(name)} {kind}" for name, kind in dict(filter(None, layout)).items())
    rows = exact_reader(spark).schema(schema).option("recursiveFileLookup", "true").parquet(*map(literal, paths))
    columns = (F.col(quoted(each[0])).cast("string") if each else F.lit(None) for each in layout)
    return _as_scanned(rows, F.col("_metadata.file_path"), F.col("_metadata.row_index"), *columns)


def scan_whole(spark: SparkSession, paths: list[str]) -> DataFrame:
    files = exact_reader(spark).format("binaryFile").load(list(map(literal, paths)))
    return _as_scanned(files, F.col("_metadata.file_path"), F.lit(0), F.col("content"))


def _scan_split(spark: SparkSession, paths: list[str], separator: bytes) -> DataFrame:
    """For lines, Spark's default separator is used, which also ends a line at CR."""
    return _scan_text(spark, paths, None if separator == LINE_END else separator.decode())


def _scan_stream(spark: SparkSession, paths: list[str], is_split_by_spark: bool) -> DataFrame:
    rows = _scan_text(spark, paths, LINE_END.decode())
    if not is_split_by_spark:
        return rows
    # Only the order of the row numbers within a split counts, and that is the same on every attempt.
    numbered = rows.withColumn("row", F.monotonically_increasing_id())
    rows = numbered.repartition(len(paths), "path").sortWithinPartitions("path", "start", "row")
    return _as_scanned(rows, F.col("path"), F.lit(0), F.col("data"))


def _scan_text(spark: SparkSession, paths: list[str], separator: str | None) -> DataFrame:
    rows = exact_reader(spark).text(list(map(literal, paths)), lineSep=separator)
    return _as_scanned(rows, F.col("_metadata.file_path"), F.col("_metadata.file_block_start"), F.col("value"))


def _as_scanned(rows: DataFrame, path: Column, start: Column, *values: Column) -> DataFrame:
    """The values travel as bytes, since Spark does not check that a string is UTF-8."""
    named = zip(("data", "id", "title"), [*values, *[F.lit(None)] * 3], strict=False)
    return rows.select(
        path.alias("path"),
        start.cast("long").alias("start"),
        *(each.cast("binary").alias(name) for name, each in named),
    )
