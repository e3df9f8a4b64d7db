"""`cijie.spark.segment`: segmenting a column of the user's DataFrame."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession

from cijie.methods.compiler import compile_method
from cijie.methods.recipe import PathLike, Recipe
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB
from cijie.segmenter import Segmenter, columns_of
from cijie.spark.broadcast import broadcast
from cijie.spark.connect.artifacts import send_segmenter
from cijie.spark.connect.storage import ConnectFiles
from cijie.spark.differences import is_connect, list_columns, require_supported
from cijie.spark.files import HadoopFiles
from cijie.spark.text_column import text_of
from cijie.stats.store import open_statistics


def segment(
    df: DataFrame,
    stats: PathLike | None = None,
    method: str | None = None,
    *,
    text_column: str = "text",
    tokens_column: str = "tokens",
    starts_column: str | None = None,
    tags_column: str | None = None,
    settings: Mapping[str, Any] | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | Iterable[PathLike] | None = None,
    memory_budget_mb: float = DEFAULT_MEMORY_BUDGET_MB,
    encoding: str | None = None,
    words: Iterable[str] | None = None,
    stop_words: PathLike | Iterable[str] | None = None,
    drop_punctuation: bool = False,
) -> DataFrame:
    """`df` with a column of tokens, and of their offsets and their tags if you name those. Null text has no tokens.

    The other arguments are those of `Segmenter.load`, and every path may be a Hadoop URI. Over Spark Connect, a path
    without a scheme is on the client's machine.

    >>> df = spark.sql("select '生命，起源' as body")
    >>> cijie.spark.segment(df, stats, "fitted", text_column="body").first().tokens
    ['生命', '，', '起源']
    """
    spark, text = df.sparkSession, text_of(df, text_column)
    require_supported(spark)
    recipe = Recipe.from_arguments(
        method, settings, model, lexicon, memory_budget_mb, encoding, words, stop_words, drop_punctuation
    )
    segmenter = _distribute(spark, stats, recipe)
    named = {"tokens": tokens_column, "starts": starts_column, "tags": tags_column}
    columns = {field: name for field, name in named.items() if name}

    def cut(texts: pa.Array) -> pa.StructArray:
        return columns_of(segmenter(), texts, columns)

    return df.withColumns(dict(zip(columns.values(), list_columns(spark, cut, text, list(columns)), strict=True)))


def _distribute(spark: SparkSession, stats: PathLike | None, recipe: Recipe) -> Callable[[], Segmenter]:
    """Compile the segmenter and send it to the executors. Returns a function that gives it there."""
    files = ConnectFiles(spark) if is_connect(spark) else HadoopFiles(spark)
    segmenter = Segmenter(compile_method(open_statistics(stats, files), recipe, files))
    if is_connect(spark):
        return send_segmenter(spark, segmenter)
    sent = broadcast(spark, segmenter)
    return lambda: sent.value
