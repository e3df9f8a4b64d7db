"""The DataFrame calls against a real Spark Connect server, which has cijie only from the archive."""

import shutil

import pytest

import cijie.spark
from cijie import InputError, Segmenter
from tests.spark.processes import ROOT, bare_environment, conf_options, free_port, run, spark_home, started
from tests.spark.test_dataframe import *  # noqa: F403
from tests.spark.test_dataframe import frame

pytestmark = pytest.mark.cluster


@pytest.fixture(scope="module")
def url(tmp_path_factory, executor_home, remote):
    folder, port = tmp_path_factory.mktemp("connect"), free_port()
    settings = {
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": port,
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.local.dir": folder,
        "spark.hadoop.fs.viewfs.mounttable.test.link./remote": remote.as_uri(),
    }
    server = ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"]
    command = [spark_home() / "bin/spark-submit", "--master", "local[2]", *conf_options(settings), *server]
    with started(command, folder / "log", "Connect server started", env=bare_environment(executor_home), cwd=folder):
        yield f"sc://127.0.0.1:{port}"
    for unpacked in [
        *folder.glob("spark-*"),
        *folder.glob("artifacts*"),
        *executor_home.glob("artifacts*"),
    ]:  # gigabytes
        shutil.rmtree(unpacked, ignore_errors=True)


@pytest.fixture(scope="module")
def spark(url, archive):
    from pyspark.sql.connect.session import SparkSession

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_CONNECT_MODE_ENABLED", "1")  # as the builder does, but it would refuse a second session
        session = SparkSession(url)
        SparkSession._set_default_and_active_session(session)
        session.addArtifacts(f"{archive}#environment", archive=True)
        session.conf.set("spark.sql.execution.pyspark.python", "environment/bin/python")
        yield session
        session.stop()


def test_statistics_and_word_lists_at_a_uri_are_read_through_the_server(spark, stats, remote, tmp_path):
    here, there = remote / f"{tmp_path.name} [1]", f"viewfs://test/remote/{tmp_path.name} [1]"
    shutil.copytree(stats, here / "stats")
    (here / "words.txt").write_text("究生命\n")
    (here / "empty.txt").touch()
    texts, lexicon = frame(spark, ["我们研究生命"]), [f"{there}/words.txt", f"{there}/empty.txt"]
    (row,) = cijie.spark.segment(texts, f"{there}/stats", "ngmi", text_column="the.text", lexicon=lexicon).collect()
    assert row.tokens == Segmenter.load(stats, "ngmi", lexicon=here / "words.txt").cut("我们研究生命")
    assert "究生命" in row.tokens
    with pytest.raises(InputError, match="missing does not exist: make statistics"):
        cijie.spark.segment(texts, f"{there}/missing", text_column="the.text")
    with pytest.raises(InputError, match=r"missing\.txt: the Spark server finds no such file"):
        cijie.spark.segment(texts, stats, text_column="the.text", lexicon=f"{there}/missing.txt")


def test_count_refuses_a_uri_before_it_starts(spark):
    with pytest.raises(InputError, match="cannot publish viewfs://test/remote/stats: name a folder on this machine"):
        cijie.spark.count(frame(spark), "viewfs://test/remote/stats", text_column="the.text")


@pytest.mark.parametrize("how", ["--remote {url}", "--master local --conf spark.api.mode=connect"])
def test_a_job_says_in_one_sentence_that_it_needs_a_classic_session(url, tmp_path, how, monkeypatch):
    monkeypatch.delenv("SPARK_CONNECT_MODE_ENABLED", raising=False)
    command = ["spark-submit", *how.format(url=url).split(), ROOT / "jobs/build_stats.py", "--input=a", "--output=b"]
    printed = run("sh", "-c", '"$@" >&2', "sh", *command, status=2, cwd=tmp_path)
    assert "error: build-stats needs a classic Spark session, not Spark Connect" in printed
    assert "Traceback" not in printed and not list(tmp_path.iterdir())


def test_equal_segmenters_are_uploaded_once(spark, monkeypatch):
    uploads, upload = [], spark.addArtifacts
    monkeypatch.setattr(spark, "addArtifacts", lambda path, **options: (uploads.append(path), upload(path, **options)))
    for words in (["们学"], ["们学"], ["们学"], ["我们学"]):
        cijie.spark.segment(frame(spark), text_column="the.text", words=words)
    assert len(uploads) == 2
