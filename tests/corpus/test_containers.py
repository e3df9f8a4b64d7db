"""Parquet, Arrow, archives, compression, WET files and subtitles."""

import bz2
import datetime
import gzip
import io
import lzma
import pickle
import random
import tarfile
import uuid

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cijie import InputError
from cijie.corpus.companions import is_companion
from cijie.corpus.kept import common_schema, encode_schema
from cijie.files.compression import has_long_window
from tests.corpus.reading import (
    arrow,
    documents,
    kept,
    read,
    records,
    subrip,
    tarred,
    texts,
    uuid_column,
    wet,
    workbook,
    zipped,
)

A, B = "学校今天举行了运动会，同学们都很高兴。", "今年汽车销量增长很快。"
UUID = uuid.UUID(int=7)
AWKWARD = {
    "date": pa.array([1_700_000_000_000_000_000], pa.timestamp("ns")),
    "time": pa.array([datetime.time(8, 30)]),
    "half": pa.array(np.array([0.5], np.float16)),
    "url": pa.array(["a"]),
    "URL": pa.array(["b"]),
    "tags": pa.array([["甲"]]),
}


def parquet(columns, **options):
    pq.write_table(pa.table(columns), content := io.BytesIO(), **options)
    return content.getvalue()


def test_parquet_keeps_the_types_that_spark_lacks():
    content = parquet({"id": uuid_column(UUID), "text": [A], **AWKWARD}, compression="brotli")
    assert documents("a.parquet", content) == [(str(UUID), None, A)]
    assert kept("a.parquet", content, "all").equals(pa.table(AWKWARD))
    assert kept("a.parquet", content, "URL", "id").to_pydict() == {
        "source_id": uuid_column(UUID).to_pylist(),
        "URL": ["b"],
    }


def test_sparks_timestamps_stay_ones_that_spark_reads():
    moment = pa.array([datetime.datetime(9999, 12, 31)], pa.timestamp("us", "UTC"))
    content = parquet({"text": [A], "until": moment}, use_deprecated_int96_timestamps=True, store_schema=False)
    assert kept("a", content, "all").equals(pa.table({"until": moment}))


def test_folders_named_as_hive_does_are_columns():
    name, content = "k=0/data/year=2024/city=%E5%8C%97%E4%BA%AC/zip=010/a", parquet({"text": [A]})
    assert kept(name, content, "all").to_pylist() == [{"year": 2024, "city": "北京", "zip": "010"}]
    assert list(read(name, content)[1].left_out) == ["year", "city", "zip"]


def test_files_that_disagree_on_a_type_share_a_wider_one():
    def common(*types):
        return common_schema(encode_schema([pa.field("a", each)]) for each in types).types

    assert common(pa.int32(), pa.null(), pa.int64()) == [pa.int64()]
    assert common(pa.int32(), pa.string()) == [pa.string()]
    with pytest.raises(InputError, match="disagree on the column 'a'"):
        common(pa.list_(pa.int32()), pa.string())
    for nested in (pa.list_, lambda kind: pa.struct([("b", kind)]), lambda kind: pa.map_(pa.string(), kind)):
        with pytest.raises(InputError, match="disagree on the column 'a'"):
            common(nested(pa.decimal128(19, 2)), nested(pa.float64()))


def test_small_row_groups_are_joined_in_their_order():
    (batch,), _ = read(
        "a", parquet({"text": list("一二三"), "raw": [1, 2, 3]}, row_group_size=1), keep_columns=("all",)
    )
    assert (batch["text"].to_pylist(), batch.columns[-1].to_pylist()) == (list("一二三"), [1, 2, 3])


def test_an_invalid_row_of_parquet_is_a_bad_record():
    content = parquet({"text": [A.encode(), b"\xff", None]}, row_group_size=2)
    rows = records("a", content, on_bad_record="skip")
    assert [(row["id"], row["text"], row["place"]) for row in rows] == [
        ("a:1", A, None),
        (None, None, "row 2"),
        ("a:3", "", None),
    ]


def compressed(codec):
    return lambda data: pa.compress(data, codec, asbytes=True)


@pytest.mark.parametrize(
    "compress", [bytes, gzip.compress, bz2.compress, lzma.compress, *map(compressed, ["zstd", "lz4"])]
)
@pytest.mark.parametrize("form", [tarfile.PAX_FORMAT, tarfile.GNU_FORMAT])
def test_a_tar_archive_reads_as_a_folder_does(compress, form):
    long = "书" * 60
    members = {f"./{long}/a.txt": A.encode("gbk"), "README": "不读", "b.parquet": parquet({"text": [B]}), "link": None}
    content = compress(tarred(members, form) + tarred({"c.txt": B}))
    assert documents("a", content) == [
        (f"a/{long}/a.txt:1", None, A),
        ("a/b.parquet:1", None, B),
        ("a/c.txt:1", None, B),
    ]
    assert list(read("a", content)[1].passed_over) == ["a/README", "a/link"]


@pytest.mark.parametrize("new", [pa.ipc.new_stream, pa.ipc.new_file])
def test_arrow_reads_as_parquet_does(new):
    columns = {"text": pa.array([A, None, B], pa.large_string()), "label": pa.array("甲乙甲").dictionary_encode()}
    content = arrow(pa.table(columns), new, 2)
    assert (
        documents("a", content)
        == documents("a", parquet(columns))
        == [("a:1", None, A), ("a:2", None, ""), ("a:3", None, B)]
    )
    assert kept("a", content, "all").to_pydict() == {"label": list("甲乙甲")}
    for cut in (8, 30):
        with pytest.raises(InputError, match="a is a truncated or damaged Arrow file"):
            texts("a", content[:-cut])


def test_zstd_may_have_a_window_of_two_gigabytes_and_no_more():
    def frame(bits):
        content = A.encode()
        return b"\x28\xb5\x2f\xfd\0" + bytes([bits - 10 << 3]) + (len(content) << 3 | 1).to_bytes(3, "little") + content

    assert texts("a", frame(20) + frame(31)) == [A + A]
    assert [has_long_window(frame(bits)) for bits in (27, 28)] == [False, True]
    with pytest.raises(InputError, match="a is zstd with a window of over 2 GB"):
        texts("a", frame(32))


@pytest.mark.parametrize(
    "content",
    [
        subrip([f"{A}\n{B}", "二"])
        .replace("\n", "\r\r\n")
        .replace("二", "&#50;024")
        .replace("1\r", "WEBVTT\r\r\n1\r", 1),
        subrip([f"<i>{A}</i>\n{{\\an8}}{B}", "2024"]),
        f"1\r\n0:00:01,0 --> 0:00:02,0\r\n{A}\r\n\r\n{B}\r\n2\r\n00:00:02,000 --> 00:00:03,000\r\n2024",
        f"WEBVTT\nKind: captions\n\nNOTE 不读\n\nSTYLE\n::cue {{}}\n\n开场\n00:01.000 --> 00:02.000 line:0\n<v 甲>{A}\n"
        f"<00:01.500><c>{B}</c>\n\n00:02.000 --> 00:03.000\n&#50;024\n",
    ],
)
def test_subtitles_give_a_document_a_cue(content):
    assert texts("a.txt", content) == [f"{A}\n{B}", "2024"]
    assert len(kept("a.txt", content, "start", "end")) == 2


@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        ("a.txt", b"ORC\x11\0\0\n\x06" + A.encode(), "a truncated or damaged ORC file"),
        ("a", pickle.dumps([A, B]), "a Python pickle"),
        ("a.gz", gzip.compress(b"Obj\x01\x04\x16avro"), "an Avro file"),
        ("a.txt.br", compressed("brotli")(A.encode() + B.encode()), "compressed with Brotli"),
        ("a.gz", gzip.compress(gzip.compress(A.encode())), "compressed twice"),
        ("a.jsonl", "version https://git-lfs.github.com/spec/v1\n", "only a pointer of Git LFS"),
        ("a.xls", '<?xml version="1.0"?>\n<Workbook>', "Excel's XML of 2003"),
        ("a.ass", "[Script Info]\nTitle: 字幕", "subtitles in the ASS format"),
        ("a.dat", random.Random(1).randbytes(3000), "binary data"),
    ],
    ids=range(9),
)
def test_a_format_that_is_not_read_is_named_as_what_it_is(name, content, what):
    with pytest.raises(InputError, match=f"^{name} is {what}"):
        texts(name, content)


def test_a_zip_archive_reads_as_a_folder_does():
    members = {
        "书/a.txt": A.encode("gbk"),
        "b.jsonl.gz": gzip.compress(f'{{"text": "{B}"}}'.encode()),
        "c.xlsx": workbook(甲=[["text"], [A]]),
        "d.parquet": parquet({"text": [B]}),
        "empty.txt": "",
        **dict.fromkeys(["README.md", "__MACOSX/._a.txt", "书/"], "不读"),
    }
    assert documents("a.zip", zipped(members)) == [
        ("a.zip/书/a.txt:1", None, A),
        ("a.zip/b.jsonl.gz:1", None, B),
        ("a.zip/c.xlsx:2", None, A),
        ("a.zip/d.parquet:1", None, B),
    ]
    assert list(read("a.zip", zipped(members))[1].passed_over) == ["a.zip/README.md", "a.zip/__MACOSX"]


def test_names_that_windows_wrote_in_gbk_are_read():
    content = zipped({"xxxxxxxx.txt": A}).replace(b"xxxxxxxx", "新闻语料".encode("gbk"))
    assert documents("a.zip", content) == [("a.zip/新闻语料.txt:1", None, A)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"b.zip": zipped({"c.txt": A})}), "/b.zip is an archive inside an archive"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), " is an Office file"),
        (zipped({"b.csv": "id,text\n1,一,二"}), "/b.csv, line 2: it has 3 fields"),
        (zipped({"b.txt": A * 9})[:40] + b"\0" + zipped({"b.txt": A * 9})[41:], "/b.txt is truncated or damaged zip"),
        (b"".join(wet(A, B))[:-9], " is a truncated or damaged WET file: record 3"),
        (b"".join(wet(A, B))[:-70], " is a truncated or damaged WET file: record 3"),
        (b"".join(wet(A, B)).replace(b"Length: 57", b"Length: 51"), " is a truncated or damaged WET file: record 2"),
        (b"".join(wet(A)).replace(b"conversion", b"response"), " is a WARC of raw pages"),
        (lzma.compress(A.encode()) + b"something else", " is truncated or damaged xz"),
        (tarred({"b.tgz": gzip.compress(tarred({"c.txt": A}))}), "/b.tgz is an archive inside an archive"),
        (tarred({"b.txt": A, "c.txt": B})[:1024], " is truncated or damaged tar"),
        (tarred({"b.txt": A, "c.txt": B})[:520], " is truncated or damaged tar"),
        (tarred({"b.txt": A, "c.txt": B}).replace(b"c.txt", b"d.txt"), " is truncated or damaged tar"),
        (compressed("zstd")(A.encode())[:-3], " is truncated or damaged zstd"),
        (subrip([A, B]).replace("\n2\n00:00:01,000 -->", "\n2\n00:00:01,000 ->"), ", line 5: it is no cue"),
    ],
    ids=range(15),
)
def test_a_container_that_cannot_be_read_is_named_with_the_cause(content, message):
    with pytest.raises(InputError, match=f"^a{message}"):
        texts("a", content)


@pytest.mark.parametrize(
    "pack",
    [
        lambda data: gzip.compress(tarred({"a": data})),
        gzip.compress,
        lzma.compress,
        lambda data: zipped({"a": data}),
        lambda data: zipped({"a": gzip.compress(data)}),
    ],
)
def test_expansion_has_a_limit_that_can_be_raised(pack, monkeypatch):
    monkeypatch.setattr("cijie.files.compression.ALWAYS_ALLOWED_BYTES", 1000)
    content = pack(A.encode() * 20_000)
    with pytest.raises(InputError, match=r"over 100 times its size.*--max-expansion"):
        texts("a", content)
    assert texts("a", content, max_expansion=1e5) == [A * 20_000]


def test_xz_streams_may_have_padding_between_them():
    assert texts("a", lzma.compress(f"{A}\n".encode()) + bytes(4) + lzma.compress(B.encode())) == [A, B]


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_a_wet_file_gives_its_pages_and_none_of_its_headers(compress):
    content = b"".join(map(compress, wet(f"{A}\r\n\r\nWARC/1.0\n", B)))
    assert documents("a", content) == [("<urn:1>", None, f"{A}\n\nWARC/1.0"), ("<urn:2>", None, B)]
    assert kept("a", content, "url").to_pydict() == {"url": ["http://example.com/1", "http://example.com/2"]}


def test_companions_are_known_by_their_whole_name():
    companions = "SHA256SUMS md5sums.txt a.xml.bz2.sha1 zhwiki-multistream-index1.txt-p1p9.bz2 README.zh-CN.md LICENSE"
    assert all(map(is_companion, companions.split()))
    assert not any(map(is_companion, ["readme_corpus.txt", "licenses.csv", "notice.txt", "index.html", "sums.txt"]))
