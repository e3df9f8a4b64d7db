import os
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from cijie.kernels.cache import chosen_cache, code_digest
from tests.spark.processes import QUICK_JVM

JOBS = ("build-stats", "segment", "refresh", "versions", "discover", "index", "words")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
os.environ["PYSPARK_PYTHON"] = sys.executable
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
if "CIJIE_CACHE" not in os.environ:
    # Compiled kernels are kept between runs, but away from the user's cache. They start as those of `make install`.
    installed = chosen_cache() / "kernels" / code_digest()
    os.environ["CIJIE_CACHE"] = str(Path(__file__).parent.parent / ".pytest_cache" / "cijie")
    if installed.is_dir():
        shutil.copytree(installed, chosen_cache() / "kernels" / code_digest(), dirs_exist_ok=True)


def pytest_collection_modifyitems(items):
    """The files of slow tests go first, so that neither worker is left with one at the end.

    Those that lose a shuffle go last. A local Spark then drops its block manager and never registers it again, so
    it frees no broadcast, and a later job fails when it spills one whose file has been deleted.
    """
    items.sort(key=lambda item: {"spark", "pipelines", "releases"}.isdisjoint(item.nodeid.split("/")))
    items.sort(key=lambda item: "lost_shuffle" in item.fixturenames)


@pytest.fixture(scope="session")
def remote():
    """The local folder that the session's Spark sees as viewfs://test/remote, a scheme other than file."""
    with tempfile.TemporaryDirectory(prefix="cijie-remote-") as folder:
        yield Path(folder)


@pytest.fixture(scope="session")
def spark_settings():
    return []


@pytest.fixture(scope="session")
def spark(remote, spark_settings, tmp_path_factory):
    from cijie.spark.session import start_session

    mount = f"spark.hadoop.fs.viewfs.mounttable.test.link./remote={remote.as_uri()}"
    folder = tmp_path_factory.mktemp("spark")
    settings = [
        mount,
        f"spark.local.dir={folder}",
        f"spark.sql.warehouse.dir={folder}/warehouse",
        f"spark.hadoop.hive.exec.scratchdir={folder}/hive",
        "spark.hadoop.javax.jdo.option.ConnectionURL=jdbc:derby:memory:metastore;create=true",
        *spark_settings,
    ]
    java = f"{QUICK_JVM} -Dderby.stream.error.file={folder}/derby.log"
    options = ["--master", "local[2]", "--driver-memory", "1g", "--driver-java-options", java]
    options += [word for setting in settings for word in ("--conf", setting)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYSPARK_SUBMIT_ARGS", shlex.join([*options, "pyspark-shell"]))
        session = start_session("tests", has_tables=True)
    yield session
    session.stop()


@pytest.fixture(scope="session")
def stats(tmp_path_factory):
    """Statistics of 3,000 made-up sentences."""
    from tests.support import documents, write_statistics

    return write_statistics(tmp_path_factory.mktemp("stats"), documents(3000))


@pytest.fixture
def engine(spark):
    """tests/pipelines/ runs on each engine in turn."""
    from cijie.spark.engine import SparkEngine

    return SparkEngine(spark)


@pytest.fixture
def cijie(engine, capsys):
    """Run a command on that engine. Gives what it printed; `status` is the exit status to expect."""
    from cijie.cli.main import main

    def command(name, *arguments, status=0):
        choice = ["--engine", engine.name, "--workers", "2"] * (name in JOBS and "--engine" not in arguments)
        actual = main([name, *map(str, arguments), *choice])
        printed = capsys.readouterr()
        assert actual == status, printed.err
        if status:
            lines = printed.err.splitlines()
            assert [line for line in lines if line.startswith("error: ")] == lines[-1:]
        return printed.err if status else printed.out + printed.err

    return command
