"""Segmenting in the user's own Spark job: a DataFrame, a column, or a function for SQL."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import pyarrow as pa
from pyspark.errors import PySparkRuntimeError
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

from cijie.errors import InputError
from cijie.library.batches import checked_strings
from cijie.library.loading import compile_segmenter
from cijie.methods.recipe import DEFAULT_KEYWORDS, PathLike, Recipe
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB
from cijie.segmenter import Segmenter, columns_of
from cijie.spark.broadcast import broadcast
from cijie.spark.connect.artifacts import send_segmenter
from cijie.spark.connect.storage import ConnectFiles
from cijie.spark.differences import is_connect, list_columns, require_supported, tokens_function
from cijie.spark.files import HadoopFiles
from cijie.spark.text_column import text_of
from cijie.stats.store import open_statistics

_REMEMBERED = 4  # broadcast segmenters
_sent = WeakKeyDictionary[Any, dict[str, Any]]()  # for each SparkContext, by the segmenters' identities


def segment(
    df: DataFrame,
    stats: PathLike | None = None,
    method: str | None = None,
    *,
    text_column: str | Column = "text",
    tokens_column: str = "tokens",
    starts_column: str | None = None,
    tags_column: str | None = None,
    names_column: str | None = None,
    keywords_column: str | None = None,
    top_keywords: int = DEFAULT_KEYWORDS,
    settings: Mapping[str, Any] | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | Iterable[PathLike] | None = None,
    memory_budget_mb: float = DEFAULT_MEMORY_BUDGET_MB,
    encoding: str | None = None,
    words: Iterable[str] | None = None,
    stop_words: PathLike | Iterable[str] | None = None,
    drop_punctuation: bool = False,
    unwrap: bool = False,
    join_names: bool = False,
    tagger: int | None = None,
) -> DataFrame:
    """`df` with a column of tokens, and of offsets, tags, names and key phrases if you name those.

    Null text has no tokens. The other arguments are those of `Segmenter.load`, and every path may be a Hadoop URI.
    Over Spark Connect, a path without a scheme is on the client's machine.

    >>> df = spark.sql("select '生命，起源' as body")
    >>> cijie.spark.segment(df, stats, "fitted", text_column="body").first().tokens
    ['生命', '，', '起源']
    """
    text = text_of(df, text_column)
    recipe = Recipe.from_arguments(
        *(method, settings, model, lexicon, memory_budget_mb, encoding, words, stop_words, drop_punctuation),
        unwrap=unwrap,
        join_names=join_names,
        tagger=tagger,
    )
    spark = df.sparkSession
    if is_connect(spark) and df.isStreaming:
        raise InputError("over Spark Connect a stream cannot see the session's files: cut it in a classic session")
    if top_keywords < 1:
        raise ValueError(f"top_keywords must be 1 or more, not {top_keywords}")
    named = {"tokens": tokens_column, "starts": starts_column, "tags": tags_column}
    named |= {"names": names_column, "keywords": keywords_column}
    columns = {field: name for field, name in named.items() if name}
    segmenter = distribute(spark, load(spark, stats, recipe, columns))
    lists = cut_columns(spark, segmenter, text, list(columns), top_keywords)
    return df.withColumns(dict(zip(columns.values(), lists, strict=True)))


def cut(column: str | Column, stats: PathLike | None = None, **arguments_of_load: Any) -> Column:
    """The tokens of a string column, as a Column of array<string>, in the active session. Null text has no tokens.

    >>> spark.sql("select '生命起源' as body").select(cijie.spark.cut("body").alias("tokens")).first()
    Row(tokens=['生命', '起源'])
    """
    spark = active_session()
    segmenter = distribute(spark, load(spark, stats, Recipe.from_arguments(**arguments_of_load)))
    text = F.coalesce(F.col(column) if isinstance(column, str) else column, F.lit(""))
    return cut_columns(spark, segmenter, text, ["tokens"])[0]


def register(spark: SparkSession, name: str, stats: PathLike | None = None, **arguments_of_load: Any) -> None:
    """Make `cut` a function of the session's SQL.

    >>> cijie.spark.register(spark, "words_of", drop_punctuation=True)
    >>> spark.sql("select words_of('生命，起源') as tokens, words_of(null) as none").first()
    Row(tokens=['生命', '起源'], none=[])
    """
    segmenter = distribute(spark, load(spark, stats, Recipe.from_arguments(**arguments_of_load)))
    spark.udf.register(
        name, tokens_function(spark, lambda texts: segmenter().cut_batch(checked_strings(texts).fill_null("")))
    )


def active_session() -> SparkSession:
    try:
        return SparkSession.active()
    except PySparkRuntimeError as error:
        raise InputError("no Spark session is running: start one first") from error


def load(spark: SparkSession, stats: PathLike | None, recipe: Recipe, columns: Collection[str] = ()) -> Segmenter:
    require_supported(spark)
    files = ConnectFiles(spark) if is_connect(spark) else HadoopFiles(spark)
    return Segmenter(compile_segmenter(open_statistics(stats, files), recipe, files, columns))


def distribute(spark: SparkSession, segmenter: Segmenter) -> Callable[[], Segmenter]:
    """Send a segmenter to the executors, once for a session. Returns a function that gives it there."""
    if is_connect(spark):
        return send_segmenter(spark, segmenter)
    recent, identity = _sent.setdefault(spark.sparkContext, {}), segmenter._state.identity
    sent = recent[identity] = recent.pop(identity, None) or broadcast(spark, segmenter)
    for older in list(recent)[:-_REMEMBERED]:  # Spark frees it when no DataFrame uses it either
        recent.pop(older, None)
    return lambda: sent.value


def cut_columns(
    spark: SparkSession, segmenter: Callable[[], Segmenter], text: Column, names: list[str], top: int = DEFAULT_KEYWORDS
) -> list[Column]:
    def cut(texts: pa.Array) -> pa.StructArray:
        columns = columns_of(segmenter(), texts, names, top)
        return pa.StructArray.from_arrays([columns[name] for name in names], names)

    return list_columns(spark, cut, text, names)
