"""The user's words, and search mode. The expected tokens are model-labelled."""

import random

import pytest

import cijie
from cijie import Segmenter
from cijie.cli.main import main
from tests.methods.adaptive.test_tokens import EVERYDAY

BRANDS = ["华为", "百度", "把手", "美的", "上海", "高通", "斯坦", "马斯", "京东", "国美", "和服", "中兴"]


@pytest.fixture(scope="module")
def brands():
    return Segmenter.load(words=BRANDS)


@pytest.mark.parametrize(
    "text",
    [
        "这种做法被称为中华为数不多的遗产",
        "水温达到一百度就开了",
        "请把手机号码告诉我",
        "完美的表现赢得掌声",
        "请注意路上海拔的变化",
        "提高通信质量",
        "爱因斯坦和马斯克经过哈萨克斯坦",
        "他住在北京东城区",
        "中国美食的产品和服务都很好",
        "他心中兴奋不已",
    ],
)
def test_an_entry_gives_way_to_a_surer_word(brands, text):
    assert brands.cut(text) == cijie.cut(text) and not set(brands.cut(text)) & set(BRANDS)


def test_an_entry_is_whole_where_it_is_meant_and_force_takes_every_match(brands):
    assert {"美的", "高通", "京东"} <= set(brands.cut("美的空调用了高通芯片，在京东有售"))
    forced = Segmenter.load(words=BRANDS, settings={"lexicon": "force"})
    assert forced.cut("完美的") + forced.cut("提高通信") == ["完", "美的", "提", "高通", "信"]


def test_made_up_terms_stay_whole():
    draw, characters = random.Random(0), sorted({each for each in "".join(EVERYDAY) if "一" <= each <= "鿿"})
    terms = ["".join(draw.sample(characters, draw.randint(2, 6))) for _ in range(200)]
    segmenter, whole = Segmenter.load(words=terms), 0
    for term in terms:
        words = draw.choice(EVERYDAY).split()
        words[draw.choice([at for at, word in enumerate(words) if len(word) > 1])] = term
        whole += term in segmenter.cut("".join(words))
    assert whole >= 196


def test_frequency_0_is_never_one_token(tmp_path, caplog):
    (tmp_path / "words").write_text("人工智能 0\n人工 0\n不错 0\n二氧化碳 0\n布宜诺斯艾利斯 0\nOK 0\n云计算 3", "utf-8")
    segmenter = Segmenter.load(lexicon=tmp_path / "words")
    assert segmenter.cut("人工智能很不錯，OK") == [*"人工", "智能", *"很不錯，", "OK"]
    assert [len(segmenter.cut(word)) for word in ("二氧化碳", "布宜诺斯艾利斯")] == [2, 2]
    assert "Frequency 0 is given to 6 of 7" in caplog.text


@pytest.mark.parametrize("rule", ["weigh", "force"])
def test_case_width_brackets_and_dots_do_not_matter(rule):
    words = ["machine learning", "星河科技（上海）有限公司", "让·雅克·卢梭", "Z字楼", "mg/L", "μg"]
    written = ["Machine Learning", "星河科技(上海)有限公司", "讓‧雅克•盧梭", "ｚ字楼", "MG/l"]
    tokens = Segmenter.load(words=words, settings={"lexicon": rule}).cut("和".join(written) + "和5μg")
    assert tokens[::2] == [*written, "5"] and tokens[-1] == "μg"


def test_every_lexicon_counts_and_a_repeated_path_flag_is_refused(tmp_path, capsys):
    for name, content in {"a": "生命起源", "b": "我们研究", "text": "我们研究生命起源"}.items():
        (tmp_path / name).write_text(content, "utf-8")
    a, b, text = (str(tmp_path / name) for name in ("a", "b", "text"))
    assert Segmenter.load(lexicon=[a, tmp_path / "b"]).cut("我们研究生命起源") == ["我们研究", "生命起源"]
    assert main(["cut", "--lexicon", a, "--lexicon", b, "--method", "mi", "--method", "adaptive", text]) == 0
    assert capsys.readouterr() == (
        "我们研究 生命起源\n",
        "warning: --method takes one value, so adaptive replaces mi.\n",
    )
    assert main(["cut", "--model", a, "--model", b, text]) == 2
    assert "--model takes one path" in capsys.readouterr().err


@pytest.mark.parametrize(
    "expected",
    [
        "人工智能 人工 智能",
        "半导体 导体",
        "二氧化碳 氧化",
        "北京理工大学 北京 理工大学 理工 大学",
        "无线蓝牙耳机 无线 蓝牙耳机 蓝牙 耳机",
        "Machine Learning",
    ],
)
def test_search_mode_gives_the_real_words_inside_a_token(expected):
    words = ["北京理工大学", "无线蓝牙耳机", "蓝牙耳机", "chin"]
    text = expected if expected.isascii() else expected.split()[0]
    tokens = Segmenter.load(words=words, settings={"search": True}).tokenize(f"，{text}")[1:]
    assert [token.text for token in tokens] == expected.split()
    assert all(word == f"，{text}"[start:end] for word, start, end in tokens)
