"""Sun and T'sou: how often the two matches agree, and how often the right one is chosen."""

import re

import numpy as np

from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.outcome import Outcome
from cijie.evaluation.papers.agreement import match_agreement
from cijie.evaluation.reference import Reference
from cijie.methods.papers.sentences import SENTENCE_MARKS
from tests.benchmarks.harness import table
from tests.benchmarks.papers.runs import SETS
from tests.benchmarks.papers.verdicts import is_ahead, is_below, matches, percent

PUBLISHED = (0.9030, 0.0041, 0.0924, 0.00054, 0.859)
SYSTEMS = {
    "By stretch": {},
    "By sentence": {"scope": "sentence"},
    "Forward alone": {"direction": "forward"},
    "Backward alone": {"direction": "backward"},
}
_HAS_LETTER = re.compile(r"\w").search


def _without_unknown_words(reference, known):
    """The paper's sentences of which the lexicon holds every word."""
    sentences = []
    for line in reference.sentences:
        start = 0
        for end, word in enumerate(line.words, 1):
            if word in SENTENCE_MARKS or end == len(line.words):
                words, start = line.words[start:end], end
                if all(each in known or not _HAS_LETTER(each) for each in words):
                    sentences.append(Sentence(line.line, words))
    return Reference(sentences, reference.name)


def _measure(reference, compiled):
    """The shares of the four cases; and for each system, its share of right choices and its F1."""
    choices, f1 = [], []
    for settings in SYSTEMS.values():
        outcome = Outcome(reference, reference.segment(compiled, **settings))
        *cases, chosen = match_agreement(outcome, compiled)
        choices.append(chosen / cases[2])
        f1.append(outcome.score.f1)
    return np.divide(cases, sum(cases)), choices, f1


def blocks(runs):
    measured = {"All sentences": [], "Without unknown words": []}
    for name, reference in runs.references.items():
        compiled, texts = (
            runs.compiled("maxmatch", name),
            (reference, _without_unknown_words(reference, runs.words[name])),
        )
        for found, text in zip(measured.values(), texts, strict=True):
            found.append(_measure(text, compiled))
    figures = {label: np.transpose(found, (1, 0, 2)) for label, found in measured.items()}
    rows = [["Paper", *(f"{100 * each:.2f}" for each in PUBLISHED[:4])]]
    rows += [[label, *(f"{100 * each:.2f}" for each in cases.mean(axis=0))] for label, (cases, *_) in figures.items()]
    yield "maxmatch-cases", table(["Sentences, %", "Same, right", "Same, wrong", "One right", "Neither right"], rows)

    (_, choices, f1), (_, known_choices, _) = figures.values()
    rows = [
        [label, *percent(choices[:, at].mean(), known_choices[:, at].mean(), *f1[:, at])]
        for at, label in enumerate(SYSTEMS)
    ]
    header = ["%", "Right one chosen", "The same, without unknown words", *(f"F1, {each}" for each in SETS.values())]
    yield "maxmatch-choices", table(header, rows)

    every, known = (_verdicts(cases, choices) for cases, choices, _ in figures.values())
    yield (
        "maxmatch-claims",
        table(["The paper's claim", *figures], [[each, every[each], known[each]] for each in every]),
    )


def _verdicts(cases, choices):
    _, by_sentence, *alone = choices.T
    return {
        "The matches are the same and right in 90.3% of sentences": matches(cases[:, 0], PUBLISHED[0]),
        "Different and both wrong in 0.05%, taken as under 0.5%": is_below(cases[:, 3], 0.005),
        "Where one is right, it is chosen in 85.9%": matches(by_sentence, PUBLISHED[4]),
        "That beats either match alone (by 35.9, over their mean)": is_ahead(by_sentence - np.max(alone, axis=0)),
    }
