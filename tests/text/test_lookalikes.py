from itertools import pairwise

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import Segmenter
from cijie.stats.store import Statistics
from cijie.text.codes import MARGIN, decode, utf8_buffers, utf8_of
from cijie.text.lookalikes import as_looked_up
from tests.support import write_statistics

CLEAN, FROM_A_PDF = (
    "中国人民研究生命起源，学生喜欢北京大学",
    "中国⼈⺠研\u200b究⽣命起\u00ad源，学\ufe00⽣喜\u2060欢北京⼤学",
)


@given(st.text("人⼈⺠⻓⺀a1é，👩 \u200b\u200d\u00ad\ufe0f\ufeff\U000e0100\U00020000"))
def test_decoding_gives_the_characters_that_are_looked_up(text):
    codes, byte_at, _ = decode(utf8_of(text))
    assert "".join(map(chr, codes[MARGIN:-MARGIN])) == as_looked_up(text)
    assert byte_at[-1] == len(text.encode())


RUNS = st.text("人，\u3000\ud7ff\ufdff\uff00\uffff", max_size=20)
OTHERS = st.text("a“é⼈\u2fff\u200b\ufe00\ufeff\U00020000", max_size=2)


@given(st.lists(st.lists(RUNS | OTHERS, max_size=8).map("".join), max_size=3))
def test_long_runs_are_decoded_as_single_characters_are(texts):
    codes, byte_at, starts = decode(utf8_buffers(pa.array(texts, pa.string())))
    data = "".join(texts).encode()
    for text, start, end in zip(texts, starts[:-1], starts[1:] - MARGIN, strict=True):
        assert "".join(map(chr, codes[start:end])) == as_looked_up(text)
        spelled = [data[first:after].decode() for first, after in pairwise(byte_at[start : end + 1])]
        assert list(map(as_looked_up, spelled)) == list(as_looked_up(text))


def test_every_character_of_three_bytes_is_decoded_in_a_run():
    text = "".join(f"人{chr(code)}人" for code in range(0x800, 0x10000))
    assert "".join(map(chr, decode(utf8_of(text)).codes[MARGIN:-MARGIN])) == as_looked_up(text)


def test_radicals_and_invisible_characters_are_counted_as_the_clean_text(tmp_path):
    clean, other = (Statistics(write_statistics(tmp_path / text, [text] * 3)) for text in (CLEAN, FROM_A_PDF))
    for n in range(1, 12):
        assert other.read(n, ["ngram", "count", "left_entropy"]) == clean.read(n, ["ngram", "count", "left_entropy"])


@pytest.mark.parametrize("method", ["adaptive", "fitted", "ngmi", "maxmatch"])
def test_they_are_cut_as_the_clean_text_and_tokens_stay_slices(stats, method):
    segmenter = Segmenter.load(stats, method, words=["研究生命", "北京⼤\u200b学"], stop_words=["喜欢"])
    tokens = segmenter.tokenize(FROM_A_PDF)
    assert [as_looked_up(token.text) for token in tokens] == segmenter.cut(CLEAN)
    assert "北京大学" in segmenter.cut(CLEAN) and all(text == FROM_A_PDF[start:end] for text, start, end in tokens)
    assert segmenter.tokenize_batch([FROM_A_PDF]).field("starts").to_pylist() == [[token.start for token in tokens]]
