"""A folder that a log governs is never read as files; and the files of Hive's own tables are read rightly."""

import shutil
import zipfile

import pyarrow as pa
import pyarrow.orc
import pyarrow.parquet as pq
import pytest

from tests.pipelines.conftest import on_spark

LOGS = {
    "a Delta table": "_delta_log/00000000000000000000.json",
    "an Iceberg table": "metadata/00001-a34d60ba-25ca-45bd-b92f-9b0c0cab8bbc.metadata.json",
    "a Hudi table": ".hoodie/hoodie.properties",
    "a Paimon table": "schema/schema-0",
}
ROWS = pa.table({"id": ["1", "2"], "text": ["我们研究生命起源", "北京天气很好"]})


def table_with(log, folder):
    for name in (log, "data/dt=1/a.parquet"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / log).write_text("{}")
    pq.write_table(ROWS, folder / "data/dt=1/a.parquet")
    return folder


@pytest.mark.parametrize("name", LOGS)
def test_no_path_into_a_table_is_read_as_files(cijie, tmp_path, name):
    table = table_with(LOGS[name], tmp_path / "lake" / "t")
    (tmp_path / "link").symlink_to(table / "data")
    for path in ("lake", "lake/t", "lake/t/data/dt=1", "lake/t/data/dt=1/a.parquet", "lake/*/data/*/*.parquet", "link"):
        message = cijie("segment", "--input", tmp_path / path, "--output", tmp_path / "out", status=2)
        assert name in message and "--input-table" in message and "connector" in message
    for job in (["build-stats", "--output"], ["refresh", "--root"], ["words", "--output"], ["index", "--output"]):
        assert name in cijie(*job, tmp_path / job[0], "--input", table / "data", status=2)


@on_spark
def test_that_holds_on_any_file_system(cijie, remote, tmp_path):
    table_with(LOGS["a Delta table"], remote / tmp_path.name / "t")
    for path in ("", "t/data/dt=1", "t/*/*/*.parquet"):
        uri = f"viewfs://test/remote/{tmp_path.name}/{path}"
        assert "a Delta table" in cijie("segment", "--input", uri, "--output", tmp_path / "out", status=2)


def test_folders_with_the_same_everyday_names_are_a_corpus(cijie, tmp_path):
    for name in ("metadata/a.txt", "schema/b.txt", "base_2024/c.txt"):
        (tmp_path / "in" / name).parent.mkdir(parents=True)
        (tmp_path / "in" / name).write_text("我们学习")
    cijie("segment", "--input", tmp_path / "in", "--output", tmp_path / "out")
    assert len(pq.read_table(tmp_path / "out")) == 3


def test_a_table_in_an_archive_and_a_transactional_one_are_refused(cijie, tmp_path):
    table = table_with(LOGS["a Delta table"], tmp_path / "t")
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        for path in table.rglob("*.*"):
            archive.write(path, path.relative_to(tmp_path))
    assert "holds a Delta table" in cijie(
        "segment", "--input", tmp_path / "t.zip", "--output", tmp_path / "out", status=2
    )
    shutil.copytree(table / "data", tmp_path / "acid/delta_0000001_0000001_0000")
    assert "transactional Hive" in cijie(
        "segment", "--input", tmp_path / "acid", "--output", tmp_path / "out", status=2
    )


def test_a_streaming_sink_is_read_through_its_log_or_refused(cijie, engine, spark, tmp_path):
    sink, source = tmp_path / "a sink", table_with("unused", tmp_path / "source") / "data/dt=1"
    stream = spark.readStream.schema("id string, text string").parquet(str(source)).writeStream.partitionBy("id")
    stream.option("checkpointLocation", str(tmp_path / "checkpoint")).trigger(availableNow=True).start(
        str(sink)
    ).awaitTermination()
    (committed,) = sink.glob("id=1/*.parquet")
    shutil.copy(committed, committed.with_name("part-00000-of-a-failed-task.parquet"))
    job = ["segment", "--output", tmp_path / "out", "--overwrite", "--input"]
    for path, rows in ((sink, 2), (sink / "id=1", 1), (sink / "*/*.parquet", 2)):
        if engine.name == "local":
            assert "streaming sink" in cijie(*job, path, status=2)
        else:
            cijie(*job, path)
            assert len(pq.read_table(tmp_path / "out")) == rows
    committed.unlink()
    assert ("is missing" in cijie(*job, sink, status=2)) == (engine.name == "spark")


def test_orc_and_hives_text_give_their_rows(cijie, engine, remote, tmp_path, tiny_splits):
    folder = remote / tmp_path.name if engine.name == "spark" else tmp_path
    (folder / "orc").mkdir(parents=True)
    pyarrow.orc.write_table(ROWS.append_column("stars", [[4, 5]]), folder / "orc/000000_0")
    (folder / "text/dt=2026-12-01").mkdir(parents=True)
    lines = ["1\x01我们研究生命起源\x01科学", '2\x01"北京"天气很好\x01\\N', "3\x01\\N\x01\\N"] * 50
    (folder / "text/dt=2026-12-01/000000_0").write_text("\n".join(lines) + "\n")
    source = f"viewfs://test/remote/{tmp_path.name}" if engine.name == "spark" else folder
    cijie("segment", "--input", f"{source}/orc", "--output", tmp_path / "a", "--keep-columns", "all")
    assert pq.read_table(tmp_path / "a").select(["id", "text", "stars"]) == ROWS.append_column("stars", [[4, 5]])
    cijie(
        "segment", "--input", f"{source}/text", "--output", tmp_path / "b", "--id-column", 1, "--keep-columns", "3,dt"
    )
    rows = [tuple(row.values()) for row in pq.read_table(tmp_path / "b").select(["id", "text", "3", "dt"]).to_pylist()]
    expected = [("1", "我们研究生命起源", "科学"), ("2", '"北京"天气很好', None), ("3", "", None)]
    assert sorted(rows) == sorted([(*row, "2026-12-01") for row in expected] * 50)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("我们研究生命起源\x01北京天气很好\n", "--text-column 1"),
        ("1\x01我们研究生命起源\x01a\n2\x01北京天气很好\x01b\n3\x01一行\n断了\x01c\n", "line 3: it has 2 fields"),
        ("ORC\x00\x01\x02", "damaged ORC"),
    ],
    ids=["two texts", "a line end in a text", "orc"],
)
@pytest.mark.parametrize("engine", ["local"], indirect=True)
def test_a_doubtful_or_damaged_file_of_hives_is_refused(cijie, tmp_path, content, message):
    (tmp_path / "000000_0").write_text(content)
    assert message in cijie("segment", "--input", tmp_path / "000000_0", "--output", tmp_path / "out", status=2)


@pytest.mark.parametrize("engine", ["local"], indirect=True)
def test_a_value_of_hives_is_no_header_and_all_files_have_one_text_column(cijie, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/000000_0").write_text(
        "a\x01text\x01北京\x01今天天气真的很好\nb\x01image\x01北京\x01我们研究生命起源\n"
    )
    job = ["segment", "--input", tmp_path / "in", "--output", tmp_path / "out", "--overwrite"]
    cijie(*job)
    assert sorted(pq.read_table(tmp_path / "out")["text"].to_pylist()) == ["今天天气真的很好", "我们研究生命起源"]
    (tmp_path / "in/000001_0").write_text("c\x01image\x01上海\x01\\N\n")
    assert "seems to be column 4 in" in cijie(*job, status=2)
    assert "documents         3" in cijie(*job, "--text-column", 4)
