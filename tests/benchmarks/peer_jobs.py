"""The jobs that users would otherwise write, for spark-submit:

peer_jobs.py {count,rjieba,keywords,sql-cijie,sql-rjieba,sql-jieba,table,nothing} {ours,spark} INPUT OUTPUT."""

import importlib
import sys

import pyarrow as pa
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

from cijie.spark.session import DEFAULTS, LOCAL_DEFAULTS
from cijie.text.han import HAN_PATTERN


def count(documents):
    """Explode Han runs into 1- to 11-grams and group them: counts only, with no frequencies or entropies."""
    runs = documents.select(F.explode(F.regexp_extract_all("text", F.lit(f"{HAN_PATTERN}+"), 0)).alias("run"))
    starts = runs.select("run", F.explode(F.sequence(F.lit(1), F.length("run"))).alias("start"))
    suffixes = starts.select(F.substring("run", F.col("start"), F.lit(11)).alias("suffix"))
    orders = suffixes.select("suffix", F.explode(F.sequence(F.lit(1), F.length("suffix"))).alias("n"))
    ngrams = orders.select(F.substring("suffix", F.lit(1), F.col("n")).alias("ngram"))
    return ngrams.groupBy("ngram").count().where("count >= 3")


def rjieba_batch(texts):
    """A few documents at a time, which is faster than holding every token as a Python object."""
    from rjieba import cut

    slices = (texts[first : first + 32].to_pylist() for first in range(0, len(texts), 32))
    return pa.concat_arrays([pa.array(list(map(cut, each)), pa.list_(pa.string())) for each in slices])


def rjieba(documents):
    def cut(batches):
        for batch in filter(len, batches):
            yield pa.record_batch([batch["id"], rjieba_batch(batch["text"])], names=["id", "tokens"])

    return documents.select("id", "text").mapInArrow(cut, "id string, tokens array<string>")


def keywords(documents):
    def rank(batches):
        from jieba.analyse import extract_tags

        for batch in batches:
            found = pa.array([extract_tags(text, 10) for text in batch["text"].to_pylist()], pa.list_(pa.string()))
            yield pa.record_batch([batch["id"], found], names=["id", "keywords"])

    return documents.select("id", "text").mapInArrow(rank, "id string, keywords array<string>")


def by_sql(documents, tool):
    spark = documents.sparkSession
    if tool == "cijie":
        import cijie.spark

        cijie.spark.register(spark, "seg")
    else:
        call = {"jieba": "lcut", "rjieba": "cut"}[tool]
        spark.udf.register("seg", lambda text: getattr(importlib.import_module(tool), call)(text), "array<string>")
    documents.createOrReplaceTempView("posts")
    return spark.sql("SELECT id, seg(text) AS tokens FROM posts")


if __name__ == "__main__":
    job, settings, source, output = sys.argv[1:]
    quiet = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false", "spark.log.level": "ERROR"}
    spark = SparkSession.builder.config(
        map=quiet | (DEFAULTS | LOCAL_DEFAULTS if settings == "ours" else {})
    ).getOrCreate()
    if job != "nothing":
        documents = spark.read.schema("id string, title string, text string").json(source)
        if job == "table":
            documents.write.saveAsTable(output)
            for turn in range(3):
                spark.sql(f"CREATE TABLE hive_{turn} (id string, tokens array<string>) STORED AS PARQUET")
        elif job.startswith("sql-"):
            by_sql(documents, job.removeprefix("sql-")).write.parquet(output)
        else:
            {"count": count, "rjieba": rjieba, "keywords": keywords}[job](documents).write.parquet(output)
    spark.stop()
