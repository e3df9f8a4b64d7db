"""How often forward and backward maximal matching agree, clause by clause, as Sun and T'sou count it."""

import re
from typing import NamedTuple

import numpy as np

from cijie.evaluation.outcome import Outcome
from cijie.evaluation.scores import is_among
from cijie.kernels.arrays import Array
from cijie.methods.engine import Compiled
from cijie.methods.papers.sentences import SENTENCE_MARKS
from cijie.text.spans import Spans

_CLAUSE_END = re.compile(f"[{SENTENCE_MARKS}]+")


class Agreement(NamedTuple):
    """Numbers of clauses. The first four are the paper's cases 4, 3, 2 and 1."""

    same_and_right: int
    same_and_wrong: int
    one_right: int
    neither_right: int
    settled_rightly: int  # the clauses of one_right that the method, with its settings, gets right


def match_agreement(outcome: Outcome, compiled: Compiled) -> Agreement:
    reference = outcome.reference
    ends = reference.spans.ends[[bool(_CLAUSE_END.fullmatch(word)) for word in outcome.gold_words]]
    starts = np.union1d(reference.sentence_starts, ends[ends < len(reference.text)])
    forward, backward = (reference.segment(compiled, direction=each) for each in ("forward", "backward"))
    same = _are_equal(starts, forward, backward)
    is_right = [_are_equal(starts, each, reference.spans) for each in (forward, backward, outcome.spans)]
    either = is_right[0] | is_right[1]
    cases = (same & either, same & ~either, ~same & either, ~same & ~either, ~same & either & is_right[2])
    return Agreement(*(int(case.sum()) for case in cases))


def _are_equal(clause_starts: Array, one: Spans, other: Spans) -> Array:
    equal = np.ones(len(clause_starts), np.bool_)
    for spans, others in ((one, other), (other, one)):
        equal[np.searchsorted(clause_starts, spans.starts[~is_among(spans, others)], "right") - 1] = False
    return equal
