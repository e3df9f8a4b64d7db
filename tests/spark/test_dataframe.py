"""The DataFrame calls. connect/test_connect.py runs these tests over Spark Connect too."""

import doctest

import pytest
from pyspark.sql import functions as F

import cijie.spark
from cijie import InputError, Segmenter
from cijie.stats.spelling import Spellings
from cijie.stats.store import Statistics
from tests.stats.counting.oracle import brute_force, stored_rows
from tests.support import documents, fold_map

TEXTS = [*documents(200), *documents(3), "", " ", "軟件發展 23.4% 👨‍👩‍👧\x00𠮷\n第二行\u2029\u0301三", None]


def frame(spark, texts=TEXTS):
    return spark.createDataFrame(list(enumerate(texts)), "key int, `the.text` string")


def test_count_equals_a_brute_force_count_however_the_rows_are_placed(spark, tmp_path, monkeypatch):
    monkeypatch.setattr("cijie.pipelines.ngrams._TEXT_BYTES_PER_BUCKET", 2000)
    monkeypatch.setattr("cijie.spark.connect.fetching.FETCH_BYTES", 30_000)
    cijie.spark.count(frame(spark).repartition(3), tmp_path / "stats", text_column="the.text", max_n=5, min_count=2)
    assert stored_rows(tmp_path / "stats") == brute_force([text or "" for text in TEXTS], 5, 2, fold_map())
    statistics = Statistics(tmp_path / "stats")
    statistics.verify()
    assert statistics.documents == len(TEXTS) and statistics.manifest["stages"]["buckets"] > 4
    assert Spellings(statistics).respell("软件") == "软件"
    assert [path.name for path in tmp_path.iterdir()] == ["stats"]


def test_count_replaces_only_when_asked_and_a_failure_leaves_the_old_statistics(spark, tmp_path):
    output, texts = tmp_path / "stats", spark.sql("select '軟件' as text")
    cijie.spark.count(texts, output, fold=False, max_n=1)
    with pytest.raises(InputError, match="already exists: pass overwrite=True"):
        cijie.spark.count(texts, output)
    with pytest.raises(InputError, match="the column 'text' holds text that is not UTF-8"):
        cijie.spark.count(spark.sql("select cast(X'E4B8ADE4' as string) as text"), output, overwrite=True)
    with pytest.raises(InputError, match="the corpus is empty: the column 'text' holds no text"):
        cijie.spark.count(texts.limit(0), output, overwrite=True)
    assert set(stored_rows(output)) == {"軟", "件"}
    cijie.spark.count(texts, output, max_n=1, overwrite=True)
    assert set(stored_rows(output)) == {"软", "件"}


def test_what_cannot_be_counted_is_refused_before_anything_is_written(spark, tmp_path):
    with pytest.raises(InputError, match=r"no string column 'key'; its columns are key, the\.text"):
        cijie.spark.count(frame(spark), tmp_path / "stats", text_column="key")
    stream = spark.readStream.format("rate").load().select(F.lit("中文").alias("text"))
    with pytest.raises(InputError, match="a streaming DataFrame has no end"):
        cijie.spark.count(stream, tmp_path / "stats")
    assert not list(tmp_path.iterdir())


def test_segment_gives_the_librarys_tokens_and_keeps_the_other_columns(spark, stats):
    both = cijie.spark.segment(frame(spark), stats, text_column="the.text", starts_column="starts")
    both = cijie.spark.segment(both, stats, "ngmi", text_column="the.text", tokens_column="ngmi")
    assert both.dtypes[2:] == [("tokens", "array<string>"), ("starts", "array<int>"), ("ngmi", "array<string>")]
    usual, ngmi = Segmenter.load(stats), Segmenter.load(stats, "ngmi")
    assert [tuple(row) for row in sorted(both.collect())] == [
        (key, text, usual.cut(text or ""), [token.start for token in usual.tokenize(text or "")], ngmi.cut(text or ""))
        for key, text in enumerate(TEXTS)
    ]


def test_segment_gives_the_librarys_tags(spark):
    rows = cijie.spark.segment(frame(spark), text_column="the.text", tags_column="pos").collect()
    assert [list(zip(row.tokens, row.pos, strict=True)) for row in sorted(rows)] == [
        cijie.tag(text or "") for text in TEXTS
    ]


@pytest.mark.parametrize("call", ["count", "segment"])
def test_the_example_in_the_docstring_runs(call, spark, stats, tmp_path):
    names = {"cijie": cijie, "spark": spark, "stats": stats, "output": tmp_path / "stats"}
    example = doctest.DocTestParser().get_doctest(getattr(cijie.spark, call).__doc__, names, call, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 2)
