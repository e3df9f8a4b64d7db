import json

import pyarrow.parquet as pq
import pytest

from tests.stats.counting.oracle import stored_words

WRAPPED = "我们在图书\n馆研 究生命起\n源。\n\n\u3000\u3000图书馆的学\n生\n\n"


def test_a_wrapped_file_is_counted_and_cut_by_paragraphs(cijie, tiny_splits, tmp_path):
    (tmp_path / "a.txt").write_text(WRAPPED * 40, "utf-8")
    cijie("segment", "--input", tmp_path / "a.txt", "--output", tmp_path / "out", "--unwrap", "--learn", "--offsets")
    rows = {row["id"]: row for row in pq.read_table(tmp_path / "out").to_pylist()}
    assert set(rows) == {f"a.txt:{7 * copy + line}" for copy in range(40) for line in (1, 5)}
    assert (rows["a.txt:5"]["tokens"], rows["a.txt:5"]["starts"]) == (["图书馆", "的", "学\n生"], [2, 5, 6])
    assert {"word": "图书馆", "count": 80, "doc_freq": 80} in stored_words(tmp_path / "out/_stats")


@pytest.mark.parametrize("engine", ["local"], indirect=True)
def test_word_counts_and_the_index_have_the_words_that_the_tokens_spell(cijie, tmp_path):
    (tmp_path / "a.txt").write_text(WRAPPED, "utf-8")
    cijie("segment", "--input", tmp_path / "a.txt", "--output", tmp_path / "out", "--unwrap")
    for number, source in enumerate([[tmp_path / "out"], [tmp_path / "a.txt", "--unwrap"]]):
        page = tmp_path / f"{number}.html"
        cijie("words", "--input", *source, "--output", tmp_path / str(number), "--html", page, "--only-tags", "n")
        assert pq.read_table(tmp_path / str(number)).to_pylist()[0] == {"word": "图书馆", "count": 2, "doc_freq": 2}
        assert "研究生命起源。" in page.read_text("utf-8")
    cijie("index", "--input", tmp_path / "out", "--output", tmp_path / "index")
    found = json.loads(cijie("search", "--index", tmp_path / "index", "--json", "学 生"))
    assert [hit["id"] for hit in found["results"]] == ["a.txt:5"]


@pytest.mark.parametrize("engine", ["local"], indirect=True)
def test_an_overlong_line_is_a_bad_record_without_its_neighbours(cijie, tmp_path):
    (tmp_path / "a.txt").write_text(f"生\n命\n{'长' * 1000}\n起源\n", "utf-8")
    limits = ["--max-document-mb", 0.001, "--on-bad-record", "skip"]
    cijie("segment", "--input", tmp_path / "a.txt", "--output", tmp_path / "out", "--unwrap", *limits)
    assert pq.read_table(tmp_path / "out")["text"].to_pylist() == ["生", "命", "起源"]
