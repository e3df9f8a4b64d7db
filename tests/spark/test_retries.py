"""Losing the shuffle during the reduce, as when an executor dies, so that Spark runs the map tasks again."""

import fcntl
import gzip
from pathlib import Path

import pyarrow as pa
import pytest
from pyspark import TaskContext

import cijie.spark as library
from cijie.pipelines import ngrams
from tests.stats.counting.oracle import brute_force, stored_rows
from tests.support import documents

TEXTS = documents(200)


@pytest.fixture
def lost_shuffle(spark, tmp_path, monkeypatch):
    """A file that appears once two buckets have begun and the shuffle files are deleted."""
    scratch = Path(spark.conf.get("spark.local.dir"))
    marker, reduce_bucket = tmp_path / "lost", ngrams.reduce_bucket

    def reduce_and_lose(batches, **options):
        yield from reduce_bucket(batches, **options)
        with (tmp_path / "lock").open("w") as lock:  # on two cores, the fifth bucket starts after this
            fcntl.flock(lock, fcntl.LOCK_EX)
            if TaskContext.get().partitionId() >= 2 and not marker.exists():
                for file in list(scratch.glob("blockmgr-*/*/shuffle_*")):
                    file.unlink(missing_ok=True)
                marker.touch()

    monkeypatch.setattr(ngrams, "reduce_bucket", reduce_and_lose)
    return marker


def test_build_stats_is_exact_when_a_retried_task_gets_its_documents_in_another_order(
    cijie, lost_shuffle, tmp_path, monkeypatch
):
    map_texts = ngrams.map_texts

    def map_reversed_when_retried(texts, *rest):
        if lost_shuffle.exists():
            lost_shuffle.write_text("retried")
            texts = [batch.take(list(range(len(batch)))[::-1]) for batch in reversed(list(texts))]
        return map_texts(texts, *rest)

    monkeypatch.setattr("cijie.spark.engine.SparkEngine.shared_scratch", lambda _: None)  # as on a cluster
    monkeypatch.setattr(ngrams, "map_texts", map_reversed_when_retried)
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress("\n".join(TEXTS).encode()))
    cijie("build-stats", "--input", tmp_path / "a.txt.gz", "--output", tmp_path / "stats", "--buckets", 6, "--max-n", 4)
    assert lost_shuffle.read_text() == "retried"
    assert stored_rows(tmp_path / "stats") == brute_force(TEXTS, 4, 3, {})


def test_count_is_exact_when_its_source_gives_the_rows_again_in_another_order(
    spark, lost_shuffle, tmp_path, monkeypatch
):
    def half(batches):
        if retried := lost_shuffle.exists():
            lost_shuffle.write_text("retried")
        for batch in batches:
            for number in batch["id"].to_pylist():
                yield pa.record_batch([TEXTS[number::2][:: -1 if retried else 1]], ["text"])

    monkeypatch.setattr("cijie.spark.dataframe_statistics.bucket_count", lambda *_: 6)
    source = spark.range(2).mapInArrow(half, "text string")
    library.count(source, tmp_path / "stats", max_n=4)
    assert lost_shuffle.read_text() == "retried"
    assert stored_rows(tmp_path / "stats") == brute_force(TEXTS, 4, 3, {})
