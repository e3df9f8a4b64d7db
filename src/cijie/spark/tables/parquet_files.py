"""Adding finished files to one of Spark's plain Parquet tables on a local disk, as its own commit does.

Tasks write such files twice as fast as Spark's writer, which takes each token apart again.
"""

import os
import shutil
import uuid
from pathlib import Path

from pyspark.sql import SparkSession
from pyspark.sql.types import StructType

from cijie.spark.sources import quoted
from cijie.spark.tables.catalog import Description, describe
from cijie.storage.hive_folders import partition_values
from cijie.storage.paths import plain_path

_SPECIAL = {"Num Buckets", "Storage Properties"}  # the files of such a table must be written in its own way


def takes_files(description: Description, own: StructType, written: StructType, column: str | None) -> bool:
    """Whether files with the written columns are all that the table needs. A varchar's limit is in its metadata."""
    details = description.details
    return (
        description.provider == "parquet"
        and details.get("Location", "").startswith("file:")
        and not _SPECIAL & details.keys()
        and description.partitioning == ([column] if column else [])
        and (not column or details.get("Partition Provider") == "Catalog")
        and dict(_columns(own)) == dict(_columns(written))
        and not any(field.metadata for field in own)
    )


def move_in(spark: SparkSession, name: str, column: str | None, folder: Path, overwrite: bool) -> bool:
    """Move the files in a folder, or in its partitions, to the table. False, with none moved, if one is elsewhere."""
    description = describe(spark, name)
    locations = {folder: description.details["Location"]}
    if column:
        specs = {each: _partition(column, each) for each in folder.iterdir()}
        spark.sql(f"ALTER TABLE {name} ADD IF NOT EXISTS {' '.join(specs.values())}")
        locations = {each: describe(spark, name, spec).details["Location"] for each, spec in specs.items()}
    # Some releases of Spark 3.5 show a location escaped as a URI, and others do not, so a % is ambiguous.
    if not all(location.startswith("file:") and "%" not in location for location in locations.values()):
        return False
    run = uuid.uuid4().hex
    targets = {source: Path(plain_path(location)) for source, location in locations.items()}
    try:
        for source, target in targets.items():  # first under hidden names, since this may copy to another disk
            target.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target / f"_{run}")
        for target in targets.values():
            old = [path for path in target.iterdir() if path.is_file()] if overwrite else []
            for path in old:
                path.unlink()
            for part in (target / f"_{run}").iterdir():
                os.rename(part, target / f"{part.stem}-{run}{part.suffix}")
    finally:
        for target in targets.values():
            shutil.rmtree(target / f"_{run}", ignore_errors=True)
    spark.catalog.refreshTable(name)
    if "Statistics" in description.details:  # or queries would be planned for the old size
        spark.sql(f"ANALYZE TABLE {name} COMPUTE STATISTICS NOSCAN")
    return True


def _columns(schema: StructType) -> list[tuple[str, str]]:
    return [(field.name, field.dataType.simpleString()) for field in schema]


def _partition(column: str, folder: Path) -> str:
    """The clause that names a folder's partition. Every character of its value is escaped, so none is taken for SQL."""
    value = partition_values(f"{folder.name}/")[column]
    units = str(value).encode("utf-16-be").hex(" ", 2).split()
    literal = "NULL" if value is None else "'" + "".join(f"\\u{unit}" for unit in units) + "'"
    return f"PARTITION ({quoted(column)} = {literal})"
