import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie.text.numbering import Numbering


def numbered(numbering, tokens, between=b""):
    ends = np.cumsum([len(token) + len(between) for token in tokens], dtype=np.int32)
    starts = ends - np.array(list(map(len, tokens)), np.int32)
    return numbering.numbers(np.frombuffer(b"".join(between + each for each in tokens), np.uint8), starts, ends)


def check(calls, between=b""):
    numbering, oracle = Numbering(), {}
    for tokens in calls:
        expected = [oracle.setdefault(token, len(oracle)) for token in tokens]
        assert numbered(numbering, tokens, between).tolist() == expected
    assert numbering.tokens().cast("binary").to_pylist() == list(oracle)
    return dict(zip(oracle, numbering.hashes().tolist(), strict=True))


# Zeros and long common beginnings, so that tokens differ only in length, or only beyond the bytes in a slot.
TOKENS = st.builds(
    lambda size, fill, end: fill * size + end,
    st.integers(0, 16),
    st.sampled_from([b"\0", b"\xff"]),
    st.sampled_from([b"", b"\0", b"\xff", b"ab", b"ba"]),
)


@given(st.lists(st.lists(TOKENS, max_size=40), max_size=3), st.sampled_from([b"", b" "]))
def test_tokens_are_numbered_as_a_dictionary_would(calls, between):
    assert check(calls, between) == check([each[::-1] for each in calls[::-1]])


@pytest.mark.parametrize("longest", [4, 30])
def test_numbers_last_while_the_table_grows(longest):
    draw = random.Random(longest)
    words = [draw.randbytes(draw.randint(1, longest)) for _ in range(60_000)]
    check([draw.choices(words, k=size) for size in (10, 1000, 100_000)])


def test_long_tokens_with_one_hash_get_different_numbers():
    # The first byte and the thirteenth enter the hash together, so a change to both cancels out.
    hashes = check([[b"a" + b"x" * 11 + b"b", b"b" + b"x" * 11 + b"a"] * 2])
    assert len(hashes) == 2 and len(set(hashes.values())) == 1
