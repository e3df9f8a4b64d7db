"""Dai, Khoo and Loh's Table 1: which variables their stepwise regression selects, under each entry rule."""

import random

import numpy as np

from cijie.evaluation.papers.curve import RECALL_LEVELS, at_recall
from cijie.fitting.stepwise.cases import Cases
from cijie.fitting.stepwise.fit import CRITERIA, fit_stepwise, regress
from cijie.fitting.stepwise.logit import association
from cijie.methods.papers.bigram.variables import VARIABLES, compile_variables
from cijie.methods.papers.contextual import Contextual
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB, resolve_settings
from tests.benchmarks.harness import table
from tests.benchmarks.papers.contextual import in_sentences
from tests.benchmarks.papers.runs import CORPORA
from tests.benchmarks.papers.verdicts import percent, verdict

PAPER = Contextual.formula.coefficients
RULES = {"paper": "The paper's rule", "relaxed": "The relaxed rule"}
TRAINING_SENTENCES, TEST_SENTENCES, SAMPLES = 300, 100, 3
CLAIMS = {
    "The same five variables are selected": lambda ours: ours.keys() == PAPER.keys(),
    "Its four variables of context are, with the same signs": lambda ours: all(
        ours.get(name, 0) * PAPER[name] > 0 for name in PAPER.keys() - {"freq(BC)"}
    ),
    "Some variable of context is": lambda ours: any(name.endswith(("(A)", "(AB)", "(CD)", "(D)")) for name in ours),
    "No local frequency is": lambda ours: not any(name.startswith("local") for name in ours),
    "No position is": lambda ours: not any(name.startswith("at_") for name in ours),
}


def blocks(runs):
    golds = [in_sentences(each).sentences for each in runs.references.values()]
    yield "regression", _coefficients(runs, golds[0])
    yield "regression-claims", _claims(runs, golds)


def _coefficients(runs, gold):
    fits = [fit_stepwise(runs.closed, gold, "contextual", {"entry": rule}) for rule in RULES]
    formulas = [{"intercept": Contextual.formula.intercept, **PAPER}]
    formulas += [dict(zip(["intercept", *fit.names], fit.logit.estimates, strict=True)) for fit in fits]
    names = dict.fromkeys(name for formula in formulas for name in formula)
    rows = [[f"`{name}`", *(f"{each[name]:.2f}" if name in each else "-" for each in formulas)] for name in names]
    rows.append(["Concordance, %", "90.1", *percent(*(fit.training.concordance for fit in fits))])
    rows.append(["Concordance, held out", "-", *percent(*(fit.held_out.concordance for fit in fits))])
    points = ([at_recall(fit.held_out.curve, level) for level in RECALL_LEVELS] for fit in fits)
    cells = (" / ".join(percent(*(point.precision if point else np.nan for point in each))) for each in points)
    rows.append(["Precision at 60 / 70 / 80 / 90% recall, held out", "See above", *cells])
    return table(["Variable", "Paper", *RULES.values()], rows)


def _claims(runs, golds):
    columns = {}
    for corpus in reversed(CORPORA):
        arrays = compile_variables(getattr(runs, corpus), VARIABLES, None, DEFAULT_MEMORY_BUDGET_MB << 20)
        samples = [[_split(gold, seed, arrays) for seed in range(SAMPLES)] for gold in golds]
        for rule, label in RULES.items():
            fits = [[_fit(*each, rule) for each in of_set] for of_set in samples]
            holds = (np.array([[test(ours) for ours, _ in each] for each in fits]) for test in CLAIMS.values())
            cells = [f"{verdict(each.mean(axis=1) > 0.5)} ({each.sum()} of {each.size})" for each in holds]
            concordances = np.mean([figures for each in fits for _, figures in each], axis=0)
            columns[f"{label}, {corpus} statistics"] = [*cells, *percent(*concordances)]
    labels = [*CLAIMS, "Held-out concordance of the selected variables, %", "And of the paper's five, refitted"]
    return table(["The paper's claim", *columns], zip(labels, *columns.values(), strict=True))


def _split(gold, seed, arrays):
    drawn = random.Random(seed).sample(gold, TRAINING_SENTENCES + TEST_SENTENCES)
    parts = drawn[:TRAINING_SENTENCES], drawn[TRAINING_SENTENCES:]
    return [Cases(part, "contextual", resolve_settings("contextual", {}), arrays) for part in parts]


def _fit(training, held_out, rule):
    """The selected coefficients; and the held-out concordance of those variables, and of the paper's."""
    criteria = {each.name: each.default for each in CRITERIA} | {"entry": rule}
    fits = [
        regress(list(names), training.values(list(names)), training.outcomes, given)[:2]
        for names, given in ((VARIABLES, criteria), (PAPER, {}))
    ]
    concordances = [
        association(logit.estimates[1:] @ held_out.values(names), held_out.outcomes).c for names, logit in fits
    ]
    names, logit = fits[0]
    return dict(zip(names, logit.estimates[1:], strict=True)), concordances
