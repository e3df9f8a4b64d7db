import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cijie.stats.counting import records, stages, walk
from cijie.stats.spelling import Spellings
from cijie.stats.store import Statistics
from tests.stats.counting.oracle import brute_force, stored_rows, stored_words, word_counts
from tests.support import documents, fold_map, write_statistics

PIECES = [*"中国國〇𠮷𱍐，a3\x00", "中国中国中国", "𠮷𠮷𠮷"]
texts = st.lists(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), min_size=1, max_size=6)


@settings(max_examples=50)
@given(texts, st.integers(1, 20), st.integers(1, 3), st.booleans(), st.integers(1, 3), st.integers(1, 3))
def test_every_column_equals_a_brute_force_count(texts, max_n, min_count, fold, tasks, buckets):
    with tempfile.TemporaryDirectory() as folder:
        write_statistics(folder, texts, max_n=max_n, min_count=min_count, fold=fold, tasks=tasks, buckets=buckets)
        assert stored_rows(Path(folder)) == brute_force(texts, max_n, min_count, fold_map() if fold else {})
        manifest = Statistics(folder).manifest
    assert (manifest["documents"], manifest["characters"]) == (len(texts), sum(map(len, texts)))


WORD_PIECES = [*"國国，。 \n\x00⼈", "我们", "图书馆", "abcdefg ", "abcdefgh ", "abcdefgi ", "x" * 300, "3.5%", "👍🏽"]


@settings(max_examples=30)
@given(
    st.lists(st.lists(st.sampled_from(WORD_PIECES), max_size=30).map("".join), max_size=9),
    st.integers(1, 3),
    st.booleans(),
)
def test_words_are_the_shipped_tokens_as_written(texts, tasks, is_cramped):
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setattr(records, "_MOST_GROUP_BYTES", 50)
        patch.setattr(stages, "_MOST_WORDS_HELD", 3 if is_cramped else 1000)
        expected = word_counts(texts := [*texts, "我们"])
        assert stored_words(write_statistics(folder, texts, max_n=2, tasks=tasks, buckets=2)) == expected
        tokens = sum(row["count"] for row in expected)
        assert Statistics(folder).manifest["words"] == {"weights": 3, "distinct": len(expected), "tokens": tokens}


def test_a_corpus_small_enough_to_count_by_hand(tmp_path):
    rows = stored_rows(write_statistics(tmp_path, ["哈哈哈，哈哈好", "哈哈"], min_count=2))
    assert set(rows) == {"哈", "好", "哈哈"}
    counts = {"n": 2, "count": 4, "doc_freq": 2, "weighted_doc_freq": 3**2 + 1**2, "left_edges": 3, "right_edges": 2}
    assert rows["哈哈"] == counts | {"left_entropy": 2.0, "right_entropy": 2.0, "aligned": 2, "after_numbers": 0}


def test_results_are_identical_for_one_and_seven_partitions(tmp_path):
    one = write_statistics(tmp_path / "one", documents(500))
    seven = write_statistics(tmp_path / "seven", documents(500), tasks=7, buckets=7)
    assert stored_rows(one) == stored_rows(seven)


def test_documents_that_span_chunks_and_buckets_that_spill_are_counted_exactly(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_CHUNK_POSITIONS", 37)
    monkeypatch.setattr(records, "_MOST_GROUP_BYTES", 500)
    monkeypatch.setattr(stages, "IN_MEMORY_BYTES", 4000)
    corpus = ["哈" * 1500, "𠮷哈" * 100, "".join(documents(40)), *documents(40)]
    assert stored_rows(write_statistics(tmp_path, corpus, buckets=2)) == brute_force(corpus, 11, 3, {})


def test_an_order_with_more_rows_than_a_batch_loses_none(tmp_path):
    side = int(walk._BATCH_ROWS**0.5) + 2
    bigrams = [chr(0x4E00 + first) + chr(0x4E00 + second) for first in range(side) for second in range(side)]
    folder = write_statistics(tmp_path, ["，".join(bigrams)], max_n=2, min_count=1, fold=False)
    assert sorted(Statistics(folder).read(2, ["ngram"])["ngram"].to_pylist()) == bigrams


@pytest.mark.parametrize(
    ("folded", "written"),
    [("头发", "頭髮"), ("发展", "發展"), ("软件", "软件"), ("台湾软体", "臺灣軟體"), ("没有", "没有")],
)
def test_an_ngram_is_respelled_as_the_corpus_most_often_writes_it(tmp_path, folded, written):
    corpus = ["頭髮，發展，臺灣軟體"] * 3 + ["头发，軟件"] + ["软件"] * 2
    assert Spellings(Statistics(write_statistics(tmp_path, corpus, tasks=2, buckets=3))).respell(folded) == written
