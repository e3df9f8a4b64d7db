"""The DataFrame calls. connect/test_connect.py runs these tests over Spark Connect too."""

import doctest
import shutil

import pytest
from pyspark.sql import functions as F

import cijie.spark
from cijie import InputError, Segmenter
from cijie.environment.spark import release_of
from cijie.spark.differences import is_connect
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


def test_segment_gives_the_librarys_names_and_key_phrases(spark, stats):
    texts, segmenter = ["😀约翰·安德森在招商\n银行研究深度学习", *TEXTS[-4:]], Segmenter.load(stats, unwrap=True)
    columns = {"names_column": "who", "keywords_column": "what", "top_keywords": 2}
    rows = cijie.spark.segment(frame(spark, texts), stats, text_column="the.text", unwrap=True, **columns)
    assert rows.dtypes[-2][1] == "array<struct<text:string,kind:string,start:int,end:int>>"
    assert [(list(map(tuple, row.who)), row.what) for row in sorted(rows.collect())] == [
        (segmenter.names(text or ""), list(dict(segmenter.keywords(text or "", 2, phrases=True)))) for text in texts
    ]


@pytest.mark.parametrize("call", ["count", "segment"])
def test_the_example_in_the_docstring_runs(call, spark, stats, tmp_path):
    names = {"cijie": cijie, "spark": spark, "stats": stats, "output": tmp_path / "stats"}
    example = doctest.DocTestParser().get_doctest(getattr(cijie.spark, call).__doc__, names, call, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 2)


def tokens_of(texts, **arguments):
    segmenter = Segmenter.load(**arguments)
    return [segmenter.cut(text or "") for text in texts]


def test_a_column_and_a_function_of_sql_give_the_librarys_tokens(spark, stats):
    arguments = {"words": ["生命起源"], "drop_punctuation": True}
    expected, texts = tokens_of(TEXTS, stats_dir=stats, **arguments), frame(spark).toDF("key", "body")
    rows = texts.select("key", cijie.spark.cut("body", stats, **arguments), cijie.spark.cut(F.col("body")))
    assert [row[1:] for row in sorted(rows.collect())] == list(zip(expected, tokens_of(TEXTS), strict=True))
    cijie.spark.register(spark, "seg", stats, **arguments)
    texts.createOrReplaceTempView("posts")
    found = spark.sql("SELECT seg(body) AS tokens, seg(NULL) AS none FROM posts ORDER BY key")
    assert found.dtypes[0] == ("tokens", "array<string>")
    assert [tuple(row) for row in found.collect()] == [(tokens, []) for tokens in expected]


def test_the_text_may_be_a_path_or_a_column_but_the_frame_no_name(spark):
    posts = spark.sql("select named_struct('body', '生命起源') as post, 1 as number")
    for column in ("post.body", F.trim(posts.post.body)):
        assert cijie.spark.segment(posts, text_column=column).first().tokens == ["生命", "起源"]
    for column in ("post", "post.none", F.col("number")):
        with pytest.raises(InputError, match="has no string column"):
            cijie.spark.segment(posts, text_column=column)
    with pytest.raises(TypeError, match=r"pass spark.table\('db.posts'\)"):
        cijie.spark.segment("db.posts")


def test_a_stream_is_segmented(spark, tmp_path):
    frame(spark).toDF("key", "text").write.parquet(f"{tmp_path}/in")
    source = spark.readStream.schema("key int, text string").parquet(f"{tmp_path}/in")
    if is_connect(spark):
        with pytest.raises(InputError, match="a stream cannot see the session's files"):
            cijie.spark.segment(source)
        return
    stream = cijie.spark.segment(source).writeStream
    stream = stream.option("checkpointLocation", f"{tmp_path}/checkpoint").trigger(availableNow=True)
    stream.start(f"{tmp_path}/out").awaitTermination()
    assert [row.tokens for row in spark.read.parquet(f"{tmp_path}/out").orderBy("key").collect()] == tokens_of(TEXTS)


def test_a_saved_pipeline_needs_neither_its_lexicon_nor_its_statistics(spark, stats, tmp_path):
    from pyspark.ml import Pipeline, PipelineModel
    from pyspark.ml.feature import CountVectorizer

    from cijie.spark.ml import Tokenizer

    shutil.copytree(stats, tmp_path / "stats")
    (tmp_path / "words.txt").write_text("究生命\n")
    arguments = {"lexicon": tmp_path / "words.txt", "settings": {"lexicon": "force"}, "stop_words": ["的"]}
    expected, texts = tokens_of(TEXTS, stats_dir=stats, **arguments), frame(spark)
    tokenizer = Tokenizer(inputCol="the.text", outputCol="words", stats=tmp_path / "stats", **arguments)
    shutil.rmtree(tmp_path / "stats")
    (tmp_path / "words.txt").unlink()
    assert [
        row.own for row in tokenizer.transform(texts, {tokenizer.outputCol: "own"}).orderBy("key").collect()
    ] == expected
    if is_connect(spark) and release_of(spark.version) < (4, 0):
        return  # it has no Spark ML
    model = Pipeline(stages=[tokenizer, CountVectorizer(inputCol="words", outputCol="counts")]).fit(texts)
    model.save(f"{tmp_path}/model")
    loaded = PipelineModel.load(f"{tmp_path}/model")
    assert loaded.stages[0].uid == tokenizer.uid and loaded.stages[0]._segmenter is not tokenizer._segmenter
    assert loaded.transform(texts).orderBy("key").collect() == model.transform(texts).orderBy("key").collect()
    assert [row.words for row in loaded.transform(texts).orderBy("key").collect()] == expected


def test_a_tokenizer_of_a_later_release_or_with_a_lost_file_is_refused(spark, stats, tmp_path, monkeypatch):
    from cijie.spark.ml import Tokenizer

    Tokenizer(stats=stats, method="mi").save(f"{tmp_path}/stage")
    max(tmp_path.glob("stage/tables/*.parquet"), key=lambda part: part.stat().st_size).unlink()
    with pytest.raises(InputError, match="tables is damaged, or lacks a file"):
        Tokenizer.load(f"{tmp_path}/stage")
    monkeypatch.setattr("cijie.spark.ml.FORMAT_VERSION", 0)
    with pytest.raises(InputError, match="has format version 1"):
        Tokenizer.load(f"{tmp_path}/stage")
