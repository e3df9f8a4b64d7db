"""Dotted paths, and objects around all the records."""

import io
import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cijie import InputError
from tests.corpus.reading import arrow, documents, kept, read, records, texts

CHATS = [
    {"id": "a", "meta": {"user": {"n": 7}}, "tags": [{"k": "甲"}, {"k": "乙"}], "messages": [
        {"role": "问", "key": "m1", "content": "一"}, {"role": "答", "key": None, "content": "二"}]},
    {"id": "b", "meta": None, "tags": None, "messages": []},
    {"id": None, "meta": {"user": {"n": 9}}, "tags": [], "messages": [{"role": "问", "key": "m3", "content": None}]},
]  # fmt: skip
ROWS = [{"id": 7, "text": "一"}, {"id": 8, "text": None}]


def as_parquet(rows):
    pq.write_table(pa.Table.from_pylist(rows), content := io.BytesIO())
    return content.getvalue()


@pytest.fixture(
    params=[
        lambda rows: "".join(json.dumps(row) + "\n" for row in rows),
        lambda rows: json.dumps(rows, indent=1),
        as_parquet,
        lambda rows: arrow(pa.Table.from_pylist(rows), rows=2),
    ],
    ids=["jsonl", "json", "parquet", "arrow"],
)
def saved(request):
    return request.param


def test_each_item_of_a_list_on_the_way_to_the_text_is_a_document(saved):
    options = {"text_column": "messages.content"}
    expected = [("a#1", None, "一"), ("a#2", None, "二"), ("b#1", None, ""), ("f:3#1", None, "")]
    assert documents("f", saved(CHATS), **options) == expected
    assert kept("f", saved(CHATS), "messages.role", "meta.user.n", **options).to_pydict() == {
        "messages.role": ["问", "答", None, "问"],
        "meta.user.n": [7, 7, None, 9],
    }
    by_key = documents("f", saved(CHATS), id_column="messages.key", **options)
    assert [row[0] for row in by_key] == ["m1", "f:1#2", "f:2#1", "m3"]


def test_a_number_picks_one_item_and_another_list_stays_a_list(saved):
    assert documents("f", saved(CHATS), text_column="messages.1.content")[:2] == [("a", None, "二"), ("b", None, "")]
    first, second, _ = kept("f", saved(CHATS), "tags.k", text_column="messages.0.content")["tags.k"].to_pylist()
    assert first in (["甲", "乙"], '["甲", "乙"]') and second is None


def test_a_nested_text_takes_the_nearest_id_and_title(saved):
    rows = [{"_id": "x", "_source": {"title": "题", "text": "一", "n": 1}}]
    assert documents("f", saved(rows), text_column="_source.text") == [("x", "题", "一")]
    assert list(read("f", saved(rows), text_column="_source.text")[1].left_out) == ["_source.n"]


def test_lists_may_nest_or_hold_strings_and_a_name_may_hold_a_dot(saved):
    rows = [{"a.b": [{"c": [["一", "二"], ["三"]]}, {"c": [["四"]]}]}]
    assert texts("f", saved(rows), text_column="a.b.c") == list("一二三四")


def test_the_only_field_is_the_text(saved):
    assert texts("f", saved([{"review": "一"}, {"review": "二"}])) == ["一", "二"]


@pytest.mark.parametrize("column", [None, "messages.text", "meta"])
def test_a_path_that_leads_to_no_text_is_told_those_that_exist(saved, column):
    with pytest.raises(InputError, match=r"meta\.user\.n"):
        texts("f", saved(CHATS[:1] * 2), text_column=column)


def test_a_message_may_be_a_string_or_parts():
    content = json.dumps({"m": [{"content": "一"}, {"content": [{"type": "text", "text": "二"}]}]})
    assert texts("f", content, text_column="m.content.text") == ["一", "二"]


def test_a_bad_item_spares_the_others():
    content = json.dumps({"m": [{"t": "一"}, {"t": 5}, {"x": "二"}]})
    rows = records("f", content, text_column="m.t", on_bad_record="skip")
    assert [row["text"] or row["place"] for row in rows] == ["一", "line 1, item 2 of m", "line 1, item 3 of m"]


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize(
    "value",
    [
        {"RECORDS": ROWS},
        {"code": 0, "msg": "成功", "data": {"total": 2, "list": ROWS}},
        {"7": {"text": "一"}, "8": {"text": None}},
        {"id": [7, 8], "text": ["一", float("nan")]},
        *(json.loads(pd.DataFrame(ROWS).to_json(orient=each)) for each in ("columns", "index", "split", "table")),
    ],
)
def test_one_object_may_hold_all_the_records(value, indent):
    for column in (None, "text"):
        assert documents("a.json", json.dumps(value, indent=indent), text_column=column) == [
            ("7", None, "一"),
            ("8", None, ""),
        ]


@pytest.mark.parametrize("held", [100, 1 << 22])
def test_a_long_one_is_read_alike_and_names_its_other_keys(held, monkeypatch):
    monkeypatch.setattr("cijie.corpus.formats.json_values.HELD_CHARACTERS", held)
    hits = [{"_id": at, "_source": {"text": "一"}} for at in range(9000)]
    content = json.dumps({"took": 1, "hits": {"hits": hits, "total": 9000}})
    assert len(texts("a.json", content, text_column="_source.text")) == 9000
    assert set(read("a.json", content, text_column="_source.text")[1].passed_over) == {
        "a.json, key took",
        "a.json, key hits.total",
    }
    with pytest.raises(InputError, match="truncated"):
        texts("a.json", content[:-1], text_column="_source.text")


def test_pandas_first_column_may_be_longer_than_what_is_sniffed():
    frame = pd.DataFrame({"id": range(9000), "text": "一"})
    assert documents("a.json", frame.to_json())[-1] == ("8999", None, "一")


@pytest.mark.parametrize("indent", [0, 1])
@pytest.mark.parametrize("orient", ["columns", "index", "split"])
@pytest.mark.parametrize(("column", "rows"), [("text", 2000), ("review", 3), ("review", 2000), ("review", 9000)])
def test_what_is_sniffed_may_end_anywhere_in_a_layout_of_pandas(column, rows, orient, indent):
    own = [f"这家店的服务很好，第{at}次来了。" for at in range(rows)]
    frame = pd.DataFrame({"id": range(rows), column: own, "stars": 5})
    assert texts("a.json", frame.to_json(orient=orient, indent=indent, force_ascii=False)) == own


@pytest.mark.parametrize("longest", [1 << 17, 1 << 22])
def test_a_column_is_not_guessed_while_later_ones_are_unseen(longest, monkeypatch):
    monkeypatch.setattr("cijie.corpus.sniffing._LONGEST_HEAD_BYTES", longest)
    frame = pd.DataFrame({"reply": ["谢谢您的评价，欢迎再来。"] * 3000, "text": "正文"})
    assert texts("a.json", frame.to_json()) == ["正文"] * 3000


@pytest.mark.parametrize("orient", ["columns", "split"])
def test_a_layout_too_long_to_guess_from_names_its_columns(orient, monkeypatch):
    monkeypatch.setattr("cijie.corpus.sniffing._LONGEST_HEAD_BYTES", 1 << 17)
    content = pd.DataFrame({"id": range(3000), "review": "这家店的服务很好，还会再来。"}).to_json(orient=orient)
    with pytest.raises(InputError, match=r"a\.json: .*--text-column; its columns are: id, review$"):
        texts("a.json", content)
    assert len(texts("a.json", content, text_column="review")) == 3000


def test_an_article_is_no_wrapper_around_its_comments():
    assert texts("a.json", json.dumps({"comments": ROWS, "text": "正文"})) == ["正文"]
    with pytest.raises(InputError, match=r"its columns are: body, comments\.text"):
        texts("a.json", json.dumps({"body": "正文" * 20, "comments": [{"text": "写得真是太好了"}]}))
