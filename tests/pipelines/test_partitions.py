import json
import os
import shutil

import pandas as pd
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest

import cijie as library
from cijie.local.engine import LocalEngine
from cijie.storage.local import LocalFiles
from tests.pipelines.conftest import on_spark
from tests.support import documents

on_local = pytest.mark.parametrize("engine", ["local"], indirect=True)
VALUES = ["a/b", "..", "北京", "a=b c%", None]


def write_day(folder, day, texts, **fields):
    path = folder / f"dt={day}" / "posts.jsonl"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        "".join(json.dumps({"id": f"{day}-{at}", "text": text} | fields) + "\n" for at, text in enumerate(texts))
    )


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def texts_of(partition):
    return sorted(
        text for part in partition.glob("*.parquet") for text in pq.ParquetFile(part).read()["text"].to_pylist()
    )


@pytest.fixture
def mixed(tmp_path):
    rows = [{"id": str(at), "text": text, "kind": VALUES[at % 5]} for at, text in enumerate(documents(20))]
    (tmp_path / "in.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    return {row["id"]: (row["kind"], library.cut(row["text"])) for row in rows}


def test_any_value_stays_inside_the_output_and_every_reader_gets_it_back(cijie, spark, mixed, tmp_path):
    import duckdb
    import polars

    out = tmp_path / "out"
    cijie("segment", "--input", tmp_path / "in.jsonl", "--output", out, "--partition-by", "kind", "--learn")
    names = {"kind=a%2Fb", "kind=..", "kind=北京", "kind=a%3Db c%25", "kind=__HIVE_DEFAULT_PARTITION__"}
    assert set(os.listdir(out)) == {*names, "_manifest.json", "_stats"}
    assert set(os.listdir(tmp_path)) == {"in.jsonl", "out"}
    assert "kind" not in pq.ParquetFile(next(out.glob("kind=../*.parquet"))).schema_arrow.names
    readings = [
        [row.asDict() for row in spark.read.parquet(str(out)).collect()],
        pd.read_parquet(out, partitioning=ds.partitioning(flavor="hive"))
        .replace({float("nan"): None})
        .to_dict("records"),
        polars.read_parquet(f"{out}/*=*/*.parquet", hive_partitioning=True).to_dicts(),
        duckdb.sql(f"FROM '{out}/*=*/*.parquet'").pl().to_dicts(),
    ]
    for rows in readings:
        assert {row["id"]: (row["kind"], list(row["tokens"])) for row in rows} == mixed and len(rows) == 20
    cijie("index", "--input", out, "--output", tmp_path / "index")
    found = json.loads(cijie("search", "--index", tmp_path / "index", "--json", "--top", 20, "图书馆"))["results"]
    assert {each["id"] for each in found} == {key for key, (_, tokens) in mixed.items() if "图书馆" in tokens} != set()


@on_spark
def test_partitions_on_another_file_system_are_the_same(cijie, remote, mixed, tmp_path):
    uri, out = f"viewfs://test/remote/{tmp_path.name}", remote / tmp_path.name
    job = ["segment", "--input", tmp_path / "in.jsonl", "--partition-by", "kind", "--overwrite", "--output"]
    for output in (uri, uri, tmp_path / "here"):
        cijie(*job, output)
    partitions = [{each.name: texts_of(each) for each in folder.glob("kind=*")} for folder in (out, tmp_path / "here")]
    assert partitions[0] == partitions[1] and len(partitions[0]) == 5
    cijie("index", "--input", uri, "--output", tmp_path / "index")
    found = json.loads(cijie("search", "--index", tmp_path / "index", "--json", "--top", 20, "图书馆"))["results"]
    assert sorted(each["id"] for each in found) == sorted(key for key, (_, own) in mixed.items() if "图书馆" in own)


def test_update_cuts_only_what_is_new_or_changed(cijie, stats, tmp_path):
    source, out = tmp_path / "in", tmp_path / "out"
    job = ["segment", "--input", source, "--output", out, "--partition-by", "dt"]
    for day in (1, 2, 3):
        write_day(source, day, documents(4, day), dt="not the folder's")
    cijie(*job)
    before = contents(out)
    assert "is up to date" in cijie(*job, "--update", "--stats", stats) and contents(out) == before
    assert "dt=1 already exists: pass --overwrite" in cijie(*job, status=2)
    write_day(source, 2, ["改过了"])
    write_day(source, 4, ["新的一天"])
    shutil.rmtree(source / "dt=1")
    assert "dt=2, dt=4" in cijie(*job, "--update", "--stats", stats)
    after = contents(out)
    assert {name: own for name, own in before.items() if not name.startswith("dt=2")}.items() <= after.items()
    assert (texts_of(out / "dt=2"), texts_of(out / "dt=4")) == (["改过了"], ["新的一天"])
    used = [json.loads(after[f"dt={day}/_manifest.json"])["statistics"] for day in (3, 4)]
    assert used[0] is None and used[1]["path"].endswith(str(stats))
    assert "2 of 4 partitions had other statistics" in cijie("index", "--input", out, "--output", tmp_path / "index")


@on_local
def test_a_moved_input_is_unchanged_and_a_damaged_partition_is_cut_again(cijie, tmp_path):
    for day in (1, 2):
        write_day(tmp_path / "in", day, documents(4, day))
    job = ["segment", "--output", tmp_path / "out", "--partition-by", "dt", "--update", "--input"]
    cijie(*job, tmp_path / "in")
    (tmp_path / "in").rename(tmp_path / "moved")
    next(tmp_path.glob("out/dt=2/*.parquet")).unlink()
    assert "partitions written  dt=2\n" in cijie(*job, tmp_path / "moved")
    assert texts_of(tmp_path / "out/dt=2") == sorted(documents(4, 2))


@on_local
def test_every_partition_has_one_schema(cijie, tmp_path):
    source, out = tmp_path / "in", tmp_path / "out"
    job = ["segment", "--input", source, "--output", out, "--partition-by", "dt", "--keep-columns", "all"]
    write_day(source, 1, ["好"], score=4.5, note="a")
    cijie(*job)
    write_day(source, 2, ["好"], score=4)
    cijie(*job, "--update")
    assert len({pq.ParquetFile(part).schema_arrow for part in out.glob("*/*.parquet")}) == 1
    write_day(source, 3, ["好"], score=1, note="c")
    assert "dt=1 has the columns" in cijie(*job, "--update", "--tags", status=2)
    cijie(*job, "--overwrite", "--tags")
    assert pq.read_table(out)["tags"].to_pylist() == [["a"]] * 3


@on_local
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--partition-by", "day"], "divided by 'day', but the columns of"),
        (["--partition-by", "kind", "--update"], "--update needs input in folders such as kind=VALUE"),
        (["--update"], "--update needs --partition-by"),
        (["--partition-by", "id"], "more than 10 different values"),
    ],
)
def test_what_cannot_be_partitioned_is_refused_and_leaves_nothing(
    cijie, mixed, tmp_path, monkeypatch, options, message
):
    monkeypatch.setattr("cijie.pipelines.groups.MOST_GROUPS", 10)
    assert message in cijie(
        "segment", "--input", tmp_path / "in.jsonl", "--output", tmp_path / "out", *options, status=2
    )
    assert os.listdir(tmp_path) == ["in.jsonl"]


@on_local
def test_neither_kind_of_output_replaces_the_other_or_a_users_file(cijie, mixed, tmp_path):
    job = ["segment", "--input", tmp_path / "in.jsonl", "--overwrite", "--output"]
    cijie(*job, tmp_path / "plain")
    cijie(*job, tmp_path / "parts", "--partition-by", "kind")
    (tmp_path / "parts/kind=北京/notes.txt").write_text("mine")
    before = contents(tmp_path)
    assert "choose another --output" in cijie(*job, tmp_path / "plain", "--partition-by", "kind", status=2)
    assert "leaves it alone" in cijie(*job, tmp_path / "parts", status=2)
    assert "is partitioned by kind" in cijie(*job, tmp_path / "parts", "--partition-by", "title", status=2)
    assert "also holds notes.txt" in cijie(*job, tmp_path / "parts", "--partition-by", "kind", status=2)
    assert contents(tmp_path) == before


class Killed(BaseException):
    pass


@on_local
@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_run_that_is_killed_at_any_step_leaves_each_partition_old_or_new(cijie, tmp_path, monkeypatch, can_exchange):
    source, saved, out = tmp_path / "in", tmp_path / "saved", tmp_path / "out"
    job = ["segment", "--input", source, "--partition-by", "dt", "--update", "--output"]
    write_day(source, 1, ["旧的", "也是旧的"])
    cijie(*job, saved)
    for day in (1, 2):
        write_day(source, day, ["新的", "也是新的内容"])
    old, new = sorted(["旧的", "也是旧的"]), sorted(["新的", "也是新的内容"])
    if not can_exchange:
        monkeypatch.setattr("cijie.publishing.partitions.exchange", lambda *_: False)

    class Dying(LocalFiles):
        """After so many changes, nothing more is changed: not by any tidying up either."""

        left = 0

    def dying(name):
        def change(self, path, *more):
            if not path.endswith(".lease"):
                Dying.left -= 1
                if Dying.left < 0:
                    raise Killed
            return getattr(LocalFiles, name)(self, path, *more)

        return change

    for name in ("write", "rename", "replace", "delete"):
        setattr(Dying, name, dying(name))
    for steps in range(100):
        shutil.rmtree(out, ignore_errors=True)
        shutil.copytree(saved, out)
        with monkeypatch.context() as patch:
            patch.setattr(LocalEngine, "files", Dying())
            Dying.left = steps
            try:
                cijie(*job, out)
                break
            except Killed:
                pass
        assert texts_of(out / "dt=1") in ([old, new] if can_exchange else [old, new, []])
        assert texts_of(out / "dt=2") in ([], new)
        cijie(*job, out)
        assert [texts_of(out / f"dt={day}") for day in (1, 2)] == [new, new]
        assert sorted(os.listdir(out)) == ["_manifest.json", "dt=1", "dt=2"]
    assert 5 < steps < 99


@on_local
def test_a_later_day_is_never_squeezed_into_an_earlier_days_type(cijie, tmp_path):
    source, out = tmp_path / "in", tmp_path / "out"
    job = ["segment", "--input", source, "--output", out, "--partition-by", "dt", "--keep-columns", "zip"]
    for day, value in enumerate([100080, None]):
        write_day(source, day, ["好"], zip=value)
        cijie(*job, "--update")
    write_day(source, 2, ["好"], zip="010020")
    assert "has the columns zip (int64), but this run writes zip (string)" in cijie(*job, "--update", status=2)
    cijie(*job, "--overwrite")
    assert pq.read_table(out).sort_by("id")["zip"].to_pylist() == ["100080", None, "010020"]


@on_local
def test_an_empty_day_does_not_fail_the_schedule(cijie, tmp_path):
    job = ["segment", "--input", tmp_path / "in", "--output", tmp_path / "out", "--partition-by", "dt", "--update"]
    write_day(tmp_path / "in", 1, ["好"])
    write_day(tmp_path / "in", 2, [])
    cijie(*job)
    assert "is up to date" in cijie(*job)
    write_day(tmp_path / "in", 1, [])
    assert "dt=1 has no documents" in cijie(*job) and texts_of(tmp_path / "out/dt=1") == ["好"]
