"""Spark as the engine of the jobs."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
from pyspark import AccumulatorParam, TaskContext
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import from_arrow_schema

from cijie.corpus.options import ReadOptions
from cijie.corpus.sniffing import FileKind
from cijie.pipelines.engine import Batches, Engine, Layout, Rows, Sum, Transform, Value
from cijie.pipelines.local_parts import read_parts
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.parsing import OpenInput
from cijie.pipelines.reading.remote import InputTable, OutputTable, RemoteEngine
from cijie.pipelines.tasks import TaskRows
from cijie.pipelines.writing import write_parts
from cijie.spark import routes
from cijie.spark.broadcast import broadcast
from cijie.spark.differences import repartition_by_number, retries_may_reorder
from cijie.spark.failures import explained
from cijie.spark.files import HadoopFiles
from cijie.spark.scans import scan, scan_whole, sniffed
from cijie.spark.sources import exact_reader
from cijie.spark.tables.reading import SparkInputTable, committed_files
from cijie.spark.tables.writing import SparkOutputTable
from cijie.spark.writing import spark_schema, write_through_spark
from cijie.storage.paths import literal
from cijie.storage.table_logs import LoggedTable

_RESULT = pa.schema({"result": pa.binary()})


def task_number() -> int:
    task: Any = TaskContext.get()
    return task.partitionId()


class _Adding(AccumulatorParam[Value]):
    def __init__(self, nothing: Value, plus: Callable[[Value, Value], Value]) -> None:
        self._nothing, self._plus = nothing, plus

    def zero(self, value: Value) -> Value:
        return self._nothing

    def addInPlace(self, value1: Value, value2: Value) -> Value:
        return self._plus(value1, value2)


@dataclass
class SparkRows(Rows):
    engine: "SparkEngine"
    frame: DataFrame

    def map(self, transform: Transform, schema: pa.Schema) -> "SparkRows":
        return SparkRows(
            self.engine, self.frame.mapInArrow(lambda rows: transform(iter(rows)), from_arrow_schema(schema))
        )

    def shuffled(self, tasks: int, column: str, scratch: str, order: Sequence[str] = ()) -> Rows:
        placed = repartition_by_number(self.frame, tasks, (F.col(column) % tasks).cast("int"))
        return SparkRows(self.engine, placed.sortWithinPartitions(*order) if order else placed)

    def collect(self, function: Callable[[Batches], Value]) -> list[Value]:
        results = self.map(lambda rows: iter([pa.record_batch([[pickle.dumps(function(rows))]], _RESULT)]), _RESULT)
        return [pickle.loads(row.result) for row in results.frame.collect()]

    def write(self, transform: Transform | None, layout: Layout, folder: str) -> None:
        """Spark's writer is used only if the rows are in the JVM already (no transform), or the folder is remote."""
        if transform and self.engine.files.is_local(folder):
            write_parts(self, transform, layout, folder)
        else:
            write_through_spark(self.frame, transform, layout, self.engine.files.qualify(folder))


@dataclass
class _PythonRows(Rows):
    """Rows that have never left Python. As plain tasks, they are spared the seconds that Spark SQL takes to start."""

    engine: "SparkEngine"
    own: TaskRows
    in_spark: Callable[[], Rows]  # the same rows, for a step that needs the JVM

    def map(self, transform: Transform, schema: pa.Schema) -> Rows:
        return _PythonRows(self.engine, self.own.map(transform, schema), lambda: self.in_spark().map(transform, schema))

    def shuffled(self, tasks: int, column: str, scratch: str, order: Sequence[str] = ()) -> Rows:
        def in_spark() -> Rows:
            return self.in_spark().shuffled(tasks, column, scratch, order)

        if not (folder := self.engine.shared_scratch()):
            return in_spark()
        return _PythonRows(self.engine, self.own.shuffled(tasks, column, f"file:{folder}", order), in_spark)

    def collect(self, function: Callable[[Batches], Value]) -> list[Value]:
        return self.own.collect(function)

    def write(self, transform: Transform | None, layout: Layout, folder: str) -> None:
        (self.own if self.engine.files.is_local(folder) else self.in_spark()).write(transform, layout, folder)


class SparkEngine(RemoteEngine):
    name = "spark"
    files: HadoopFiles
    task_number = staticmethod(task_number)

    def __init__(self, spark: SparkSession) -> None:
        self.spark = spark
        self.files = HadoopFiles(spark)
        self.cores = spark.sparkContext.defaultParallelism
        self.task_bytes = spark._jsparkSession.sessionState().conf().filesMaxPartitionBytes()

    def numbers(self, tasks: int) -> Rows:
        def in_spark() -> Rows:
            return SparkRows(self, self.spark.range(0, tasks, 1, max(tasks, 1)))

        return _PythonRows(self, TaskRows.numbers(self, tasks), in_spark)

    def run(self, task: Callable[[int], Value], tasks: int) -> list[Value]:
        return self.spark.sparkContext.parallelize(range(tasks), max(tasks, 1)).map(task).collect()

    def shared_scratch(self) -> str | None:
        """Spark's temporary folder if every task can use it: on a local master, with I/O encryption off. Else None."""
        context: Any = self.spark.sparkContext
        is_local = context.master.partition("[")[0] == "local"
        return context._temp_dir if is_local and not context._encryption_enabled else None

    def read(self, parts: Sequence[str], schema: pa.Schema, row_column: str | None = None) -> Rows:
        in_spark = partial(self._scanned, parts, schema, row_column)
        if all(map(self.files.is_local, parts)):
            return _PythonRows(self, read_parts(self, parts, schema, row_column), in_spark)
        return in_spark()

    def _scanned(self, parts: Sequence[str], schema: pa.Schema, row_column: str | None) -> Rows:
        if not parts:
            return SparkRows(self, self.spark.range(0)).map(iter, schema)
        reader = exact_reader(self.spark).schema(spark_schema(schema)).option("recursiveFileLookup", "true")
        frame = reader.parquet(*map(literal, parts))
        if row_column:
            # Spark spells the start of a URI in several ways, so a part is known by its folder's name and its own.
            places = {_last_two(part): place for place, part in enumerate(parts)}
            firsts = {_last_two(uri): places[_last_two(unquote(uri))] << 32 for uri in frame.inputFiles()}
            pairs = ((F.lit(name), F.lit(first).cast("long")) for name, first in firsts.items())
            first = F.create_map(*chain.from_iterable(pairs))[F.substring_index("_metadata.file_path", "/", -2)]
            frame = frame.withColumn(row_column, first + F.col("_metadata.row_index"))
        return SparkRows(self, frame)

    def sum(self, nothing: Value, plus: Callable[[Value, Value], Value]) -> Sum[Value]:
        return self.spark.sparkContext.accumulator(nothing, _Adding(nothing, plus))

    @contextmanager
    def shared(self, value: Value) -> Iterator[Callable[[], Value]]:
        sent = broadcast(self.spark, value)
        try:
            yield lambda: sent.value
        except Exception:
            with suppress(Exception):  # the JVM may be gone, and the first failure is the one to report
                sent.destroy()
            raise
        sent.destroy(blocking=True)  # or Spark may yet spill a block whose file has been deleted

    def running_stages(self) -> list[tuple[int, int, int]]:
        tracker = self.spark.sparkContext.statusTracker()
        stages = filter(None, map(tracker.getStageInfo, tracker.getActiveStageIds()))
        return [(stage.stageId, stage.numCompletedTasks, stage.numTasks) for stage in stages]

    def sniff_remote(self, files: Sequence[ListedFile], options: ReadOptions) -> dict[str, FileKind]:
        if not (small := [file.path for file in files if file.size <= routes.WHOLE_FILE_BYTES]):
            return {}
        found = SparkRows(self, scan_whole(self.spark, small)).collect(lambda rows: list(sniffed(rows, options)))
        return dict(chain.from_iterable(found))

    def with_remote(self, local: OpenInput, files: Sequence[InputFile]) -> OpenInput:
        frame, splits, sequential_bytes = scan(self.files, files, self.frame_of(local.rows), local.splits)
        return OpenInput(SparkRows(self, frame), splits, max(sequential_bytes, local.sequential_bytes))

    def committed_files(self, sink: LoggedTable) -> set[str]:
        return set(map(self.files.real_path, committed_files(self.spark, sink)))

    def input_table(self, table: str | LoggedTable, options: ReadOptions) -> InputTable:
        return SparkInputTable(self.spark, table, options, partial(SparkRows, self))

    def output_table(self, name: str, partition_column: str | None, overwrite: bool) -> OutputTable:
        return SparkOutputTable(self.spark, name, partition_column, overwrite, self.frame_of)

    def frame_of(self, rows: Rows) -> DataFrame:
        rows = rows.in_spark() if isinstance(rows, _PythonRows) else rows
        assert isinstance(rows, SparkRows)
        return rows.frame

    def temporary_folder(self) -> str:
        """On a cluster, the user's home in the default file system."""
        return super().temporary_folder() if self.shared_scratch() else self.files.qualify(".")

    def explaining(self, output: str) -> AbstractContextManager[None]:
        return explained(self.spark, output)


def _last_two(path: str) -> str:
    return "/".join(path.split("/")[-2:])


@contextmanager
def spark_engine(spark: SparkSession, output: str) -> Iterator[Engine]:
    # Documents reach a task by their place in a file or by a hash of their content, so a retry gets the same ones.
    with explained(spark, output), retries_may_reorder(spark):
        yield SparkEngine(spark)
