"""Delta's and Iceberg's own connectors, which `make test-tables` fetches, on the Spark that they are built for."""

import os
from pathlib import Path

import pytest

from tests.spark.test_tables import Warehouse


@pytest.fixture(scope="session")
def spark_settings(tmp_path_factory):
    jars = ":".join(map(str, Path(os.environ["TABLE_JARS"]).glob("*.jar")))
    iceberg = "org.apache.iceberg.spark"
    return [
        f"spark.driver.extraClassPath={jars}",
        f"spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension,{iceberg}.extensions.IcebergSparkSessionExtensions",
        "spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog",
        f"spark.sql.catalog.lake={iceberg}.SparkCatalog",
        "spark.sql.catalog.lake.type=hadoop",
        f"spark.sql.catalog.lake.warehouse={tmp_path_factory.mktemp('lake')}",
        "spark.databricks.delta.snapshotPartitions=1",
        "spark.sql.shuffle.partitions=2",
    ]


@pytest.fixture(params=["delta", "iceberg"])
def warehouse(request, spark):
    return Warehouse(spark, request.param)
