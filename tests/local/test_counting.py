import json

import pandas as pd
import pytest

import cijie
from cijie.local import counting
from cijie.stats.schema import FOLD_MAP
from cijie.stats.store import Statistics
from cijie.text import fold
from cijie.text.fold import opencc_fold_map
from tests.support import documents

COLUMNS = ["ngram", "count", "doc_freq", "weighted_doc_freq", "left_entropy", "right_entropy", "left_edges"]


def rows(folder):
    statistics = Statistics(folder)
    statistics.verify()
    return statistics.documents, [statistics.read(n, COLUMNS).sort_by("ngram") for n in statistics.rows_by_order]


def test_a_stream_in_many_shares_gives_the_statistics_of_one_task(stats, tmp_path, monkeypatch, capsys, caplog):
    monkeypatch.setattr(counting, "_CHUNK_CHARACTERS", 9000)
    monkeypatch.setattr(counting, "_SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(counting, "LARGE_CHARACTERS", 20_000)
    assert rows(cijie.count(iter(documents(3000)), tmp_path / "new", threads=3)) == rows(stats)
    assert "Read 3,000 documents" in capsys.readouterr().err and caplog.text.count("cijie build-stats") == 1
    assert [each.name for each in tmp_path.iterdir()] == ["new"]


def test_the_fold_map_from_the_cache_is_that_of_opencc(tmp_path, monkeypatch):
    expected = fold._ask_opencc()
    opencc_fold_map.cache_clear()  # an earlier test may have left it in memory, and in another cache folder
    cijie.count(["我們"], tmp_path / "first")
    opencc_fold_map.cache_clear()
    monkeypatch.delattr(fold, "_ask_opencc")
    again = cijie.count(["我們"], tmp_path / "again")
    assert json.loads((again / FOLD_MAP).read_bytes()) == expected


def test_it_gives_exactly_what_the_job_gives(spark, tmp_path):
    from cijie.cli.main import main

    texts = pd.Series([*documents(300), None, "我們的軟件 ⼈⺠"] * 3)
    texts.to_frame("text").to_json(tmp_path / "in.jsonl", orient="records", lines=True)
    assert main(["build-stats", "--input", f"{tmp_path}/in.jsonl", "--output", f"{tmp_path}/job"]) == 0
    assert rows(cijie.count(texts, tmp_path / "own")) == rows(tmp_path / "job")


def test_a_failure_or_a_foreign_folder_loses_nothing(tmp_path):
    def failing():
        yield "我们学习"
        raise FileNotFoundError(2, "the caller's own", "corpus.txt")

    before = rows(cijie.count(["中国人民"], tmp_path / "stats"))
    for texts, overwrite, error, message in [
        (["我们"], False, cijie.InputError, "already exists"),
        (["no Chinese"], True, cijie.InputError, "holds no Chinese"),
        ("我们学习", True, TypeError, "expected a list"),
        (failing(), True, FileNotFoundError, "the caller's own"),
    ]:
        with pytest.raises(error, match=message):
            cijie.count(texts, tmp_path / "stats", overwrite=overwrite)
    assert rows(tmp_path / "stats") == before and len(list(tmp_path.iterdir())) == 1
    assert rows(cijie.count(["我们", "学习"], tmp_path / "stats", overwrite=True))[0] == 2
    with pytest.raises(cijie.InputError, match="is not this job's output"):
        cijie.count(["我们"], tmp_path, overwrite=True)


@pytest.mark.parametrize("name", [".git/HEAD", "ngrams/corpus.txt", "ngrams/n=2/corpus.txt"])
def test_overwriting_never_deletes_a_file_that_the_manifest_does_not_list(tmp_path, name):
    own = cijie.count(["中国人民"], tmp_path / "stats") / name
    own.parent.mkdir(exist_ok=True)
    own.write_text("我们学习")
    with own.open() as lines, pytest.raises(cijie.InputError, match=f"also holds {name}"):
        cijie.count(lines, tmp_path / "stats", overwrite=True)
    assert own.read_text() == "我们学习"


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    assert cijie.count(["我们学习"], "~/stats") == tmp_path / "home" / "stats"
    (tmp_path / "home" / "words.txt").write_text("们学习")
    assert cijie.Segmenter.load("~/stats", "mi", lexicon="~/words.txt").cut("我们学习") == ["我", "们学习"]
    assert cijie.Segmenter.load("~/stats").keywords("学习") and [each.name for each in tmp_path.iterdir()] == ["home"]
    (tmp_path / "home").rename(tmp_path / "~")  # where release 0.2 put them
    assert Statistics("~/stats").documents == 1


def test_the_working_directory_may_be_the_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Statistics(cijie.count(["我们学习"], ".")).documents == 1
