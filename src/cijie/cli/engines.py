"""Choosing the engine that runs a job."""

import argparse
import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cijie.cli.options import place_of, positive_int
from cijie.errors import InputError
from cijie.storage.paths import is_remote

if TYPE_CHECKING:
    from cijie.pipelines.engine import Engine

log = logging.getLogger(__name__)

_MASTER_OR_FILE_SYSTEM = r"(?:spark\.master[\s=:]|spark\.hadoop\.fs\.default\S*?[\s=:]++(?!file:))"
_SIGNS_OF_SPARK = {
    "spark-defaults.conf": rf"(?m)^\s*{_MASTER_OR_FILE_SYSTEM}",
    "spark-env.sh": r"(?m)^[^#\n]*\b(?:MASTER|HADOOP_CONF_DIR|YARN_CONF_DIR)=",
    "core-site.xml": r"(?s)<property>(?=(?:(?!</property>).)*fs\.default)(?:(?!</property>).)*<value>\s*+(?!file:)",
}


def add_engine_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("engine").add_argument
    add(
        "--engine",
        choices=("auto", "local", "spark"),
        default="auto",
        help="auto is local, with no Java, but for a URI, a table, or a configured Spark (default: %(default)s)",
    )
    add("--workers", metavar="N", type=positive_int, help="of the local engine (default: one a core, if memory allows)")
    add("--verbose", action="store_true", help="show Spark's own logs")


@contextmanager
def job_engine(name: str, args: argparse.Namespace) -> Iterator["Engine"]:
    if _choice(args) == "local":
        from cijie.local.engine import LocalEngine

        yield LocalEngine(args.workers)
        return
    from cijie.spark.engine import spark_engine
    from cijie.spark.session import spark_session

    with spark_session(name, args.verbose, bool(_table(args))) as spark, spark_engine(spark, place_of(args)) as engine:
        yield engine


def _choice(args: argparse.Namespace) -> str:
    """The engine's name. `auto` prefers local: on one machine Spark runs the same tasks, after starting a JVM."""
    uri = next((each for each in _strings(vars(args)) if is_remote(each)), None)
    if args.is_submitted:
        if args.engine == "local":
            log.warning("Under spark-submit the engine is always Spark.")
        return "spark"
    if args.engine == "local" and uri:
        raise InputError(f"the local engine cannot open {uri}: leave out --engine, or give a path on this machine")
    if args.engine == "local" and _table(args):
        raise InputError(f"the local engine has no catalog, and so no table {_table(args)}: leave out --engine")
    if args.engine == "auto":
        return "spark" if uri or _table(args) or _is_spark_configured() else "local"
    return args.engine


def _table(args: argparse.Namespace) -> str | None:
    return getattr(args, "input_table", None) or getattr(args, "output_table", None)


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | tuple | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)


def _is_spark_configured() -> bool:
    """Whether a session is running, a master is named, or a path without a scheme means Hadoop's file system."""
    environment = os.environ
    if getattr(getattr(sys.modules.get("pyspark"), "SparkContext", None), "_active_spark_context", None):
        return True
    submitted = re.search(f"--master|{_MASTER_OR_FILE_SYSTEM}", environment.get("PYSPARK_SUBMIT_ARGS", ""))
    if submitted or environment.keys() & {"MASTER", "PYSPARK_GATEWAY_PORT"}:
        return True
    folders = [environment.get(name) for name in ("SPARK_CONF_DIR", "HADOOP_CONF_DIR", "YARN_CONF_DIR")]
    for folder in filter(None, [*folders, environment.get("SPARK_HOME") and f"{environment['SPARK_HOME']}/conf"]):
        for name, sign in _SIGNS_OF_SPARK.items():
            with suppress(OSError):
                if re.search(sign, Path(folder, name).read_text("utf-8", "replace")):
                    return True
    return False
