"""Tables beside files, and the function for SQL beside what people write themselves."""

from itertools import count

from tests.benchmarks.harness import in_turns, ratio, seconds, submit, table

PAGE, PEERS, COPIES = "warehouse.md", "tests/benchmarks/peer_jobs.py", 5


def run(bench):
    folder = bench.fresh("warehouse")
    hive = [
        *("--conf", "spark.sql.catalogImplementation=hive"),
        *("--conf", f"spark.sql.warehouse.dir={folder}"),
        *("--conf", f"spark.hadoop.javax.jdo.option.ConnectionURL=jdbc:derby:{folder}/metastore;create=true"),
        *("--driver-java-options", f"-Dderby.stream.error.file={bench.work}/derby.log"),
    ]
    submit(PEERS, "table", "ours", bench.copies(COPIES), "posts", spark=hive)
    job, new, hives = ["jobs/segment.py", "--columns", "id,tokens"], count(), count()
    runs = in_turns(
        {
            "From a table's Parquet files to a folder": lambda: submit(
                *job, "--input", folder / "posts", "--output", bench.fresh("segmented")
            ),
            "From that table to a new table, `USING parquet`": lambda: submit(
                *job, "--input-table", "posts", "--output-table", f"tokens_{next(new)}", spark=hive
            ),
            "From it to a table that is `STORED AS PARQUET`": lambda: submit(
                *job, "--input-table", "posts", "--output-table", f"hive_{next(hives)}", spark=hive
            ),
        }
    )
    bench.publish(PAGE, "tables", _table(f"`segment`, {COPIES} times the corpus", runs))
    names = {
        "`cijie.spark.register`": "sql-cijie",
        "rjieba in a plain UDF": "sql-rjieba",
        "jieba in a plain UDF": "sql-jieba",
    }
    runs = in_turns(
        {
            label: lambda name=name: submit(PEERS, name, "ours", bench.corpus, bench.fresh("peer"))
            for label, name in names.items()
        }
    )
    bench.publish(PAGE, "sql", _table("`SELECT id, seg(text)`, the corpus to Parquet", runs))


def _table(title, runs):
    first = next(iter(runs.values()))
    return table(
        [title, "Seconds", "Times the first"], [[name, seconds(own), ratio(own, first)] for name, own in runs.items()]
    )
