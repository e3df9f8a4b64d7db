"""However a file is divided among tasks, each record is read once."""

import bz2
import io
import random
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import InputError
from cijie.files import bz2_blocks
from cijie.files.bz2_blocks import blocks
from cijie.pipelines.reading.separators import whole_records

CONTENT = random.Random(0).randbytes(950_000)
PACKED = b"".join(bz2.compress(part, 1) for part in (CONTENT[:700_000], b"", CONTENT[700_000:]))


@given(
    st.lists(st.lists(st.text("</p>a", max_size=7).map(str.encode), max_size=4), min_size=1),
    st.sampled_from([b"a", b"</p>"]),
)
def test_the_tasks_shares_are_whole_records_and_together_all_the_bytes(tasks, separator):
    later = [[chunk for task in tasks[at + 1 :] for chunk in task] for at in range(len(tasks))]
    shares = [
        b"".join(whole_records(*each, separator, not at)) for at, each in enumerate(zip(tasks, later, strict=True))
    ]
    assert b"".join(shares) == b"".join(chunk for task in tasks for chunk in task)
    assert all(share.endswith(separator) for share in list(filter(None, shares))[:-1])


@pytest.mark.parametrize("seed", range(4))
def test_ranges_of_a_bz2_file_give_each_block_once(seed, monkeypatch):
    draw = random.Random(seed)
    monkeypatch.setattr(bz2_blocks, "_WINDOW_BYTES", draw.choice((5, 100_001)) + 1000 * seed + 999)
    edges = [0, *sorted([4, 5, *draw.sample(range(len(PACKED)), 3 * seed)]), None]
    found = [block for start, end in pairwise(edges) for block in blocks(io.BytesIO(PACKED), start, end, "a")]
    assert b"".join(found) == CONTENT and len(found) > 9


@pytest.mark.parametrize("place", [300_000, PACKED.rindex(b"BZh1") + 6, len(PACKED) - 8])
def test_a_damaged_block_or_mark_is_an_error(place):
    with pytest.raises(InputError, match="a is truncated or damaged bz2"):
        list(blocks(io.BytesIO(PACKED[:place] + bytes([PACKED[place] ^ 1]) + PACKED[place + 1 :]), 0, None, "a"))
