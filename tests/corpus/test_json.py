import json

import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cijie import InputError
from cijie.corpus.formats.jsonl_blocks import read_block
from cijie.corpus.options import ReadOptions
from cijie.corpus.reader import read_stream
from tests.corpus.reading import documents, kept, read, records, source_of, texts

ROWS = [{"id": 10**30, "text": '一\n"二"]😀'}, {"text": None, "tags": [{"a": 1.5e-3}, True]}]
EXPECTED = [(str(10**30), None, '一\n"二"]😀'), ("a.json:2", None, "")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ROWS),
        json.dumps(ROWS, indent=2, ensure_ascii=False),
        "[\n" + ",\n".join(map(json.dumps, ROWS)) + "\n]\n",
        "\n".join(json.dumps(row, indent=1) for row in ROWS),
        "".join(json.dumps([row]) + "\n" for row in ROWS) + "[]",
    ],
)
def test_json_reads_the_same_however_it_is_laid_out_and_in_chunks_of_any_size(content, encoding):
    data = content.encode(encoding)
    assert documents("a.json", data) == EXPECTED
    batches = read_stream(
        (data[at : at + 3] for at in range(0, len(data), 3)), source_of("a.json", data, ReadOptions())
    )
    assert [row["text"] for batch in batches for row in batch.to_pylist()] == [text for *_, text in EXPECTED]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[{"text": "一"},\n{"text": "二', "line 2: .*truncated"),
        ('[{"text": "一"}\n', "line 2: its array has no end"),
        ('[{"text": "一"}\n{"text": "二"}]', "line 2: a comma is missing"),
        ('[{"text": "一"},\n\n{"text": "\\ud83d"}]', "item 2 on line 3: .*half of a surrogate pair"),
    ],
)
def test_a_fault_in_an_array_is_named_by_its_line(content, message):
    with pytest.raises(InputError, match=rf"a\.json, {message}"):
        texts("a.json", content)


def test_ids_that_mongodb_wraps_are_unwrapped():
    ids = [{"$oid": "65f1c2"}, {"$numberLong": "7"}, {"站": 1}]
    content = "".join(json.dumps({"_id": each, "content": "一"}) + "\n" for each in ids)
    assert [row[0] for row in documents("a.jsonl", content)] == ["65f1c2", "7", '{"站": 1}']


def test_kept_fields_have_the_type_that_holds_all_their_values(monkeypatch):
    monkeypatch.setattr("cijie.corpus.records.BATCH_BYTES", 1)
    rows = [
        {"text": "一", "n": 1, "score": 1, "mixed": 1, "big": 2**60 + 1, "ok": True},
        {"text": "二", "n": None, "score": 0.5, "mixed": "甲", "big": 0.5, "late": ["乙"]},
    ]
    table = kept("day=3/a.jsonl", "\n".join(map(json.dumps, rows)), "all")
    assert table.to_pydict() == {
        "n": [1, None],
        "score": [1.0, 0.5],
        "mixed": ["1", "甲"],
        "big": [str(2**60 + 1), "0.5"],
        "ok": [True, None],
        "day": [3, 3],
        "late": [None, '["乙"]'],
    }
    assert table.schema.types[:2] == [pa.int64(), pa.float64()]


VALUES = st.sampled_from(
    ['"一"', '"二&amp;"', '""', "null", "7", "-0", "7.0", "1e2", str(10**30), "true", '"2024-03-05"', '"\\ude00"',
     "NaN", '"\\ud83d\\ude00\\u0000"', '"a\tb"', '"?curid=1"', '{"$oid":"a"}', "[1]", '"\udcff"', "Inf", "01", '"\\x"']
)  # fmt: skip
KEYS = st.sampled_from(["text", "Text", "content", "id", "_id", "title", "url", "other"])


@st.composite
def json_lines(draw):
    """Lines that are mostly alike, as a file's are."""
    usual = {"text": '"一&lt;"'} | draw(st.dictionaries(KEYS, st.sampled_from(['"甲"', "7"]), max_size=3))
    lines = []
    for _ in range(draw(st.integers(1, 3))):
        pairs = [*(usual | draw(st.dictionaries(KEYS, VALUES, max_size=1))).items()]
        pairs = draw(st.sampled_from([pairs] * 5 + [pairs[1:], pairs[:-1], pairs[::-1], pairs + pairs[:1]]))
        end = draw(st.sampled_from(["\n"] * 9 + ["\r\n", "\r", "", "\n\n"]))
        lines.append("{" + ",".join(f'"{key}":{value}' for key, value in pairs) + "}" + end)
    return "".join(lines).encode(errors="surrogateescape")


@settings(max_examples=200)
@given(json_lines())
@example(b'{"text":"a","other":0.5}\n{"text":"b","other":Inf}\n')
@example(b'{"text":"a","id":1,"_id":2}\n{"text":"b","_id":3}\n')
@example(b'{"text":"a"}\n{"text":"\\ude00"}\n')
def test_arrows_parser_gives_what_reading_line_by_line_gives(content):
    def outcome():
        try:
            batches, findings = read("a.jsonl", content, encoding="utf-8", on_bad_record="skip")
        except InputError as error:
            return str(error)
        return [row for batch in batches for row in batch.to_pylist()], set(findings.left_out)

    fast = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cijie.corpus.formats.jsonl.read_block", lambda *_: None)
        assert fast == outcome()


def test_ordinary_lines_are_left_to_arrow_and_endless_nesting_is_not():
    content = '{"id": 1, "title": null, "text": "一", "url": "u"}\r\n'.encode() * 2
    assert read_block(content, 1, source_of("a.jsonl", content, ReadOptions())).ids.to_pylist() == ["1", "1"]
    nested = content + b'{"text": "", "url": ' + b"[" * 200_000 + b"]" * 200_000 + b"}\n"
    assert [row["place"] for row in records("a.jsonl", nested, on_bad_record="skip")] == [None, None, "line 3"]


def test_two_lists_of_records_need_a_path():
    with pytest.raises(InputError, match=r"its columns are: a\.text, b\.text.*add --text-column a\.text$"):
        texts("a.json", '{\n"a": [{"text": "一"}], "b": [{"text": "二"}, {}]}')
