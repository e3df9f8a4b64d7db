"""Fitting `adaptive` to the user's own standard: training goes on from the shipped vectors."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cijie.evaluation.scores import Score, score_spans
from cijie.fitting.adaptive.descent import Schedule, descend
from cijie.fitting.adaptive.examples import fixed_scores, make_examples
from cijie.fitting.folds import Sentences
from cijie.kernels.arrays import Array
from cijie.kernels.simd import LANES
from cijie.kernels.sorted_table import build_table, values_of
from cijie.methods.adaptive.cutting import cut_strings
from cijie.methods.adaptive.model import AdaptiveModel, Families
from cijie.methods.adaptive.scorer import Scorer
from cijie.methods.adaptive.symbols import EDGE, JOINS_LEFT, JOINS_RIGHT, ngram_keys, symbols_in
from cijie.methods.adaptive.vectors import quantised
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, shipped_weights
from cijie.methods.lattice.decoder import FIRST_BOUNDARY, ORDERS
from cijie.stats.store import Statistics
from cijie.text.spans import Spans

# Chosen on development gold.
SCHEDULE = Schedule(passes=12, step=1.5, damping=8.0, length_step=0.1)
_LEAST_JOINS = 2  # how often the gold must join a number or a mark on one side, before it may join there
_CUT_PRIOR = 4.0  # the score that a cut beside such a number or mark starts with


class AdaptiveTrainer:
    def __init__(
        self, statistics: Statistics | None, budget: int, lexicon: Sequence[str] = (), weights: int = NEWEST_WEIGHTS
    ) -> None:
        self._scorer = Scorer.of(shipped_weights(weights), statistics, budget)
        self._lexicon = sorted(set(lexicon))

    def fit(self, sentences: Sentences) -> AdaptiveModel:
        lines = [" ".join(words) for words in sentences]
        scorer = self._scorer.with_characters(sorted({*"".join(lines), *"".join(self._lexicon)}))
        left, right = _joining(scorer, lines)
        scorer = replace(scorer, joining_left=frozenset(left), joining_right=frozenset(right))
        examples = make_examples(lines, scorer.alphabet)
        families = Families(scorer, self._lexicon)
        own = [ngram_keys(examples.symbols, n) for n in range(1, ORDERS + 1)]
        tables = [build_table(members, family) for members, family in families.members()]
        columns = np.stack([*own, *(values_of(table, keys).view(np.uint64) for table in tables for keys in own)], 1)
        keys = _within_a_line(np.unique(columns))
        numbers = values_of(build_table(keys, np.arange(1, len(keys) + 1)), columns.ravel()).astype(np.int32)
        prior = np.zeros((len(keys), LANES))
        for names, lane in ((left, FIRST_BOUNDARY), (right, FIRST_BOUNDARY + 1)):
            prior[np.isin(keys, [scorer.names.index(name) for name in names]), lane] = _CUT_PRIOR
        vectors = scorer.plus(keys, quantised(prior)).tables().vectors
        fixed = fixed_scores(vectors, examples), scorer.lengths
        trained = descend(examples, examples.lines(), numbers.reshape(columns.shape), len(keys), SCHEDULE, fixed)
        lanes = quantised(trained.lanes + prior)
        rows = symbols_in(keys[lanes.any(axis=1)]).tolist()
        ngrams = [[families.names[symbol] for symbol in row if symbol] for row in rows]
        lengths = trained.lengths - scorer.lengths
        return AdaptiveModel(
            scorer.weights.version, ngrams, lanes[lanes.any(axis=1)], lengths, left, right, self._lexicon
        )

    def score(self, model: AdaptiveModel | None, sentences: Sentences) -> Score:
        tables = (model.applied_to(self._scorer) if model else self._scorer).tables()
        edges = np.cumsum([0, *(len(word.encode()) for words in sentences for word in words)])
        data = np.frombuffer("".join(map("".join, sentences)).encode(), np.uint8)
        offsets = edges[np.cumsum([0, *map(len, sentences)])]
        return score_spans(Spans(edges[:-1], edges[1:]), Spans(*cut_strings(tables, None, None, data, offsets)))


def _joining(scorer: Scorer, lines: Sequence[str]) -> tuple[list[str], list[str]]:
    """The numbers and marks that the gold joins to what stands on their left, and on their right."""
    examples, sides = make_examples(lines, scorer.alphabet), []
    joined = np.flatnonzero(~examples.is_open & ~examples.is_cut)
    for side, symbols in ((JOINS_LEFT, examples.symbols[joined]), (JOINS_RIGHT, examples.symbols[joined - 1])):
        counts = Counter(symbols[scorer.alphabet.joins[symbols] & side == 0].tolist())
        sides.append(sorted(scorer.names[symbol] for symbol, count in counts.items() if count >= _LEAST_JOINS))
    return sides[0], sides[1]


def _within_a_line(keys: Array) -> Array:
    """The keys that are not 0, and that have no two edges in a row."""
    rows = symbols_in(keys)
    has_two_edges = ((rows[:, :-1] == EDGE) & (rows[:, 1:] == EDGE)).any(axis=1)
    return keys[(keys != 0) & ~has_two_edges]
