"""What a reader sees. The expected tokens are model-labelled."""

import json
import random
from pathlib import Path

import pytest
from opencc import OpenCC

import cijie
from cijie import InputError, Segmenter
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, weights_path
from tests.support import documents, write_statistics
from training.examples.numerals import han_numeral

EVERYDAY = Path(__file__).with_name("everyday.txt").read_text("utf-8").splitlines()
KINDS = {
    "我喜欢{}": "T恤 t恤 Ｔ恤 A股 a股 B超 X光 U盘 卡拉OK 卡拉ok K歌 B站 4S店 SIM卡 维生素C",
    "一共是35{}": "美元 欧元 日元 港元 周年 人次 公里 公斤 小时 分钟 平方米 英镑 厘米 毫升",
    "他这样做简直是{}": "画蛇添足 守株待兔 掩耳盗铃 亡羊补牢 实事求是 愚公移山 虚张声势 半途而废 莫名其妙 自相矛盾",
    "他很喜欢{}的故事": "陀思妥耶夫斯基 柴可夫斯基 布宜诺斯艾利斯 乌兹别克斯坦 马达加斯加 米开朗基罗 印度尼西亚",
    "请把材料交给{}老师": "王小明 欧阳明轩 郑海峰 林建国 陈思远 上官婉儿 赵丽娟 吴国庆 许文强 田小雨",
    "他出生在{}年": "一九六五 二〇二一 二零二三 一八四〇 二○○一",
    "利润达到{}元": "二点四六亿 三点五亿 一千零五十六 两万三千 零点五",
}


def test_everyday_sentences_are_cut_as_in_the_snapshot():
    assert [" ".join(cijie.cut(line.replace(" ", ""))) for line in EVERYDAY] == EVERYDAY


@pytest.mark.parametrize(("frame", "words"), KINDS.items())
def test_words_of_each_kind_stay_whole(frame, words):
    assert [word for word in words.split() if word not in cijie.cut(frame.format(word))] == []


@pytest.mark.parametrize(("weights", "least", "most"), [(NEWEST_WEIGHTS, 2 / 3, 1), (1, 0, 0)])
def test_most_sentences_that_the_first_weights_cut_wrongly_are_right(weights, least, most):
    cases = list(map(json.loads, Path(__file__).with_name("kinds.jsonl").read_text("utf-8").splitlines()))
    cut = Segmenter.load(settings={"weights": weights}).cut
    right = [
        set(case["must_have"]) <= (own := set(cut(case["text"]))) and own.isdisjoint(case["must_not"]) for case in cases
    ]
    assert least <= sum(right) / len(cases) <= most


def test_what_follows_a_figure_is_right_and_most_other_sentences_that_weights_2_cut_wrongly():
    cases = list(map(json.loads, Path(__file__).with_name("audited.jsonl").read_text("utf-8").splitlines()))
    wrong = [case["kind"] for case in cases if not set(case["must_have"]) <= set(cijie.cut(case["text"]))]
    assert "after-a-figure" not in wrong and 3 * len(wrong) <= sum(case["kind"] != "after-a-figure" for case in cases)


def test_numerals_for_money_stay_whole():
    draw, for_money = random.Random(0), str.maketrans("一二两三四五六七八九十百千", "壹贰贰叁肆伍陆柒捌玖拾佰仟")
    numerals = [han_numeral(draw.randint(20, 10 ** draw.randint(2, 7))).translate(for_money) for _ in range(200)]
    assert sum(numeral in cijie.cut(f"应付租金{numeral}元整") for numeral in numerals) >= 190


@pytest.mark.parametrize("has_statistics", [False, True])
def test_no_token_holds_more_than_four_of_one_character_in_a_row(tmp_path, has_statistics):
    runs = [character * 5000 for character in "好哈一零斯龘"]
    segmenter = Segmenter.load(write_statistics(tmp_path, runs * 3, max_n=4) if has_statistics else None)
    tokens = segmenter.cut_batch([*runs, "好" * 10**6]).flatten().to_pylist()
    assert max(map(len, tokens)) <= 4 and sum(map(len, tokens)) == 6 * 5000 + 10**6
    assert Segmenter.load(words=["哈" * 6]).cut("哈" * 6) == ["哈" * 6]


def test_an_iteration_mark_belongs_to_the_character_before_it():
    assert cijie.cut("人々の 々") == ["人々", "の", "々"]
    assert "野々村" in Segmenter.load(words=["野々村"]).cut("他叫野々村")
    assert Segmenter.load(settings={"weights": 1}).cut("人々") == ["人", "々"]


def test_keywords_keep_the_vocabulary_of_their_weights():
    (old,), (new,) = (Segmenter.load(settings={"weights": each}).keywords("恐龙") for each in (1, NEWEST_WEIGHTS))
    assert old == ("恐龙", pytest.approx(6.877607029307566)) != new


def test_nearly_any_han_numeral_stays_whole():
    draw = random.Random(0)
    numerals = [han_numeral(draw.randint(11, 10 ** draw.randint(2, 8))) for _ in range(200)]
    assert sum(numeral in cijie.cut(f"一共有{numeral}人参加") for numeral in numerals) >= 196


@pytest.mark.parametrize("method", ["fitted", "autonomy"])
def test_the_other_lattice_methods_keep_a_unit_whole_too(stats, method):
    segmenter, units = Segmenter.load(stats, method), KINDS["一共是35{}"].split()
    assert [unit for unit in [*units, "週年"] if unit not in segmenter.cut(f"是35{unit}的")] == []
    assert segmenter.cut("8日上午")[:2] == ["8", "日"]


@pytest.mark.parametrize("has_statistics", [False, True])
def test_a_traditional_twin_gets_the_same_boundaries(stats, has_statistics):
    text, segmenter = "".join(EVERYDAY).replace(" ", ""), Segmenter.load(stats if has_statistics else None)
    twin = OpenCC("s2tw").convert(text)
    assert twin != text and list(map(len, segmenter.cut(twin))) == list(map(len, segmenter.cut(text)))


def test_granularity_orders_the_number_of_tokens():
    text = "".join(EVERYDAY).replace(" ", "")
    counts = [len(Segmenter.load(settings={"granularity": each}).cut(text)) for each in (-2, 0, 2)]
    assert counts[0] < counts[1] < counts[2]


def test_the_users_text_teaches_new_words(tmp_path):
    draw, characters = random.Random(0), "云山花风月石木火金光星河田雨白青天水灵玉"
    names = ["".join(draw.sample(characters, 3)) for _ in range(40)]
    sentences = [line.split() for line in EVERYDAY]
    uses = [(draw.choice(names), draw.choice(sentences)) for _ in range(4000)]
    texts = ["".join([*words[:at], name, *words[at + 1 :]]) for name, words in uses for at in [draw.randrange(5)]]
    recalls = [
        sum(name in segmenter.cut(text) for (name, _), text in zip(uses, texts, strict=True)) / len(texts)
        for segmenter in (Segmenter.load(), Segmenter.load(write_statistics(tmp_path, texts, max_n=4)))
    ]
    assert recalls[1] > recalls[0] + 0.1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("corpus", "options"),
    [(["中"], {}), (["哈" * 9], {}), (["龘靐齉們们"] * 3, {"fold": False}), (documents(50), {"max_n": 1})],
)
def test_any_statistics_will_do(tmp_path, corpus, options):
    assert Segmenter.load(write_statistics(tmp_path, corpus, **options)).cut("我们喜欢学习") == ["我们", "喜欢", "学习"]


def test_the_tables_keep_to_the_budget_or_say_that_they_cannot(stats, caplog):
    assert Segmenter.load(stats, memory_budget_mb=56)._state.compiled.counts()["broadcast_bytes"] <= 56 << 20
    assert not caplog.text
    assert Segmenter.load(stats, memory_budget_mb=8).cut("我们学习") == ["我们", "学习"]
    assert "shipped weights fill the memory budget" in caplog.text


def test_another_method_asks_for_statistics():
    with pytest.raises(InputError, match=r"ngmi needs statistics.*Only adaptive works without"):
        Segmenter.load(method="ngmi")
    with pytest.raises(InputError, match="path of the statistics is empty"):
        Segmenter.load("")


def test_the_weights_fit_in_9_mb():
    assert weights_path(NEWEST_WEIGHTS).stat().st_size <= 9_000_000
