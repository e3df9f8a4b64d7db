import random
from itertools import pairwise

import numpy as np

from cijie.text.codes import Utf8
from cijie.text.validity import is_valid_utf8

PIECES = [each.encode() for each in "a\x7f\x80é\u0800中\ud7ff\ue000😀\U0010ffff"]
FAULTS = [b"\x80", b"\xc1\xbf", b"\xc2", b"\xe0\x9f\xbf", b"\xe4\xb8", b"\xed\xa0\x80", b"\xf0\x8f\xbf\xbf"]
FAULTS += [b"\xf0\x9f\x98", b"\xf4\x90\x80\x80", b"\xf5\x80\x80\x80", b"\xff"]


def test_strings_are_valid_just_when_python_decodes_each():
    draw, outcomes = random.Random(0), set()
    for _ in range(3000):
        pieces = draw.choices(PIECES, k=draw.choice([0, 1, 2, 5, 90])) + draw.choices(FAULTS, k=draw.randrange(2))
        data = b"".join(draw.sample(pieces, len(pieces)))
        offsets = draw.choice([[0, len(data)], sorted(draw.choices(range(len(data) + 1), k=3))])
        expected = all(
            data[start:end].decode(errors="ignore").encode() == data[start:end] for start, end in pairwise(offsets)
        )
        assert is_valid_utf8(Utf8(np.frombuffer(data, np.uint8), np.array(offsets))) == expected, (data, offsets)
        outcomes.add(expected)
    assert outcomes == {True, False}
