"""Boundary detection and combination, of Yang, Luk, Yung and Yen; and the heuristic method, of Yang and Li."""

from typing import NamedTuple

import numpy as np

from cijie.evaluation.mistakes import Mistakes
from tests.benchmarks.harness import table
from tests.benchmarks.papers.runs import CORPORA
from tests.benchmarks.papers.verdicts import is_ahead, matches, percent, verdict

ACCURACIES = {"boundary": 0.92, "combination": 0.84, "combination-overlap": 0.83}
CLOSED_FIRST = CORPORA[::-1]


class Figures(NamedTuple):
    precision: float
    recall: float
    error_rate: float
    unknown_recall: float
    commission: float
    e1: float


PUBLISHED = {
    "heuristic": Figures(0.902, 0.915, 0.099, 0.903, 0.849, 0.555),
    "boundary": Figures(0.809, 0.818, 0.193, 0.752, 0.935, 0.570),
}


def blocks(runs):
    yield "boundary", _boundary(runs)
    yield "heuristic", _heuristic(runs)


def _claims(verdicts):
    closed, reference = map(verdicts, CLOSED_FIRST)
    header = ["The paper's claim", "Closed statistics", "Reference statistics"]
    return table(header, [[claim, closed[claim], reference[claim]] for claim in closed])


def _boundary_is_faster(runs, corpus, *others):
    if corpus != "reference":
        return "Not timed"
    boundary = runs.relative_speed("boundary", corpus)
    return verdict(all(boundary > runs.relative_speed(each, corpus) for each in others))


def _boundary(runs):
    def verdicts(corpus):
        ours, *others = (runs.rates("recall", method, corpus) for method in ACCURACIES)
        return {
            "`boundary` is more accurate than both combination algorithms (by 8)": is_ahead(ours - np.max(others, 0)),
            "Its accuracy is 92": matches(ours, ACCURACIES["boundary"]),
            "It is faster than both": _boundary_is_faster(runs, corpus, "combination", "combination-overlap"),
        }

    rows = [
        [
            f"`{method}`",
            f"{100 * paper:.0f}",
            *percent(*(runs.rates("recall", method, at).mean() for at in CLOSED_FIRST)),
        ]
        for method, paper in ACCURACIES.items()
    ]
    header = ["Accuracy, %", "Paper", "Closed statistics", "Reference statistics"]
    return f"{table(header, rows)}\n\n{_claims(verdicts)}"


def _figures(runs, method, corpus):
    """Each with a value for each set."""
    rows = []
    for name, outcome in runs.outcomes(method, corpus).items():
        score, known = outcome.score, runs.words[name]
        e1, e2, omission = (each.total() for each in Mistakes(outcome, known).by_word.values())
        rates = score.precision, score.recall, score.error_rate, outcome.by_vocabulary(known)["unknown"].recall
        rows.append([*rates, (e1 + e2) / (e1 + e2 + omission), e1 / (e1 + e2)])
    return Figures(*np.transpose(rows))


def _heuristic(runs):
    measured = {(method, corpus): _figures(runs, method, corpus) for method in PUBLISHED for corpus in CLOSED_FIRST}

    def verdicts(corpus):
        ours, other, paper = measured["heuristic", corpus], measured["boundary", corpus], PUBLISHED["heuristic"]
        commission, e1 = (
            np.transpose([getattr(each, name) for each in (ours, other)]) for name in ("commission", "e1")
        )
        return {
            "`heuristic` is more precise than `boundary` (by 9.3)": is_ahead(ours.precision - other.precision),
            "It has the higher recall (by 9.7)": is_ahead(ours.recall - other.recall),
            "And of unknown words (by 15.1)": is_ahead(ours.unknown_recall - other.unknown_recall),
            "Its precision is 90.2 and its recall 91.5": matches(np.transpose(ours[:2]), paper[:2]),
            "For both, commission exceeds omission (by 70 and 87)": is_ahead(2 * commission - 1),
            "`boundary` has the larger share of commission (by 8.6)": is_ahead(other.commission - ours.commission),
            "For both, E1 exceeds E2 (by 11 and 14)": is_ahead(2 * e1 - 1),
            "`boundary` is faster": _boundary_is_faster(runs, corpus, "heuristic"),
        }

    rows = []
    for method, paper in PUBLISHED.items():
        found = {"paper": paper} | {f"{corpus} statistics": measured[method, corpus] for corpus in CLOSED_FIRST}
        rows += [[f"`{method}`, {label}", *percent(*map(np.mean, figures))] for label, figures in found.items()]
    header = [
        "%",
        "Precision",
        "Recall",
        "Error rate",
        "Unknown-word recall",
        "Commission, of errors",
        "E1, of commission",
    ]
    return f"{table(header, rows)}\n\n{_claims(verdicts)}"
