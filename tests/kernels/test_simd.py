"""Each operation beside the same in numpy."""

import numba
import numpy as np
import pytest

from cijie.kernels import simd

ROUNDS = 200


@pytest.fixture
def draw():
    return np.random.default_rng(0)


def test_shorts_are_loaded_widened_added_with_saturation_and_shifted(draw):
    @numba.njit
    def lanes(shorts, index, packed, found):
        total = simd.saturating_sum(simd.load_shorts(shorts, np.uint64(index)), simd.widened(packed))
        for lane in range(len(found)):
            found[lane], total = simd.first_lane(total), simd.shifted(total)

    for index in draw.integers(0, 8, ROUNDS):
        shorts, small = draw.choice([-32768, -32700, -1, 0, 5, 32700, 32767], 16), draw.integers(-128, 128, 8)
        lanes(shorts.astype(np.int16), index, small.astype(np.int8).view("<i8")[0], found := np.ones(9, np.int64))
        assert found.tolist() == [*np.clip(shorts[index : index + 8] + small, -32768, 32767), 0]


def test_searches_give_the_first_lane_or_the_count(draw):
    @numba.njit
    def searches(ints, longs, small, index, value):
        at = np.uint64(index)
        equal, below = simd.first_equal(ints, at, np.int32(value)), simd.count_below(longs, at, value << 40)
        return equal, below, simd.first_at_least(small, at, np.uint8(value + 245))

    for index, value in zip(draw.integers(0, 8, ROUNDS), draw.integers(-5, 10, ROUNDS), strict=True):
        ints, small = draw.integers(-5, 5, 24), draw.integers(0, 250, 24)
        own = ints[index:].tolist()
        assert searches(ints.astype(np.int32), ints << 40, small.astype(np.uint8), index, value) == (
            [*own[:7], value].index(value),
            sum(each < value for each in own[:4]),
            [*(small[index : index + 16] >= value + 245), True].index(True),
        )


def test_sixteen_bytes_are_copied_between_any_places():
    copy = numba.njit(lambda source, target: simd.copy_bytes(source, np.uint64(3), target, np.uint64(1)))
    copy(np.arange(20, dtype=np.uint8), target := np.zeros(18, np.uint8))
    assert target.tolist() == [0, *range(3, 19), 0]


def test_an_array_of_another_type_is_refused():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda array: simd.count_below(array, np.uint64(0), 0))(np.zeros(4, np.int32))
