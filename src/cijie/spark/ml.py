"""A stage for Spark ML's pipelines.

A saved one has Spark's own metadata/, with `format_version`, the method and its settings; and tables/, the compiled
arrays as a NumPy .npz file in rows of Parquet. So it needs neither its word lists nor its statistics again.
"""

import hashlib
import io
from typing import Any

import numpy as np
from pyspark.ml import Transformer
from pyspark.ml.param.shared import HasInputCol, HasOutputCol
from pyspark.ml.util import DefaultParamsReader, DefaultParamsWriter, MLReadable, MLReader, MLWritable, MLWriter
from pyspark.sql import DataFrame

from cijie.errors import InputError
from cijie.methods.engine import Compiled
from cijie.methods.recipe import PathLike, Recipe
from cijie.segmenter import Segmenter
from cijie.spark.dataframe import active_session, cut_columns, distribute, load
from cijie.spark.differences import ml_context
from cijie.spark.text_column import text_of
from cijie.storage.manifest import encode_manifest, new_manifest, parse_manifest

__all__ = ["Tokenizer"]

KIND, FORMAT_VERSION = "Spark ML tokenizer", 1
_ROW_BYTES = 1 << 20


class Tokenizer(Transformer, HasInputCol, HasOutputCol, MLReadable["Tokenizer"], MLWritable):
    """Adds a column of tokens. The other arguments are those of `cijie.spark.segment`, and are read at once.

    >>> tokenizer = Tokenizer(inputCol="body", outputCol="words", drop_punctuation=True)
    >>> tokenizer.transform(spark.sql("select '生命，起源' as body")).first().words
    ['生命', '起源']
    """

    def __init__(
        self,
        *,
        inputCol: str = "text",
        outputCol: str = "tokens",
        stats: PathLike | None = None,
        **arguments_of_load: Any,
    ) -> None:
        self._start(load(active_session(), stats, Recipe.from_arguments(**arguments_of_load)))
        self._set(inputCol=inputCol, outputCol=outputCol)

    def _start(self, segmenter: Segmenter) -> None:
        super().__init__()
        self._segmenter = segmenter

    def setInputCol(self, value: str) -> "Tokenizer":
        return self._set(inputCol=value)

    def setOutputCol(self, value: str) -> "Tokenizer":
        return self._set(outputCol=value)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        text, spark = text_of(dataset, self.getInputCol()), dataset.sparkSession
        (tokens,) = cut_columns(spark, distribute(spark, self._segmenter), text, ["tokens"])
        return dataset.withColumn(self.getOutputCol(), tokens)

    def write(self) -> MLWriter:
        return _Writer(self)

    @classmethod
    def read(cls) -> MLReader["Tokenizer"]:
        return _Reader()


class _Writer(MLWriter):
    def __init__(self, tokenizer: Tokenizer) -> None:
        super().__init__()
        self._tokenizer = tokenizer

    def saveImpl(self, path: str) -> None:
        compiled, spark = self._tokenizer._segmenter._state.compiled, self.sparkSession
        np.savez_compressed(file := io.BytesIO(), **compiled.arrays)  # type: ignore[arg-type]
        content = file.getvalue()
        rows = [(start, content[start : start + _ROW_BYTES]) for start in range(0, len(content), _ROW_BYTES)]
        tables = spark.createDataFrame(rows, "start long, content binary")
        facts = {"method": compiled.method, "settings": dict(compiled.settings)}
        manifest = new_manifest(KIND, FORMAT_VERSION, **facts, sha256=hashlib.sha256(content).hexdigest())
        DefaultParamsWriter.saveMetadata(self._tokenizer, path, ml_context(spark), {"cijie": manifest})
        tables.write.parquet(f"{path}/tables")


class _Reader(MLReader[Tokenizer]):
    def load(self, path: str) -> Tokenizer:
        spark = self.sparkSession
        metadata = DefaultParamsReader.loadMetadata(path, ml_context(spark))
        manifest = parse_manifest(encode_manifest(metadata.get("cijie", {})), path, KIND, FORMAT_VERSION)
        rows = sorted(spark.read.schema("start long, content binary").parquet(f"{path}/tables").collect())
        content = b"".join(row.content for row in rows)
        if hashlib.sha256(content).hexdigest() != manifest["sha256"]:
            raise InputError(f"{path}/tables is damaged, or lacks a file")
        arrays = dict(np.load(io.BytesIO(content)))
        tokenizer = Tokenizer.__new__(Tokenizer)
        tokenizer._start(Segmenter(Compiled(manifest["method"], manifest["settings"], arrays, manifest["sha256"])))
        tokenizer._resetUid(metadata["uid"])
        DefaultParamsReader.getAndSetParams(tokenizer, metadata)
        return tokenizer
