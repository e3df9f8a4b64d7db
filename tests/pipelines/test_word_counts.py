import csv
import json
from collections import Counter

import pandas as pd
import pyarrow.parquet as pq
import pytest

import cijie as library
from tests.support import documents

on_local = pytest.mark.parametrize("engine", ["local"], indirect=True)
REVIEWS = [
    *((f"这个外卖太难吃了，等了两个小时，{text}", "差评", "2026/12/1 10:00") for text in documents(20, 1)),
    *((f"味道不错，然后很好吃，{text}", "好评", "2026-12-02T09:30:00") for text in documents(20, 2)),
    *((f"暴雨来了，味道不错，{text}", "好评", "2026年12月10日") for text in documents(20, 3)),
    ("", "", ""),
]


@pytest.fixture
def reviews(tmp_path):
    pd.DataFrame(REVIEWS, columns=["text", "label", "time"]).assign(id=range(61)).to_csv(
        tmp_path / "in.csv", index=False
    )
    return tmp_path / "in.csv"


def counted(tokens):
    """A plain count of each document's tokens."""
    counts, frequencies = (
        Counter(word for own in tokens for word in own),
        Counter(word for own in tokens for word in set(own)),
    )
    return {word: (count, frequencies[word]) for word, count in counts.items()}


def written(path, **wanted):
    rows = [row for row in pq.read_table(path).to_pylist() if wanted.items() <= row.items()]
    return {row["word"]: (row["count"], row["doc_freq"]) for row in rows}


def test_counts_are_exact_from_a_corpus_and_from_any_segmented_output(cijie, reviews, tmp_path, monkeypatch):
    monkeypatch.setattr("cijie.pipelines.word_counting._MOST_WORDS_HELD", 5)
    cijie("segment", "--input", reviews, "--output", tmp_path / "plain", "--keep-columns", "label")
    cijie("segment", "--input", reviews, "--output", tmp_path / "parts", "--partition-by", "label")
    for source in (reviews, tmp_path / "plain", tmp_path / "parts"):
        cijie("words", "--input", source, "--all", "--by", "label", "--output", tmp_path / "out", "--overwrite")
        for label in ("差评", "好评"):
            assert written(tmp_path / "out", label=label) == counted(
                [library.cut(row[0]) for row in REVIEWS if row[1] == label]
            )
    cijie("words", "--input", tmp_path / "parts", "--all", "--output", tmp_path / "all.parquet")
    assert written(tmp_path / "all.parquet") == counted([library.cut(row[0]) for row in REVIEWS])


@on_local
def test_function_words_are_left_out_unless_asked_for(cijie, reviews, tmp_path):
    def listed(source, *options):
        cijie("words", "--input", source, "--output", tmp_path / "out", "--overwrite", *options)
        return written(tmp_path / "out")

    usual, everything = listed(reviews), listed(reviews, "--all")
    assert usual.items() < everything.items() and {"外卖", "难吃", "小时", "图书馆"} <= usual.keys()
    assert {"这个", "然后", "我们", "了", "，", "今天"} <= everything.keys() - usual.keys()
    (tmp_path / "stop.txt").write_text("外賣\n")
    (tmp_path / "words.txt").write_text("两个小时 n\n")
    assert listed(reviews, "--stop-words", tmp_path / "stop.txt").keys() == usual.keys() - {"外卖"}
    assert listed(reviews, "--lexicon", tmp_path / "words.txt", "--learn")["两个小时"] == (20, 20)
    tagged = counted([[word for word, tag in library.tag(row[0]) if tag in ("n", "ns")] for row in REVIEWS])
    cijie("segment", "--input", reviews, "--output", tmp_path / "untagged", "--columns", "tokens")
    assert listed(reviews, "--only-tags", "n,ns", "--all") == tagged
    assert listed(tmp_path / "untagged", "--only-tags", "n,ns", "--all") == tagged


@on_local
def test_each_group_and_each_day_gets_its_own_words(cijie, reviews, tmp_path):
    printed = [line.split() for line in cijie("words", "--input", reviews, "--by", "label", "--top", 3).splitlines()]
    assert printed[0] == ["label", "word", "count", "doc_freq", "keyness"]
    assert {row[1] for row in printed if row[0] == "差评"} == {"外卖", "难吃", "小时"}
    cijie("words", "--input", reviews, "--by", "time", "--rising", "--top", 1, "--output", tmp_path / "rising.csv")
    rows = list(csv.reader((tmp_path / "rising.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["time", "2026-12-02", "2026-12-10"] and rows[2][1:4] == ["暴雨", "20", "20"]


@on_local
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--by", "rating"], "divided by 'rating', but the columns of"),
        (["--rising"], "--rising needs --by"),
        (["--by", "time", "--time-zone", "Beijing"], "no time zone 'Beijing'"),
        (["--output", "IN", "--overwrite"], "is an input"),
        (["--html", "OTHER", "--overwrite"], "is not a page from `cijie words`"),
    ],
)
def test_a_slip_is_refused(cijie, reviews, tmp_path, options, message):
    (tmp_path / "other.html").write_text("mine")
    options = [{"IN": reviews, "OTHER": tmp_path / "other.html"}.get(each, each) for each in options]
    assert message in cijie("words", "--input", reviews, *options, status=2)


@on_local
def test_no_output_replaces_a_file_of_the_corpus_or_lies_in_the_other(cijie, reviews, tmp_path):
    for source in (tmp_path, tmp_path / "*.csv"):
        assert "is an input" in cijie("words", "--input", source, "--output", reviews, "--overwrite", status=2)
    outputs = ["--output", tmp_path / "out", "--html", tmp_path / "out/words.html"]
    assert "is inside --output" in cijie("words", "--input", reviews, *outputs, status=2)


@on_local
def test_a_shared_config_files_input_does_not_replace_the_statistics_own_table(cijie, reviews, stats, tmp_path):
    (tmp_path / "job.toml").write_text(f'input = ["{reviews}"]')
    job = ["words", "--stats", stats, "--config", tmp_path / "job.toml"]
    assert cijie(*job) == cijie(*job[:3])
    assert "keyness" in cijie(*job, "--by", "label")
    assert cijie(*job, "--all") == cijie(*job[:3], "--input", reviews, "--all") != cijie(*job)
    (tmp_path / "job.toml").write_text('method = "adaptive"')
    assert cijie(*job) == cijie(*job[:3]) and "--all needs --input" in cijie(*job, "--all", status=2)


def test_the_page_has_sentences_for_its_words(cijie, reviews, tmp_path):
    cijie("words", "--input", reviews, "--by", "label", "--html", tmp_path / "page.html")
    data = (tmp_path / "page.html").read_text("utf-8").partition('id="examples">')[2].partition("</script>")[0]
    examples = json.loads(data)
    assert ["难吃", "差评"] in [each[:2] for each in examples]
    for word, label, sentences in examples:
        texts = [text for text, own, _ in REVIEWS if label in (None, own)]
        assert sentences and all(
            any(f"{before}{word}{after}".strip("…") in text for text in texts) for before, after in sentences
        )


def test_discovery_judges_the_added_documents_against_all_that_were_there(cijie, tmp_path):
    def add(day, texts):
        (tmp_path / "in").mkdir(exist_ok=True)
        with (tmp_path / "in/posts.txt").open("a") as file:
            file.writelines(f"{text}{day}-{at}\n" for at, text in enumerate(texts))
        cijie("refresh", "--input", tmp_path / "in", "--root", tmp_path / "root", "--max-n", 4, "--discover")
        folder = max(tmp_path.glob("root/versions/0*")) / "new-words"
        return pq.read_table(folder / "words").to_pylist(), json.loads((folder / "manifest.json").read_text())

    def with_word(count, seed):
        return [
            f"{first[:-1]}暴雨{second}"
            for first, second in zip(documents(count, seed), documents(count, seed + 1), strict=True)
        ]

    add(1, [*documents(3000), *with_word(60, 1)])
    rows, manifest = add(2, [*documents(60, 5), *with_word(40, 3)])  # 20 times as common, but not twice in all
    assert manifest["added_documents"] == 100
    assert (rows[0]["word"], rows[0]["count"], rows[0]["old_count"], rows[0]["status"]) == ("暴雨", 40, 60, "rising")
