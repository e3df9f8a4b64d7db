import json
import math
import shutil
from collections import Counter

import pyarrow.parquet as pq
import pytest

from cijie import Segmenter
from cijie.lexicons.entries import read_lexicon
from cijie.stats.store import Statistics
from tests.methods.adaptive.test_corpus_words import FRAMES
from tests.stats.counting.oracle import stored_rows, stored_words, word_counts
from tests.support import documents, write_statistics

TEXTS = [*documents(150), "", "軟件發展，ＧＰＵ和gpu"]


def test_discover_writes_the_ranking_and_a_lexicon(cijie, stats, tmp_path):
    (tmp_path / "known.txt").write_text("图书馆 5 n\n")
    cijie("discover", "--stats", stats, "--output", tmp_path / "out", "--known", tmp_path / "known.txt", "--top", 20)
    table = pq.read_table(tmp_path / "out" / "words")
    words = [entry.word for entry in read_lexicon(tmp_path / "out" / "lexicon.txt")]
    assert words == table["word"].to_pylist() and len(words) == 20 and "图书馆" not in words
    assert {"count", "doc_freq", "cohesion", "left_entropy", "right_entropy", "score"} <= set(table.column_names)


def bm25(token_lists, terms):
    mean, scores = sum(map(len, token_lists)) / len(token_lists), Counter()
    for term in terms:
        holders = {number: tokens.count(term) for number, tokens in enumerate(token_lists) if term in tokens}
        for number, frequency in holders.items():
            rarity = math.log(1 + (len(token_lists) - len(holders) + 0.5) / (len(holders) + 0.5))
            scores[number] += (
                rarity * frequency * 2.2 / (frequency + 1.2 * (0.25 + 0.75 * len(token_lists[number]) / mean))
            )
    return scores


def test_search_ranks_as_plain_bm25_and_outlives_the_root_that_it_came_from(cijie, tmp_path):
    corpus, root, lexicon = tmp_path / "a.jsonl", tmp_path / "live", tmp_path / "words.txt"
    corpus.write_text("\n".join(json.dumps({"id": n, "title": f"题{n}", "text": text}) for n, text in enumerate(TEXTS)))
    lexicon.write_text("软件发展\n")
    cijie("refresh", "--input", corpus, "--root", root, "--segment", "--lexicon", lexicon, "--discover")
    version = Statistics(root).path
    assert len(read_lexicon(f"{version}/new-words/lexicon.txt")) > 10
    rows = sorted(pq.read_table(f"{version}/segmented").to_pylist(), key=lambda row: int(row["id"]))
    cijie("index", "--input", root, "--output", tmp_path / "index")
    lexicon.write_text("changed\n")
    assert "has changed" in cijie("index", "--input", root, "--output", tmp_path / "other", status=2)
    shutil.rmtree(root)
    index = shutil.move(tmp_path / "index", tmp_path / "moved")

    found = json.loads(cijie("search", "--index", index, "北京的天气？", "--json", "--top", 999))
    assert found["terms"] == ["北京", "的", "天气"]
    expected = bm25([row["tokens"] for row in rows], found["terms"])
    assert {int(hit["id"]): hit["score"] for hit in found["results"]} == pytest.approx(expected)
    assert found["results"][0]["score"] == pytest.approx(max(expected.values()))
    assert "题151" in cijie("search", "--index", index, "软件发展")
    (posting,) = pq.read_table(index / "postings", filters=[("term", "=", "gpu")]).to_pylist()
    assert (posting["frequency"], posting["positions"], posting["length"]) == (2, [2, 4], 5)
    assert "No document" in cijie("search", "--index", index, "龘")
    for part in (index / "postings").rglob("*.parquet"):
        part.write_bytes(b"")
    assert "missing or truncated" in cijie("search", "--index", index, "北京", status=2)


def test_learning_is_counting_and_then_segmenting_and_its_index_cuts_queries_alike(cijie, tmp_path):
    texts = [
        f"{frame.format('雾隐谷')}。{text}" for frame, text in zip(FRAMES.split() * 2, TEXTS, strict=False)
    ] + TEXTS
    (corpus := tmp_path / "a.jsonl").write_text("\n".join(json.dumps({"text": text}) for text in texts))
    assert "takes no --stats" in cijie(
        "segment", "--input", corpus, "--learn", "--stats", "s", "--output", "o", status=2
    )
    cijie("segment", "--input", corpus, "--learn", "--output", tmp_path / "out")
    own = write_statistics(tmp_path / "stats", texts)
    assert stored_rows(learned := tmp_path / "out" / "_stats") == stored_rows(own)
    assert stored_words(learned) == word_counts(texts)
    rows, segmenter = pq.read_table(tmp_path / "out").to_pylist(), Segmenter.load(own)
    assert len(rows) == len(texts) and all(row["tokens"] == segmenter.cut(row["text"]) for row in rows)
    cijie("index", "--input", shutil.move(tmp_path / "out", tmp_path / "moved"), "--output", tmp_path / "index")
    assert json.loads(cijie("search", "--index", tmp_path / "index", "雾隐谷", "--json"))["terms"] == ["雾隐谷"]
