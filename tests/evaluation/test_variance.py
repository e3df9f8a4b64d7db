import numpy as np
import pytest
from scipy import stats

from cijie.evaluation.papers.variance import Analysis, analyse_variance


def test_for_two_systems_both_tests_are_the_paired_t_test():
    one, other = np.random.default_rng(0).random((2, 12)) + np.array([[0], [0.2]])
    analysis, paired = analyse_variance([one, other]), stats.ttest_rel(one, other)
    assert analysis.f == pytest.approx(paired.statistic**2)
    assert [analysis.p_value, analysis.tukey_p_value(0, 1)] == pytest.approx([paired.pvalue] * 2)


def test_f_equals_the_sums_of_squares_worked_by_hand_and_skips_a_sentence_without_a_figure():
    # Of a total of 48, the systems take 24 on 2 degrees of freedom and the sentences 18, which leaves 6 on 4.
    analysis = analyse_variance(np.array([[2, 0, 4, 9], [3, 4, 5, np.nan], [4, 5, 9, 0]]))
    assert (analysis.sentences, analysis.means.tolist()) == (3, [2, 4, 6])
    assert analysis.f == pytest.approx((24 / 2) / (6 / 4))


def test_tukeys_test_meets_the_tabled_critical_value():
    # The 5% point of the studentised range of 3 means on 10 degrees of freedom is 3.877.
    assert Analysis(np.array([0, 1, 3.877]), 6, 6.0).tukey_p_value(0, 2) == pytest.approx(0.05, abs=1e-4)


@pytest.mark.parametrize("values", [[], [[1, 0]], [[1], [0]], [[1, np.nan], [np.nan, 1]], [[1, 0.5], [1, 0.5]]])
def test_without_variation_there_is_no_test(values):
    assert analyse_variance([np.array(each) for each in values]) is None
