"""Finding the cause of a failed Spark job in its stack traces."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import unquote

from py4j.protocol import Py4JError, Py4JNetworkError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from cijie.errors import DiskFull, InputError, JobError
from cijie.storage.full_disk import CAUSES
from cijie.storage.paths import plain_path

_KINDS = {kind.__name__: kind for kind in (InputError, JobError, DiskFull)}
_WORKER_ERROR = re.compile(r"^\s*cijie\.errors\.(InputError|JobError|DiskFull): (.*)$", re.MULTILINE)
_UNREADABLE_FILE = re.compile(r"(?:rror while reading file|read footer for file:) (\S+?)\.?\s")
_NOT_PARQUET = re.compile(r"(\S+) is not a Parquet file")  # all that Spark 3.5 says
_OLD_LIBRARY = re.compile(r"\[UNSUPPORTED_PACKAGE_VERSION\] (.*)")
_CAUSE = re.compile(r"^Caused by: (.*)$", re.MULTILINE)
_MORE_HEAP = "raise --driver-memory, or --executor-memory on a cluster"
_MORE_OVERHEAD = (
    "raise spark.executor.memoryOverhead on a cluster, or run fewer tasks at once, as with --master local[2]"
)
_JVM_GONE = f"Spark's JVM stopped, most likely for lack of memory: {_MORE_HEAP}"
_ADVICE = {
    "OutOfMemory(?:Error|Exception)": f"Spark ran out of memory: {_MORE_HEAP}",
    r"(?i:exit(?:ed with)? (?:code|status)(?: is)?):? 52\b": "an executor ran out of memory: raise --executor-memory",
    r"(?i:exit(?:ed with)? (?:code|status)(?: is)?):? 137\b|OOMKilled|(?:exceeding|beyond).{0,30} memory limit": (
        f"an executor was killed, most likely for the memory that it used: {_MORE_OVERHEAD}"
    ),
    r"(?m:^\s*[\w.]*MemoryError\b)": f"a Python worker ran out of memory: {_MORE_OVERHEAD}",
    "indeterminate output": "Spark had to compute the input again, and got other rows: save it as a table first",
    "No module named 'cijie'": "the executors lack cijie: ship it with `cijie pack` and --archives",
    'Cannot run program "': "an executor cannot start Python: check spark.pyspark.python and --archives",
    "Python worker exited unexpectedly": f"a Python worker was killed, likely for lack of memory: {_MORE_OVERHEAD}",
}


@contextmanager
def explained(spark: SparkSession, output: str) -> Iterator[None]:
    """Turn a Spark failure whose cause is known into one message."""
    scratch = os.environ.get("SPARK_LOCAL_DIRS") or spark.conf.get("spark.local.dir", tempfile.gettempdir())
    places = f"{plain_path(output)}, or Spark's scratch files in {scratch}"
    try:
        yield
    except (Py4JNetworkError, ConnectionRefusedError) as error:
        raise JobError(_JVM_GONE) from error
    except (Py4JError, PySparkException) as error:
        if (
            type(error) is Py4JError
            and str(error).startswith("An error occurred while calling")
            and "Trace:" not in str(error)
        ):
            raise JobError(_JVM_GONE) from error  # the call got no answer
        if cause := _known_cause(f"{error}\n{getattr(error, '_stackTrace', None) or ''}", places):
            raise cause from error
        raise


def _known_cause(trace: str, places: str) -> Exception | None:
    if found := _WORKER_ERROR.search(trace):
        return _KINDS[found[1]](found[2])
    for number, cause in CAUSES.items():
        if os.strerror(number) in trace:
            return DiskFull(f"cannot write {places}: {cause}")
    if found := _OLD_LIBRARY.search(trace):
        return InputError(
            f"this pyspark needs a newer library, so upgrade that or install an older pyspark: {found[1]}"
        )
    for symptom, advice in _ADVICE.items():
        if re.search(symptom, trace):
            return JobError(advice)
    if found := _UNREADABLE_FILE.search(trace) or _NOT_PARQUET.search(trace):
        causes = _CAUSE.findall(trace)
        cause = causes[-1].split(": ", 1)[-1] if causes else "no cause given"
        return InputError(f"{plain_path(unquote(found[1]))} is truncated, damaged or unreadable: {cause}")
    if "EOFException: Unexpected end of input stream" in trace:
        return InputError("a compressed input file is truncated, and this version of Spark does not say which")
    return None
