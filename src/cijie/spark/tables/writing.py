"""Writing segmented documents to a table. Each write is one statement, which the table's format commits."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import pyarrow as pa
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import DataType, StructType

from cijie.errors import InputError
from cijie.pipelines.engine import Rows, Transform
from cijie.pipelines.reading.remote import InputTable, OutputTable
from cijie.publishing.outputs import first_within
from cijie.spark.files import HadoopFiles
from cijie.spark.rejoining import path_key
from cijie.spark.sources import quoted, session_settings
from cijie.spark.tables.catalog import describe, first_line, quoted_name, refusing
from cijie.spark.tables.reading import SparkInputTable
from cijie.spark.writing import PARQUET_OPTIONS, spark_schema, transformed
from cijie.storage.paths import literal

_OVERWRITE_MODE = "spark.sql.sources.partitionOverwriteMode"
# Told to replace any other table whole, Spark deletes its files first, and then computes the new rows.
_TRANSACTIONAL = ("delta", "iceberg", "hudi", "paimon")
_INTEGERS = ["tinyint", "smallint", "int", "bigint"]


class SparkOutputTable(OutputTable):
    def __init__(
        self,
        spark: SparkSession,
        name: str,
        partition_column: str | None,
        overwrite: bool,
        frame_of: Callable[[Rows], DataFrame],
    ) -> None:
        self._spark, self._name, self._quoted = spark, name, quoted_name(name)
        self._column, self._overwrite, self._frame_of = partition_column, overwrite, frame_of
        with refusing(f"cannot write the table {name}"):
            self._description = describe(spark, self._quoted) if spark.catalog.tableExists(self._quoted) else None
        if not self._description:
            return
        if "VIEW" in self._description.details.get("Type", "VIEW" if not self._description.details else ""):
            raise InputError(f"{name} is a view: name a table")
        partitioning = self._description.partitioning
        if partition_column and [each.lower() for each in partitioning] != [partition_column.lower()]:
            raise InputError(
                f"{name} is partitioned by {', '.join(partitioning) or 'nothing'}, not by {partition_column} alone, so "
                "one value cannot be replaced: write to another table, or leave out --partition-by"
            )
        if not (overwrite or partition_column or self._table().isEmpty()):
            raise InputError(f"the table {name} already has rows: pass --overwrite to replace them")

    def _table(self) -> DataFrame:
        return self._spark.table(self._quoted)

    def check_input(self, table: InputTable | None, paths: Sequence[str]) -> None:
        if not self._description:
            return
        location = self._description.details.get("Location")
        is_read = bool(location and first_within(HadoopFiles(self._spark), path_key(location), paths))
        if isinstance(table, SparkInputTable):  # which may be a view of this table
            is_read |= any(
                own.sameResult(other) for own in _relations(self._table()) for other in _relations(table.frame)
            )
        if is_read:
            raise InputError(f"the table {self._name} is also the input: choose another --output-table")

    def check_columns(self, schema: pa.Schema) -> None:
        written = {field.name.lower(): field.dataType for field in spark_schema(schema)}
        if len(written) < len(schema):
            raise InputError(f"a table cannot have columns that differ only in case: {', '.join(schema.names)}")
        if not self._description:
            return
        own = {field.name.lower(): field.dataType for field in self._table().schema}
        faults = [f"it has no column {name}" for name in written if name not in own]
        faults += [f"nothing is written to its column {name}" for name in own if name not in written]
        faults += [
            f"its column {name} is {own[name].simpleString()}, not {kind.simpleString()}"
            for name, kind in written.items()
            if name in own and not _holds(own[name], kind)
        ]
        if faults:
            raise InputError(
                f"the table {self._name} does not fit: {'; '.join(faults)}. Choose the columns with --columns and "
                "--keep-columns, or name a new table"
            )

    def check_partitions(self, values: Collection[str | None]) -> None:
        if self._overwrite or not (self._description and self._column):
            return
        table, column = self._table(), F.col(quoted(self._column))
        kind = table.select(column).schema[0].dataType
        is_written = column.isin([F.lit(value).cast(kind) for value in values if value])
        if not all(values):  # Hive stores an empty value as null
            is_written |= F.coalesce(column.cast("string"), F.lit("")) == ""
        if found := table.where(is_written).select(column).first():
            raise InputError(
                f"the table {self._name} already has rows with {self._column}={found[0]}: "
                "pass --overwrite to replace them"
            )

    def write(self, rows: Rows, transform: Transform, schema: pa.Schema, scratch: str) -> None:
        frame = transformed(self._frame_of(rows), transform, schema)
        try:
            if self._description:
                self._insert(frame, self._table().schema, self._description.provider, scratch)
            else:
                frame.write.options(**PARQUET_OPTIONS).saveAsTable(self._quoted, partitionBy=self._column)
        except AnalysisException as error:
            raise InputError(f"cannot write the table {self._name}: {first_line(error)}") from error

    def _insert(self, frame: DataFrame, columns: StructType, provider: str, scratch: str) -> None:
        frame = frame.select(*(F.col(quoted(field.name)).cast(field.dataType) for field in columns))
        if self._overwrite and not self._column and provider not in _TRANSACTIONAL:
            folder = f"{scratch}/rows"  # so that bad input or a lost worker stops the job before anything is deleted
            frame.write.options(**PARQUET_OPTIONS).parquet(folder)
            frame = self._spark.read.schema(frame.schema).parquet(literal(folder))
        settings = {
            _OVERWRITE_MODE: "dynamic" if self._column else "static",
            "hive.exec.dynamic.partition.mode": "nonstrict",
        }
        with session_settings(self._spark, settings):
            frame.write.insertInto(self._quoted, overwrite=self._overwrite)


def _relations(frame: DataFrame) -> list[Any]:
    leaves = frame._jdf.queryExecution().analyzed().collectLeaves()
    return [leaves.apply(at) for at in range(leaves.size())]


def _holds(column: DataType, written: DataType) -> bool:
    """Whether a column can take every value of a type unchanged."""
    own, other = column.simpleString(), written.simpleString()
    if other in _INTEGERS:
        return own == "string" or own in _INTEGERS[_INTEGERS.index(other) :]
    return own == other or (own, other) in (("double", "float"), ("string", "date"))
