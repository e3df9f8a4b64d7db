import json
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import InputError, Segmenter
from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.outcome import Outcome
from cijie.evaluation.reference import Reference
from cijie.fitting.stepwise.fit import fit_stepwise
from cijie.fitting.stepwise.logit import association, fit_logit, p_value, score_statistics
from cijie.fitting.stepwise.selection import Selection
from cijie.methods.compiler import compile_method
from cijie.methods.recipe import Recipe
from cijie.stats.store import Statistics
from tests.support import sentences

# A two-by-two table, for which the regression has a closed form.
EXPOSED = np.array([[1.0] * 40 + [0.0] * 60])
OUTCOMES = np.array([True] * 30 + [False] * 10 + [True] * 20 + [False] * 40)


def test_estimates_and_standard_errors_equal_the_closed_form():
    logit = fit_logit(EXPOSED, OUTCOMES)
    assert logit.estimates == pytest.approx([math.log(20 / 40), math.log(30 * 40 / (10 * 20))])
    assert logit.standard_errors**2 == pytest.approx([1 / 20 + 1 / 40, 1 / 30 + 1 / 10 + 1 / 20 + 1 / 40])


def test_the_score_statistic_is_pearsons_chi_square_and_0_for_what_is_in_the_model():
    pearson = 100 * (30 * 40 - 10 * 20) ** 2 / (40 * 60 * 50 * 50)
    assert score_statistics(fit_logit(EXPOSED[:0], OUTCOMES), EXPOSED, OUTCOMES) == pytest.approx([pearson])
    assert score_statistics(fit_logit(EXPOSED, OUTCOMES), 2 * EXPOSED + 1, OUTCOMES) == [0]
    assert p_value(10.828) == pytest.approx(0.001, rel=1e-3)


def test_variables_that_separate_the_outcomes_have_no_fit():
    assert fit_logit(OUTCOMES[None] * 1.0, OUTCOMES) is None


@given(st.lists(st.tuples(st.integers(0, 4), st.booleans()), min_size=1))
def test_association_equals_a_count_of_all_pairs(cases):
    leads = [one - other for one, yes in cases if yes for other, no in cases if not no]
    expected = (sum(each > 0 for each in leads), sum(each < 0 for each in leads), len(leads))
    assert association(*map(np.array, zip(*cases, strict=True))) == expected


def test_selection_keeps_what_matters_and_drops_a_proxy_that_entered_first():
    a, b, slight, noise, blur = np.random.default_rng(0).normal(size=(5, 5000))
    outcomes = np.random.default_rng(1).logistic(size=5000) < 1.5 * a + 1.5 * b + 0.3 * slight
    names, values = ["a", "b", "slight", "noise", "proxy"], np.stack([a, b, slight, noise, a + b + 0.7 * blur])
    for gain, kept in ((2, {"a", "b"}), (0, {"a", "b", "slight"})):
        selection = Selection(names, values, outcomes, fit_logit(values[:0], outcomes))
        selection.run(0.001, 0.01, gain)
        assert {names[index] for index in selection.chosen} == kept
        assert "proxy enters" in selection.steps[0]


def test_the_papers_entry_rule_shuts_out_two_variables_that_help_only_together():
    a, b, shared = np.random.default_rng(0).normal(size=(3, 5000))
    outcomes = np.random.default_rng(1).logistic(size=5000) < 1.5 * a + 1.5 * b
    names, values = ["a", "b + shared", "shared"], np.stack([a, b + 5 * shared, shared])
    for entry, kept in (("paper", ["a"]), ("relaxed", names)):
        selection = Selection(names, values, outcomes, fit_logit(values[:0], outcomes))
        selection.run(0.001, 0.01, 2, entry)
        assert [names[index] for index in selection.chosen] == kept


@pytest.fixture(scope="module")
def gold():
    generator = random.Random(0)  # now and then a word is split
    return [
        Sentence(line, [piece for word in words for piece in (word if generator.random() < 0.1 else [word])])
        for line, words in enumerate(sentences(200, seed=5), 1)
    ]


def test_the_held_out_sentences_have_no_part_in_the_model(stats, gold):
    rest = [sentence for sentence in gold if sentence.line % 4]
    split = fit_stepwise(Statistics(stats), gold, "contextual")
    whole = fit_stepwise(Statistics(stats), rest, "contextual", {"hold_out_every": 0})
    assert split.encode() == whole.encode()
    assert (split.training.sentences, split.held_out.sentences, whole.held_out) == (150, 50, None)
    assert "too good" in whole.report() and "too good" not in split.report()


@pytest.mark.parametrize("method", ["contextual", "imi"])
def test_the_model_cuts_the_held_out_gold_as_the_report_says(stats, gold, tmp_path, method):
    fit = fit_stepwise(Statistics(stats), gold, method)
    (tmp_path / "model").write_bytes(fit.encode())
    reference = Reference(gold[3::4], "gold")
    compiled = compile_method(Statistics(stats), Recipe(model=str(tmp_path / "model")))
    score = Outcome(reference, reference.segment(compiled)).two_character_words()
    assert score == fit.held_out.score and score.f1 > 0.7
    [row] = (line.split() for line in fit.report().splitlines() if line.startswith("held out"))
    assert row[4:6] == [f"{100 * score.precision:.1f}", f"{100 * score.recall:.1f}"]
    for name, estimate in json.loads(fit.encode())["coefficients"].items():
        assert any(name in line and f"{estimate:.4f}" in line for line in fit.report().splitlines())
    assert Segmenter.load(stats, model=tmp_path / "model", settings={"threshold": 99}).cut("我们") == ["我", "们"]


@pytest.mark.parametrize(
    ("words", "method", "settings", "message"),
    [
        (["我", "们"], "contextual", {}, "both bigrams that are words"),
        (["我们", "学习"], "contextual", {}, "give more sentences"),
        (["我们", "学习"], "imi", {}, "give more sentences"),
        (["我们", "学习"], "imi", {"gain": 1}, "variables are fixed"),
        (["我们", "学习"], "contextual", {"enter": 2}, "at most 1"),
        (["我们", "学习"], "imi", {"hold_out_every": 1}, "nothing to fit on"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(stats, words, method, settings, message):
    with pytest.raises(InputError, match=message):
        fit_stepwise(Statistics(stats), [Sentence(1, words)], method, settings)
