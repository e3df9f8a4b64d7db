import re
import textwrap

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cijie
from cijie import Segmenter
from cijie.cli.main import main
from cijie.text.han import HAN_PATTERN
from cijie.text.wrapping import paragraphs, unwrapped_strings, unwrapped_text
from tests.stats.counting.oracle import stored_rows, stored_words
from tests.support import documents

TEXTS = st.lists(st.text("生命𠮷⼈a1，\t  \n\n\r\f\u3000\xa0\u2028\u2029", max_size=12), max_size=4)


def oracle(text):
    def replaced(found):
        sides = text[found.start() - 1 : found.start()] if found.start() else "", text[found.end() : found.end() + 1]
        _, *later = re.split("\r\n|[\r\n\u2028]", found[0])
        is_paragraph_end = len(later) > 1 or len("".join(later).replace("\f", "").replace("\u3000", "  ")) > 1
        is_stray = all(sides) and re.search(f"{HAN_PATTERN}|⼈", "".join(sides)) and not is_paragraph_end
        return "" if is_stray else found[0]

    return re.sub("[ \n\r\f\u3000\xa0\u2028]+", replaced, text)


@settings(max_examples=400)
@given(TEXTS)
def test_the_kernel_takes_out_what_the_oracle_does(texts):
    assert unwrapped_strings(pa.array(["前 面", *texts])[1:]).to_pylist() == list(map(oracle, texts))


@pytest.fixture(scope="module")
def unwrapping():
    return Segmenter.load(unwrap=True)


@given(TEXTS)
def test_tokens_are_slices_of_the_given_text_and_spell_the_words_of_the_unwrapped_one(unwrapping, texts):
    for text, row in zip(texts, unwrapping.tag_batch(texts, starts=True).to_pylist(), strict=True):
        tokens = unwrapping.tokenize(text)
        assert [(text[start:end], start) for _, start, end in tokens] == list(
            zip(row["tokens"], row["starts"], strict=True)
        )
        assert unwrapping.tag(text) == list(zip(row["tokens"], row["tags"], strict=True))
        assert [(unwrapped_text(word), tag) for word, tag in unwrapping.tag(text)] == cijie.tag(oracle(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("研 究生\n命起\r\n源", ["研 究", "生\n命", "起\r\n源"]),
        ("研 究 生 命 起 源", ["研 究", "生 命", "起 源"]),
        ("deep\nlearning 12 34", ["deep", "learning", "12", "34"]),
        *((f"生{end}命", ["生", "命"]) for end in ("\n\n", "\r\n \r\n", "\n\u3000\u3000", "\n  ", "\t", "\u2029")),
    ],
)
def test_a_word_runs_across_a_line_end_but_not_across_a_paragraphs(unwrapping, text, expected):
    assert unwrapping.cut(text) == expected


def test_word_lists_keywords_and_other_methods_see_the_word_itself(stats):
    own = Segmenter.load(words=["星河云盘", "iPhone 手机"], stop_words=["我们"], unwrap=True)
    assert own.cut("我\n们的星河\n云盘和iPhone 手机") == ["的", "星河\n云盘", "和", "iPhone 手机"]
    assert Segmenter.load(words=["iPhone 手机"], stop_words=["iPhone 手机"], unwrap=True).cut("iPhone 手机") == []
    assert own.keywords("恐\n龙和恐龙") == own.keywords("恐龙和恐龙")
    assert Segmenter.load(stats, "autonomy", unwrap=True).cut("图书\n馆") == ["图书\n馆"]


def test_counting_wrapped_text_gives_the_statistics_of_the_plain_text(tmp_path):
    texts = [text for text in documents(200) if not re.search(r"[\s!-~]", text)]
    wrapped = [textwrap.fill(text, 5) for text in texts]
    plain, own = cijie.count(texts, tmp_path / "plain"), cijie.count(wrapped, tmp_path / "own", unwrap=True)
    assert texts != wrapped and (stored_rows(own), stored_words(own)) == (stored_rows(plain), stored_words(plain))


def test_lines_are_gathered_into_paragraphs():
    lines = ["标题", "\u3000\u3000他说", "好。”", "又一", "段", "", "末"]
    assert list(paragraphs(lines)) == [lines[:1], lines[1:3], lines[3:5], [""], ["末"]]
    assert list(map(len, paragraphs(["长" * 40_000] * 7))) == [3, 3, 1]


def test_the_command_prints_a_line_of_words_for_each_paragraph(tmp_path, capsys):
    (tmp_path / "a.txt").write_text("研究生\n命起 源\n\ndeep\nlearning\n", "utf-8")
    assert main(["cut", "--unwrap", str(tmp_path / "a.txt")]) == 0
    assert capsys.readouterr().out == "研究 生命 起源\n\ndeep learning\n"
