import json
import random
from itertools import pairwise, product

import numpy as np
import pytest

from cijie import InputError, Segmenter, count
from cijie.cli.main import main
from cijie.compat.jieba import Tokenizer
from cijie.discovery.ranking import rank_words
from cijie.methods.adaptive.corpus_words.splits import best_splits
from cijie.methods.adaptive.vectors import GAP, LANE_TARGETS, STEPS
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, shipped_weights
from cijie.stats.store import Statistics
from tests.support import documents, without_words, write_statistics

NAMES = ["白开心", "小鹭", "雾隐谷", "阿斯莫德尔维亚", "卡尔德隆巴斯克维尔纳兹"]
TERMS = ["糖皮质激素", "接触性皮炎"]
PHRASES = ["太慢", "这家店", "打电话说"]
FRAMES = """{}看了他一眼 我们都很喜欢{} 听说{}已经到了 这件事和{}有关 老师提到{}的时候笑了 关于{}大家知道得不多
{}在哪里 因为{}很重要 你见过{}吗 {}也是这样 他对{}没有兴趣 如果{}不在就算了"""
PHRASE_FRAMES = """送得{}了 上菜{}，等了很久 网速{}影响工作 服务员动作{} 觉得{}的菜不错 {}环境很好 以后不来{}吃了
朋友推荐{} 客服{}要退货 商家{}没有了 我{}快一点 {}马上到"""


@pytest.fixture(scope="module")
def texts():
    planted = [frame.format(word) for word, frame in product(NAMES + TERMS, FRAMES.split())] * 2
    planted += [frame.format(PHRASES[at // 4]) for at, frame in enumerate(PHRASE_FRAMES.split())] * 4
    others = documents(1500)
    return [f"{text}。{other}" for text, other in zip(planted, others, strict=False)] + others


@pytest.fixture(scope="module")
def counted(texts, tmp_path_factory):
    return write_statistics(tmp_path_factory.mktemp("own"), texts)


def whole_shares(segmenter, texts, words):
    return [np.mean([word in segmenter.cut(text) for text in texts if word in text]) for word in words]


def test_a_name_of_any_length_is_one_token_everywhere_and_a_phrase_nowhere(texts, counted):
    assert np.mean(whole_shares(Segmenter.load(), texts, NAMES)) < 0.75
    segmenter = Segmenter.load(counted)
    assert whole_shares(segmenter, texts, NAMES + PHRASES) == [1] * len(NAMES) + [0] * len(PHRASES)
    assert segmenter.cut("昨天白開心來過") == ["昨天", "白開心", "來", "過"]


def test_terms_stay_whole_on_request_and_search_mode_gives_their_words(texts, counted):
    assert whole_shares(Segmenter.load(counted), texts, TERMS) == [0, 0]
    assert whole_shares(Segmenter.load(counted, settings={"terms": True}), texts, TERMS + PHRASES) == [1, 1, 0, 0, 0]
    assert Segmenter.load(counted, settings={"terms": True, "search": True}).cut("接触性皮炎")[:2] == [
        "接触性皮炎",
        "接触性",
    ]
    assert "皮炎" in Segmenter.load(counted, settings={"terms": True, "search": True}).cut("接触性皮炎")


def test_an_entry_with_frequency_0_beats_a_term(counted, tmp_path):
    (tmp_path / "banned.txt").write_text("接触性皮炎 0\n")
    assert len(Segmenter.load(counted, settings={"terms": True}, lexicon=tmp_path / "banned.txt").cut("接触性皮炎")) > 1


def test_the_first_weights_ignore_the_words_and_older_statistics_have_none(texts, counted, tmp_path):
    older = without_words(counted, tmp_path / "older")
    first, second = (Segmenter.load(each, settings={"weights": 1}).cut_batch(texts) for each in (counted, older))
    assert first == second
    assert Segmenter.load(older).cut_batch(texts) != Segmenter.load(counted).cut_batch(texts)
    for stats in (None, older):
        with pytest.raises(InputError, match="terms=true needs statistics with words"):
            Segmenter.load(stats, settings={"terms": True})
    with pytest.raises(InputError, match="counted no words"):
        Statistics(older).words()


def test_explain_gives_the_evidence_for_a_word_that_the_corpus_made(counted, capsys):
    assert main(["explain", "--stats", str(counted), "--set", "terms=true", "听说雾隐谷已经到了，还有接触性皮炎"]) == 0
    notes = [line for line in capsys.readouterr().out.splitlines() if line.startswith("The corpus made")]
    assert [note.split()[3] for note in notes] == ["雾隐谷:", "接触性皮炎:"]
    assert "occurs 24 times in 24 documents" in notes[0]


def test_discovery_lists_what_the_default_keeps_whole_and_says_why_so_few(counted, tmp_path, capsys):
    assert (
        main(["discover", "--stats", str(counted), "--new-only", "--output", f"{tmp_path}/new", "--engine", "local"])
        == 0
    )
    assert "count more text" in capsys.readouterr().err
    listed = (tmp_path / "new" / "lexicon.txt").read_text().split()[::2]
    assert set(NAMES) <= set(listed) and not {*PHRASES, "隐谷", "德尔维亚"} & set(listed)
    assert json.loads((tmp_path / "new" / "manifest.json").read_text())["phrases"] >= 1


@pytest.mark.parametrize("n", range(2, 9))
def test_the_best_split_is_the_best_of_all_segmentations(n):
    draw = random.Random(n)
    spans = [(start, end) for start in range(n) for end in range(start + 1, n + 1)]
    lanes = np.array([[draw.randint(-40, 40) for _ in range(8)] for _ in spans])
    lengths = np.array([draw.uniform(-3, 3) for _ in range(6)])

    def total(edges):
        words = list(pairwise(edges))
        wanted = {(GAP, gap) for gap in edges[1:-1]} | {(b - a - 1, a) for a, b in words if b - a <= 4}
        score = sum(lengths[min(b - a, 5) - 1] + lengths[5] * max(b - a - 5, 0) for a, b in words)
        for (start, end), own in zip(spans, lanes, strict=True):
            targets = LANE_TARGETS[end - start - 1] if end - start <= 4 else []
            score += (
                sum(lane for (target, at), lane in zip(targets, own, strict=False) if (target, start + at) in wanted)
                / STEPS
            )
        return score

    splits = [[0, *np.flatnonzero(cuts) + 1, n] for cuts in product((0, 1), repeat=n - 1) if any(cuts)]
    lead, cuts = best_splits({span: np.array([node]) for node, span in enumerate(spans)}, n, lanes, lengths)
    assert lead[0] == pytest.approx(max(map(total, splits)) - total([0, n]), abs=1e-3)
    assert total([0, *np.flatnonzero(cuts) + 1, n]) == pytest.approx(max(map(total, splits)), abs=1e-3)


def test_statistics_bring_the_weights_that_cut_their_words_and_any_judge_reads_them(texts, counted, tmp_path):
    count(texts, tmp_path, weights=2)
    with pytest.raises(InputError, match="--weights must be from 1 to"):
        count(texts, tmp_path / "later", weights=NEWEST_WEIGHTS + 1)
    assert shipped_weights(2).fold == shipped_weights().fold  # word lists and keywords fold by the newest
    assert len(Tokenizer(stats_dir=tmp_path).FREQ) == len(shipped_weights(2).vocabulary.words)
    for stats, own, other in ((tmp_path, 2, NEWEST_WEIGHTS), (counted, NEWEST_WEIGHTS, 2)):
        assert Segmenter.load(stats)._state.compiled.settings["weights"] == own
        assert whole_shares(Segmenter.load(stats, settings={"weights": other, "terms": True}), texts, TERMS) == [1, 1]


def test_learning_counts_the_words_with_the_weights_that_will_cut(texts, tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(texts[:50]), "utf-8")
    job = ["--input", str(tmp_path / "in.txt"), "--workers", "1"]
    assert main(["build-stats", *job, "--weights", "2", "--output", str(tmp_path / "stats")]) == 0
    job += ["--set", "weights=2"]
    assert main(["segment", *job, "--learn", "--output", str(tmp_path / "out")]) == 0
    assert main(["refresh", *job, "--segment", "--root", str(tmp_path / "root")]) == 0
    assert [Statistics(tmp_path / name).words_weights for name in ("stats", "out/_stats", "root")] == [2, 2, 2]


def test_a_string_that_nearly_always_follows_a_number_is_no_word(tmp_path):
    draw, fragments = random.Random(0), ["寸彩电", "车连撞", "瓦快充", "折抢购"]
    ends = ["", "上市", "降价了", "值得买吗", "引关注", "，网友热议", "仅售999元", "的背后", "曝光", "来袭"]
    numbers = [*map(str, range(2, 66)), *"三四五六七八" * 4]
    others = documents(1500)
    texts = [f"{other[:4]}{draw.choice(numbers)}{draw.choice(fragments)}{draw.choice(ends)}" for other in others[:400]]
    stats = write_statistics(tmp_path, texts + others)
    assert whole_shares(Segmenter.load(stats, settings={"terms": True}), texts, fragments) == [0] * len(fragments)
    assert set(fragments).isdisjoint(rank_words(Statistics(stats))["word"].to_pylist())
