"""Dai, Khoo and Loh's regression of "is this bigram a word", on the user's gold and statistics."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cijie.errors import InputError
from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.papers.curve import Point, up_to_best_recall
from cijie.fitting.stepwise.cases import Cases
from cijie.fitting.stepwise.logit import Logit, association, fit_logit
from cijie.fitting.stepwise.result import BigramFit, Trial
from cijie.fitting.stepwise.selection import ENTRY_RULES, Selection
from cijie.kernels.arrays import Array
from cijie.methods.base import Parameter
from cijie.methods.papers.bigram.variables import VARIABLES, compile_variables
from cijie.methods.papers.imi import Imi
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB, resolve_settings
from cijie.stats.store import Statistics

STEPWISE_METHODS = ("contextual", "imi")
CRITERIA = (
    Parameter("enter", float, 0.001, "a variable enters below this significance level", minimum=0, maximum=1),
    Parameter("stay", float, 0.01, "and is removed again above this one", minimum=0, maximum=1),
    Parameter(
        "gain", float, 2.0, "the points of concordance that a variable must add to the others", minimum=0, maximum=50
    ),
    Parameter("entry", str, "relaxed", "whether the gain is tested at the end, or on entering", ENTRY_RULES),
)
_HOLD_OUT = Parameter("hold_out_every", int, 4, "every nth sentence is kept for testing; 0 keeps none", minimum=0)
_THRESHOLDS = (np.arange(-40, 21) / 10).tolist()  # log-odds


def fit_stepwise(
    statistics: Statistics, sentences: Sequence[Sentence], method: str, given: Mapping[str, Any] | None = None
) -> BigramFit:
    """`contextual` selects among all the variables. `imi` keeps the three of mutual information, as in the paper."""
    criteria, settings = _criteria(method, given or {}), resolve_settings(method, {})
    parts = split_sentences(sentences, criteria.pop(_HOLD_OUT.name))
    statistics.require_order(2, method)
    names = list(Imi.formula.coefficients if method == "imi" else VARIABLES)
    arrays = compile_variables(statistics, names, settings["cutoff"], DEFAULT_MEMORY_BUDGET_MB << 20)
    training, held_out = (Cases(part, method, settings, arrays) for part in parts)
    advice = "give more sentences"
    if held_out.sentences:
        advice += f", or --set {_HOLD_OUT.name}=0"
    if not training.has_both_outcomes:
        raise InputError(f"the gold must hold both bigrams that are words and bigrams that are not: {advice}")
    names, logit, steps = regress(names, training.values(names), training.outcomes, criteria)
    if not names or logit is None:
        raise InputError(f"the {len(training.outcomes):,} bigrams of the gold do not settle a formula: {advice}")
    threshold = _THRESHOLDS[np.argmax([score.f1 for score in training.scores(logit.log_odds, _THRESHOLDS)])]
    tested = _trial(held_out, names, logit, threshold) if held_out.has_both_outcomes else None
    trained = _trial(training, names, logit, threshold)
    return BigramFit(method, names, logit, training.outcomes, steps, threshold, trained, tested)


def split_sentences(sentences: Sequence[Sentence], every: int) -> tuple[list[Sentence], list[Sentence]]:
    """The sentences to fit on, and those held out. The paper held out 100 of its 400."""
    if every == 1:
        raise InputError(f"{_HOLD_OUT.name}=1 leaves nothing to fit on: give 2 or more, or 0 to hold nothing out")
    kept = [sentence for number, sentence in enumerate(sentences, 1) if not every or number % every]
    return kept, list(sentences[every - 1 :: every]) if every else []


def regress(
    names: list[str], values: Array, outcomes: Array, criteria: Mapping[str, Any]
) -> tuple[list[str], Logit | None, list[str]]:
    """The variables that are kept, their regression, and the steps that led to it. Without criteria, all are kept."""
    logit = fit_logit(values[:0] if criteria else values, outcomes)
    if not (logit and criteria):
        return names, logit, []
    selection = Selection(names, values, outcomes, logit)
    selection.run(**criteria)
    return [names[index] for index in selection.chosen], selection.logit, selection.steps


def _trial(cases: Cases, names: Sequence[str], logit: Logit, threshold: float) -> Trial:
    log_odds = logit.estimates[0] + np.einsum("i,in", logit.estimates[1:], cases.values(names))
    scores = dict(zip(_THRESHOLDS, cases.scores(log_odds, _THRESHOLDS), strict=True))
    points = (Point(each.recall, each.precision, at) for at, each in reversed(scores.items()) if each.predicted)
    concordance = association(log_odds, cases.outcomes).c
    return Trial(len(cases.sentences), concordance, scores[threshold], up_to_best_recall(points))


def _criteria(method: str, given: Mapping[str, Any]) -> dict[str, Any]:
    if method not in STEPWISE_METHODS:
        raise InputError(f"stepwise regression fits {' and '.join(STEPWISE_METHODS)}, not {method}")
    criteria = {each.name: each for each in (*(CRITERIA if method != "imi" else ()), _HOLD_OUT)}
    given = {name.replace("-", "_"): value for name, value in given.items()}
    if unknown := given.keys() - criteria.keys():
        fixed = "its three variables are fixed, and " if method == "imi" else ""
        has = f"{fixed}it takes {', '.join(criteria)}"
        raise InputError(f"fitting {method} has no setting {', '.join(map(repr, sorted(unknown)))}; {has}")
    return {name: each.parse(given.get(name, each.default)) for name, each in criteria.items()}
