"""Sending a large value to the executors."""

import io
import pickle
from contextlib import redirect_stderr
from typing import Any

from pyspark.sql import SparkSession

from cijie.storage.full_disk import writing_to


def broadcast(spark: SparkSession, value: Any) -> Any:
    """Broadcast a value. Each Python worker loads it once."""
    context: Any = spark.sparkContext
    with writing_to(f"Spark's scratch files in {context._temp_dir}"), redirect_stderr(io.StringIO()):
        try:
            return context.broadcast(value)
        except pickle.PicklingError as error:  # pyspark prints the original error, and raises this in its place
            raise error.__context__ or error from None
