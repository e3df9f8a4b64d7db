"""The test sets, the two sets of statistics, and each method's results on them, worked out once."""

from functools import cache, cached_property, partial
from statistics import median

import numpy as np
import pyarrow as pa

from cijie import Segmenter
from cijie.evaluation.outcome import Outcome
from cijie.evaluation.reference import read_reference
from cijie.lexicons.entries import read_lexicon
from cijie.methods.compiler import compile_method
from cijie.methods.recipe import Recipe
from cijie.stats.store import Statistics
from tests.benchmarks.harness import speeds_in_turns
from tests.support import write_statistics

SETS = {"pku": "PKU", "msr": "MSR", "as": "AS", "cityu": "CityU"}
CORPORA = ("reference", "closed")
_CLOSED_CHARACTERS, _DOCUMENT_CHARACTERS = 3_570_523, 1000  # as in Yang, Luk, Yung and Yen


class Runs:
    """`corpus` is one of CORPORA, or None for no statistics."""

    def __init__(self, bench):
        self.bench, self.reference = bench, Statistics(bench.stats())
        self.references = {name: read_reference(bench.gold / f"{name}_gold.txt") for name in SETS}
        self.words = {name: {entry.word for entry in read_lexicon(self.word_list(name))} for name in SETS}
        self.spans, self.relative_speed = cache(self.spans), cache(self.relative_speed)

    @cached_property
    def texts(self):
        return self.bench.texts()

    @cached_property
    def closed(self):
        """As three of the papers had it: a small corpus that holds the test text, with nothing pruned."""
        documents = [""]
        for line in (text for each in self.references.values() for text in each.texts):
            documents[-1] += f"{line}\n"
            documents += [""] * (len(documents[-1]) >= _DOCUMENT_CHARACTERS)
        room = _CLOSED_CHARACTERS - sum(map(len, documents))
        documents += self.texts[: np.searchsorted(np.cumsum(list(map(len, self.texts))), room)]
        return Statistics(write_statistics(self.bench.fresh("closed-stats"), documents, max_n=4, min_count=1))

    def word_list(self, name):
        return str(self.bench.gold / f"{name}_words.txt")

    def compiled(self, method, name="pku", corpus="reference", **settings):
        lexicons = [self.word_list(name)] * (method == "maxmatch")
        return compile_method(corpus and getattr(self, corpus), Recipe(method, settings, lexicons=lexicons))

    def spans(self, method, corpus, **settings):
        shared = method != "maxmatch" and self.compiled(method, corpus=corpus, **settings)
        return {
            name: reference.segment(shared or self.compiled(method, name, corpus, **settings))
            for name, reference in self.references.items()
        }

    def outcomes(self, method, corpus="reference", **settings):
        found = self.spans(method, corpus, **settings)
        return {name: Outcome(self.references[name], spans) for name, spans in found.items()}

    def rates(self, rate, method, corpus="reference", **settings):
        return np.array([getattr(each.score, rate) for each in self.outcomes(method, corpus, **settings).values()])

    def relative_speed(self, method, corpus):
        """As a share of the default method's: the median of alternating turns."""
        texts = self.texts[:3000]
        compiled = {"own": self.compiled(method, corpus=corpus), "usual": self.compiled("adaptive", corpus=None)}
        calls = {name: (partial(Segmenter(each).cut_batch, pa.array(texts)), texts) for name, each in compiled.items()}
        own, usual = speeds_in_turns(calls).values()
        return median(first / second for first, second in zip(own, usual, strict=True))
