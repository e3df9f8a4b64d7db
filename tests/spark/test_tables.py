"""Tables in and out, in Spark's own catalog. tables/ runs these tests on Delta and Iceberg too."""

import json
import uuid

import pyarrow.parquet as pq
import pytest

import cijie as library
from tests.stats.counting.oracle import stored_rows
from tests.support import documents, write_statistics

TEXTS = documents(9)
ROWS = [(at, text, f"2026-12-0{1 + at % 3}") for at, text in enumerate(TEXTS)]
DAY = "dt = '2026-12-02'"


class Warehouse:
    def __init__(self, spark, provider):
        self.spark, self.provider = spark, provider

    def create(self, columns, rows=(), partition="dt"):
        name = f"{'lake.db.' if self.provider == 'iceberg' else ''}t_{uuid.uuid4().hex[:8]}"
        using = "STORED AS PARQUET" if self.provider == "hive" else f"USING {self.provider}"
        self.spark.sql(
            f"CREATE TABLE {name} ({columns}) {using} {f'PARTITIONED BY ({partition})' if partition else ''}"
        )
        self.insert(name, rows)
        return name

    def insert(self, name, rows):
        if rows:
            self.spark.conf.set("hive.exec.dynamic.partition.mode", "nonstrict")
            self.spark.createDataFrame(rows, self.spark.table(name).schema).coalesce(1).write.insertInto(name)
            self.spark.conf.unset("hive.exec.dynamic.partition.mode")

    def rows(self, name, *columns):
        return sorted(map(tuple, self.spark.table(name).select(*columns).collect()), key=str)


@pytest.fixture(params=["parquet", "hive"])
def warehouse(request, spark):
    return Warehouse(spark, request.param)


@pytest.fixture
def plain(spark):
    return Warehouse(spark, "parquet")


def expected(rows):
    return sorted(((str(at), library.cut(text or ""), day) for at, text, day in rows), key=str)


def test_a_day_is_cut_into_a_table_and_cut_again_alone(warehouse, cijie):
    posts = warehouse.create("id int, content string, dt string", ROWS)
    tokens = warehouse.create("tokens array<string>, id string, dt string")
    job = [
        "segment",
        "--input-table",
        posts,
        "--output-table",
        tokens,
        "--partition-by",
        "dt",
        "--columns",
        "id,tokens",
    ]
    cijie(*job, "--where", f"not {DAY}")
    assert "documents           3" in cijie(*job, "--where", DAY)
    assert warehouse.rows(tokens, "id", "tokens", "dt") == expected(ROWS)
    assert "already has rows with dt=2026-12-02: pass --overwrite" in cijie(*job, "--where", DAY, status=2)
    cijie(*job, "--where", f"{DAY} and id < 5", "--overwrite")
    assert warehouse.rows(tokens, "id", "tokens", "dt") == expected([row for row in ROWS if row[0] != 7])


@pytest.mark.parametrize("partition", ["dt", None])
def test_a_failed_or_empty_run_leaves_the_table_as_it_was(warehouse, cijie, partition):
    posts = warehouse.create("id int, text string, dt string", [*ROWS[:2], (9, "好" * 9000, "2026-12-02")])
    tokens = warehouse.create("id string, tokens array<string>, dt string", [("old", ["旧"], "2026-12-02")], partition)
    job = ["segment", "--input-table", posts, "--output-table", tokens, "--columns", "id,tokens", "--overwrite"]
    job += ["--partition-by" if partition else "--keep-columns", "dt"]
    assert "longer than --max-document-mb" in cijie(*job, "--max-document-mb", 0.01, status=2)
    assert "has no rows that pass --where" in cijie(*job, "--where", "id > 99", status=2)
    assert warehouse.rows(tokens, "id", "tokens", "dt") == [("old", ["旧"], "2026-12-02")]
    cijie(*job, "--where", "id < 9")
    assert warehouse.rows(tokens, "id", "tokens", "dt") == expected(ROWS[:2])


def test_a_table_that_is_the_input_or_does_not_fit_is_refused(warehouse, cijie, spark):
    rows = [("1", None, "我们学习", ["旧"], "a")]
    own = warehouse.create("id string, title string, text string, tokens array<string>, dt string", rows)
    spark.sql(f"CREATE OR REPLACE TEMPORARY VIEW of_own AS SELECT * FROM {own}")
    for source in (
        own,
        own if warehouse.provider == "iceberg" else f"default.{own.upper()}",
        "of_own",
    ):
        job = ["segment", "--input-table", source, "--output-table", own, "--partition-by", "dt", "--overwrite"]
        assert "is also the input" in cijie(*job, status=2)
    other = warehouse.create("id int, tokens array<string>, note string, dt string", [(1, ["旧"], "", "a")])
    job = ["segment", "--input-table", own, "--output-table", other]
    assert "already has rows" in cijie(*job, status=2)
    assert "is partitioned by dt, not by text alone" in cijie(*job, "--partition-by", "text", status=2).replace(
        "source_", ""
    )
    message = cijie(*job, "--partition-by", "dt", "--overwrite", "--columns", "id,text,tokens", status=2)
    assert "it has no column text; nothing is written to its column note; its column id is int, not string" in message
    assert warehouse.rows(own, "tokens") == warehouse.rows(other, "tokens") == [(["旧"],)]


def test_overwrite_without_a_partition_replaces_every_day_or_is_refused(warehouse, cijie):
    posts = warehouse.create("id int, text string, dt string", ROWS[:1])
    tokens = warehouse.create("id string, tokens array<string>, dt string", [("old", ["旧"], "a")])
    job = ["segment", "--input-table", posts, "--output-table", tokens, "--columns", "id,tokens"]
    if warehouse.provider == "hive":
        assert "never all the rows" in cijie(*job, "--keep-columns", "dt", "--overwrite", status=2)
    else:
        cijie(*job, "--keep-columns", "dt", "--overwrite")
        assert warehouse.rows(tokens, "id", "tokens", "dt") == expected(ROWS[:1])


def test_a_table_of_plain_files_that_a_log_governs_is_refused(cijie, spark, tmp_path):
    spark.sql("select '已经删除' as text").write.saveAsTable("over_delta", path=str(tmp_path / "delta"))
    (tmp_path / "delta/_delta_log").mkdir()
    (tmp_path / "in.txt").write_text("我们学习")
    reading = ["--input-table", "over_delta", "--output", tmp_path / "out"]
    for options in (reading, ["--input", tmp_path / "in.txt", "--output-table", "over_delta", "--overwrite"]):
        assert "is a Delta table" in cijie("segment", *options, status=2)


def test_counting_a_table_gives_the_statistics_of_its_rows(warehouse, cijie, tmp_path):
    posts = warehouse.create("id int, text string, dt string", [*ROWS, (9, None, "2026-12-02")])
    cijie("build-stats", "--input-table", posts, "--where", DAY, "--output", tmp_path / "stats", "--min-count", 1)
    assert stored_rows(tmp_path / "stats") == stored_rows(write_statistics(tmp_path / "own", TEXTS[1::3], min_count=1))
    assert json.loads((tmp_path / "stats/manifest.json").read_text())["inputs"] == [{"table": posts, "where": DAY}]


def test_refresh_counts_again_unless_the_format_says_that_nothing_changed(warehouse, cijie, tmp_path):
    posts = warehouse.create("id int, text string, dt string", ROWS)
    job = ["refresh", "--input-table", posts, "--root", tmp_path / "root", "--max-n", 4]
    cijie(*job)
    assert ("unchanged" in cijie(*job)) == (warehouse.provider in ("delta", "iceberg"))
    warehouse.insert(posts, [(9, "今天天气很好", "2026-12-04")])
    assert "Published" in cijie(*job)
    assert json.loads((tmp_path / "root/report.json").read_text())["documents"] == 10
    assert list((tmp_path / "root").glob("documents/*")) == []


def test_other_partitions_are_not_read(plain, cijie, spark, tmp_path):
    folder = tmp_path / "posts"
    spark.createDataFrame(ROWS, "id int, text string, dt string").write.partitionBy("dt").saveAsTable(
        "pruned", path=str(folder)
    )
    for part in folder.glob("dt=2026-12-01/*.parquet"):
        part.write_bytes(b"damaged")
    cijie("segment", "--input-table", "pruned", "--where", DAY, "--output", tmp_path / "out")
    assert sorted(pq.read_table(tmp_path / "out")["id"].to_pylist()) == ["1", "4", "7"]
    assert "damaged or unreadable" in cijie(
        "segment", "--input-table", "pruned", "--output", tmp_path / "all", status=2
    )


def test_nested_and_kept_columns_work_as_for_files(plain, cijie, spark, tmp_path):
    columns = "messages array<struct<role: string, content: string>>, sent timestamp, "
    columns += "score decimal(4, 1), notes map<string, int>"
    rows = "array(struct('user', '我们学习'), struct('bot', '很好')), timestamp'2026-12-01 10:00:00', 4.5, map('a', 1)"
    posts = plain.create(f"doc_id bigint, {columns}", partition=None)
    spark.sql(f"INSERT INTO {posts} VALUES (7, {rows})")
    spark.table(posts).write.parquet(str(tmp_path / "files"))
    options = ["--text-column", "messages.content", "--keep-columns", "all"]
    cijie("segment", "--input-table", posts, *options, "--output", tmp_path / "of_table")
    cijie("segment", "--input", tmp_path / "files", *options, "--output", tmp_path / "of_files")
    found = pq.read_table(tmp_path / "of_table").to_pylist()
    assert found == pq.read_table(tmp_path / "of_files").to_pylist() and [row["id"] for row in found] == ["7#1", "7#2"]
    cijie("segment", "--input-table", posts, *options, "--output-table", "nested_out")
    assert plain.rows("nested_out", "sent", "score", "notes") == plain.rows(posts, "sent", "score", "notes") * 2


def test_rows_without_an_id_get_one_that_does_not_depend_on_their_place(plain, cijie, tmp_path):
    ids = []
    for at, rows in enumerate((ROWS, ROWS[::-1])):
        posts = plain.create("number int, text string, dt string", rows, partition=at and "dt")
        cijie("segment", "--input-table", posts, "--output", tmp_path / str(at))
        ids.append({row["id"]: row["text"] for row in pq.read_table(tmp_path / str(at)).to_pylist()})
    assert ids[0] == ids[1] and len(ids[0]) == len(ROWS)


def test_a_job_that_reads_twice_sees_the_same_rows(spark, cijie, tmp_path):
    from pyspark.sql import functions as F

    varying = F.udf(lambda: "我们学习" * (1 + uuid.uuid4().int % 500)).asNondeterministic()
    spark.range(20).select("id", varying().alias("text")).createOrReplaceTempView("varying")
    cijie("segment", "--input-table", "varying", "--learn", "--output", tmp_path / "out")
    counted, cut = (
        json.loads((tmp_path / "out" / name).read_text()) for name in ("_stats/manifest.json", "_manifest.json")
    )
    assert counted["characters"] == cut["characters"] and cut["documents"] == 20


def test_files_go_to_a_new_table_and_their_bad_records_are_kept(plain, cijie, tmp_path):
    lines = [json.dumps({"id": at, "text": text, "dt": day}) for at, text, day in [*ROWS, (9, "好", None)]]
    (tmp_path / "in.jsonl").write_text("\n".join([*lines, "{"]))
    job = ["segment", "--input", tmp_path / "in.jsonl", "--output-table", "from_files", "--partition-by", "dt"]
    job += ["--scratch", tmp_path / "scratch"]
    assert "line 11" in cijie(*job, status=2) and not plain.spark.catalog.tableExists("from_files")
    printed = cijie(*job, "--on-bad-record", "skip")
    assert plain.rows("from_files", "id", "tokens", "dt") == expected([*ROWS, (9, "好", None)])
    (left,) = tmp_path.glob("scratch/*/*")
    assert left.name == "_bad_records" and str(left) in printed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--input-table", "nowhere"], "cannot read the table nowhere"),
        (["--input-table", "kept; DROP TABLE kept"], "cannot read the table kept; DROP"),
        (["--input-table", "kept`"], "is not a table's name"),
        (["--input-table", "kept", "--where", "1 = 1; DROP TABLE kept"], "does not suit kept"),
        (["--input-table", "kept", "--text-column", "body"], "it has no column 'body'; its columns are: text"),
        (["--input-table", "kept", "--input", "x"], "not both"),
        (["--input-table", "kept", "--engine", "local"], "the local engine has no catalog"),
        (["--input", ".", "--where", "a = 1"], "--where needs a table"),
    ],
)
def test_a_name_or_a_condition_is_never_run_as_a_statement(spark, cijie, tmp_path, options, message):
    spark.sql("CREATE TABLE IF NOT EXISTS kept USING parquet AS SELECT '好' AS text")
    assert message in cijie("build-stats", *options, "--output", tmp_path / "stats", status=2)
    assert spark.table("kept").count() == 1


def test_odd_values_and_a_partition_that_lies_elsewhere_are_written_where_the_catalog_says(
    plain, cijie, spark, tmp_path
):
    rows = [(at, "我们学习", value) for at, value in enumerate(["a/b", "it's ${x} \\", "007", None, "moved"])]
    posts = plain.create("id int, text string, dt string", rows, partition=None)
    tokens = plain.create("id string, tokens array<string>, dt string")
    spark.sql(f"ALTER TABLE {tokens} ADD PARTITION (dt = 'moved') LOCATION '{tmp_path}/else where'")
    job = [
        "segment",
        "--input-table",
        posts,
        "--output-table",
        tokens,
        "--partition-by",
        "dt",
        "--columns",
        "id,tokens",
    ]
    for options in ([], ["--overwrite", "--where", "id > 1"]):  # through Spark's writer for the %, and then without
        cijie(*job, *options)
        assert plain.rows(tokens, "id", "tokens", "dt") == expected(rows)
    assert len(list(tmp_path.glob("else where/part*"))) == 1
