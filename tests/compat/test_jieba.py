"""Beside the installed jieba, on text that both cut alike."""

import inspect
import io
import pickle
from multiprocessing.reduction import ForkingPickler

import jieba as real
import jieba.analyse
import jieba.posseg
import pytest

from cijie.compat import jieba as ours
from cijie.compat.jieba import dictionaries
from cijie.library import editable

TEXTS = ["我们 喜欢\t学习，  北京\r\n天气\u3000很 好\n", "", " ", "我们研究人工智能"]
CALLS = "cut cut_for_search tokenize load_userdict add_word del_word suggest_freq initialize setLogLevel"


def shape(function):
    return [(name, each.default) for name, each in inspect.signature(function).parameters.items()]


@pytest.mark.parametrize("name", CALLS.split())
def test_a_call_has_jiebas_arguments(name):
    assert shape(getattr(ours, name)) == shape(getattr(real, name))


@pytest.mark.parametrize("text", TEXTS)
def test_tokens_come_as_jiebas_do(text):
    assert inspect.isgenerator(ours.cut(text)) and list(ours.cut(text, HMM=False)) == real.lcut(text)
    assert ours.lcut(text.encode()) == ours.lcut(text.encode("gb18030")) == real.lcut(text)
    assert ours.lcut_for_search(text) == list(ours.cut_for_search(text)) == real.lcut_for_search(text)
    for mode in ("default", "search"):
        assert list(ours.tokenize(text, mode)) == list(real.tokenize(text, mode))


def test_words_are_added_and_removed_as_in_jieba(tmp_path):
    (tmp_path / "words").write_text("星河云盘 9000 n\n", "gb18030")
    for module in (real, ours):
        own = module.Tokenizer()
        own.load_userdict(io.BytesIO("生命起源 9000\n".encode()))
        own.add_word("我们研究", 90000, "n")
        own.del_word("不错")
        assert isinstance(own.suggest_freq(("天", "气"), True), int)
        assert own.lcut("我们研究，生命起源，不错，天气", HMM=False) == ["我们研究", "，", "生命起源", *"，不错，天气"]
        assert module.lcut("不错") == ["不错"]
    assert own.lcut_for_search("生命起源") == ["生命", "起源", "生命起源"]
    own.load_userdict(tmp_path / "words")
    own.add_word("不错")
    assert pickle.loads(pickle.dumps(own.lcut))("星河云盘不错") == own.lcut("星河云盘不错") == ["星河云盘", "不错"]


def test_adding_words_between_cuts_compiles_once(monkeypatch):
    compiled, compile_method = [], editable.compile_method
    monkeypatch.setattr(editable, "compile_method", lambda *given: compiled.append(given) or compile_method(*given))
    own = ours.Tokenizer()
    for number in range(2000):
        word = f"{chr(0x4E00 + number)}，{chr(0x6000 + number % 50)}"
        own.add_word(word)
        assert own.lcut(word) == [word]
    assert len(compiled) == 1


def test_keywords_come_as_jiebas_do():
    text = "今天我们研究恐龙，明天我们寻找恐龙化石"
    assert shape(ours.analyse.extract_tags) == shape(jieba.analyse.extract_tags)
    assert ours.analyse.extract_tags(text, 2) == jieba.analyse.extract_tags(text, 2)
    assert [tuple(map(type, pair)) for pair in ours.analyse.extract_tags(text, 1, True)] == [(str, float)]


def test_what_is_lacking_says_so():
    with pytest.raises(NotImplementedError, match="does not support get_DAG"):
        ours.get_DAG  # noqa: B018
    assert not hasattr(ours, "calc")


def test_flags_come_as_jiebas_do():
    text = "我的 Python，在北京"
    assert shape(ours.posseg.cut) == shape(jieba.posseg.cut) and shape(ours.analyse.textrank) == shape(
        jieba.analyse.textrank
    )
    assert repr(ours.posseg.lcut(text)) == repr(jieba.posseg.lcut(text))
    own = ours.Tokenizer()
    own.add_word("星河云盘", tag="brand")
    assert tuple(pickle.loads(pickle.dumps(ours.posseg.POSTokenizer(own))).lcut("星河云盘")[0]) == ("星河云盘", "brand")
    assert (own.user_word_tag_tab, own.FREQ["星河云盘"]) == ({"星河云盘": "brand"}, 1)


def test_keywords_by_flag_by_rank_and_by_a_file_of_idf(tmp_path):
    text = "化石标本，很美丽的，化石燃料，在北京，化石世界"
    for call in ("extract_tags", "textrank"):
        found, expected = (getattr(module.analyse, call)(text, 1, True, ("n",), True) for module in (ours, real))
        assert repr(found[0][0]) == repr(expected[0][0]) == "pair('化石', 'n')"
    (tmp_path / "idf").write_text("燃料 90\n化石 1\n北京 2\n")
    assert [module.analyse.TFIDF(f"{tmp_path}/idf").extract_tags(text, 1) for module in (ours, real)] == [["燃料"]] * 2


def test_lines_and_text_may_be_bytes():
    own = ours.Tokenizer()
    own.load_userdict(["生命起源 5".encode(), "我们研究".encode("gbk")])
    assert own.lcut("我们研究生命起源".encode("gbk") + b"\xff") == ["我们研究", "生命起源"]


def test_a_worker_is_not_sent_the_dictionary_with_each_task():
    own = ours.Tokenizer()
    own.load_userdict([f"{chr(0x4E00 + number)}生命起源" for number in range(5000)])
    sent = ForkingPickler.dumps(own.lcut)
    first, second = (pickle.loads(sent).__self__ for _ in range(2))
    assert len(sent) < 1000 and first._segmenter is second._segmenter and first.lcut("丁生命起源") == ["丁生命起源"]
    first.add_word("研究生命")
    own.add_word("不错的")
    assert pickle.loads(sent)("研究生命") == ["研究", "生命"]
    assert pickle.loads(ForkingPickler.dumps(own.lcut))("不错的") == ["不错的"]


def test_allowed_flags_of_jiebas_are_mapped_or_warned_of():
    text = "约翰研究恐龙"
    for extract in (ours.analyse.extract_tags, ours.analyse.textrank):
        with pytest.warns(UserWarning, match="no word the flag i, j, l, so"):
            assert set(extract(text, allowPOS=("nrt", "ng", "i", "j", "l"))) == {"约翰", "恐龙"}


def test_a_large_dictionary_is_parsed_once_and_again_when_it_changes(tmp_path, monkeypatch, caplog):
    filler = "".join(f"{chr(0x4E00 + at)}云{chr(0x5E00 + at)}盘 3\n" for at in range(6000))
    path, parsed, read = tmp_path / "large.txt", [], dictionaries.read_entries
    monkeypatch.setattr(dictionaries, "read_entries", lambda name: parsed.append(name) or read(name))

    def loaded():
        caplog.clear()
        own = ours.Tokenizer(path)
        return own.lcut("生命起源和人工智能"), own.user_word_tag_tab, list(own._segmenter.words), caplog.messages

    path.write_text(f"生命起源 5 nz\n人工智能 9 n\n{filler}人工智能 0\n", "utf-8")
    first = loaded()
    assert first[:2] == (["生命起源", "和", "人工", "智能"], {"生命起源": "nz", "人工智能": "n"})
    assert first[2][-1] == "人工智能" and "Frequency 0 is given to 1 of" in first[3][0]
    assert loaded() == first and len(parsed) == 1
    path.write_text(f"生命起源 5 nz\n人工智能 9 n\n{filler}人工智能 1\n", "utf-8")
    assert loaded()[0] == ["生命起源", "和", "人工智能"]
