"""Writing through Spark's own writer, in the nearest types that every version of Spark has."""

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructType

from cijie.corpus.columns import as_label
from cijie.corpus.kept import conformed
from cijie.pipelines.engine import Layout, Transform
from cijie.pipelines.parquet_part import MOSTLY_DISTINCT
from cijie.spark.sources import session_settings

PARQUET_OPTIONS = {f"parquet.enable.dictionary#{name}": "false" for name in MOSTLY_DISTINCT}
_CASE_SENSITIVE = "spark.sql.caseSensitive"
_NEAREST = {
    pa.uint8(): pa.int16(),
    pa.uint16(): pa.int32(),
    pa.uint32(): pa.int64(),
    pa.uint64(): pa.decimal128(20, 0),
    pa.float16(): pa.float32(),
    pa.date64(): pa.date32(),
    pa.large_string(): pa.string(),
    pa.large_binary(): pa.binary(),
    pa.null(): pa.string(),
}


def write_through_spark(rows: DataFrame, transform: Transform | None, layout: Layout, folder: str) -> None:
    with session_settings(rows.sparkSession, {_CASE_SENSITIVE: "true"}):  # `url` may stand beside `URL`
        rows = transformed(rows, transform, layout.schema) if transform else rows.select(*layout.schema.names)
        writer = rows.write.mode("append").options(**PARQUET_OPTIONS)
        writer = writer.option("parquet.block.size", layout.row_group_bytes)
        writer.save(folder, "json" if layout.is_json else "parquet", partitionBy=layout.partition)


def transformed(rows: DataFrame, transform: Transform, schema: pa.Schema) -> DataFrame:
    return rows.mapInArrow(in_spark_types(transform, schema), spark_schema(schema))


def in_spark_types(transform: Transform, schema: pa.Schema) -> Transform:
    storable = storable_schema(schema)
    return lambda batches: (_spark_batch(batch, storable) for batch in transform(iter(batches)))


def spark_schema(schema: pa.Schema) -> StructType:
    return from_arrow_schema(storable_schema(schema), prefer_timestamp_ntz=True)


def storable_schema(schema: pa.Schema) -> pa.Schema:
    return pa.schema([field.with_type(_spark_type(field.type)) for field in schema])


def _spark_batch(batch: pa.RecordBatch, schema: pa.Schema) -> pa.RecordBatch:
    """Cast a batch to the schema. A cast that would lose information is an error."""
    if batch.schema == schema:
        return batch
    columns = (
        pa.array(map(as_label, each.to_pylist()), pa.string()) if _is_uuid(each.type) else each
        for each in batch.columns
    )
    return pa.record_batch(list(map(conformed, columns, schema)), schema=schema)


def _is_uuid(kind: pa.DataType) -> bool:
    return getattr(kind, "extension_name", None) == "arrow.uuid"


def _spark_type(kind: pa.DataType) -> pa.DataType:
    types = pa.types
    if _is_uuid(kind) or types.is_time(kind) or types.is_decimal256(kind):
        return pa.string()
    if isinstance(kind, pa.BaseExtensionType):
        return _spark_type(kind.storage_type)
    if types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz and "UTC")
    if types.is_duration(kind):
        return pa.duration("us")
    if types.is_map(kind):
        return pa.map_(_spark_type(kind.key_type), _spark_type(kind.item_type))
    if types.is_struct(kind):
        return pa.struct([field.with_type(_spark_type(field.type)) for field in kind])
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return pa.list_(_spark_type(kind.value_type))
    if types.is_dictionary(kind):
        return _spark_type(kind.value_type)
    return pa.binary() if types.is_fixed_size_binary(kind) else _NEAREST.get(kind, kind)
