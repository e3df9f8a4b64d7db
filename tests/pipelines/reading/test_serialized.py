import pyarrow as pa

from cijie.pipelines.reading.duplicates import by_digest, distinct
from cijie.pipelines.reading.serialized import deserialize, serialize


def batch(*rows):
    return pa.record_batch(
        list(zip(*rows, strict=True)), pa.schema(dict.fromkeys(["id", "title", "text", "n"], pa.string()))
    )


def test_a_huge_document_crosses_in_small_rows_however_they_are_batched():
    batches = [batch(("1", None, "长" * 3_000_000, "a")), batch(("2", "题", "", None))]
    rows = pa.Table.from_batches(
        part for number, each in enumerate(batches) for part in serialize(each, "a", number, 0)
    )
    assert max(len(each) for each in rows["data"].to_pylist()) <= 8192
    for size in (1, 700, 10_000):
        assert [each for *_, each in deserialize(rows.combine_chunks().to_batches(size))] == batches


def test_of_equal_texts_the_lowest_id_stays_and_then_the_first(monkeypatch):
    monkeypatch.setattr("cijie.pipelines.reading.duplicates._WAITING_BYTES", 0)
    rows = [("b", None, "一", "1"), ("a", None, "一", "2"), ("c", None, "", "3"), ("a", None, "一", "4")]
    sent = by_digest((("a", number, batch(row)) for number, row in enumerate(rows)), 1)
    assert [row["n"] for each in distinct(each for *_, each in deserialize(sent)) for row in each.to_pylist()] == [
        "2",
        "3",
    ]
