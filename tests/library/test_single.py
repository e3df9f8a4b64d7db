"""The calls on one text, beside plain Python over the batch call's offsets."""

import random
import re
import sys
import tracemalloc

import pytest

from cijie import Segmenter, Token
from cijie.compat.jieba import Tokenizer

PIECES = [
    "中华人民共和国",
    "人工智能",
    "我们",
    "研究生命",
    " ",
    "\r\n",
    "\r",
    "\u3000",
    "NLP",
    "3.5%",
    "😀",
    "𠀀",
    "。",
    "é",
    "\u200b",
]
DRAW = random.Random(0)
TEXTS = ["".join(DRAW.choices(PIECES, k=size)) for size in [*range(12)] * 15 + [100, 700, 1500]]


def placed(segmenter):
    rows = segmenter.tokenize_batch(TEXTS).to_pylist()
    return [[(word, at, at + len(word)) for word, at in zip(*row.values(), strict=True)] for row in rows]


def as_jieba(text, tokens):
    covered, waiting = 0, []
    for token in [*tokens, ("", len(text), len(text))]:
        if token[1] >= covered:
            yield from sorted(waiting, key=lambda each: len(each[0]))
            yield from ((each[0], *each.span()) for each in re.compile(r"\r\n|\s").finditer(text, covered, token[1]))
            covered, waiting = token[2], []
        waiting.append(token)


@pytest.mark.parametrize("options", [{}, {"settings": {"search": True}}, {"stop_words": ["我们"]}])
def test_one_text_gives_what_a_batch_gives(options):
    segmenter = Segmenter.load(**options)
    for text, tokens, tagged in zip(TEXTS, placed(segmenter), segmenter.tag_batch(TEXTS).to_pylist(), strict=True):
        assert segmenter.cut(text) == [word for word, _, _ in tokens]
        assert segmenter.tokenize(text) == tokens and all(type(each) is Token for each in segmenter.tokenize(text))
        assert segmenter.tag(text) == list(zip(*tagged.values(), strict=True))


@pytest.mark.parametrize("mode", ["default", "search"])
def test_jiebas_calls_add_the_blanks_and_put_inner_words_first(mode):
    tokenizer = Tokenizer()
    for text, tokens in zip(TEXTS, placed(Segmenter.load(settings={"search": mode == "search"})), strict=True):
        expected = list(as_jieba(text, tokens))
        assert list(tokenizer.tokenize(text, mode)) == expected
        assert (tokenizer.lcut if mode == "default" else tokenizer.lcut_for_search)(text) == [
            each[0] for each in expected
        ]


def test_the_objects_are_ordinary_ones_and_none_is_leaked():
    segmenter, text = Segmenter.load(), "我们在研究生命起源。" * 40

    def calls():
        return segmenter.cut(text), segmenter.tokenize(text), segmenter.tag(text)

    token, tag = calls()[1][0], calls()[2][0][1]
    assert hash(token) == hash(("我们", 0, 2)) and token._replace(end=3) == Token("我们", 0, 3)
    references = sys.getrefcount(text), sys.getrefcount(Token), sys.getrefcount(tag)
    tracemalloc.start()
    for _ in range(100):
        calls()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 100_000 and (sys.getrefcount(text), sys.getrefcount(Token), sys.getrefcount(tag)) == references
