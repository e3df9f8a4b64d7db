"""Sending a segmenter to the executors as a file of the session."""

import pickle
import tempfile
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from weakref import WeakKeyDictionary

from pyspark.sql import SparkSession

from cijie.segmenter import Segmenter

_sent = WeakKeyDictionary[SparkSession, set[str]]()


def send_segmenter(spark: SparkSession, segmenter: Segmenter) -> Callable[[], Segmenter]:
    """Send the segmenter, once for each session. Returns a function that gives it on an executor."""
    name = f"cijie-{segmenter._state.identity}.pickle"
    if name not in _sent.setdefault(spark, set()):
        with tempfile.TemporaryDirectory(prefix="cijie-") as folder:
            Path(folder, name).write_bytes(pickle.dumps(segmenter, pickle.HIGHEST_PROTOCOL))
            spark.addArtifacts(str(Path(folder, name)), file=True)
        _sent[spark].add(name)
    return partial(_received, name)


@lru_cache(maxsize=4)  # a Python worker outlives its task, and one query may use several segmenters
def _received(name: str) -> Segmenter:
    from pyspark import SparkFiles  # imported here, since pyspark-client lacks it

    with open(SparkFiles.get(name), "rb") as file:
        return pickle.load(file)
