"""Tables' names, and what the catalog says of a table."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from cijie.errors import InputError
from cijie.spark.files import HadoopFiles
from cijie.spark.sources import quoted
from cijie.storage.table_logs import STREAMING_SINK, TableFinder

TRANSACTIONAL = ("delta", "iceberg", "hudi", "paimon")  # providers that read and commit through a log
_PART = r"`(?:[^`]|``)+`|[^.`]+"
_NAME = re.compile(rf"(?:{_PART})(?:\.(?:{_PART}))*")


class Description(NamedTuple):
    partitioning: list[str]  # columns, or transforms such as days(created)
    details: dict[str, str]  # such as Provider, Location and Type

    @property
    def provider(self) -> str:
        return self.details.get("Provider", "").lower()


def quoted_name(name: str) -> str:
    """`db`.`my-table` for db.my-table. Spark then takes no part of it for SQL."""
    if not _NAME.fullmatch(name) or "${" in name:  # which Spark would replace, even between quotes
        raise InputError(f"{name!r} is not a table's name, such as posts, db.posts or lake.db.`my.posts`")
    return ".".join(part if part.startswith("`") else quoted(part) for part in re.findall(_PART, name))


def describe(spark: SparkSession, name: str, partition: str = "") -> Description:
    """`name` is from `quoted_name`: Delta's and Iceberg's parsers take no parameters.

    Only DESCRIBE gives these facts for every catalog, as rows under headings.
    """
    described, heading = Description([], {}), ""
    for key, value, *_ in spark.sql(f"DESCRIBE TABLE EXTENDED {name} {partition}").collect():
        if not key or (key.startswith("# ") and key != "# col_name"):
            heading = key
        elif heading == "# Partition Information" and key != "# col_name":
            described.partitioning.append(key.strip("`"))
        elif heading == "# Partitioning" and value:
            described.partitioning.append(value.strip("`"))
        elif heading == ("# Detailed Partition Information" if partition else "# Detailed Table Information"):
            described.details[key] = value
    return described


def check_log_is_used(spark: SparkSession, name: str, description: Description, is_written: bool) -> None:
    """Refuse a table that is declared as plain files, in a folder that a log governs. Spark does read a sink's log."""
    location = description.details.get("Location")
    if not location or description.provider in TRANSACTIONAL:
        return
    if "transactional=true" in description.details.get("Table Properties", "").lower():
        raise InputError(f"{name} is a transactional Hive table, which Spark cannot use: copy it to an ordinary one")
    files = HadoopFiles(spark)
    logged = TableFinder(files).table_at(files.real_path(location))
    if logged and (is_written or logged.format is not STREAMING_SINK):
        raise logged.refusal(location, f"{name} would take it for plain files, so name another table")


@contextmanager
def refusing(what: str) -> Iterator[None]:
    """Turn Spark's complaint about a name, a table or a condition into one message."""
    try:
        yield
    except (PySparkException, Py4JJavaError) as error:
        raise InputError(f"{what}: {first_line(error)}") from error


def first_line(error: Exception) -> str:
    message = str(error.java_exception if isinstance(error, Py4JJavaError) else error)
    return message.strip().partition("\n")[0].rstrip(";. ")
