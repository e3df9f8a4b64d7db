import json
import os
import subprocess
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import cijie.spark as library
from cijie import Segmenter
from cijie.cli.main import main
from cijie.index.search import Index
from cijie.stats.spelling import Spellings
from cijie.stats.store import Statistics
from cijie.storage.local import LocalFiles
from tests.pipelines.conftest import on_spark
from tests.stats.counting.oracle import brute_force, stored_rows
from tests.support import documents, fold_map

TEXTS = [*documents(300), "", "軟件發展 23.4% 👨‍👩‍👧\x00𠮷\n第二行"]
JOBS = Path(__file__).parents[2] / "jobs"


def write_corpus(folder, parts=1):
    folder.mkdir(parents=True)
    for part in range(parts):
        rows = [{"id": number, "text": text} for number, text in enumerate(TEXTS)][part::parts]
        (folder / f"{part}.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return folder


def segmented(folder):
    return sorted(pq.read_table(folder).to_pylist(), key=lambda row: int(row["id"]))


@pytest.fixture
def corpus(tmp_path):
    return write_corpus(tmp_path / "corpus")


def test_statistics_equal_a_brute_force_count_for_one_and_seven_partitions(spark, cijie, corpus, tmp_path, request):
    cijie("build-stats", "--input", corpus, "--output", tmp_path / "one", "--buckets", 1)
    seven = write_corpus(tmp_path / "parts", 7)
    request.getfixturevalue("tiny_splits")
    printed = cijie("build-stats", "--input", seven, "--output", tmp_path / "seven", "--buckets", 7)
    expected = brute_force(TEXTS, 11, 3, fold_map())
    assert stored_rows(tmp_path / "one") == stored_rows(tmp_path / "seven") == expected
    assert spark.read.parquet(f"{tmp_path}/seven/ngrams").count() == len(expected)
    assert Spellings(Statistics(tmp_path / "one")).respell("软件") == "软件"
    assert "warning: The corpus has only" in printed
    assert ["documents", "302"] in [line.split() for line in printed.splitlines()]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["corpus", "one", "parts", "seven"]


def test_the_segment_job_gives_the_librarys_tokens_for_every_document(cijie, corpus, stats, tmp_path):
    cijie("segment", "--input", corpus, "--stats", stats, "--output", tmp_path / "out", "--offsets")
    found = [Segmenter.load(stats).tokenize(text) for text in TEXTS[-9:]]
    rows = segmented(tmp_path / "out")
    assert [row["text"] for row in rows] == TEXTS and list(rows[0]) == ["id", "title", "text", "tokens", "starts"]
    assert [list(zip(row["tokens"], row["starts"], strict=True)) for row in rows[-9:]] == [
        [token[:2] for token in tokens] for tokens in found
    ]


@on_spark
def test_every_path_may_be_of_another_scheme(cijie, remote, tmp_path):
    here, there = remote / tmp_path.name, f"viewfs://test/remote/{tmp_path.name}"
    write_corpus(here / "corpus")
    (here / "words.txt").write_text("件发\n")
    (here / "job.toml").write_text("max_n = 4\ncolumns = ['id', 'tokens']\n")
    (here / "gold.txt").write_text("我们 学习\n他 研究 生命\n" * 3)
    common = ["--input", f"{there}/corpus/*", "--config", f"{there}/job.toml"]
    cijie("build-stats", *common, "--output", f"{there}/stats")
    cijie("fit", "--stats", f"{there}/stats", "--gold", f"{there}/gold.txt", "--output", f"{there}/model.json")
    method = ["--stats", f"{there}/stats", "--lexicon", f"{there}/words.txt", "--model", f"{there}/model.json"]
    method += ["--set", "lexicon=force"]
    cijie("segment", *common, *method, "--output", f"{there}/out")
    last = segmented(here / "out")[-1]
    assert list(last) == ["id", "tokens"] and last["tokens"][:3] == ["軟", "件發", "展"]
    assert Statistics(here / "stats").max_n == 4
    assert cijie("cut", *method, f"{there}/gold.txt").startswith("我们 学习\n")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (None, [], "a.jsonl does not exist"),
        ("", [], "the corpus is empty"),
        ('{"text": "English only"}', [], "holds no Chinese"),
        ('{"id": "甲", "body": "中文"}', [], "its columns are: id, body"),
        ('{"text": "中文"}', ["--max-m", "3"], "unrecognized arguments: --max-m"),
        ('{"text": "中文"}\n{', [], "a.jsonl, line 2: it is not valid JSON"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(cijie, tmp_path, content, options, message):
    if content is not None:
        (tmp_path / "a.jsonl").write_text(content)
    assert message in cijie(
        "build-stats", "--input", tmp_path / "a.jsonl", "--output", tmp_path / "o", *options, status=2
    )
    assert {path.name for path in tmp_path.iterdir()} <= {"a.jsonl"}


def test_overwrite_is_needed_and_a_failed_one_leaves_the_old_output(cijie, corpus, stats, tmp_path):
    command = ["segment", "--input", corpus, "--stats", stats, "--output", tmp_path / "out"]
    cijie(*command, "--columns", "id")
    assert "--overwrite" in cijie(*command, status=2)
    (corpus / "bad.jsonl").write_text("{")
    cijie(*command, "--overwrite", status=2)
    assert segmented(tmp_path / "out") == [{"id": str(number)} for number in range(len(TEXTS))]
    assert "bad records skipped" in cijie(*command, "--overwrite", "--on-bad-record", "skip")
    assert [row["text"] for row in segmented(tmp_path / "out")] == TEXTS


def test_tokens_in_a_users_dataframe_feed_count_vectorizer(spark, stats):
    from pyspark.ml.feature import CountVectorizer

    frame = spark.sql("select * from values (1, '我们研究生命'), (2, null), (3, '研究 起源') as t(key, `the.text`)")
    rows = library.segment(frame, stats, text_column="the.text", starts_column="starts").collect()
    assert [(row.key, row.tokens, row.starts) for row in rows[1:]] == [(2, [], []), (3, ["研究", "起源"], [0, 3])]
    tokens = library.segment(frame, stats, "ngmi", text_column="the.text")
    vocabulary = CountVectorizer(inputCol="tokens", outputCol="counts").fit(tokens).vocabulary
    assert vocabulary[0] == "研究" and set(vocabulary) == {"我们", "研究", "生命", "起源"}


@pytest.mark.parametrize(
    "job",
    [["spark-submit", JOBS / "build_stats.py"], ["cijie", "build-stats"], ["cijie", "build-stats", "--engine=spark"]],
)
def test_a_job_fails_with_one_message_and_no_logs(tmp_path, job):
    (tmp_path / "a.jsonl").write_text('{"text": "中文"}\n{')
    command = [*job, "--input", "a.jsonl", "--output", "out"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 2
    lines = [line for line in (result.stdout + result.stderr).splitlines() if not line.startswith("  stage")]
    assert "[Stage" not in result.stderr
    assert len(lines) <= 4 and sum("line 2: it is not valid JSON" in line for line in lines) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["a.jsonl"]


def test_each_engine_gives_what_the_other_gives_and_reads_it(spark, capsys, tmp_path):
    corpus, found = write_corpus(tmp_path / "corpus", 3), {}
    (corpus / "more.csv").write_text("id,text,label\n900,我们学习,好\n901,我们学习,差\n")

    def job(name, engine, source, output, *more):
        assert main([name, "--engine", engine, "--input", str(source), "--output", f"{tmp_path}/{output}", *more]) == 0
        assert ["engine", engine] in map(str.split, capsys.readouterr().out.splitlines())

    for own in ("local", "spark"):
        job("build-stats", own, corpus, f"stats-{own}", "--max-n", "4")
    for own, other in (("local", "spark"), ("spark", "local")):
        job("segment", own, corpus, f"cut-{own}", f"--stats={tmp_path}/stats-{other}", "--keep-columns=all", "--dedupe")
        job("index", other, tmp_path / f"cut-{own}", f"index-{other}")
        hits = Index(f"{tmp_path}/index-{other}", LocalFiles()).search(["北京", "天气"], 999)
        found[own] = stored_rows(tmp_path / f"stats-{own}"), segmented(tmp_path / f"cut-{own}"), sorted(hits)
    assert found["local"] == found["spark"] and all(found["local"])


def test_tags_are_a_column_and_an_inputs_own_tags_are_still_kept(cijie, tmp_path):
    (corpus := tmp_path / "a.jsonl").write_text('{"text": "我们喜欢猫。", "tags": "pets"}')
    segment = ["segment", "--input", corpus, "--output", tmp_path / "out", "--overwrite"]
    cijie(*segment, "--tags", "--offsets", "--drop-punctuation", "--columns", "tokens")
    assert pq.read_table(tmp_path / "out").to_pylist() == [
        {"tokens": ["我们", "喜欢", "猫"], "starts": [0, 2, 4], "tags": [*"rvn"]}
    ]
    assert "cannot be kept" in cijie(*segment, "--tags", "--keep-columns", "all", status=2)
    cijie(*segment, "--keep-columns", "tags", "--columns", "id,tags")
    assert pq.read_table(tmp_path / "out")["tags"].to_pylist() == ["pets"]


def test_a_pipe_is_refused_as_input(cijie, tmp_path):
    reading, writing = os.pipe()
    with open(writing, "w") as pipe:
        pipe.write("我们学习")
    with open(reading):
        assert "is a pipe" in cijie(
            "segment", "--input", f"/dev/fd/{reading}", "--output", tmp_path / "out", "--engine", "local", status=2
        )
