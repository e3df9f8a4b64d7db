"""What only the local engine has. tests/pipelines/ runs the jobs on it."""

import json
import os
import signal
import sys
import time

import psutil
import pyarrow.parquet as pq
import pytest

from cijie.cli.main import main
from cijie.local import workers
from cijie.local.engine import LocalEngine
from cijie.segmenter import Segmenter
from tests.spark.processes import ROOT, run, started, wait_for
from tests.stats.counting.oracle import brute_force, stored_rows
from tests.support import documents

TEXTS = documents(100)
CHOICE = """
import argparse, cijie.cli.engines as engines
print(engines._choice(argparse.Namespace(engine="auto", is_submitted=False, input=[{!r}])))
"""


@pytest.fixture
def engine():
    return LocalEngine(2)


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "a.txt").write_text("\n".join(TEXTS))
    return tmp_path / "a.txt"


def test_a_worker_that_dies_ends_the_job_with_a_message_and_the_old_output_in_place(
    cijie, corpus, tmp_path, monkeypatch
):
    command = ["segment", "--input", corpus, "--output", tmp_path / "out", "--overwrite"]
    cijie(*command)
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    monkeypatch.setattr("cijie.segmenter.cut_texts", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    assert "a worker process was killed by SIGKILL, most likely for lack of memory" in cijie(*command, status=1)
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before
    assert sorted(os.listdir(tmp_path)) == ["a.txt", "out"]


def test_tasks_run_side_by_side_and_the_first_failure_stops_the_rest(engine):
    assert len(set(engine.each(lambda _: os.getpid(), range(6))) - {os.getpid()}) == 2
    with pytest.raises(ZeroDivisionError):
        engine.each(lambda seconds: time.sleep(seconds) or 1 / seconds, [10**6, 0])


def test_workers_end_with_a_driver_that_is_killed(tmp_path):
    program = "import time; from cijie.local.engine import LocalEngine; LocalEngine(2).each(time.sleep, [10**6] * 2)"
    with started([sys.executable, "-c", program], tmp_path / "log") as driver:
        own = wait_for(lambda: len(found := driver.children()) == 2 and found)
        driver.kill()
        wait_for(lambda: all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in own))


def test_spawned_workers_give_the_same(cijie, corpus, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    cijie("build-stats", "--input", corpus, "--output", tmp_path / "stats", "--max-n", 3)
    cijie("segment", "--input", corpus, "--output", tmp_path / "out")
    assert stored_rows(tmp_path / "stats") == brute_force(TEXTS, 3, 3, {})
    assert pq.read_table(tmp_path / "out")["tokens"].to_pylist() == list(map(Segmenter.load().cut, TEXTS))


def test_a_job_needs_neither_java_nor_pyspark(corpus, tmp_path):
    program = (
        "import sys; sys.modules['pyspark'] = sys.modules['py4j'] = None; from cijie.cli.main import process; process()"
    )
    environment = {name: os.environ.get(name, "") for name in ("CIJIE_CACHE", "PYTHONPATH")} | {"PATH": ""}
    command = ["refresh", "--input", corpus, "--root", tmp_path / "live", "--segment", "--discover"]
    assert "local" in run(sys.executable, "-c", program, *command, env=environment).split()
    listed = run(sys.executable, "-c", program, "versions", "--root", tmp_path / "live", "--json", env=environment)
    assert json.loads(listed)[0]["documents"] == len(TEXTS)


@pytest.mark.parametrize(
    ("path", "variable", "file", "expected"),
    [
        ("file:/a", "SPARK_CONF_DIR", ("spark-defaults.conf", "# spark.master yarn\nspark.driver.memory 4g"), "local"),
        ("a", "SPARK_CONF_DIR", ("spark-defaults.conf", "spark.master yarn"), "spark"),
        (
            "a",
            "HADOOP_CONF_DIR",
            ("core-site.xml", "<property><value>hdfs://a</value>\n<name>fs.defaultFS</name>"),
            "spark",
        ),
        (
            "a",
            "HADOOP_CONF_DIR",
            ("core-site.xml", "<property><name>fs.defaultFS</name><value> file:///</value>"),
            "local",
        ),
        ("a", "SPARK_CONF_DIR", ("spark-defaults.conf", "spark.hadoop.fs.defaultFS=s3a://a"), "spark"),
        ("a", "SPARK_CONF_DIR", ("spark-defaults.conf", "spark.hadoop.fs.defaultFS  file:///"), "local"),
        ("a", "SPARK_CONF_DIR", ("spark-env.sh", "export HADOOP_CONF_DIR=/etc/hadoop"), "spark"),
        ("a", "MASTER", ("unused", ""), "spark"),
        ("s3a://bucket/a", "UNUSED", ("unused", ""), "spark"),
    ],
)
def test_auto_is_local_unless_a_path_or_a_setting_calls_for_spark(tmp_path, path, variable, file, expected):
    (tmp_path / file[0]).write_text(file[1])
    assert run(sys.executable, "-c", CHOICE.format(path), env={variable: str(tmp_path)}, cwd=ROOT) == f"{expected}\n"


@pytest.mark.parametrize(
    "limits", [{"cpu.max": "50000 100000"}, {"memory.max": 1 << 30}, {"memory/memory.limit_in_bytes": 1 << 30}]
)
def test_the_workers_keep_within_a_containers_limits(limits, tmp_path, monkeypatch):
    monkeypatch.setattr("cijie.environment.machine.CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert LocalEngine().cores > 1
    for name, limit in limits.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"{limit}\n")
    assert LocalEngine().cores == 1


def test_the_local_engine_refuses_a_uri(capsys):
    assert main(["segment", "--engine", "local", "--input", "a", "--output", "s3a://bucket/a"]) == 2
    assert "the local engine cannot open s3a://bucket/a" in capsys.readouterr().err
