from collections import Counter
from itertools import accumulate, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import InputError
from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.mistakes import Mistakes
from cijie.evaluation.outcome import Outcome
from cijie.evaluation.papers.agreement import Agreement, match_agreement
from cijie.evaluation.papers.bigrams import BANDS, KINDS, score_bands, score_bigrams
from cijie.evaluation.papers.curve import Point, Sweep, at_recall
from cijie.evaluation.reference import Reference
from cijie.evaluation.scores import Score, score_words, total
from cijie.evaluation.significance import paired_p_value
from cijie.methods.compiler import compile_method
from cijie.methods.engine import Engine
from cijie.methods.recipe import Recipe
from cijie.stats.store import Statistics
from cijie.text.codes import MARGIN, decode, utf8_of
from cijie.text.spans import Spans
from tests.methods.papers.oracles import pieces
from tests.support import sentences


def numbered(lines):
    return [Sentence(number, line.split()) for number, line in enumerate(lines, 1)]


def outcome(gold, predicted):
    reference = Reference(numbered(gold), "gold")
    return Outcome(reference, reference.align(numbered(predicted), "output"))


def test_scores_equal_those_counted_by_hand():
    result = outcome(["我们 在 图书馆 学习 12", "我们 学习"], ["我们 在 图书 馆 学习 12", "我 们 学习"])
    assert result.score == Score(5, 9, 7)
    assert (result.score.precision, result.score.recall, result.score.f1) == (5 / 9, 5 / 7, 10 / 16)
    assert result.score.error_rate == 4 / 7
    assert (result.distinct(), result.distinct_han()) == (Score(4, 8, 5), Score(3, 7, 4))
    assert list(result.by_length().values()) == [(1, 4, 1), (4, 5, 5), (0, 0, 1), (0, 0, 0), (0, 0, 0)]
    assert result.by_vocabulary({"我们", "在", "图书"}) == {"known": (2, 3, 3), "unknown": (3, 6, 4)}
    assert result.two_character_words() == Score(3, 4, 4)
    assert result.two_character_words_by_sentence().tolist() == [[2, 3, 2], [1, 1, 2]]
    assert result.by_sentence().tolist() == [[4, 6, 5], [1, 3, 2]]


@given(st.lists(st.tuples(st.sets(st.integers(1, 7)), st.sets(st.integers(1, 7))), min_size=1, max_size=4))
def test_scores_equal_a_plain_count_and_every_error_has_one_kind(cuts):
    gold, predicted = ([pieces("天天天地天天天地", each) for each in side] for side in zip(*cuts, strict=True))
    result = outcome(map(" ".join, gold), map(" ".join, predicted))
    own, found = (
        [set(pairwise(accumulate(map(len, words), initial=0))) for words in side] for side in (gold, predicted)
    )
    assert result.score == (sum(map(len, map(set.intersection, own, found))), sum(map(len, found)), sum(map(len, own)))
    assert result.score == score_words(gold, predicted) == total(result.by_length().values())
    *commission, omission = (each.total() for each in Mistakes(result, set()).by_token.values())
    assert (sum(commission), omission) == (
        result.score.predicted - result.score.correct,
        result.score.gold - result.score.correct,
    )


def test_the_papers_examples_of_e1_and_e2_are_told_apart():
    result = outcome(["中文大學 財政司司長 將 由"], ["中文 大學 財政 司司長 將由"])
    assert Mistakes(result, {"中文", "大學", "財政"}).by_token == {
        "e1": {("中文大學", "中文 大學"): 2},
        "e2": {("財政司司長", "財政 司司長"): 2},
        "crossing": {("將 由", "將由"): 1},
        "omission": {
            ("中文大學", "中文 大學"): 1,
            ("財政司司長", "財政 司司長"): 1,
            ("將", "將由"): 1,
            ("由", "將由"): 1,
        },
    }


def test_a_missed_word_counts_once_and_is_an_omission_only_if_it_was_not_cut():
    result = outcome(["中文大學 財政司司長 將 由 副總理 錢其琛"], ["中文 大學 財政 司司長 將由 副總 理錢 其琛"])
    assert Mistakes(result, {"中文", "大學", "財政", "副總", "理錢"}).by_word == {
        "e1": {("中文大學", "中文 大學"): 1},
        "e2": {("財政司司長", "財政 司司長"): 1, ("副總理", "副總 理錢"): 1, ("錢其琛", "理錢 其琛"): 1},
        "omission": {("將", "將由"): 1, ("由", "將由"): 1},
    }


def test_overlapping_tokens_each_count():
    result = Outcome(Reference(numbered(["愛滋 病毒"]), "gold"), Spans(np.array([0, 0, 2]), np.array([2, 3, 4])))
    assert result.score == Score(2, 3, 2)
    assert Mistakes(result, set()).by_token["crossing"] == {("愛滋 病毒", "愛滋病"): 1}


@pytest.mark.parametrize(
    ("predicted", "message"),
    [
        (
            ["我 们", "学 生"],
            "output, line 2: the text differs from gold, line 2, at character 2: it has '生' where .* '习'",
        ),
        (["我 们", "学"], "it has the end of the sentence"),
        (["我们"], "output ends before gold, line 2"),
        (["我们", "学习", "好"], "output, line 3: gold has ended"),
    ],
)
def test_text_that_differs_from_the_gold_is_refused(predicted, message):
    with pytest.raises(InputError, match=message):
        outcome(["我们", "学习"], predicted)


def test_the_significance_test_comes_close_to_trying_every_swap():
    first = np.array([[5, 9, 8], [3, 6, 7], [7, 8, 8], [2, 5, 4], [6, 6, 6], [1, 4, 5], [4, 7, 6], [3, 3, 3]])
    second = np.array([[7, 8, 8], [5, 7, 7], [6, 9, 8], [4, 4, 4], [4, 7, 6], [3, 5, 5], [6, 6, 6], [3, 3, 3]])

    def difference(swaps):
        pairs = [(b, a) if swap else (a, b) for a, b, swap in zip(first, second, swaps, strict=True)]
        one, other = (total(side).f1 for side in zip(*pairs, strict=True))
        return abs(one - other)

    exact = np.mean([difference(swaps) >= difference([0] * 8) - 1e-12 for swaps in product([0, 1], repeat=8)])
    assert paired_p_value(first, second) == pytest.approx(exact, abs=0.015)
    assert paired_p_value(first, first) == 1


def test_a_recall_level_is_read_where_the_curve_first_reaches_it():
    curve = [Point(0.5, 0.9, 4), Point(0.7, 0.7, 2), Point(0.85, 0.6, 0), Point(0.6, 0.4, -2)]
    assert at_recall(curve, 0.6) == pytest.approx((0.6, 0.8, 3))
    assert at_recall(curve, 0.9) is None


@pytest.mark.parametrize("algorithm", ["strongest", "forward", "comparative"])
def test_each_point_of_the_curve_is_what_that_threshold_gives(stats, tmp_path, algorithm):
    (tmp_path / "words").write_text("学习\n们在", "utf-8")
    reference = Reference(numbered([*map(" ".join, sentences(50, seed=9)), "我们\ufe00 中国"]), "gold")
    compiled = compile_method(
        Statistics(stats), Recipe("mi", {"algorithm": algorithm}, lexicons=[str(tmp_path / "words")])
    )
    curve = Sweep.of(reference, compiled).curves().pooled
    for point in curve:
        score = Outcome(reference, reference.segment(compiled, threshold=point.threshold)).two_character_words()
        assert (score.recall, score.precision) == point[:2]
    assert curve[0].recall < curve[len(curve) // 2].recall < curve[-1].recall


def test_an_averaged_point_is_the_mean_of_the_sentences_that_have_a_rate(stats):
    lines = [*map(" ".join, sentences(12, seed=9)), "的 。", "龘龖", "我 们"]
    reference, compiled = Reference(numbered(lines), "gold"), compile_method(Statistics(stats), Recipe("mi"))
    sweep = Sweep.of(reference, compiled)
    curves = sweep.curves()
    point = curves.averaged[-1]
    alone = [Reference(numbered([line]), "gold") for line in lines]
    scores = [Outcome(each, each.segment(compiled, threshold=point.threshold)).two_character_words() for each in alone]
    assert point.recall == pytest.approx(np.mean([each.recall for each in scores if each.gold]))
    assert point.precision == pytest.approx(np.mean([each.precision for each in scores if each.predicted]))
    assert point not in curves.pooled
    expected = [each.precision if each.predicted else np.nan for each in scores]
    assert sweep.sentence_precisions(point.threshold) == pytest.approx(expected, nan_ok=True)


def test_each_bigram_of_the_gold_has_the_score_that_it_has_in_its_own_sentence(stats):
    reference = Reference(numbered(["𠮷野家 3 我们", "的", "学习 ， 中国"]), "gold")
    compiled = compile_method(Statistics(stats), Recipe("contextual"))
    bigrams, engine = score_bigrams(reference, compiled), Engine(compiled)
    assert [reference.text[at : at + 2] for at in bigrams.starts] == ["𠮷野", "野家", "我们", "学习", "中国"]
    assert bigrams.scores[-1] == engine.method.scores(engine.block(decode(utf8_of("中国")).codes))[MARGIN + 1]


def test_bigrams_are_sorted_by_band_and_kind(stats):
    reference = Reference(numbered(["农业大学 将 由", "大学 周易"]), "gold")
    bigrams = score_bigrams(reference, compile_method(Statistics(stats), Recipe("contextual")))
    bands = score_bands(
        reference, bigrams._replace(scores=np.array([1, -1, 1.1, -2, 3, 0, -1.1, -2.1])), {"农业", "将由"}
    )
    assert {(band, kind): bands[band][kind] for band in BANDS for kind in KINDS if bands[band][kind]} == {
        ("above 1", "simple_word"): Counter(["大学"]),
        ("above 1", "not_word"): Counter(["将由"]),
        ("-1 to 1", "word"): Counter(["大学"]),
        ("-1 to 1", "simple_word"): Counter(["农业"]),
        ("-1 to 1", "not_word"): Counter(["业大"]),
        ("-2 to -1", "not_word"): Counter(["学将", "学周"]),
        ("below -2", "word"): Counter(["周易"]),
    }


def test_agreement_sorts_clauses_into_the_papers_four_cases(stats, tmp_path):
    (tmp_path / "words").write_text("研究\n研究生\n生命\n学习", "utf-8")
    compiled = compile_method(Statistics(stats), Recipe("maxmatch", lexicons=[str(tmp_path / "words")]))
    reference = Reference(numbered(["学习 ， 学习 ， 北京 。", "研究 生命 ， 研究生 命 ， 研究生命"]), "gold")
    assert match_agreement(Outcome(reference, reference.segment(compiled)), compiled) == Agreement(2, 1, 2, 1, 1)
