"""What the teachers say of each character, as each token's chances of each label."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from cijie.kernels.arrays import Array
from cijie.tagging.names.scoring import BEGIN, END, INSIDE, LABELS, OUTSIDE, SINGLE
from cijie.tagging.tags import KINDS
from training.examples.marked import Marked
from training.teachers.lac import Tagged

_LAC_KINDS = {"PER": "nr", "LOC": "ns", "ORG": "nt"} | {kind: kind for kind in KINDS}


def character_labels(sentence: Marked) -> list[int]:
    labels = [OUTSIDE] * len(sentence.text)
    for start, end, kind in sentence.marks:
        if kind in KINDS:
            places = [SINGLE] if end - start == 1 else [BEGIN, *[INSIDE] * (end - start - 2), END]
            labels[start:end] = [1 + 4 * KINDS.index(kind) + place for place in places]
    return labels


def votes(sentences: Sequence[Marked], weight: float) -> Array:
    """Scores by character and label, of all the sentences end to end: 0 for the marked label, and else -weight."""
    labels = np.array([label for each in sentences for label in character_labels(each)])
    return (np.eye(LABELS, dtype=np.float32)[labels] - 1) * weight


def lac_names(words: Tagged) -> Marked:
    spans = pairwise(accumulate((len(word) for word, _ in words), initial=0))
    marks = [(*span, _LAC_KINDS[tag]) for span, (_, tag) in zip(spans, words, strict=True) if tag in _LAC_KINDS]
    return Marked("".join(word for word, _ in words), marks)


def token_scores(scores: Array, starts: Array, sizes: Array) -> Array:
    """From scores by character. A token's label implies one for each of its characters, whose scores are summed."""
    lasts, found = starts + sizes - 1, np.empty((len(starts), LABELS), np.float32)
    totals = np.vstack([np.zeros(LABELS), scores.cumsum(axis=0, dtype=float)])
    found[:, OUTSIDE] = totals[lasts + 1, OUTSIDE] - totals[starts, OUTSIDE]
    for first in range(1, LABELS, 4):
        inside = totals[lasts + 1, first + INSIDE] - totals[starts, first + INSIDE]
        begun = scores[starts, first + BEGIN] - scores[starts, first + INSIDE]
        ended = scores[lasts, first + END] - scores[lasts, first + INSIDE]
        single = np.where(sizes == 1, scores[starts, first + SINGLE], inside + begun + ended)
        found[:, first : first + 4] = np.column_stack([inside + begun, inside, inside + ended, single])
    return found / np.sqrt(sizes, dtype=np.float32)[:, None]  # a token's characters are far from independent
