"""Starting Spark. Whatever was given to spark-submit is left as it is."""

import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from socketserver import TCPServer
from typing import Any

import pyspark
from py4j.java_gateway import JavaClass
from pyspark import SparkConf
from pyspark.sql import SparkSession

from cijie.environment.installation import PROFILES
from cijie.environment.java import require_java
from cijie.environment.machine import usable_memory
from cijie.environment.spark import require_pyspark
from cijie.errors import InputError

_PROGRESS_BAR = "spark.ui.showConsoleProgress"
_API_MODE = "spark.api.mode"
DEFAULTS = {
    _API_MODE: "classic",
    _PROGRESS_BAR: "false",  # the jobs report their own
    # Our shuffle rows are megabytes of packed text: small batches suit a 1 GB heap, and compression barely helps.
    "spark.sql.execution.arrow.maxBytesPerBatch": "8m",
    "spark.sql.parquet.columnarReaderBatchSize": "256",
    "spark.sql.maxConcurrentOutputFileWriters": "40",  # a file for each n-gram order, without sorting first
    "spark.hadoop.parquet.block.size": str(16 << 20),  # each open file buffers this much
    "spark.sql.sources.parallelPartitionDiscovery.parallelism": "64",  # or a task for each of many small files
    "spark.sql.adaptive.enabled": "false",
    "spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs": "false",  # the manifest is the marker
}
LOCAL_DEFAULTS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.executor.killOnFatalError.depth": "0",  # or a task out of memory ends the JVM before it can say so
    # A local executor that is once taken for dead, as after a laptop's sleep, cannot register again, and ends the JVM.
    "spark.storage.blockManagerHeartbeatTimeoutMs": "3650d",
    "spark.task.maxDirectResultSize": "64m",  # a larger result is fetched over a socket
    "spark.shuffle.compress": "false",
    "spark.broadcast.compress": "false",
}
_LARGEST_HEAP_GB = 6  # of a JVM that cijie starts, which otherwise gets a quarter of the memory
_CANCELLING_SECONDS = 0.2  # how long Ctrl-C waits for Spark to cancel its jobs


@contextmanager
def spark_session(name: str, verbose: bool = False, has_tables: bool = False) -> Iterator[SparkSession]:
    """The running session if there is one; otherwise a new one, which is stopped afterwards."""
    _require_classic(name)
    if running := SparkSession.getActiveSession():
        yield running
        return
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")  # the jobs never use pandas
    interrupt, session = signal.getsignal(signal.SIGINT), start_session(name, verbose, has_tables)
    if threading.current_thread() is threading.main_thread() and callable(interrupt):
        signal.signal(signal.SIGINT, partial(_interrupt, session, interrupt))
    try:
        yield session
    finally:
        with suppress(Exception):  # the JVM may be gone, and the first failure is the one to report
            _stop(session)


def _stop(session: SparkSession) -> None:
    """Stop the session without waiting for the accumulator server, which checks for shutdown only once a second."""
    server: Any = getattr(session.sparkContext, "_accumulatorServer", None)
    if isinstance(server, TCPServer) and isinstance(server.server_address, tuple):  # else it has a file to delete
        vars(server)["shutdown"] = threading.Thread(target=server.shutdown, daemon=True).start
    session.stop()


def _interrupt(session: SparkSession, usual: Callable[..., Any], *signalled: Any) -> None:
    """Handle Ctrl-C as usual, and cancel Spark's jobs from another thread.

    pyspark's own handler would call the JVM on a connection that is in use, or after Ctrl-C has stopped the JVM too.
    """

    def cancel() -> None:
        with suppress(Exception):
            session.sparkContext.cancelAllJobs()

    try:
        usual(*signalled)
    finally:
        canceller = threading.Thread(target=cancel, daemon=True)
        canceller.start()
        canceller.join(_CANCELLING_SECONDS)


def start_session(name: str, verbose: bool = False, has_tables: bool = False) -> SparkSession:
    from pyspark import SparkContext  # imported here, since pyspark-client lacks it

    submitted = "PYSPARK_GATEWAY_PORT" in os.environ
    SparkContext._ensure_initialized(conf=None if submitted else _own_jvm(verbose))
    conf = SparkConf()
    if conf.contains("spark.remote"):
        raise _not_over_connect(name, "run it without --remote")
    if (conf.get(_API_MODE) or "").lower() == "connect":
        raise _not_over_connect(name, f"set {_API_MODE} to classic")
    if not verbose and not conf.contains("spark.log.level"):
        _silence_logs(SparkContext._jvm, conf)
    is_local = (conf.get("spark.master") or "local").partition("[")[0] == "local"
    for key, value in (DEFAULTS | LOCAL_DEFAULTS if is_local else DEFAULTS).items():
        conf.setIfMissing(key, value)
    if has_tables and _has_hive(SparkContext._jvm):  # as spark-sql and the pyspark shell do
        conf.setIfMissing("spark.sql.catalogImplementation", "hive")
    if conf.get("spark.app.name", "pyspark-shell") == "pyspark-shell":
        conf.setAppName(f"cijie {name}")
    if is_local:
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        # cijie itself may come from --py-files, which can be imported only after the daemon has started.
        if not conf.get("spark.submit.pyFiles"):
            conf.setIfMissing("spark.python.daemon.module", "cijie.spark.daemon")
    return SparkSession.builder.config(conf=conf).getOrCreate()


def _has_hive(jvm: Any) -> bool:
    return isinstance(jvm.org.apache.hadoop.hive.conf.HiveConf, JavaClass)  # py4j takes a missing class for a package


def _require_classic(name: str) -> None:
    require_pyspark(pyspark.__version__)
    if not hasattr(pyspark, "SparkContext"):
        raise _not_over_connect(name, "install pyspark in place of pyspark-client")
    if os.environ.get("SPARK_REMOTE") or "SPARK_CONNECT_MODE_ENABLED" in os.environ:
        raise _not_over_connect(name, "run it outside a Connect session, and without SPARK_REMOTE")


def _not_over_connect(name: str, remedy: str) -> InputError:
    subject = "a path with a scheme" if name == "files" else name
    return InputError(
        f"{subject} needs a classic Spark session, not Spark Connect: {remedy}, or call cijie.spark.count and "
        "cijie.spark.segment, which work over Connect"
    )


def _own_jvm(verbose: bool) -> SparkConf:
    """Settings for a JVM that this process starts, sized to the machine."""
    require_java(pyspark.__version__)
    if not verbose and "SPARK_HOME" not in os.environ:  # an installation of the user's has its own configuration
        os.environ.setdefault("SPARK_CONF_DIR", str(PROFILES / "spark"))
    os.environ.setdefault("SPARK_HOME", os.path.dirname(pyspark.__file__))  # also where no environment is activated
    if os.environ.get("LC_ALL") in ("C", "POSIX"):
        os.environ["LC_ALL"] = "C.UTF-8"  # or Java cannot see a file with a Chinese name
    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    memory_gb = usable_memory() >> 30
    heap_gb = max(1, min(_LARGEST_HEAP_GB, memory_gb // 4))
    cores = max(1, min(os.cpu_count() or 1, memory_gb - heap_gb - 1))  # a Python worker takes up to about 1 GB
    master = "local[*]" if cores == os.cpu_count() else f"local[{cores}]"
    conf = SparkConf(loadDefaults=False).setMaster(master).set("spark.driver.memory", f"{heap_gb}g")
    conf.set("spark.submit.deployMode", "client")  # whatever a site's defaults say, since the driver is this process
    return conf.set(_PROGRESS_BAR, DEFAULTS[_PROGRESS_BAR])  # Spark takes this JVM for a shell's, and would turn it on


def _silence_logs(jvm: Any, conf: SparkConf) -> None:
    """Turn off Spark's default logging, but not a log4j configuration of the user's own."""
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):  # pyspark's, which repeat each error as JSON
        logging.getLogger(name).disabled = True
    java_conf: Any = conf._jconf
    java_conf.initializeLogIfNecessary(False, True)  # first, or Spark's defaults would later replace our level
    log4j = jvm.org.apache.logging.log4j
    source = log4j.LogManager.getContext(False).getConfiguration().getConfigurationSource().getLocation()
    if (source or "").endswith("-defaults.properties"):
        jvm.org.apache.spark.util.Utils.setLogLevel(log4j.Level.FATAL)
