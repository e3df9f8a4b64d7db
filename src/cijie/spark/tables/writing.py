"""Writing segmented documents to a table. All rows are ready before the table's format commits any."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import DataType, StructType

from cijie.errors import InputError
from cijie.pipelines.engine import Batches, Layout, Rows, Transform
from cijie.pipelines.groups import by_group, labelled
from cijie.pipelines.reading.remote import InputTable, OutputTable
from cijie.publishing.outputs import first_within
from cijie.spark.files import HadoopFiles
from cijie.spark.sources import quoted, session_settings
from cijie.spark.tables.catalog import TRANSACTIONAL, check_log_is_used, describe, first_line, quoted_name, refusing
from cijie.spark.tables.parquet_files import move_in, takes_files
from cijie.spark.tables.reading import SparkInputTable
from cijie.spark.writing import PARQUET_OPTIONS, in_spark_types, spark_schema, storable_schema, transformed
from cijie.storage.paths import literal, plain_path

_OVERWRITE_MODE = "spark.sql.sources.partitionOverwriteMode"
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
        check_log_is_used(spark, name, self._description, is_written=True)
        partitioning = self._description.partitioning
        if overwrite and partitioning and not partition_column and self._description.provider == "hive":
            raise InputError(
                f"Spark replaces only some partitions of a Hive table, never all the rows of {name}: pass "
                "--partition-by, or truncate the table and leave out --overwrite"
            )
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
        is_read = bool(location and first_within(HadoopFiles(self._spark), location, paths))
        if isinstance(table, SparkInputTable):  # which may be a view of this table
            is_read |= any(
                _is_same(own, other) for own in _relations(self._table()) for other in _relations(table.frame)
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
        columns = spark_schema(schema)
        try:
            if self._may_take_files(columns, scratch):
                folder = f"{scratch}/parts"
                self._write_parts(rows, in_spark_types(transform, schema), storable_schema(schema), folder)
                self._commit_parts(columns, folder, scratch)
            elif self._description:
                self._insert(transformed(self._frame_of(rows), transform, schema), scratch)
            else:
                self._create(transformed(self._frame_of(rows), transform, schema))
        except AnalysisException as error:
            raise InputError(f"cannot write the table {self._name}: {first_line(error)}") from error

    def _may_take_files(self, columns: StructType, scratch: str) -> bool:
        spark = self._spark
        if not (scratch.startswith("file:") and str(spark.sparkContext.master).partition("[")[0] == "local"):
            return False
        if self._column and columns[self._column].dataType.simpleString() not in (*_INTEGERS, "string", "date"):
            return False
        if self._description:
            return takes_files(self._description, self._table().schema, columns, self._column)
        is_in_session_catalog = spark.catalog.currentCatalog() == "spark_catalog" and self._quoted.count("`.`") < 2
        is_local = str(spark.conf.get("spark.sql.warehouse.dir")).startswith("file:")
        return is_in_session_catalog and is_local and spark.conf.get("spark.sql.sources.default") == "parquet"

    def _write_parts(self, rows: Rows, transform: Transform, schema: pa.Schema, folder: str) -> None:
        column = self._column

        def by_partition(batches: Batches) -> Batches:
            return labelled(by_group(transform(batches), column), column) if column else transform(batches)

        rows.write(by_partition, Layout(schema, column), folder)

    def _commit_parts(self, columns: StructType, folder: str, scratch: str) -> None:
        spark, is_new = self._spark, not self._description
        if is_new:
            self._create(spark.range(0).select(*(F.lit(None).cast(each.dataType).alias(each.name) for each in columns)))
        self._description = describe(spark, self._quoted)
        is_plain = takes_files(self._description, self._table().schema, columns, self._column)
        if not (
            is_plain and move_in(spark, self._quoted, self._column, Path(plain_path(folder)), self._overwrite or is_new)
        ):
            self._insert(spark.read.schema(columns).parquet(literal(folder)), scratch)

    def _create(self, frame: DataFrame) -> None:
        frame.write.saveAsTable(self._quoted, partitionBy=self._column)

    def _insert(self, frame: DataFrame, scratch: str) -> None:
        assert self._description
        frame = frame.select(*(F.col(quoted(field.name)).cast(field.dataType) for field in self._table().schema))
        if self._overwrite and not self._column and self._description.provider not in TRANSACTIONAL:
            # Spark would delete the table's files first, and only then meet bad input or lose a worker.
            folder = f"{scratch}/rows"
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


def _is_same(first: Any, second: Any) -> bool:
    """Two loads of an Iceberg table are not equal, but a connector's table has a full name."""
    if all(each.nodeName() == "DataSourceV2Relation" for each in (first, second)):
        return first.table().name() == second.table().name()
    return first.sameResult(second)


def _holds(column: DataType, written: DataType) -> bool:
    """Whether a column can take every value of a type unchanged."""
    own, other = column.simpleString(), written.simpleString()
    if other in _INTEGERS:
        return own == "string" or own in _INTEGERS[_INTEGERS.index(other) :]
    return own == other or (own, other) in (("double", "float"), ("string", "date"))
