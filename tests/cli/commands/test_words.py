import csv

import pytest

from cijie.cli.main import main
from tests.support import write_statistics


@pytest.fixture
def words(tmp_path, capsys):
    texts = ["我们的图书馆，我们的书。", "我們的 007 -3.5 3/4 = TRUE", "我们，你好"]
    stats = write_statistics(tmp_path / "stats", texts, buckets=3)

    def run(*arguments, status=0):
        assert main(["words", "--stats", str(stats), *map(str, arguments)]) == status
        printed = capsys.readouterr()
        return printed.err if status else [line.split() for line in printed.out.splitlines()]

    return run


def test_the_top_is_printed_without_marks_or_stop_words(words, tmp_path):
    assert words("--top", 2) == [["word", "count", "doc_freq"], ["我们", "3", "2"], ["的", "3", "2"]]
    (tmp_path / "stop.txt").write_text("我们\n的\n")
    assert words("--stop-words", tmp_path / "stop.txt", "--keep-punctuation")[1] == ["，", "2", "2"]
    assert not {"我们", "我們", "的", "，"} & {row[0] for row in words("--stop-words", tmp_path / "stop.txt")}


def test_in_the_csv_a_spreadsheet_finds_no_number_date_or_formula(words, tmp_path):
    words("--output", path := tmp_path / "words.csv", "--keep-punctuation")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfword,count,doc_freq\r\n")
    with path.open(encoding="utf-8-sig", newline="") as file:
        cells = {row["word"] for row in csv.DictReader(file)}
    assert {"图书馆", "我們", "\t007", "\t-3.5", "\t3/4", "\t=", "\tTRUE"} <= cells
    assert "already exists" in words("--output", path, status=2)
    assert "must end in .csv" in words("--output", tmp_path / "words.xlsx", status=2)
    words("--output", path, "--top", 1, "--overwrite")
    assert path.read_text("utf-8-sig").splitlines()[1:] == ['"我们",3,2']
