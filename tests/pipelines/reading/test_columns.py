"""The user's own columns, and what the summary says was left out."""

import datetime
import json
import uuid
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tests.corpus.dumps import dump, page
from tests.corpus.reading import excel, uuid_column, zipped
from tests.pipelines.conftest import on_spark

OWN = {
    "seen": pa.array([1_700_000_000_000_001_000], pa.timestamp("ns")),
    "time": pa.array([datetime.time(8, 30)]),
    "half": pa.array(np.array([0.5], np.float16)),
    "key": uuid_column(uuid.UUID(int=7)),
    "url": pa.array(["a"]),
    "URL": pa.array(["b"]),
    "tags": pa.array([["甲"]]),
}


def write_corpus(folder):
    (folder / "year=2024").mkdir(parents=True)
    pq.write_table(pa.table({"id": [1], "text": ["我们学习"], **OWN}), folder / "year=2024" / "a.parquet")
    (folder / "b.csv").write_text("id,label,内容\n2,体育,研究生命\n4,重复,我们学习\n")
    (folder / "c.jsonl").write_text(json.dumps({"id": 3, "text": "今天", "label": "天气", "stars": 5}))
    return folder


def output(folder):
    return pa.concat_tables(map(pq.read_table, folder.glob("*.parquet"))).sort_by("id")


def test_all_columns_come_along_with_their_types(cijie, stats, tmp_path):
    options = ["--stats", stats, "--output", tmp_path / "out", "--keep-columns", "all", "--dedupe"]
    printed = cijie("segment", "--input", write_corpus(tmp_path / "in"), *options)
    table = output(tmp_path / "out")
    assert table.column_names == ["id", "title", "text", "label", "stars", *OWN, "year", "tokens"]
    assert table.select(list(OWN))[:1].to_pylist() == pa.table(OWN).to_pylist()
    assert table.select(list(OWN)).schema.types[:-1] == pa.table(OWN).schema.types[:-1]
    assert table.select(["id", "label", "stars", "year"]).to_pydict() == {
        "id": ["1", "2", "3"],
        "label": [None, "体育", "天气"],
        "stars": [None, None, 5],
        "year": [2024, None, None],
    }
    assert "left out" not in printed


def test_nested_fields_and_a_workbooks_cells_reach_the_output(cijie, tmp_path):
    (folder := tmp_path / "in").mkdir()
    chat = {"messages": [{"role": "问", "content": "我们的枕头"}, {"role": "答", "content": "买了凉豆被"}]}
    (folder / "a.jsonl").write_text(json.dumps({"id": "a"} | chat))
    pq.write_table(pa.Table.from_pylist([{"id": "b"} | chat]), folder / "b.parquet")
    rows = [["id", "messages.role", "messages.content"], [(1, "000"), (45356, 31), "今天"], [(2, "000"), None, "=A1"]]
    (folder / "c.xlsx").write_bytes(excel("xlsx", {"甲": rows, "乙": rows}, hidden="乙"))
    (tmp_path / "words.xls").write_bytes(excel("xls", {"甲": [["词语"], ["凉豆被"]]}))
    (tmp_path / "stop.json").write_text('["的", "了"]')
    options = ["--text-column", "messages.content", "--keep-columns", "messages.role", "--on-bad-record", "skip"]
    options += ["--lexicon", tmp_path / "words.xls", "--stop-words", tmp_path / "stop.json"]
    printed = cijie("segment", "--input", folder, "--output", tmp_path / "out", *options)
    messages = [("1", "问", ["我们", "枕头"]), ("2", "答", ["买", "凉豆被"])]
    assert [(row["id"], row["messages.role"], row["tokens"]) for row in output(tmp_path / "out").to_pylist()] == [
        ("001", "2024-03-05", ["今天"]),
        *((f"{name}#{at}", *rest) for name in "ab" for at, *rest in messages),
    ]
    assert "c.xlsx, hidden sheet 乙" in printed and "1, saved in" in printed


@on_spark
def test_a_refresh_keeps_columns_on_another_file_system_and_from_its_cache(cijie, remote, tmp_path):
    here, there = remote / tmp_path.name, f"viewfs://test/remote/{tmp_path.name}"
    write_corpus(here / "in")
    (tmp_path / "job.toml").write_text('columns = ["id", "tokens"]')
    command = ["refresh", "--input", f"{there}/in", "--root", f"{there}/root", "--max-n", 4, "--segment"]
    command += ["--config", tmp_path / "job.toml", "--keep-columns", "seen,time,half,key"]
    command += ["--keep-columns", "url,URL,stars"]
    cijie(*command)
    (here / "in" / "d.txt").write_text("明天")
    printed = cijie(*command)
    assert "(1 read" in printed and "label, tags, year (see --keep-columns)" in printed
    first, _, third, *_ = output(max((here / "root" / "versions").iterdir()) / "segmented").to_pylist()
    assert "".join(first.pop("tokens")) == "我们学习" and third["stars"] == 5
    assert first == {
        "id": "1",
        "stars": None,
        "seen": datetime.datetime(2023, 11, 14, 22, 13, 20, 1),
        "time": "08:30:00.000000",
        "half": 0.5,
        "key": str(uuid.UUID(int=7)),
        "url": "a",
        "URL": "b",
    }


def test_the_summary_names_what_was_left_out(cijie, stats, tmp_path):
    corpus = write_corpus(tmp_path / "in")
    (corpus / "README.md").write_text("说明")
    (corpus / "d.xml").write_text(dump([page(9, "列车停靠{{某站|甲}}和{{某站|乙}}后折返。")]))
    options = ["--stats", stats, "--output", tmp_path / "out", "--columns", "id", "--columns", "tokens"]
    lines = [" ".join(line.split()) for line in cijie("segment", "--input", corpus, *options).splitlines()]
    assert "columns left out label, stars, seen, time, half, key, url, URL, tags, year (see --keep-columns)" in lines
    assert "passed over README.md" in lines and "templates dropped in sentences 某站 (2)" in lines
    assert output(tmp_path / "out").column_names == ["id", "tokens"]


def test_a_column_that_no_file_has_is_refused(cijie, stats, tmp_path):
    corpus = write_corpus(tmp_path / "in")
    for name in ("b.csv", "c.jsonl"):
        options = ["--stats", stats, "--output", tmp_path / "out", "--keep-columns", "lable"]
        error = cijie("segment", "--input", corpus / name, *options, status=2)
        assert "--keep-columns names 'lable'" in error and "label" in error


def test_no_digit_is_lost_where_another_file_has_a_double(cijie, tmp_path):
    (tmp_path / "in").mkdir()
    long, price = 1234567890123456789, Decimal("12345678901234567.89")
    (tmp_path / "in" / "a.jsonl").write_text(json.dumps({"id": 1, "text": "好", "order": long}))
    typed = {"id": [2], "text": ["好"], "price": [price], "user": [long], "small": [5]}
    pq.write_table(pa.table(typed), tmp_path / "in" / "b.parquet")
    doubles = {name: [1.5] for name in ("order", "price", "user", "small")}
    pq.write_table(pa.table({"id": [3], "text": ["好"], **doubles}), tmp_path / "in" / "c.parquet")
    cijie("segment", "--input", tmp_path / "in", "--output", tmp_path / "out", "--keep-columns", "all")
    assert output(tmp_path / "out").select(list(doubles)).to_pydict() == {
        "order": [str(long), None, "1.5"],
        "price": [None, str(price), "1.5"],
        "user": [None, str(long), "1.5"],
        "small": [None, 5.0, 1.5],
    }


def test_the_summary_names_each_file_that_gave_no_documents(cijie, tmp_path):
    files = {
        "a.txt": b"",
        "b.csv": b"id,text\n",
        "c.zip": zipped({"d.txt": "\n", "e.txt": "我们学习"}),
        "f.json": b"[]",
    }
    (tmp_path / "in").mkdir()
    for name, content in files.items():
        (tmp_path / "in" / name).write_bytes(content)
    for job in (["segment", "--output", tmp_path / "out"], ["refresh", "--root", tmp_path / "root"]):
        lines = [" ".join(line.split()) for line in cijie(*job, "--input", tmp_path / "in").splitlines()]
        assert "no documents in d.txt, a.txt, b.csv, f.json" in lines
