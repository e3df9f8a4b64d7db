import json
import pickle
import subprocess
import sys
from functools import cache

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cijie
from cijie import Segmenter
from cijie.cli.main import main
from cijie.tagging.model import TaggerModel, tagger_path
from cijie.tagging.times import is_time
from tests.tagging.oracle import is_time as is_plain_time
from tests.tagging.oracle import plain_tags

PIECES = [
    *"的在花了个，。 \n把們⼈𠮷龘",
    "工作",
    "研究",
    "北京",
    "王",
    "小明",
    "35",
    "GPU",
    "中\u200b国",
    "😀",
    "欧阳明轩",
]
TEXT = "他在北京理工大学研究半导体，花了三年。"


@cache
def shipped():
    model = TaggerModel.read(tagger_path())
    return model, dict(zip(model.words, model.facts.tolist(), strict=True)), Segmenter.load()


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=30).map("".join), max_size=4))
def test_the_kernel_gives_the_plain_tags_and_never_changes_a_token(texts):
    model, known, segmenter = shipped()
    for text, row in zip(texts, segmenter.tag_batch(texts).to_pylist(), strict=True):
        tokens = segmenter.cut(text)
        assert row == {"tokens": tokens, "tags": list(plain_tags(model, known, tokens))}
        assert segmenter.tag(text) == list(zip(*row.values(), strict=True))


@pytest.mark.parametrize(
    "tagged",
    [
        "她/r 花/v 了/u 三/m 天/q 画/v 这/r 朵/q 花/n",
        "记者/n 邵明哲/nr 在/p 青石沟村/ns 采访/v",
        "我們/r 的/u 軟體/n 很/d 好/a ，/w 有/v 35/m 個/q API/nz",
        "联合国/nt 和/c 中国/ns",
        "苹果/n 很/d 甜/a ，/w 曲奇/n 也/d 不错/a",
        "实体店/n 的/u 头皮屑/n",
        "18:30/t 或/c 2024-11-05/t ，/w 比分/n 3:2/m",
        "今晚/t 八点半/t 见/v",
    ],
)
def test_words_are_tagged_by_their_form_and_their_context(tagged):
    pairs = [tuple(each.split("/")) for each in tagged.split()]
    assert cijie.tag("".join(word for word, _ in pairs)) == pairs


FIGURES = st.sampled_from(["", "0", "5", "05", "12", "13", "24", "25", "31", "32", "59", "60", "999", "2024", "3000"])


@given(FIGURES, st.sampled_from(":-/.,"), FIGURES, st.sampled_from(["", *":-/."]), FIGURES)
@settings(max_examples=1000)
def test_times_in_figures_are_those_of_the_plain_patterns(first, between, second, after, third):
    token = first + between + second + after + third
    data = np.frombuffer(f"1{token}1".encode(), np.uint8)
    assert is_time(data, 1, len(data) - 1) == is_plain_time(token)


def test_the_first_tagger_can_be_asked_for():
    assert Segmenter.load(tagger=1).tag("苹果很甜 18:30") == [("苹果", "nt"), ("很", "d"), ("甜", "a"), ("18:30", "m")]
    assert [Segmenter.load(settings={"weights": 2}, tagger=own).tag("8:30")[0][1] for own in (None, 2)] == ["m", "t"]
    with pytest.raises(cijie.InputError, match="from 1 to 2, not 3"):
        Segmenter.load(tagger=3)


def test_tags_stay_with_their_words_through_stop_words_offsets_and_search_mode():
    plain = cijie.tag(TEXT)
    dropping = Segmenter.load(stop_words=["在", "了"], drop_punctuation=True)
    assert dropping.tag(TEXT) == [pair for pair in plain if pair[0] not in "在了，。"]
    searching = Segmenter.load(settings={"search": True}, stop_words=["在"])
    (row,) = searching.tag_batch(pa.chunked_array([[TEXT]]), starts=True).to_pylist()
    assert [each.start for each in searching.tokenize(TEXT)] == row["starts"]
    assert set(searching.tag(TEXT)) > {*plain, ("大学", "n")} - {("在", "p")}
    assert searching.tag_batch([None, ""]).to_pylist() == [{"tokens": None, "tags": None}, {"tokens": [], "tags": []}]


@pytest.mark.parametrize("method", ["adaptive", "mi", "combination-overlap"])
def test_any_method_is_tagged_and_a_tag_in_the_lexicon_wins(method, stats, tmp_path):
    (tmp_path / "words.txt").write_text("图书馆 5 品牌\nGPU 3 n\n")
    segmenter = pickle.loads(pickle.dumps(Segmenter.load(stats, method, lexicon=tmp_path / "words.txt")))
    tagged = segmenter.tag(text := "我们在圖書館，gpu")
    assert [word for word, _ in tagged] == segmenter.cut(text)
    assert {("圖書館", "品牌"), ("gpu", "n"), ("，", "w")} <= set(tagged)


def test_keywords_may_be_kept_to_some_tags():
    text = "李明在北京研究恐龙化石"
    assert set(dict(Segmenter.load().keywords(text, tags=["nr", "ns"]))) == {"李明", "北京"}
    with pytest.raises(ValueError, match="no word has the tag 'noun'"):
        Segmenter.load().keywords(text, tags=["noun"])


def test_cutting_loads_no_tagger():
    program = "import cijie, sys; cijie.cut('词'); assert not [m for m in sys.modules if 'tagging' in m]"
    subprocess.run([sys.executable, "-c", program], check=True)
    assert tagger_path().stat().st_size <= 5_000_000


def test_cut_prints_tags_that_evaluate_reads_and_scores(tmp_path, capsys):
    (tmp_path / "text").write_text("我们喜欢猫。\n\n他很高\n")
    assert main(["cut", "--tags", f"{tmp_path}/text"]) == 0
    printed = capsys.readouterr().out
    assert printed == "我们/r 喜欢/v 猫/n 。/w\n\n他/r 很/d 高/a\n"
    (tmp_path / "ours").write_text(printed)
    (tmp_path / "gold").write_text("我们_PN 喜欢_VV 猫_NR 。_PU\n他_PN 很高_VA\n")
    for system in ([], ["--predicted", f"{tmp_path}/ours"]):
        assert main(["evaluate", "--gold", f"{tmp_path}/gold", "--json", *system]) == 0
        scored = json.loads(capsys.readouterr().out)["tags"]
        assert scored == {"words": 5, "right_spans": 4, "right": 3, "accuracy": 0.6, "of_right_spans": 0.75}
