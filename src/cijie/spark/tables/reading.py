"""A table's rows as documents. They reach Python as Arrow batches, and are then read as a Parquet file's are."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import pyarrow as pa
from py4j.protocol import Py4JJavaError
from pyspark import TaskContext
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructField

from cijie.corpus.documents import Source
from cijie.corpus.formats.columnar import Selection, columnar, in_batches, select
from cijie.corpus.options import ReadOptions
from cijie.corpus.records import record_batches
from cijie.corpus.sniffing import FileKind
from cijie.errors import InputError
from cijie.pipelines.engine import Batches, Rows
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.parsing import OpenInput, OpenSplit
from cijie.pipelines.reading.remote import InputTable
from cijie.spark.differences import arrow_type
from cijie.spark.rejoining import path_key
from cijie.spark.sources import exact_reader, quoted, session_settings
from cijie.spark.tables.catalog import Description, check_log_is_used, describe, first_line, quoted_name, refusing
from cijie.storage.paths import literal, plain_path
from cijie.storage.table_logs import LoggedTable

_ID = "id"
_ICEBERG_SNAPSHOT = re.compile(r"current-snapshot-id=(-?\d+)")
# A condition with a function or a subquery may choose other rows of the same snapshot tomorrow.
_MAY_VARY = re.compile(r"(?i)\b(?!(?:in|and|or|not)\b)\w+\s*\(|\b(?:current_\w+|select|today|yesterday|now)\b")


class SparkInputTable(InputTable):
    def __init__(
        self, spark: SparkSession, table: str | LoggedTable, options: ReadOptions, rows_of: Callable[[DataFrame], Rows]
    ) -> None:
        self._spark, self._options, self._rows_of = spark, options, rows_of
        self._text_bytes: int | None = None
        if isinstance(table, LoggedTable):
            self.name, self.frame = plain_path(table.folder), _by_folder(spark, table)
            self._quoted = f"{table.format.connector}.{quoted(table.folder)}"
            self._description = Description([], {"Provider": table.format.connector or "", "Location": table.folder})
        else:
            self.name, self._quoted = table, quoted_name(table)
            with refusing(f"cannot read the table {table}"):
                self.frame = exact_reader(spark).table(self._quoted)
                self._description = describe(spark, self._quoted)
            check_log_is_used(spark, table, self._description, is_written=False)
        self.location = self._description.details.get("Location")
        if options.where:
            with refusing(f"--where {options.where!r} does not suit {self.name}"):
                self.frame = self.frame.where(options.where)
        self._select_columns()
        if self.frame.isEmpty():
            raise InputError(
                f"the corpus is empty: {self.name} has no rows" + (" that pass --where" if options.where else "")
            )

    def _select_columns(self) -> None:
        schema = pa.schema([(field.name, _arrow_type(field)) for field in self.frame.schema])
        selection = select(schema, self.name, self._options)
        self.columns = selection.names
        for name in selection.needed:
            if (
                schema.field(name).type == pa.null()
                and (kind := self.frame.schema[name].dataType.simpleString()) != "void"
            ):
                raise InputError(
                    f"{self.name}: the column {name!r} holds {kind}, which cannot be read: cast it in a view"
                )
        self._needed = self.frame.select(*map(quoted, selection.needed))
        if selection.columns.id is None:
            # A row has no fixed place in a table, so its id is a digest of its values.
            digest = F.hex(F.xxhash64(*(F.col(quoted(name)).cast("string") for name in self.frame.columns)))
            self._needed = self.frame.select(*map(quoted, selection.needed), F.lower(digest).alias(_ID))
            schema = schema.append(pa.field(_ID, pa.string()))
            names = [*selection.names, _ID]
            columns = selection.columns._replace(id=len(names) - 1)
            selection = selection._replace(names=names, columns=columns, needed=[*selection.needed, _ID])
        self._selection = selection
        nothing = pa.record_batch([pa.nulls(0, schema.field(name).type) for name in selection.needed], selection.needed)
        kept = columnar(nothing, 1, selection, Source(self.name, self.name, "table", "utf-8", self._options)).kept
        self.kept = pa.schema([(name, values.type) for name, values in kept.items()])

    def open(self) -> OpenInput:
        file = InputFile(ListedFile(self.name, self.name, 0, 0), FileKind("table", "utf-8", None, 0, 0))
        return OpenInput(self._rows_of(self._needed), partial(_splits, file, self._selection), 0)

    def text_bytes(self) -> int:
        if self._text_bytes is None:
            text = self._selection.needed[0]
            size = F.sum(F.octet_length(F.col(quoted(text)).cast("string")))
            self._text_bytes = self.frame.select(size).collect()[0][0] or 0
        return self._text_bytes

    def version(self) -> str | None:
        if _MAY_VARY.search(self._options.where or ""):
            return None
        with suppress(PySparkException, Py4JJavaError):  # then the rows are counted again
            if snapshot := self._snapshot():
                return f"{self.location} {snapshot} {self.frame.schema.simpleString()}"
        return None

    def _snapshot(self) -> str | None:
        if self._description.provider == "delta":
            # With its time, a version differs from that of a table made anew.
            (last,) = (
                self._spark.sql(f"DESCRIBE HISTORY {self._quoted} LIMIT 1")
                .select("version", F.unix_millis("timestamp"))
                .collect()
            )
            return str(tuple(last))
        found = _ICEBERG_SNAPSHOT.search(self._description.details.get("Table Properties", ""))
        return found[1] if found and self._description.provider == "iceberg" else None

    def distinct(self, column: str, most: int) -> list[str | None] | None:
        name = self._selection.names[self._selection.others.kept[column]]
        if name not in self.frame.columns:
            return None
        return [row[0] for row in self.frame.select(F.col(quoted(name)).cast("string")).distinct().take(most)]


def committed_files(spark: SparkSession, sink: LoggedTable) -> list[str]:
    """Spark lists a sink's folder by its log, whatever the files' format."""
    if literal(sink.folder) != sink.folder:
        raise sink.refusal(sink.folder, "Spark would take its name for a pattern and ignore the log, so rename it")
    with refusing(f"cannot read the log of {plain_path(sink.folder)}"):  # noqa: SIM117
        with session_settings(spark, {"spark.sql.streaming.fileStreamSink.ignoreMetadata": "false"}):
            return list(map(path_key, spark.read.text(sink.folder).inputFiles()))


def _by_folder(spark: SparkSession, table: LoggedTable) -> DataFrame:
    try:
        return exact_reader(spark).load(table.folder, table.format.connector)
    except (PySparkException, Py4JJavaError) as error:
        remedy = (
            f"give the session the {table.format.connector} connector, or name the table with --input-table. "
            f"Spark said: {first_line(error)}"
        )
        raise table.refusal(table.folder, remedy) from error


def _arrow_type(field: StructField) -> pa.DataType:
    """Null for a type that Arrow lacks, which matters only if the column is used."""
    try:
        return arrow_type(field.dataType)
    except (TypeError, PySparkException):
        return pa.null()


def _splits(file: InputFile, selection: Selection, batches: Batches) -> Iterator[OpenSplit]:
    task: Any = TaskContext.get()

    def read(source: Source) -> Batches:
        first = (task.partitionId() << 32) + 1  # a row whose id is null gets its number, which no other task may have
        return record_batches(in_batches(batches, selection, source, first), source)

    yield OpenSplit(file, task.partitionId(), 1, False, read)
