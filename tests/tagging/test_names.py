import json
import pickle
from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cijie
from cijie import Name, Segmenter
from cijie.cli.main import main
from cijie.tagging.names.model import names_path, read_weights
from cijie.tagging.names.scoring import best_names
from cijie.tagging.tags import TAGS
from tests.tagging.names_oracle import best_total, plain_scores, total_of
from tests.tagging.test_tagger import PIECES, shipped

TEXTS = st.lists(st.sampled_from([*PIECES, "大学", "银行", "约翰", "·", "市", "公司"]), max_size=20).map("".join)
TEXT = "约翰·安德森在招商银行的上海分行工作，他毕业于 南京大学。"
WEIGHTS = read_weights()


@cache
def joining_segmenter():
    return pickle.loads(pickle.dumps(Segmenter.load(join_names=True)))


@given(st.lists(TEXTS, max_size=4))
def test_the_names_have_the_best_total_of_the_plain_scores(texts):
    model, known, segmenter = shipped()
    for text, row in zip(texts, segmenter.names_batch(texts).to_pylist(), strict=True):
        tokens, names = segmenter.tokenize(text), segmenter.names(text)
        assert row == [name._asdict() for name in names] and all(
            text[each.start : each.end] == each.text for each in names
        )
        scores = list(plain_scores(model, known, WEIGHTS, [token.text for token in tokens]))
        starts, ends = [token.start for token in tokens], [token.end for token in tokens]
        chosen = [(starts.index(name.start), ends.index(name.end), name.kind) for name in names]
        assert total_of(scores, chosen) == best_total(scores, [start in ends for start in starts])


@given(
    st.lists(st.tuples(st.lists(st.integers(-9, 9), min_size=16, max_size=16), st.booleans()), min_size=1, max_size=9)
)
def test_the_decoder_finds_a_best_path_through_any_scores(rows):
    scores, is_attached = [own for own, _ in rows], [False, *(flag for _, flag in rows[1:])]
    names = best_names(np.array(scores, np.int16), np.array(is_attached)).tolist()
    assert all(all(is_attached[first + 1 : last + 1]) for first, last, _ in names)
    assert total_of(scores, [(*span, TAGS[kind]) for *span, kind in names]) == best_total(scores, is_attached)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("约翰·安德森会见了玛丽亚·冈萨雷斯", "约翰·安德森/nr 玛丽亚·冈萨雷斯/nr"),
        ("国家市场监督管理总局发布了通知", "国家市场监督管理总局/nt"),
        ("被告人王某某与李某某发生争执", "王某某/nr 李某某/nr"),
        ("他從臺北市搬到了高雄市", "臺北市/ns 高雄市/ns"),
        ("我每天吃一个苹果", ""),
        ("感谢李明http://t.cn/8ka4t9y", "李明/nr"),
    ],
)
def test_names_are_whole(text, expected):
    assert " ".join(f"{name.text}/{name.kind}" for name in cijie.names(text)) == expected


def test_offsets_are_in_code_points_and_a_missing_text_gives_null():
    rows = Segmenter.load().names_batch(["😀在上海", None, "", "上海"], threads=2).to_pylist()
    assert rows == [[Name("上海", "ns", 2, 4)._asdict()], None, [], [Name("上海", "ns", 0, 2)._asdict()]]
    with pytest.raises(TypeError, match="expected a str, not NoneType"):
        cijie.names(None)
    assert names_path().stat().st_size <= 5_000_000


@pytest.mark.parametrize(
    "options", [{"settings": {"search": True}}, {"stop_words": ["银行"], "drop_punctuation": True}, {"tagger": 1}]
)
def test_names_do_not_depend_on_what_is_done_to_the_tokens(options):
    assert Segmenter.load(**options).names(TEXT) == Segmenter.load(join_names=True).names(TEXT) == cijie.names(TEXT)


def test_a_name_crosses_whitespace_only_when_it_is_unwrapped():
    text = "他毕业于南京\n大学"
    assert [name.text for name in Segmenter.load(unwrap=True).names(text)] == ["南京\n大学"]
    assert Segmenter.load(unwrap=True, join_names=True).tag(text)[-1] == ("南京\n大学", "nt")
    assert all("\n" not in name.text for name in cijie.names(text))


@given(st.lists(TEXTS, max_size=4))
def test_joining_makes_each_name_a_token_and_leaves_the_rest(texts):
    joining = joining_segmenter()
    for text, row in zip(texts, joining.tag_batch(texts, starts=True).to_pylist(), strict=True):
        names = cijie.names(text)
        others = [
            (token.start, token.text, "nz" if tag in ("nr", "ns", "nt") else tag)
            for token, (_, tag) in zip(shipped()[2].tokenize(text), cijie.tag(text), strict=True)
            if not any(name.start <= token.start < name.end for name in names)
        ]
        expected = sorted([*others, *((name.start, name.text, name.kind) for name in names)])
        assert list(zip(row["starts"], row["tokens"], row["tags"], strict=True)) == expected
        assert joining.cut(text) == row["tokens"]


def test_search_mode_gives_the_words_inside_a_joined_name_and_stop_words_leave_it_whole():
    searching = Segmenter.load(settings={"search": True}, join_names=True)
    assert searching.cut("约翰·安德森在招商银行") == ["约翰·安德森", "约翰", "安德森", "在", "招商银行", "招商", "银行"]
    dropping = Segmenter.load(stop_words=["在", "银行"], drop_punctuation=True, join_names=True)
    assert dropping.tag("约翰·安德森在招商银行。") == [("约翰·安德森", "nr"), ("招商银行", "nt")]


@pytest.mark.parametrize("method", ["adaptive", "mi", "combination-overlap"])
def test_an_entry_that_is_tagged_as_a_name_is_one_and_any_other_is_not(method, stats, tmp_path):
    (tmp_path / "words.txt").write_text("星河云盘 5 nt\n小步快跑 5 nrt\n上海 5 品牌\n")
    segmenter = Segmenter.load(stats, method, lexicon=tmp_path / "words.txt", join_names=True)
    text = "星河云盘的小步快跑，在上海"
    assert [name[:2] for name in segmenter.names(text)] == [("星河云盘", "nt"), ("小步快跑", "nr")]
    assert ("上海", "品牌") in segmenter.tag(text)


def test_long_names_that_a_corpus_repeats_are_found_in_more_contexts(tmp_path):
    names = [
        "青禾种业研究所",
        "华盛顿观察家报",
        "虹桥火车站",
        "星河湾街道",
        "国立白鹿舞蹈团",
        "蓝湖文体中心",
        "华尔街日报",
    ]
    contexts = list(product("在和的与买爱好新", ("说", "的", "了", "，", "长", "里", "项目", "工作人员")))
    texts = [before + name + after for name in names for before, after in contexts]
    counted = Segmenter.load(cijie.count(texts, tmp_path / "stats", progress=False))
    without = Segmenter(counted._state.compiled)
    more, fewer = (Counter(own.names_batch(texts).flatten().field("text").to_pylist()) for own in (counted, without))
    gains = [more[name] - fewer[name] for name in names]
    assert min(gains) >= 0 and sum(gains) > 5


def test_cut_joins_names_and_evaluate_scores_them_in_each_form(tmp_path, capsys):
    def printed(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        return capsys.readouterr()[bool(status)]

    (tmp_path / "text").write_text("李明在招商银行工作\n")
    assert printed("cut", "--join-names", "--tags", tmp_path / "text").startswith("李明/nr 在/p 招商银行/nt ")
    gold = {"text": "李明在招商银行工作", "names": [[0, 2, "nr"], [3, 5, "nt"], [7, 9, "ns"]]}
    (tmp_path / "gold.jsonl").write_text(json.dumps(gold))
    labels = ["B-PER", "I-PER", "O", "B-ORG", "E-ORG", "B-TIME", "O", "B-GPE.NAM", "I-GPE.NAM"]
    (tmp_path / "gold.bio").write_text("\n".join(map("\t".join, zip(gold["text"], labels, strict=True))))
    for options in (["--gold", tmp_path / "gold.jsonl"], ["--names", "--gold", tmp_path / "gold.bio"]):
        figures = json.loads(printed("evaluate", "--json", *options))
        assert (figures["precision"], figures["recall"], figures["f1"]) == (1 / 2, 1 / 3, 2 / 5)
        assert figures["systems"][0]["by_kind"]["nr"]["f1"] == 1
    assert "100.0" in printed("evaluate", "--gold", tmp_path / "gold.jsonl", "--predicted", tmp_path / "gold.bio")
    (tmp_path / "bad.jsonl").write_text(json.dumps(gold) + "\n" + json.dumps(gold | {"names": [[8, 10, "nr"]]}))
    assert "bad.jsonl, line 2: expected" in printed("evaluate", "--gold", tmp_path / "bad.jsonl", status=2)
    assert "text, line 1: expected" in printed("evaluate", "--names", "--gold", tmp_path / "text", status=2)
