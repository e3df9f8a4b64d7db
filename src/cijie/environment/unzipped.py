"""Importing pyspark from its folder, where it is compiled already.

Spark puts pyspark.zip first on every Python's path. It holds only source, which each process compiles again, in more
than a second.
"""

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def prefer_unzipped_pyspark() -> None:
    """Drop the zip from the path, but only if the next pyspark on the path is the package that contains the zip."""
    zips = [entry for entry in sys.path if Path(entry).parts[-3:] == ("python", "lib", "pyspark.zip")]
    if not zips or "pyspark" in sys.modules:
        return
    others = [entry for entry in sys.path if entry not in zips]
    behind = PathFinder.find_spec("pyspark", others)
    if behind and behind.origin and Path(behind.origin).resolve().parent == Path(zips[0]).parents[2].resolve():
        sys.path[:] = others
