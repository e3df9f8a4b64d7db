"""Spark as the jobs' engine, and the calls for a DataFrame. No other package imports pyspark."""

import importlib
from typing import TYPE_CHECKING, Any

from cijie.environment.unzipped import prefer_unzipped_pyspark

if TYPE_CHECKING:
    from cijie.spark.dataframe import cut, register, segment
    from cijie.spark.dataframe_statistics import count

__all__ = ["count", "cut", "register", "segment"]
_MODULES = {"count": "dataframe_statistics", "cut": "dataframe", "register": "dataframe", "segment": "dataframe"}

prefer_unzipped_pyspark()


def __getattr__(name: str) -> Any:
    # On demand, so that each job imports only what it runs.
    if name == "ml":
        return importlib.import_module("cijie.spark.ml")
    if name in _MODULES:
        return getattr(importlib.import_module(f"cijie.spark.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'cijie.spark' has no attribute {name!r}")
