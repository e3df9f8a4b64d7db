import random
from itertools import cycle

import numpy as np
import pytest

from cijie.evaluation.scores import score_spans
from cijie.methods.adaptive import weights as stored
from cijie.methods.adaptive.corpus_words import decisions, judge
from cijie.methods.adaptive.cutting import cut_strings
from cijie.methods.adaptive.scorer import Scorer
from cijie.stats.store import Statistics
from cijie.text.codes import utf8_of
from cijie.text.spans import Spans
from tests.support import sentences, write_statistics
from training.examples import corrections, lines, mixed_words, numerals
from training.examples.word_lists import Entry
from training.judge import corpora, network, synthetic_words, training_sets
from training.teachers.wapic import Labelled, simplified
from training.weights import __main__ as distilling


@pytest.mark.parametrize(
    ("labelled", "expected"),
    [
        ("二 〇 二一年 的 冬天", "二〇二一 年 的 冬天"),
        ("在 一九六五年 ， 一九六〇 年代", "在 一九六五 年 ， 一九六〇 年代"),
        ("有 一千 零五十六 页 ， 三点 五亿 元", "有 一千零五十六 页 ， 三点五亿 元"),
        ("十一 十二 两 天 ， 千万 两 个", "十一 十二 两 天 ， 千万 两 个"),
        ("白色 t 恤 和 4 S 店 ， A 股和 卡拉 OK", "白色 t恤 和 4S店 ， A股 和 卡拉OK"),
        ("A 股东 和 NBA 级 和 B 12", "A 股东 和 NBA 级 和 B 12"),
    ],
)
def test_the_teachers_labels_are_mended(labelled, expected):
    assert mixed_words.mended(numerals.mended(labelled)) == expected


@pytest.mark.parametrize(
    ("labelled", "expected"),
    [
        ("他 轻 声道 ： 行者道 ， “ 笑道 ： 走 水道 。", "他 轻声 道 ： 行者 道 ， “ 笑道 ： 走 水道 。"),
        ("王 茗道 ： 他 喝道 ： 也 哼道 ：", "王\t茗 道 ： 他 喝道 ： 也 哼 道 ："),
        ("赵 某某 与 钱某 某 、 李某 甲 在 某某 日", "赵某某 与 钱某某 、 李某甲 在 某某 日"),
        ("光绪二十八 年 ， 永乐九年 ， 第三十 年", "光绪 二十八 年 ， 永乐 九 年 ， 第三十 年"),
        ("虚拟 机栈 和 时常 量池 ， 常\t量\t池", "虚拟机 栈 和 时常 量池 ， 常量池"),
    ],
)
def test_the_kinds_of_the_audit_are_corrected(labelled, expected):
    assert corrections.corrected(Labelled("fiction-1", [labelled]), {"轻声"}).lines == [expected]


def test_numbers_are_written_out_rightly():
    written = {10: "十", 110: "一百一十", 1056: "一千零五十六", 100_200: "十万零二百", 30_000_004: "三千万零四"}
    assert {number: numerals.han_numeral(number) for number in written} == written


def test_the_teacher_gets_simplified_text_that_folding_has_not_spoilt():
    assert (simplified("著名的乾隆"), simplified("他們跟著著名的導遊")) == ("著名的乾隆", "他们跟着著名的导游")


def test_weights_are_learnt_stored_and_made_the_same_again(monkeypatch, tmp_path):
    for kind in ("FIELD", "GENERAL"):
        monkeypatch.setattr(distilling, f"_{kind}_CHARACTERS", 2000)
        monkeypatch.setattr(distilling, f"_{kind}_SIZES", (2000,))
    monkeypatch.setattr(lines, "_EXAMPLES_OF_A_MIXED_WORD", 1)
    monkeypatch.setattr(lines, "listed_corrections", dict)
    monkeypatch.setattr(lines, "own_sentences", lambda: {"chat": ["某某 喜欢 学习"]})
    for kind in ("GENRE", "BROAD_GENRE"):
        monkeypatch.setattr(corpora, f"_OF_A_{kind}", {4000: 2})
    # These lines have no name to learn from.
    monkeypatch.setattr(synthetic_words.SyntheticWords, "renaming", lambda self, lines: str)
    monkeypatch.setattr(training_sets, "character_tags", dict)
    monkeypatch.setattr(network, "_PASSES", 150)
    genres = cycle(["news", "news", "review"])
    documents = [Labelled(f"{next(genres)}-{at}", [" ".join(words)]) for at, words in enumerate(sentences(900))]
    entries = {"学生": Entry("n"), "趔趄": Entry("v", True, "fiction")}
    given = distilling.Material(documents, entries, {"趔趄": ["趔趄"]})
    first, second = ([each.encode() for each in distilling.make_weights(given, random.Random(0))] for _ in range(2))
    assert first == second
    (tmp_path / "weights.npz").write_bytes(first[0])
    (tmp_path / "judge.npz").write_bytes(first[1])
    monkeypatch.setattr(judge, "judge_path", lambda version: tmp_path / "judge.npz")
    monkeypatch.setattr(decisions, "shipped_judge", judge.shipped_judge.__wrapped__)
    monkeypatch.setattr(stored, "weights_path", lambda version: tmp_path / "weights.npz")
    weights = stored._read_weights.__wrapped__(stored.NEWEST_WEIGHTS)
    assert {"图书馆", "趔趄"} <= set(weights.vocabulary.words) and weights.networks[1].outputs.any()
    words = [word for sentence in sentences(50, seed=1) for word in sentence]
    edges = np.cumsum([0, *(len(word.encode()) for word in words)])
    for statistics in (
        None,
        Statistics(write_statistics(tmp_path / "own", list(map("".join, sentences(300, seed=2))))),
    ):
        found = cut_strings(Scorer.of(weights, statistics, 1 << 29).tables(), None, None, *utf8_of("".join(words)))
        score = score_spans(Spans(edges[:-1], edges[1:]), Spans(*found))
        assert score.f1 > 0.98
