"""All that differs between the versions of Spark, from 3.5 on, and telling a Connect session from a classic one."""

import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyspark
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import to_arrow_type
from pyspark.sql.types import ArrayType, DataType, IntegerType, StringType, StructField, StructType

from cijie.environment.spark import release_of, require_pyspark, require_spark
from cijie.spark.sources import session_settings

_SHUFFLE_CHECKSUMS = (
    "spark.sql.shuffle.orderIndependentChecksum.enabled",
    "spark.sql.shuffle.orderIndependentChecksum.enableFullRetryOnMismatch",
)
_NAME = (
    StructType()
    .add("text", StringType())
    .add("kind", StringType())
    .add("start", IntegerType())
    .add("end", IntegerType())
)
_LIST_TYPES = dict.fromkeys(("tokens", "tags", "keywords"), ArrayType(StringType()))
_LIST_TYPES |= {"starts": ArrayType(IntegerType()), "names": ArrayType(_NAME)}
_SEPARATOR = "\u2029"  # the paragraph separator, which is whitespace and so is never a token
_INT = 1 << 32


def require_supported(spark: SparkSession) -> None:
    require_pyspark(pyspark.__version__)
    require_spark(spark.version)


def is_connect(spark: object) -> bool:
    return any(kind.__module__.startswith("pyspark.sql.connect.") for kind in type(spark).__mro__)


def _is_at_least(spark: SparkSession, major: int, minor: int) -> bool:
    """Over Spark Connect, the client and the server may differ."""
    return min(release_of(pyspark.__version__), release_of(spark.version)) >= (major, minor)


def repartition_by_number(rows: DataFrame, partitions: int, column: Column) -> DataFrame:
    """Send each row to the partition whose number is in `column`. The numbers must be below `partitions`."""
    if _is_at_least(rows.sparkSession, 4, 1):
        return rows.repartitionById(partitions, column)
    return repartition_by_hash(rows, partitions, column)


def repartition_by_hash(rows: DataFrame, partitions: int, column: Column) -> DataFrame:
    """`repartition_by_number` before Spark 4.1. Rows are placed by hash, so n is replaced by a key that hashes to n."""
    keys = ",".join(str(_key_with_hash(number)) for number in range(partitions))
    return rows.repartition(partitions, F.split(F.lit(keys), ",").cast("array<int>")[column])


def _key_with_hash(value: int) -> int:
    """The int whose Spark `hash` is `value`, found by undoing each step of Murmur3 with the seed 42."""

    def divide(product: int, factor: int) -> int:
        return product * pow(factor, -1, _INT) % _INT

    def rotate_right(bits: int, places: int) -> int:
        return (bits >> places | bits << 32 - places) % _INT

    value = divide(value ^ value >> 16, 0xC2B2AE35)
    value = divide(value ^ value >> 13 ^ value >> 26, 0x85EBCA6B)
    value = divide((value ^ value >> 16 ^ 4) - 0xE6546B64, 5)
    key = divide(rotate_right(divide(rotate_right(value, 13) ^ 42, 0x1B873593), 15), 0xCC9E2D51)
    return key - _INT if key >= _INT // 2 else key  # as a signed 32-bit int


def retries_may_reorder(spark: SparkSession) -> AbstractContextManager[None]:
    """Turn off shuffle checksums, for a query whose tasks always get the same documents, but in any order.

    A retried task may pack them into different bytes. From 4.2, Spark takes that for different data, and aborts.
    """
    return session_settings(spark, {key: "false" for key in _SHUFFLE_CHECKSUMS if spark.conf.get(key, None) is None})


def list_columns(
    spark: SparkSession, cut: Callable[[pa.Array], pa.StructArray], text: Column, names: list[str]
) -> list[Column]:
    """A column for each field of cut(text). `names` are those fields, as `columns_of` gives them."""
    if not _is_at_least(spark, 4, 1):
        return list_columns_by_pandas(cut, text, names)

    def apply(texts: pa.Array) -> pa.Array:
        return cut(texts)

    lists = F.arrow_udf(apply, StructType([StructField(name, _LIST_TYPES[name]) for name in names]))(text)  # type: ignore
    return [lists[name] for name in names]


def list_columns_by_pandas(cut: Callable[[pa.Array], pa.StructArray], text: Column, names: list[str]) -> list[Column]:
    """A pandas UDF would make a Python object of each token, so each list travels as one string."""
    import pandas as pd

    def apply(texts: pd.Series) -> pd.DataFrame:
        lists = cut(pa.array(texts, pa.large_string()))
        joined = [pc.binary_join(_as_strings(each), _SEPARATOR) for each in lists.flatten()]
        return pa.table(joined, names).to_pandas()

    strings = F.pandas_udf(apply, StructType([StructField(name, StringType()) for name in names]))(text)  # type: ignore
    lists = {name: F.array_remove(F.split(strings[name], _SEPARATOR), "") for name in names}
    lists |= {"names": F.transform(lists["names"], _name_in)} if "names" in lists else {}
    return [lists[name].cast(_LIST_TYPES[name]) for name in names]


def _as_strings(lists: pa.ListArray) -> pa.Array:
    """A name becomes its kind, start, end and text, with spaces between them."""
    if not pa.types.is_struct(lists.type.value_type):
        return lists.cast(pa.list_(pa.string()))
    text, *others = (each.cast(pa.string()) for each in lists.values.flatten())
    return pa.ListArray.from_arrays(
        lists.offsets, pc.binary_join_element_wise(*others, text, " "), mask=lists.is_null()
    )


def _name_in(string: Column) -> Column:
    parts = F.split(string, " ", 4)
    return F.struct(parts[3], parts[0], parts[1], parts[2])


def tokens_function(spark: SparkSession, cut: Callable[[pa.Array], pa.Array]) -> Any:
    """A UDF that gives array<string> by itself, as SQL needs. Before 4.1 its tokens pass through pandas as objects."""
    import pandas as pd

    def by_arrow(texts: pa.Array) -> pa.Array:
        return cut(texts)

    def by_pandas(texts: pd.Series) -> pd.Series:
        return cut(pa.array(texts, from_pandas=True)).to_pandas()

    if _is_at_least(spark, 4, 1):
        return F.arrow_udf(by_arrow, _LIST_TYPES["tokens"])  # type: ignore
    return F.pandas_udf(by_pandas, _LIST_TYPES["tokens"])  # type: ignore


def ml_context(spark: SparkSession) -> Any:
    """What Spark ML's readers and writers take."""
    return spark if _is_at_least(spark, 4, 0) else spark.sparkContext


def arrow_type(kind: DataType) -> pa.DataType:
    """An instant is in UTC. Newer versions must be told so."""
    has_zone = "timezone" in inspect.signature(to_arrow_type).parameters
    return to_arrow_type(kind, timezone="UTC") if has_zone else to_arrow_type(kind)
