"""How the bytes of a file that only Hadoop can open get to Python."""

from collections.abc import Mapping
from enum import Enum
from typing import Any

from pyspark.sql import SparkSession

from cijie.environment.spark import release_of
from cijie.errors import InputError
from cijie.pipelines.reading.inputs import InputFile
from cijie.pipelines.reading.separators import separator_of

WHOLE_FILE_BYTES = 16 << 20  # several copies of such a row, on every core, fit Spark's default heap
_LONGEST_ROW_BYTES = 2**31 - 16

Codecs = Mapping[str, str | None]


class Route(Enum):
    PARQUET = "a row a document"
    WHOLE = "one row holds the file"
    SPLIT = "a row a line or a page, in several tasks"
    STREAM = "the bytes between line feeds, all in one task"


def route(file: InputFile, codecs: Codecs) -> Route:
    kind, codec = file.kind, codecs.get(_suffix(file), "")
    if kind.footer and kind.footer.layout:
        return Route.PARQUET
    if file.listed.size <= WHOLE_FILE_BYTES:
        return Route.WHOLE
    if codec is None or (codec and kind.has_long_window):  # Spark would fail on it as text
        if file.listed.size > _LONGEST_ROW_BYTES:
            raise InputError(f"this Spark cannot stream {file.listed.path}: rename it to end in .bin")
        return Route.WHOLE
    if codec and codec != kind.compression:
        raise InputError(
            f"{file.listed.path} is {kind.compression or 'not compressed'}, whatever its name says: rename it"
        )
    is_left_compressed = kind.compression and not codec
    return Route.SPLIT if separator_of(file) and not is_left_compressed else Route.STREAM


def is_decompressed(file: InputFile, codecs: Codecs) -> bool:
    """Whether Spark's text source decompresses the file."""
    return _suffix(file) in codecs


def spark_codecs(spark: SparkSession) -> Codecs:
    """The compression that Spark's text source assumes for each suffix (lower case only), or None if it fails on it."""
    codecs: dict[str, str | None] = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd"}
    if release_of(spark.version) >= (4, 1):
        return codecs | {".zstd": "zstd", ".gzip": "gzip"}
    jvm: Any = spark._jvm
    return codecs if jvm.org.apache.hadoop.io.compress.ZStandardCodec.isNativeCodeLoaded() else codecs | {".zst": None}


def _suffix(file: InputFile) -> str:
    return "." + file.listed.path.rpartition(".")[2]
