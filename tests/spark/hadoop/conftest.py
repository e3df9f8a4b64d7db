"""Hadoop's own HDFS, YARN and S3A connector, at the version that pyspark bundles, and moto's S3 server."""

import http.client
import os
import sys
import uuid
from pathlib import Path

import psutil
import pytest

from cijie.spark.files import HadoopFiles
from cijie.spark.session import start_session
from tests.spark.hadoop.configuration import ENVIRONMENT, write_site
from tests.spark.processes import bare_environment, free_port, run, spark_home, started

HERE, BUCKET = Path(__file__).parent, "bucket"
_CONNECTOR = ("hadoop-aws-", "bundle-", "analyticsaccelerator-", "wildfly-openssl-")


@pytest.fixture(scope="session")
def jars(tmp_path_factory):
    (bundled,) = spark_home().glob("jars/hadoop-client-api-*.jar")
    listing = tmp_path_factory.mktemp("maven") / "classpath"
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath"
    version = bundled.stem.rpartition("-")[2]
    run("mvn", "-B", "-f", HERE / "pom.xml", goal, f"-Dhadoop.version={version}", f"-Dmdep.outputFile={listing}")
    return [Path(jar) for jar in listing.read_text().strip().split(os.pathsep)]


def assert_listens_on_loopback(server):
    hosts = {each.laddr.ip for each in server.net_connections("tcp") if each.status == psutil.CONN_LISTEN}
    assert hosts and hosts <= {"127.0.0.1", "::ffff:127.0.0.1"}


@pytest.fixture(scope="session")
def s3_port(tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("s3") / "log"
    command = [sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", port]
    with started(command, log, "Running on", env=os.environ | ENVIRONMENT) as server:
        assert_listens_on_loopback(server)
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("PUT", f"/{BUCKET}")
        assert connection.getresponse().status == 200
        yield port


@pytest.fixture(scope="session")
def site(jars, s3_port, executor_home, tmp_path_factory):
    """Starts HDFS and YARN, and points this process and its children at them, as a cluster's edge node is."""
    folder, connector = tmp_path_factory.mktemp("hadoop"), [jar for jar in jars if jar.name.startswith(_CONNECTOR)]
    write_site(folder / "conf", s3_port, connector, executor_home)
    # Hadoop logs through whatever is there, so it borrows Spark's logging.
    logging = [jar for name in ("slf4j-api-*", "log4j-*") for jar in spark_home().glob(f"jars/{name}")]
    classpath = os.pathsep.join(map(str, [folder / "conf", *logging, *(jar for jar in jars if jar not in connector)]))
    java = Path(os.environ["JAVA_HOME"], "bin/java") if "JAVA_HOME" in os.environ else "java"
    options = ["-Xmx2g", "--add-opens=java.base/java.lang=ALL-UNNAMED", "-Dlog4j2.level=warn", "-cp", classpath]
    environment = bare_environment(executor_home) | ENVIRONMENT
    server = started([java, *options, HERE / "MiniCluster.java"], folder / "log", "is up", env=environment, cwd=folder)
    with server as process, pytest.MonkeyPatch.context() as patch:
        assert_listens_on_loopback(process)
        for name, value in (
            ENVIRONMENT | dict.fromkeys(("HADOOP_CONF_DIR", "SPARK_CONF_DIR"), folder / "conf")
        ).items():
            patch.setenv(name, str(value))
        yield folder


@pytest.fixture(scope="session")
def spark(site):
    session = start_session("tests")
    yield session
    session.stop()


@pytest.fixture
def files(spark):
    return HadoopFiles(spark)


@pytest.fixture(params=["hdfs://", f"s3a://{BUCKET}"], ids=["hdfs", "s3a"])
def place(request, site):
    """A folder on each store, which does not exist yet."""
    return f"{request.param}/{uuid.uuid4().hex[:8]}"


@pytest.fixture
def corpus(files, place, local_run):
    """A copy of the local run's, in that folder."""
    for path in (local_run / "corpus").iterdir():
        files.copy(f"file:{path}", f"{place}/corpus/{path.name}")
    return f"{place}/corpus"
