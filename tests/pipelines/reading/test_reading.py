import base64
import bz2
import datetime
import gzip
import json
import lzma
import os
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cijie import InputError
from cijie.corpus.documents import DOCUMENT_SCHEMA
from cijie.corpus.options import ReadOptions
from cijie.pipelines.reading.documents import read_documents
from cijie.pipelines.reading.plan import plan_corpus
from cijie.publishing.outputs import Draft
from tests.corpus.dumps import dump, page, streams
from tests.corpus.reading import arrow, excel, html_table, subrip, tarred, zipped
from tests.pipelines.conftest import on_spark
from tests.support import documents


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "语 料").mkdir()
    return tmp_path / "语 料"


everywhere = pytest.mark.parametrize(
    ("engine", "is_remote"), [("local", False), ("spark", False), ("spark", True)], indirect=["engine"]
)


@pytest.fixture
def anywhere(is_remote, tmp_path, remote):
    """A folder that the tasks open themselves, or one that only Spark can read."""
    folder = (remote / tmp_path.name if is_remote else tmp_path) / "语 料"
    folder.mkdir(parents=True)
    return folder


@pytest.fixture
def open_corpus(engine, tmp_path, remote):
    def open_corpus(*paths, **options):
        named = [str(path).replace(str(remote), "viewfs://test/remote") for path in paths]
        planned = plan_corpus(engine, named, ReadOptions(**options))
        return read_documents(engine, planned, Draft(f"{tmp_path}/out", f"{tmp_path}/scratch"))

    open_corpus.engine = engine
    return open_corpus


def collect(opened):
    rows = opened.map(iter, DOCUMENT_SCHEMA)
    with rows.engine.explaining("out"):
        if hasattr(rows, "frame"):  # whose tasks are slow to start
            return sorted((row.id, row.text) for row in rows.frame.coalesce(2).collect())
        tasks = rows.collect(lambda batches: [row for batch in batches for row in batch.to_pylist()])
        return sorted((row["id"], row["text"]) for task in tasks for row in task)


@everywhere
def test_a_folder_of_mixed_files_is_read_recursively_and_each_file_once(open_corpus, anywhere):
    (anywhere / "子 [1]").mkdir()
    (anywhere / "子 [1]" / "a{1}+%20.TXT").write_bytes("今天的天氣很好，我們都來了。\r\n".encode("big5"))
    (anywhere / "b.jsonl.GZ").write_bytes(gzip.compress('{"id": 2, "text": "二"}'.encode()))
    pq.write_table(pa.table({"id": [3.0, None], "url": ["u", "v"], "Text": ["三", None]}), anywhere / "c.parquet")
    pq.write_table(pa.table({"a.b": ["x"], "text": pa.array(["四"]).dictionary_encode()}), anywhere / "d")
    awkward = {"date": pa.array([1], pa.timestamp("ns")), "time": [datetime.time(8)], "url": ["u"], "URL": ["v"]}
    pq.write_table(pa.table({"id": [5], "text": ["五"], **awkward}), anywhere / "e.parquet")
    pq.write_table(pa.table({"id": ["6"], "text": ["六"]}), anywhere / "f.parquet", compression="brotli")
    for ignored in ("_SUCCESS", ".hidden", "zhwiki-multistream-index.txt"):
        (anywhere / ignored).write_text("不读")
    (anywhere / "empty.txt").touch()
    assert collect(open_corpus(anywhere, anywhere / "*.parquet")) == [
        ("2", "二"),
        ("3", "三"),
        ("5", "五"),
        ("6", "六"),
        ("c.parquet:2", ""),
        ("d:1", "四"),
        ("子 [1]/a{1}+%20.TXT:1", "今天的天氣很好，我們都來了。"),
    ]


@everywhere
def test_every_kind_of_table_and_archive_gives_its_rows(open_corpus, anywhere, monkeypatch):
    monkeypatch.setattr("cijie.spark.routes.WHOLE_FILE_BYTES", 0)
    line, table = "我们学习。", [["id", "text"], ["7", "我们学习。"]]
    files = {f"{kind}.xls": excel(kind, {"甲": table}) for kind in ("xlsx", "strict", "xls")} | {
        "html.xls": html_table(table),
        "csv.txt": f'id,"评分\n(1-5)",text\n7,5,{line}',
        "lone.csv": f"review\n{line}",
        "lone.jsonl": json.dumps({"review": line}),
        "key.json": json.dumps({"data": [{"text": line}]}),
        "pandas.json": json.dumps({"text": {"0": line}}),
        "a.srt": subrip([line]),
        "a.tar.gz": gzip.compress(tarred({"a.txt": line})),
        "a.tar.bz2": bz2.compress(tarred({"a.txt": line})),
        "a.arrow": arrow(pa.table({"text": [line]})),
        "a.feather": arrow(pa.table({"text": [line]}), pa.ipc.new_file),
        "long.zst": b"\x28\xb5\x2f\xfd\0\xa8\x79\0\0" + line.encode(),
    }
    for name, content in files.items():
        (anywhere / name).write_bytes(content.encode() if isinstance(content, str) else content)
    assert [text for _, text in collect(open_corpus(anywhere))] == [line] * len(files)


def test_a_file_that_cannot_be_opened_is_an_error_and_not_a_smaller_corpus(open_corpus, corpus):
    (corpus / "a.txt").write_text("一")
    (corpus / "gone.txt").symlink_to(corpus / "nowhere")
    with pytest.raises(InputError, match=r"gone\.txt: it is a link to nothing"):
        open_corpus(corpus)
    (corpus / "gone.txt").unlink()
    if sys.platform == "linux":  # where a name may be any bytes
        (corpus / os.fsdecode("新闻.txt".encode("gbk"))).write_text("二")
        for path in (corpus, corpus / "*.txt"):
            with pytest.raises(InputError, match="is not UTF-8: rename it"):
                open_corpus(path)


@everywhere
def test_large_files_give_the_same_documents_and_ids_in_tiny_splits(open_corpus, anywhere, tiny_splits):
    lines = documents(70)
    text, table = "\r\n".join(lines) + "\r\n", "text\n" + "".join(f'"{line}\n{line}"\n' for line in lines)
    files = {
        "plain.txt": text.encode("utf-8-sig"),
        "gb.txt": text.encode("gb18030"),
        "a.txt.gz": gzip.compress(text.encode()),
        "a.txt.GZ": gzip.compress(text.encode()),
        "a.txt.bz2": b"".join(bz2.compress(f"{line}\n".encode()) for line in lines),
        "a.txt.zst": pa.compress(text.encode(), "zstd", asbytes=True),
        "a.txt.xz": lzma.compress(text.encode()),
        "cr.txt": text.replace("\r\n", "\r", 40).encode(),
        "le.txt": text.encode("utf-16"),
        "be.txt": text.encode("utf-16-be"),
    }
    for name, content in (files | {"a.csv": table.encode()}).items():
        (anywhere / name).write_bytes(content)
    expected = [(f"{name}:{number}", line) for name in files for number, line in enumerate(lines, 1)]
    (anywhere / "a.zip").write_bytes(zipped({"a": text}))
    pq.write_table(pa.table({"text": lines}), anywhere / "a.parquet", row_group_size=9)
    expected += [
        (f"{name}:{number}", line) for name in ("a.zip/a", "a.parquet") for number, line in enumerate(lines, 1)
    ]
    expected += [(f"a.csv:{2 * number}", f"{line}\n{line}") for number, line in enumerate(lines, 1)]
    assert collect(open_corpus(anywhere)) == sorted(expected)


@everywhere
def test_each_page_of_a_dump_comes_once_in_tiny_splits(open_corpus, anywhere, tiny_splits):
    texts, corpus = documents(180), anywhere
    pages = [page(number, text) for number, text in enumerate(texts)]
    (corpus / "plain.xml").write_text(dump([*pages[:30], page(999, "模板", namespace=10)]))
    (corpus / "single.xml.bz2").write_bytes(bz2.compress(dump(pages[30:60]).encode()))
    (corpus / "multistream.xml-p60p179.bz2").write_bytes(b"".join(streams(pages[60:], 7)))
    opened = open_corpus(corpus)
    assert len(opened.rows.collect(lambda batches: sum(map(len, batches)))) >= 9  # three times the files
    assert collect(opened) == sorted((str(number), text) for number, text in enumerate(texts))


@pytest.mark.parametrize("cut", ["between streams", "inside a stream", "plain", "gzip", "and then compressed"])
@everywhere
def test_a_truncated_large_dump_is_an_error(open_corpus, anywhere, tiny_splits, cut):
    pages, corpus = [page(number, text) for number, text in enumerate(documents(2000))], anywhere
    name, content = {
        "between streams": lambda: ("a.xml.bz2", b"".join(streams(pages, 100)[:-2])),
        "inside a stream": lambda: ("a.xml.bz2", b"".join(streams(pages, 100))[:-300]),
        "and then compressed": lambda: ("a.xml.bz2", bz2.compress(dump(pages).encode()[:-13], 1)),
        "plain": lambda: ("a.xml", dump(pages).encode()[:-13]),
        "gzip": lambda: ("a.xml.gz", gzip.compress(dump(pages * 9).encode(), 1)[:-300]),
    }[cut]()
    (corpus / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name} is truncated|is truncated, and this version of Spark does not say"):
        collect(open_corpus(corpus, on_bad_record="fail"))


@everywhere
def test_a_bad_record_in_a_later_split_is_named_by_its_line(open_corpus, anywhere, tiny_splits):
    (anywhere / "a.jsonl").write_text('{"text": "我们学习"}\n' * 200 + "{oops\n")
    with pytest.raises(InputError, match=r"语 料/a\.jsonl, line 201: it is not valid JSON"):
        collect(open_corpus(anywhere))


def test_skipped_records_are_saved_and_duplicates_dropped_and_both_counted(open_corpus, corpus, tmp_path):
    (corpus / "a.jsonl").write_bytes(
        b'{"id":"b","text":"x"}\n{"id":"a","text":"x"}\n{\xff\n' + '{"text":"我们学习"}'.encode()
    )
    opened = open_corpus(corpus, on_bad_record="skip", dedupe=True, encoding="utf-8")
    assert collect(opened) == [("a", "x"), ("a.jsonl:4", "我们学习")]
    assert opened.description(2, {})["stages"] == {"bad_records": 1, "duplicates": 1}
    (saved,) = (json.loads(part.read_text()) for part in (tmp_path / "out" / "_bad_records").glob("*.json"))
    assert (saved["file"], saved["place"]) == (str(corpus / "a.jsonl"), "line 3")
    assert saved["preview"] == "{\ufffd"
    assert "0xFF" in saved["reason"] and base64.b64decode(saved["raw"]) == b"{\xff"


def test_one_unsplittable_file_is_spread_over_the_cores(open_corpus, corpus, monkeypatch):
    monkeypatch.setattr("cijie.pipelines.reading.documents.SMALLEST_SPREAD_BYTES", 0)
    (corpus / "a.txt.gz").write_bytes(gzip.compress("\n".join(documents(200)).encode()))

    shares = open_corpus(corpus).map(iter, DOCUMENT_SCHEMA).collect(lambda batches: sum(map(len, batches)))
    assert (len(shares), sum(shares)) == (2, 200) and min(shares) > 50


@on_spark
def test_lines_are_numbered_by_the_splits_that_are_read(spark, open_corpus, remote, tmp_path, monkeypatch):
    """A file that cannot be split, beside one that can, once changed the size of the splits between two scans."""
    monkeypatch.setattr("cijie.spark.routes.WHOLE_FILE_BYTES", 0)
    (folder := remote / tmp_path.name).mkdir()
    lines = documents(400)
    (folder / "a.txt").write_text("\n".join(lines))
    (folder / "b.txt.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    spark.conf.set("spark.sql.files.openCostInBytes", 1)  # so that these few bytes split as 42 MB and 22 MB do
    try:
        found = collect(open_corpus(folder))
    finally:
        spark.conf.unset("spark.sql.files.openCostInBytes")
    assert found == sorted((f"{name}:{at}", line) for name in ("a.txt", "b.txt.gz") for at, line in enumerate(lines, 1))


def test_what_comes_with_a_download_is_passed_over_and_named(engine, corpus):
    others = ["LICENSE", "README.md", "SHA256SUMS", "zhwiki-multistream-index.txt"]
    for name in [*others, "zhwiki.txt", "more.txt", "_SUCCESS"]:
        (corpus / name).write_text("一")

    def planned(*paths):
        found = plan_corpus(engine, [f"{corpus}/{path}" for path in paths], ReadOptions())
        return [file.listed.name for file in found.files], [os.path.basename(path) for path in found.passed_over]

    assert (
        planned("")
        == planned("*")
        == planned(*others, "zhwiki.txt", "more.txt")
        == (["more.txt", "zhwiki.txt"], others)
    )
    assert planned("zhwiki*") == planned("zhwiki.txt", others[3]) == (["zhwiki.txt"], others[3:])
    assert planned("README.md", "more.txt") == (["README.md", "more.txt"], [])
    assert planned("SHA256SUMS") == (["SHA256SUMS"], [])


@everywhere
def test_many_small_files_are_looked_at_in_tasks_and_a_bad_one_fails_before_any_is_read(
    open_corpus, anywhere, monkeypatch
):
    monkeypatch.setattr("cijie.pipelines.reading.plan.SNIFFED_ON_DRIVER", 5)
    monkeypatch.setattr("cijie.spark.files._LISTED_ONE_BY_ONE", 5)
    lines = documents(12)
    for number, line in enumerate(lines):
        (anywhere / f"{number}, [a].txt").write_bytes((line * 5).encode("gb18030" if number % 2 else "utf-8"))
    (anywhere / "empty.txt").touch()
    assert collect(open_corpus(anywhere)) == sorted((f"{at}, [a].txt:1", line * 5) for at, line in enumerate(lines))
    (anywhere / "picture.txt").write_bytes(b"\x89PNG")
    with pytest.raises(InputError, match=r"picture\.txt is an image"), open_corpus.engine.explaining("out"):
        open_corpus(anywhere)


def test_lines_are_numbered_in_tasks_when_that_is_slow(open_corpus, corpus, tiny_splits, monkeypatch):
    monkeypatch.setattr("cijie.pipelines.reading.splits._COUNTED_ON_DRIVER_BYTES", 0)
    lines = documents(20)
    for name in "ab":
        (corpus / name).write_bytes(b"".join(bz2.compress(f"{line}\n".encode()) for line in lines))
    assert collect(open_corpus(corpus)) == sorted(
        (f"{name}:{at}", line) for name in "ab" for at, line in enumerate(lines, 1)
    )


def test_an_empty_path_or_a_folder_that_cannot_be_listed_is_an_error(engine, corpus, monkeypatch):
    with pytest.raises(InputError, match="a path is empty"):
        plan_corpus(engine, [""], ReadOptions())
    for name in "ab":
        (corpus / name).mkdir()
        (corpus / name / "1.txt").write_text("一")
    listed = os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: listed(path + "/1.txt" * path.endswith("/b")))
    with pytest.raises(InputError, match=r"cannot list .*/b: "):
        plan_corpus(engine, [f"{corpus}/*/*.txt"], ReadOptions())


def test_a_pattern_has_hadoops_syntax(engine, corpus):
    for name in ("a1.txt", "a2.txt", "b1.txt", "c*.txt", "cc.txt"):
        (corpus / name).write_text("一")
    expected = {"{a,b}1.*": "a1 b1", "a[^1].txt": "a2", "?[1-2].txt": "a1 a2 b1", "c\\*.tx?": "c*"}
    for pattern, names in expected.items():
        found = plan_corpus(engine, [f"{corpus}/{pattern}"], ReadOptions())
        assert [file.listed.name for file in found.files] == [f"{name}.txt" for name in names.split()]
