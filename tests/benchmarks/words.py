"""`cijie words`, beside `segment --tags` and beside one DuckDB query."""

import sys

from tests.benchmarks.harness import in_turns, peak_memory, ratio, seconds, table, timed

PAGE = "words.md"
QUERY = """
COPY (SELECT word, count(*) AS count, count(DISTINCT id) AS doc_freq
      FROM (SELECT id, unnest(tokens) AS word FROM '{}/*.parquet') GROUP BY word ORDER BY count DESC) TO '{}'
"""
DUCKDB = [sys.executable, "-c", "import duckdb, sys; duckdb.sql(sys.argv[1])"]


def run(bench):
    segmented, counts = bench.work / "tagged", bench.work / "counts.parquet"

    def words(source, *options):
        return timed("cijie", "words", "--input", source, "--output", counts, "--overwrite", *options)

    words(bench.parts()[0])  # compiles the kernels
    corpus = in_turns(
        {
            "`segment --tags`": lambda: timed(
                "cijie", "segment", "--input", bench.corpus, "--tags", "--output", bench.fresh("tagged")
            ),
            "`words`": lambda: words(bench.corpus),
        }
    )
    stored = in_turns(
        {
            "One DuckDB query, on segmented output": lambda: timed(*DUCKDB, QUERY.format(segmented, counts)),
            "`words --all`, on the same": lambda: words(segmented, "--all"),
        }
    )
    rows = [
        [name, seconds(own), ratio(own, next(iter(runs.values()))), peak_memory(own)]
        for runs in (corpus, stored)
        for name, own in runs.items()
    ]
    larger = [words(bench.copies(10))]
    rows.append(["`words`, on ten copies of the corpus", seconds(larger), "", peak_memory(larger)])
    bench.publish(
        PAGE, "words", table(["On the local engine", "Seconds", "Times the first of the pair", "Peak memory"], rows)
    )
