"""Telling Spark exactly what to read: names, and settings that hold for one query."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from pyspark.sql import DataFrameReader, SparkSession


def exact_reader(spark: SparkSession) -> DataFrameReader:
    """A reader that never passes over a damaged or vanished file."""
    return spark.read.options(ignoreCorruptFiles="false", ignoreMissingFiles="false")


@contextmanager
def session_settings(spark: SparkSession, settings: Mapping[str, str]) -> Iterator[None]:
    """For a while. The session gets its own values back afterwards."""
    before = {key: spark.conf.get(key, None) for key in settings}
    for key, value in settings.items():
        spark.conf.set(key, value)
    try:
        yield
    finally:
        with suppress(Exception):  # the JVM may be gone, and the first failure is the one to report
            for key, own in before.items():
                if own is None:
                    spark.conf.unset(key)
                else:
                    spark.conf.set(key, own)


def quoted(name: str) -> str:
    """One part of the name of a column or a table, whatever it holds."""
    return f"`{name.replace('`', '``')}`"
