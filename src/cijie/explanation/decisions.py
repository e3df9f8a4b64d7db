"""Each boundary of a line: what was decided, on what figures, and why."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cijie.explanation.corpus_words import corpus_notes
from cijie.kernels.arrays import Array, Arrays
from cijie.methods.base import GapFigures, TextMethod
from cijie.methods.engine import Compiled, Engine
from cijie.methods.loading import text_method
from cijie.segmenter import Segmenter, Token
from cijie.text.classes import CLASSES
from cijie.text.codes import MARGIN, decode, utf8_of
from cijie.text.gaps import BLANK, HARD, JOINED, OPEN, mark_gaps
from cijie.text.lookalikes import as_looked_up


class Decision(NamedTuple):
    offset: int  # of the character after the gap
    is_cut: bool
    figures: GapFigures  # empty where the text or the lexicon decided
    reason: str


class Explained(NamedTuple):
    text: str
    tokens: list[Token]
    decisions: list[Decision]
    notes: list[str]  # on the words that the corpus made


def explain_line(compiled: Compiled, text: str, stages: Mapping[str, Compiled] | None = None) -> Explained:
    """`stages` build the method up a part at a time. Each gets a column with its contribution to the margin."""
    text = as_looked_up(text)
    runner = text_method(compiled)
    codes = decode(utf8_of(text)).codes
    tokens = Segmenter(compiled).tokenize(text)
    if isinstance(runner, Engine):
        block, plain_gaps = runner.block(codes), mark_gaps(codes, compiled.arrays[CLASSES])
        gaps = block.gaps
        figures = runner.method.explain(block)
        reason_for = runner.method.reason
    else:
        gaps, margins = runner.margins(codes)
        plain_gaps = gaps
        figures = {"margin": margins} | _contributions(stages or {}, codes)
        reason_for = runner.reason
    decisions, edges = [], _edges(tokens)
    for offset in range(1, len(text)):
        at, is_cut = offset + MARGIN, offset in edges
        gap = gaps[at]
        if gap == OPEN:
            own = {name: values[at].item() for name, values in figures.items()}
            decisions.append(Decision(offset, is_cut, own, reason_for(own, is_cut)))
        elif gap != plain_gaps[at] or (gap == JOINED and is_cut):
            decisions.append(Decision(offset, is_cut, {}, f"{'the edge of' if is_cut else 'inside'} a lexicon word"))
        elif gap not in (BLANK, JOINED):
            reason = "beside text that is not Han" if is_cut else "the model or the lexicon joins this"
            decisions.append(Decision(offset, is_cut, {}, "after whitespace" if gap == HARD and is_cut else reason))
    return Explained(text, tokens, decisions, corpus_notes(text, tokens, stages) if stages else [])


def _edges(tokens: list[Token]) -> set[int]:
    """The starts and ends of the tokens that lie in no earlier one. The words that search mode adds are not cuts."""
    edges, covered = set(), 0
    for token in tokens:
        if token.end > covered:
            edges |= {token.start, token.end}
            covered = token.end
    return edges


def _contributions(stages: Mapping[str, Compiled], codes: Array) -> Arrays:
    contributions, so_far = {}, np.zeros(len(codes))
    for name, stage in stages.items():
        method = text_method(stage)
        assert isinstance(method, TextMethod)
        margins = method.margins(codes)[1]
        contributions[name], so_far = margins - so_far, margins
    return contributions
