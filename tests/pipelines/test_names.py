"""Names and key phrases in the jobs."""

import csv
import json

import pyarrow.parquet as pq
import pytest

from cijie import Segmenter

TEXTS = ["约翰·安德森在招商银行研究深度学习。深度学习很难。", "招商银行在上海。", "今天下雨"]


@pytest.fixture
def posts(tmp_path):
    rows = [{"id": str(at), "text": text, "keywords": "theirs"} for at, text in enumerate(TEXTS)]
    (tmp_path / "posts.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return tmp_path / "posts.jsonl"


def counts(path):
    return {row["word"].strip(): int(row["count"]) for row in csv.DictReader(path.open(encoding="utf-8-sig"))}


def test_a_job_writes_the_names_and_keywords_of_the_library_and_words_counts_them(cijie, posts, stats, tmp_path):
    out, options = tmp_path / "out", ["--names", "--keywords", 2, "--tags", "--join-names", "--tagger", 1]
    cijie("segment", "--input", posts, "--stats", stats, "--output", out, *options)
    segmenter = Segmenter.load(stats, join_names=True, tagger=1)
    for row, text in zip(pq.read_table(out).sort_by("id").to_pylist(), TEXTS, strict=True):
        assert row["names"] == [name._asdict() for name in segmenter.names(text)]
        assert row["keywords"] == list(dict(segmenter.keywords(text, 2, phrases=True)))
        assert list(zip(row["tokens"], row["tags"], strict=True)) == segmenter.tag(text)
    manifest = json.loads((out / "_manifest.json").read_text())
    assert [manifest[key] for key in ("tagger", "names", "phrases", "keywords")] == [1, 1, 1, 2]
    cijie("words", "--input", out, "--names", "--only-tags", "nt,nr", "--output", tmp_path / "stored.csv")
    assert counts(tmp_path / "stored.csv") == {"招商银行": 2, "约翰·安德森": 1}


@pytest.mark.parametrize("engine", ["local"], indirect=True)
class TestOnOneEngine:
    def test_words_counts_names_on_the_way_and_shows_their_sentences(self, cijie, posts, tmp_path):
        cijie("words", "--input", posts, "--names", "--output", tmp_path / "a.csv", "--html", tmp_path / "a.html")
        assert counts(tmp_path / "a.csv") == {"招商银行": 2, "约翰·安德森": 1, "上海": 1}
        assert "研究深度学习" in (tmp_path / "a.html").read_text()
        assert "no name has the tag v" in cijie("words", "--input", posts, "--names", "--only-tags", "v", status=2)

    def test_an_inputs_own_keywords_are_kept_or_refused_but_never_replaced(self, cijie, posts, tmp_path):
        job = ["segment", "--input", posts, "--output", tmp_path / "out", "--keep-columns", "all"]
        assert "the input's own cannot be kept" in cijie(*job, "--keywords", 3, status=2)
        cijie(*job)
        assert pq.read_table(tmp_path / "out")["keywords"].to_pylist() == ["theirs"] * 3
        assert "segmented without --names" in cijie("words", "--input", tmp_path / "out", "--names", status=2)

    def test_a_refresh_runs_again_when_more_keywords_are_asked_for(self, cijie, posts, tmp_path):
        job = ["refresh", "--input", posts, "--root", tmp_path / "root", "--segment", "--names", "--keywords"]
        assert ["Published" in cijie(*job, top) for top in (1, 1, 2)] == [True, False, True]

    def test_an_index_of_joined_names_cuts_its_queries_alike(self, cijie, posts, tmp_path):
        cijie("segment", "--input", posts, "--output", tmp_path / "out", "--join-names")
        cijie("index", "--input", tmp_path / "out", "--output", tmp_path / "index")
        assert "上海" in cijie("search", "--index", tmp_path / "index", "招商银行")
