from functools import cache

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cijie
from cijie import Segmenter
from cijie.analysis.phrases.model import shipped_model
from cijie.segmenter import columns_of
from cijie.text.codes import utf8_of
from tests.analysis.phrases_oracle import ranked

WORDS = [
    *"的在，。 新 用",
    "深度",
    "学习",
    "模型",
    "我们",
    "研究",
    "招商银行",
    "约翰·安德森",
    "GPU",
    "35",
    "進行",
    "神經網絡",
]
TEXTS = st.lists(st.sampled_from(WORDS), max_size=12).map("".join)
TEXT = "深度学习改变了机器翻译。招商银行把深度学习用于风险控制，并比较了深度学习和别的方法。风险控制因此更准。"
shipped = cache(Segmenter.load)


def phrases(segmenter, text, top=10, **options):
    return [phrase for phrase, _ in segmenter.keywords(text, top, phrases=True, **options)]


@given(TEXTS | st.lists(TEXTS, min_size=10, max_size=30).map("".join))
def test_the_kernels_give_the_plain_ranking(text):
    found, tokens, _ = shipped()._finding._ranker.tokens(*utf8_of(text))
    expected = dict(
        ranked(
            shipped_model(), tokens, lambda first, last: text.encode()[found.starts[first] : found.ends[last]].decode()
        )
    )
    assert dict(shipped().keywords(text, None, phrases=True)) == pytest.approx(expected, rel=1e-3)


@given(st.lists(st.none() | TEXTS, max_size=5), st.integers(1, 4))
def test_a_batch_gives_each_texts_own_best_phrases(texts, top):
    found = columns_of(shipped(), pa.array(texts, pa.string()), ["keywords"], top)["keywords"].to_pylist()
    assert found == [None if text is None else phrases(shipped(), text, None)[:top] for text in texts]


@pytest.mark.parametrize(
    "options", [{}, {"settings": {"search": True}}, {"join_names": True}, {"stop_words": ["银行"]}]
)
def test_a_jobs_columns_are_those_of_the_single_calls(options):
    own, texts = Segmenter.load(**options), pa.array([TEXT, None, "王小明去了南京大学"])
    columns = columns_of(own, texts, ["tags", "names", "keywords"], 3)
    assert columns["tokens"] == own.cut_batch(texts) and columns["names"] == own.names_batch(texts)
    assert columns["keywords"].to_pylist() == [text and phrases(own, text, 3) for text in texts.to_pylist()]


def test_whole_phrases_and_names_come_first_in_long_texts_and_in_headlines():
    assert set(phrases(shipped(), TEXT, 4)) >= {"深度学习", "风险控制", "招商银行"}
    assert set(phrases(shipped(), "为什么说招商银行的信用卡最好用？", 2)) == {"招商银行", "信用卡"}
    assert phrases(shipped(), TEXT, 0) == phrases(shipped(), "，我们 35 https://example.com/a/very/long/path") == []


def test_tags_and_stop_words_narrow_the_phrases(tmp_path):
    assert phrases(shipped(), TEXT, tags=["nt"]) == ["招商银行"]
    (tmp_path / "words.txt").write_text("机器翻译 5 技术")
    assert phrases(Segmenter.load(lexicon=tmp_path / "words.txt"), TEXT, tags=["技术"]) == ["机器翻译"]
    found = phrases(Segmenter.load(stop_words=["深度学习", "控制"], drop_punctuation=True), TEXT, None)
    assert "招商银行" in found and "深度学习" not in found and not any("控制" in each for each in found)


def test_both_scripts_count_together_and_a_wrapped_phrase_is_whole():
    assert phrases(shipped(), "深度學習很難，深度学习很新", None).count("深度学习") == 0
    assert "深度学习" in phrases(Segmenter.load(unwrap=True), TEXT.replace("深度学", "深度学\n"), 3)


def test_a_word_that_the_whole_corpus_has_counts_for_less(tmp_path):
    counted = Segmenter.load(cijie.count([f"恐龙，第{at}号" for at in range(300)], tmp_path / "stats", progress=False))
    before, after = (dict(each.keywords("恐龙和鲨鱼", phrases=True)) for each in (shipped(), counted))
    assert after["恐龙"] < before["恐龙"] / 2 and after["鲨鱼"] > before["鲨鱼"] * 0.9
