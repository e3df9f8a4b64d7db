"""Real Delta and Iceberg tables. The tests of Spark's own tables run here too."""

import pyarrow.parquet as pq

from cijie.spark.tables.catalog import describe
from tests.spark.test_tables import (  # noqa: F401
    ROWS,
    expected,
    test_a_day_is_cut_into_a_table_and_cut_again_alone,
    test_a_failed_or_empty_run_leaves_the_table_as_it_was,
    test_a_table_that_is_the_input_or_does_not_fit_is_refused,
    test_counting_a_table_gives_the_statistics_of_its_rows,
    test_refresh_counts_again_unless_the_format_says_that_nothing_changed,
)
from tests.stats.counting.oracle import stored_rows
from tests.support import write_statistics


def test_both_jobs_give_the_live_rows_after_an_update_a_delete_and_a_compaction(warehouse, cijie, spark, tmp_path):
    posts = warehouse.create("id int, text string, dt string", ROWS[:5])
    warehouse.insert(posts, ROWS[5:])
    spark.sql(f"UPDATE {posts} SET text = '这是修改之后的新内容' WHERE id = 1")
    spark.sql(f"DELETE FROM {posts} WHERE id = 2")
    compacting = f"CALL lake.system.rewrite_data_files(table => '{posts}', options => map('rewrite-all', 'true'))"
    spark.sql(f"OPTIMIZE {posts}" if warehouse.provider == "delta" else compacting)
    live = [(at, "这是修改之后的新内容" if at == 1 else text, day) for at, text, day in ROWS if at != 2]
    counted = stored_rows(write_statistics(tmp_path / "own", [text for _, text, _ in live], min_count=1))
    tokens = warehouse.create("id string, tokens array<string>, dt string")
    folder = describe(spark, posts).details["Location"]
    for source in (["--input-table", posts], ["--input", folder]):
        cijie("build-stats", *source, "--output", tmp_path / "stats", "--min-count", 1, "--overwrite")
        assert stored_rows(tmp_path / "stats") == counted
        cijie(
            "segment",
            *source,
            "--output-table",
            tokens,
            "--partition-by",
            "dt",
            "--columns",
            "id,tokens",
            "--overwrite",
        )
        assert warehouse.rows(tokens, "id", "tokens", "dt") == expected(live)
    cijie("segment", "--input", folder, "--where", "id < 3", "--learn", "--output", tmp_path / "out")
    assert sorted(pq.read_table(tmp_path / "out")["id"].to_pylist()) == ["0", "1"]
    assert "only its log says" in cijie("segment", "--input", f"{folder}/*", "--output", tmp_path / "no", status=2)
    assert "also the input" in cijie("segment", "--input", folder, "--output-table", posts, "--overwrite", status=2)


def test_a_condition_on_the_clock_is_never_taken_for_unchanged(warehouse, cijie, tmp_path):
    posts = warehouse.create("id int, text string, dt string", ROWS)
    job = ["refresh", "--input-table", posts, "--root", tmp_path / "root", "--max-n", 4, "--where"]
    assert ["unchanged" in cijie(*job, "dt in ('2026-12-01')") for _ in range(2)] == [False, True]
    assert ["unchanged" in cijie(*job, "dt < current_date + 9999") for _ in range(2)] == [False, False]


def test_a_new_table_is_made_in_its_catalogs_format_and_hidden_partitions_are_refused(cijie, spark):
    spark.createDataFrame(ROWS, "id int, text string, dt string").createOrReplaceTempView("posts")
    cijie("segment", "--input-table", "posts", "--output-table", "lake.db.新 tokens", "--partition-by", "dt")
    assert (
        describe(spark, "lake.db.`新 tokens`").provider == "iceberg" and spark.table("lake.db.`新 tokens`").count() == 9
    )
    spark.sql("CREATE TABLE lake.db.hidden (id string, dt string) USING iceberg PARTITIONED BY (truncate(7, dt))")
    job = [
        "segment",
        "--input-table",
        "posts",
        "--output-table",
        "lake.db.hidden",
        "--partition-by",
        "dt",
        "--overwrite",
    ]
    assert "not by dt alone" in cijie(*job, status=2)
