import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cijie import Segmenter
from cijie.methods.adaptive import method
from cijie.methods.adaptive.cutting import Tables
from cijie.methods.adaptive.symbols import read_symbols
from cijie.methods.adaptive.vectors import score_symbols
from cijie.methods.compiler import compile_method
from cijie.methods.recipe import Recipe
from cijie.text import chunks as pieces
from cijie.text.codes import MARGIN, decode, translate, utf8_of
from cijie.text.gaps import OPEN, mark_gaps
from tests.methods.adaptive import oracle
from tests.support import WORDS, documents

texts = st.lists(st.sampled_from([*WORDS, *"，。 們T恤龘", "OK", "2024", "35", "iPhone"]), min_size=1, max_size=9)
texts = texts.map("".join).filter(str.strip)
KNOWN, NEW = ["北京", "大学", "研究生", "生命"], ["北京大学", "们学", "命起", "龘龘", "自然语言处理", "T恤的", "好，新"]


@pytest.fixture(scope="module")
def tables():
    return Tables.from_arrays(compile_method(None, Recipe()).arrays)


@pytest.fixture(scope="module")
def plain():
    return Segmenter.load()


@pytest.fixture(scope="module")
def listing():
    return Segmenter.load(words=KNOWN + NEW)


def cuts_of(segmenter, text):
    edges = {edge for token in segmenter.tokenize(text) for edge in token[1:]}
    return edges | {at + side for at, each in enumerate(text) if each == " " for side in (0, 1)}


@given(st.one_of(texts, st.just("".join(documents(40)))))
def test_the_scores_are_the_sums_of_the_vectors(tables, text):
    codes, units = decode(utf8_of(text)).codes, oracle.UNIT.findall(text)
    row = read_symbols(tables.alphabet, codes, translate(tables.classes, codes), mark_gaps(codes, tables.classes, True))
    (boundaries, words), (gaps, spans) = score_symbols(tables.vectors, row.symbols), oracle.scores(units)
    forced = boundaries + oracle.FORCED * (row.gaps != OPEN)
    assert forced[MARGIN:-MARGIN].tolist() == gaps[: len(units)]
    for n in range(1, 5):
        expected = [spans[at, at + n] for at in range(len(units) - n + 1)]
        assert words[MARGIN:][: len(expected), n - 1].tolist() == expected


@settings(max_examples=200)
@given(texts)
def test_the_tokens_have_the_highest_total(plain, text):
    assert oracle.best_total(text, cuts=cuts_of(plain, text)) == oracle.best_total(text)


@settings(max_examples=200)
@given(st.lists(st.one_of(texts, st.sampled_from(KNOWN + NEW)), min_size=1, max_size=3).map("".join))
def test_with_a_lexicon_the_tokens_have_the_highest_total(listing, text):
    bonuses = dict.fromkeys(KNOWN, 8) | dict.fromkeys(NEW, 32)
    assert oracle.best_total(text.replace("們", "们"), bonuses, cuts_of(listing, text)) == oracle.best_total(
        text.replace("們", "们"), bonuses
    )


@given(texts, texts)
def test_whitespace_hides_each_side_from_the_other(plain, before, after):
    assert plain.cut(f"{before}\n{after}") == plain.cut(before) + plain.cut(after)


@pytest.mark.parametrize("pause", ["\n", "。", ""])
def test_a_long_text_is_cut_in_pieces_that_lose_nothing(plain, monkeypatch, pause):
    text = pause.join(each[:-1] for each in documents(60)) + "x" * 900 + "中国" * 200
    whole = plain.cut(text)
    monkeypatch.setattr(pieces, "CHUNK_BYTES", 200)
    monkeypatch.setattr(method, "SHORT_BYTES", 200)
    data, offsets = utf8_of(text)
    assert np.median(np.diff(pieces.in_chunks(data, offsets))) < 300
    assert "".join(plain.cut(text)) == "".join(whole) and "x" * 900 in plain.cut(text)
    assert len(plain.cut(text)) == pytest.approx(len(whole), rel=0.03)
    assert plain.cut_batch(["中国", text, "人民"])[1].as_py() == plain.cut(text)
