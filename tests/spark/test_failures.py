import os
import signal
import sys
import time
from functools import partial

import pytest
from py4j.protocol import Py4JError, Py4JNetworkError
from pyspark import Broadcast
from pyspark.errors import PySparkException

from cijie.errors import JobError
from cijie.spark.broadcast import broadcast
from cijie.spark.failures import explained
from tests.spark.processes import ROOT, run, started, wait_for


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (PySparkException("java.lang.OutOfMemoryError: Java heap space"), "--driver-memory"),
        (PySparkException("ExecutorLostFailure Reason: Command exited with code 52"), "--executor-memory"),
        (PySparkException("Container from a bad node. Exit status: 52. Diagnostics"), "--executor-memory"),
        (PySparkException("Container killed by YARN for exceeding physical memory limits"), "memoryOverhead"),
        (PySparkException("The executor with id 3 exited with exit code 137(SIGKILL)"), "memoryOverhead"),
        (PySparkException("Traceback\npyarrow.lib.ArrowMemoryError: malloc failed"), "memoryOverhead"),
        (Py4JNetworkError("Answer from Java side is empty"), "JVM stopped.*--driver-memory"),
        (Py4JError("An error occurred while calling o9.collectToPython"), "JVM stopped"),
        (PySparkException("IOException: No space left on device"), "write out, or Spark's scratch files in /.*is full"),
    ],
)
def test_running_out_of_memory_says_what_to_raise(spark, error, advice):
    with pytest.raises(JobError, match=advice), explained(spark, "out"):
        raise error


def test_another_failure_is_left_as_it_is(spark):
    with pytest.raises(Py4JError), explained(spark, "out"):
        raise Py4JError("An error occurred while calling o9.x. Trace:\nMethod x does not exist: exit code 520")


def test_a_broadcast_that_fills_the_disk_names_it_and_prints_nothing(spark, monkeypatch, capsys, tmp_path):
    def full(**_):
        (tmp_path / "full").symlink_to("/dev/full")  # Spark deletes a broadcast's file
        return open(tmp_path / "full", "wb")

    monkeypatch.setattr(sys.modules[Broadcast.__module__], "NamedTemporaryFile", full)
    with pytest.raises(JobError, match=r"cannot write Spark's scratch files in /.*: the disk is full"):
        broadcast(spark, bytes(1 << 20))
    assert not capsys.readouterr().err


def test_a_shared_value_is_freed_when_its_job_fails(spark, engine):
    before = set(os.listdir(spark.sparkContext._temp_dir))
    with pytest.raises(JobError), engine.shared(bytes(100)):
        assert set(os.listdir(spark.sparkContext._temp_dir)) - before
        raise JobError("failed")
    assert not set(os.listdir(spark.sparkContext._temp_dir)) - before


def test_a_full_standard_output_gets_one_sentence():
    printed = run("sh", "-c", "echo 我们学习 | cijie cut > /dev/full", status=1)
    assert printed.splitlines()[-1] == "error: cannot write the output: the disk is full" and "Traceback" not in printed


@pytest.mark.parametrize(
    "body",
    [
        "weakref.finalize(set(), signal.raise_signal, signal.SIGINT); time.sleep(30)",
        "weakref.finalize(set(), signal.raise_signal, signal.SIGINT); raise OSError",
        "try: signal.raise_signal(signal.SIGINT)\n    finally: raise ConnectionRefusedError",
    ],
)
def test_ctrl_c_is_not_lost_in_a_finalizer_or_behind_another_failure(body):
    program = f"""
import signal, time, weakref
from cijie.cli import main
from cijie.cli.commands import cut
signal.signal(signal.SIGINT, signal.default_int_handler)
def job(*_):
    {body}
cut.run = job
main.process(["cut"])
"""
    assert run(sys.executable, "-c", program, status=130) == "interrupted before the output was finished\n"


@pytest.mark.parametrize(
    "command",
    [
        ["cijie", "segment"],
        ["cijie", "segment", "--engine=spark"],
        pytest.param(["spark-submit", ROOT / "jobs/segment.py"], marks=pytest.mark.cluster),
    ],
)
def test_ctrl_c_gets_one_sentence_and_leaves_nothing(command, tmp_path):
    (tmp_path / "in.txt").write_text("我们在研究生命起源\n" * 2_000_000)
    command = [*command, "--input", tmp_path / "in.txt", "--output", tmp_path / "out"]
    default = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a test run in the background ignores it
    with started(command, tmp_path / "log", "Segmenting", start_new_session=True, preexec_fn=default) as process:
        wait_for(lambda: any(tmp_path.rglob("_temporary")))
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    said = [
        line
        for line in (tmp_path / "log").read_text().partition("Segmenting ...\n")[2].splitlines()
        if "stage" not in line
    ]
    assert said == [f"interrupted before {tmp_path}/out was finished"]
    wait_for(lambda: sorted(os.listdir(tmp_path)) == ["in.txt", "log"])  # a submitted job may outlive spark-submit
