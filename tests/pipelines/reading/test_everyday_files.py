"""The commonest real files need no option, or get advice that works."""

import io
import json
import os
import shlex
import tarfile
import zipfile

import pandas as pd
import pyarrow.parquet as pq
import pytest

from cijie.cli.main import main
from cijie.pipelines.reading import plan
from tests.corpus.reading import excel

pytestmark = pytest.mark.parametrize("engine", ["local"], indirect=True)
TEXTS = ["主队在最后一分钟进球", "今天股市小幅上涨", "客队连续三场没有获胜"]
FRAME = pd.DataFrame({"label": [1, 0, 1], "作者": "小明", "review": TEXTS})


def lines(form):
    return "\n".join(form.format(text=text, n=at, label=["体育", "财经"][at % 2]) for at, text in enumerate(TEXTS))


def saved_by(write):
    write(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture
def segment(cijie, tmp_path):
    def segment(name, content, *options, status=0):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        job = ["--input", tmp_path / name, "--output", tmp_path / "out", "--overwrite"]
        return cijie("segment", *job, *options, status=status)

    return segment


def texts(tmp_path):
    return sorted(pq.read_table(tmp_path / "out")["text"].to_pylist())


@pytest.mark.parametrize(
    ("name", "content", "column"),
    [
        ("a.csv", FRAME.to_csv(), "review"),
        ("a.tsv", FRAME.assign(title="一个很长的标题").to_csv(sep="\t", index=False), "review"),
        ("a.csv", "评分,买家说\n" + lines("{n},{text}"), "买家说"),
        ("a.xlsx", excel("xlsx", {"甲": [["一月的评论"], list(FRAME), *FRAME.values.tolist()]}), "review"),
        ("a.jsonl", FRAME.to_json(orient="records", lines=True), "review"),
        ("a.json", FRAME.to_json(orient="records"), "review"),
        ("a.json", json.dumps({"code": 0, "data": FRAME.to_dict("records")}, indent=1), "data.review"),
        ("a.json", json.dumps([{"title": "春日", "content": TEXTS}], indent=1), "content"),
        *(("a.json", FRAME.to_json(orient=each, indent=1), "review") for each in ("columns", "split", "index")),
        ("a.json", FRAME.to_json(), "review"),
        ("a.csv", "调查结果,,\n导出时间,2024,\n" + FRAME.to_csv(index=False), "review"),
        (
            "a.jsonl",
            json.dumps({"title": "一个很长的标题", "turns": [{"value": each} for each in TEXTS]}),
            "turns.value",
        ),
        ("a.parquet", saved_by(FRAME.to_parquet), "review"),
        ("a.feather", saved_by(FRAME.to_feather), "review"),
    ],
    ids=range(16),
)
def test_the_only_column_of_prose_is_the_text_and_the_summary_says_so(segment, tmp_path, name, content, column):
    assert f"{column}, by its values" in segment(name, content)
    assert texts(tmp_path) == sorted(TEXTS)


def test_a_guess_loses_no_sheet_and_no_first_row_in_silence(segment):
    sheets = {"一月": [["review", "reply"], [TEXTS[0], ""]], "二月": [["review", "reply"], TEXTS[1:]]}
    assert "sheet 二月: its text column is not obvious" in segment("a.xlsx", excel("xlsx", sheets), status=2)
    sheets["二月"][1] = ["", TEXTS[1]]
    assert "its sheets differ on which of reply, review" in segment("a.xlsx", excel("xlsx", sheets), status=2)
    assert "--no-header --text-column 1" in segment("a.csv", "还不错,五星\n" + lines("{text},{n}"))


def test_a_pandas_series_may_have_texts_of_many_lines(segment, tmp_path):
    segment("a.csv", pd.Series(own := [TEXTS[0], "第一段很好。\n\n" * 30]).to_csv())
    assert texts(tmp_path) == sorted(own)


@pytest.mark.parametrize(
    ("name", "content", "shown"),
    [
        ("a.csv", lines("2025-02-0{n},{text}"), "1 '2025-02-00', 2 '主队在最后一分钟进球'"),
        ("a.tsv", lines("{label}\t{text}"), "looks like data"),
        ("a.csv", lines("用户{n},{text}"), "If line 1 is the header"),
        ("a.xlsx", excel("xlsx", {"甲": list(map(list, enumerate(TEXTS, 1)))}), "looks like data"),
        ("a.csv", FRAME.assign(reply="谢谢您的评价").to_csv(), "reply '谢谢您的评价'"),
        ("a.json", FRAME.assign(reply="谢谢您的评价").to_json(orient="records"), "reply '谢谢您的评价'"),
        ("a.parquet", saved_by(FRAME.assign(reply="谢谢您的评价").to_parquet), "reply '谢谢您的评价'"),
    ],
    ids=range(7),
)
def test_a_refusal_shows_the_columns_and_a_command_that_gives_every_row(segment, tmp_path, name, content, shown):
    message = segment(name, content, status=2)
    assert shown in message and "--on-bad-record" not in message
    assert main(shlex.split(message.rpartition("run: cijie ")[2])) == 0
    assert texts(tmp_path) == sorted(TEXTS)


@pytest.mark.parametrize(("form", "number"), [("{label}\t{text}", 2), ("{text}\t{n}", 1)])
def test_labelled_lines_get_a_warning_whose_options_work(segment, tmp_path, form, number):
    assert f"--no-header --text-column {number};" in segment("a.txt", lines(form))
    assert "warning" not in segment("a.txt", lines(form), "--no-header", "--text-column", number)
    assert texts(tmp_path) == sorted(TEXTS)
    assert "warning" not in segment("a.txt", lines(form), "--format", "text") + segment("a.txt", lines("\t{text}"))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_last_row_of_totals_gets_a_warning_and_can_be_skipped(segment, tmp_path, kind):
    rows = [["text", "likes"], *([text, "1"] for text in TEXTS), ["合计", "3"]]
    content = "\n".join(map(",".join, rows)) if kind == "csv" else excel(kind, {"甲": rows})
    assert "5 begins with '合计'" in segment(f"a.{kind}", content)
    assert "5 (the last row)" in segment(f"a.{kind}", content, "--skip-last-row")
    assert texts(tmp_path) == sorted(TEXTS)


def test_our_own_output_in_the_input_folder_is_passed_over(cijie, tmp_path):
    (tmp_path / "a.txt").write_text(lines("{text}"))
    cijie("build-stats", "--input", tmp_path, "--output", tmp_path / "stats")
    for _ in range(2):
        files = ["--output", tmp_path / "words.csv", "--html", tmp_path / "words.html"]
        cijie("words", "--input", tmp_path, *files, "--overwrite")
        printed = cijie("segment", "--input", tmp_path, "--output", tmp_path / "out", "--overwrite")
    assert "out, stats, words.csv, words.html" in printed and texts(tmp_path) == sorted(TEXTS)


@pytest.mark.parametrize("change", [lambda path: os.truncate(path, 31), lambda path: path.write_text(lines("{text}!"))])
def test_an_input_that_changes_while_it_is_read_stops_the_job(segment, tmp_path, monkeypatch, change):
    monkeypatch.setattr(plan, "_check_guessed_columns", lambda _: change(tmp_path / "a.txt"))
    assert "a.txt changed while it was being read" in segment("a.txt", lines("{text}"), status=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("mode", ["w", "w:gz"])
def test_the_last_copy_of_a_member_counts(segment, tmp_path, mode):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode=mode) as archive:
        for name, text in [("a.txt", "旧的内容"), ("b.txt", TEXTS[0]), ("./a.txt", "\n".join(TEXTS[1:]))]:
            (member := tarfile.TarInfo(name)).size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    assert "an earlier copy of a.txt" in segment("a.tar", content.getvalue())
    assert texts(tmp_path) == sorted(TEXTS)


def test_an_odd_cell_matters_only_in_a_column_that_is_used(segment, tmp_path):
    book = zipfile.ZipFile(io.BytesIO(excel("xlsx", {"甲": [["text", "likes"], *([text, 77] for text in TEXTS)]})))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as odd:
        for name in book.namelist():
            odd.writestr(
                name, book.read(name).replace(b"><v>77</v>", b' t="d"><v>soon</v>').replace(b' t="n" t', b" t")
            )
    segment("a.xlsx", content.getvalue())
    assert texts(tmp_path) == sorted(TEXTS)
    assert "'likes' is a cell that cannot be read (soon)" in segment(
        "a.xlsx", content.getvalue(), "--keep-columns", "likes", status=2
    )
