"""The jobs that users would otherwise write, for spark-submit: peer_jobs.py {count,rjieba} INPUT OUTPUT."""

import sys

import pyarrow as pa
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

from cijie.text.han import HAN_PATTERN


def count(documents):
    """Explode Han runs into 1- to 11-grams and group them: counts only, with no frequencies or entropies."""
    runs = documents.select(F.explode(F.regexp_extract_all("text", F.lit(f"{HAN_PATTERN}+"), 0)).alias("run"))
    starts = runs.select("run", F.explode(F.sequence(F.lit(1), F.length("run"))).alias("start"))
    suffixes = starts.select(F.substring("run", F.col("start"), F.lit(11)).alias("suffix"))
    orders = suffixes.select("suffix", F.explode(F.sequence(F.lit(1), F.length("suffix"))).alias("n"))
    ngrams = orders.select(F.substring("suffix", F.lit(1), F.col("n")).alias("ngram"))
    return ngrams.groupBy("ngram").count().where("count >= 3")


def rjieba(documents):
    def cut(batches):
        import rjieba

        for batch in batches:
            tokens = pa.array([rjieba.cut(text) for text in batch["text"].to_pylist()], pa.list_(pa.string()))
            yield pa.record_batch([batch["id"], tokens], names=["id", "tokens"])

    return documents.select("id", "text").mapInArrow(cut, "id string, tokens array<string>")


if __name__ == "__main__":
    job, source, output = sys.argv[1:]
    spark = SparkSession.builder.config("spark.ui.enabled", "false").config("spark.log.level", "ERROR").getOrCreate()
    documents = spark.read.schema("id string, title string, text string").json(source)
    {"count": count, "rjieba": rjieba}[job](documents).write.parquet(output)
    spark.stop()
