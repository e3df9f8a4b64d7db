import math
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie.analysis.cloud import lay_out
from cijie.analysis.days import as_group_labels
from cijie.analysis.keyness import keyness


def by_the_formula(counts, word, group, others, is_rising):
    own, other = counts[word, group], sum(counts.get((word, each), 0) for each in others)
    own_size, other_size = (sum(n for (_, at), n in counts.items() if at in groups) for groups in ([group], others))
    if not other_size:
        return math.nan
    prior, prior_size = own + other, own_size + other_size
    if is_rising and prior_size > 2 * own_size:
        prior, prior_size = prior / prior_size * 2 * own_size, 2 * own_size
    odds = [(y + prior) / max(n + prior_size - y - prior, 0.5) for y, n in ((own, own_size), (other, other_size))]
    return math.log(odds[0] / odds[1]) / math.sqrt(1 / (own + prior) + 1 / (other + prior))


@given(st.dictionaries(st.tuples(st.integers(0, 5), st.integers(0, 3)), st.integers(1, 50), min_size=1), st.booleans())
def test_keyness_is_the_log_odds_ratio_over_its_deviation(counts, is_rising):
    words, groups = np.array(list(counts)).T
    expected = [
        by_the_formula(counts, word, group, range(group) if is_rising else set(range(4)) - {group}, is_rising)
        for word, group in counts
    ]
    assert keyness(words, groups, np.array(list(counts.values())), is_rising) == pytest.approx(expected, nan_ok=True)


LATE = datetime(2026, 12, 1, 20, tzinfo=UTC)


@pytest.mark.parametrize(
    ("values", "column", "zone", "labels"),
    [
        (["2026/3/5 10:00", "2026-03-05T23:00:00Z", "2026年3月5日", "2026.3.5"], "a", None, ["2026-03-05"] * 4),
        (["好评", None, "1.2.3", "20260305"], "a", None, ["好评", None, "1.2.3", "20260305"]),
        ([LATE], "a", None, ["2026-12-01"]),
        ([LATE], "a", "Asia/Shanghai", ["2026-12-02"]),
        ([LATE.replace(tzinfo=None)], "a", "Asia/Shanghai", ["2026-12-01"]),
        ([int(LATE.timestamp()), int(LATE.timestamp()) * 1000], "created_at", "Asia/Shanghai", ["2026-12-02"] * 2),
        (["2026-03-05T23:00:00.5Z", "2026-03-06 23:00+08:00", "2026-03-06 23:00"], "a", "PRC", ["2026-03-06"] * 3),
        (["好评", None], "a", "Asia/Shanghai", ["好评", None]),
        ([1234567890], "shop", None, ["1234567890"]),
    ],
)
def test_a_time_is_grouped_by_its_day(values, column, zone, labels):
    assert as_group_labels(pa.array(values), column, zone).to_pylist() == labels


@given(st.lists(st.integers(1, 10_000), min_size=1, max_size=40))
def test_no_words_of_a_cloud_overlap_or_leave_it(counts):
    placed = lay_out(["词" * (2 + at % 5) for at in range(len(counts))], sorted(counts, reverse=True), 340, 340)
    assert placed[0].rank == 0
    for at, one in enumerate(placed):
        assert one.width / 2 <= one.x <= 340 - one.width / 2 and one.size / 2 <= one.y <= 340 - one.size / 2
        for other in placed[:at]:
            assert (
                2 * abs(one.x - other.x) > one.width + other.width or 2 * abs(one.y - other.y) > one.size + other.size
            )
