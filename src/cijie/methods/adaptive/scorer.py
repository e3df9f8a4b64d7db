"""The shipped vectors, with what statistics and a model add to them, before they are laid out for lookups."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.sorted_table import BYTES_PER_ENTRY
from cijie.methods.adaptive.adjustment import COLUMNS, NgramFeatures, load_for_adjustment
from cijie.methods.adaptive.corpus_words.decisions import CorpusWords
from cijie.methods.adaptive.corpus_words.features import JUDGE_COLUMNS, LONGEST_WORD
from cijie.methods.adaptive.cutting import Tables
from cijie.methods.adaptive.symbols import (
    JOINS_LEFT,
    JOINS_RIGHT,
    MOST_SYMBOLS,
    UNSEEN_HAN,
    Alphabet,
    build_alphabet,
)
from cijie.methods.adaptive.vectors import STEPS, build_vectors, sum_by_key
from cijie.methods.adaptive.weights import Weights, has_words
from cijie.methods.lattice.decoder import ORDERS
from cijie.stats.ngrams import Ngrams
from cijie.stats.store import Statistics
from cijie.text.classes import EXTEND, class_table

_SYMBOLS_FOR_A_MODEL = 4096  # symbols that a corpus's characters may not use up, so that a model can add its own
_ALPHABET_BYTES = 3 << 20  # the part of the memory budget that is kept for the alphabet
_LONGEST_RUN = 4  # the most times that one symbol may repeat in a row inside a word
_ITERATION_MARKS = "々〻"


@dataclass(frozen=True)
class Scorer:
    weights: Weights
    names: list[str]
    keys: Array
    lanes: Array
    lengths: Array
    joining_left: frozenset[str] = frozenset()  # numbers and marks that a model lets into a word
    joining_right: frozenset[str] = frozenset()
    ngram_features: NgramFeatures | None = None
    corpus_words: CorpusWords | None = None

    @staticmethod
    def of(weights: Weights, statistics: Statistics | None, budget: int) -> "Scorer":
        """`budget` is the bytes for all tables. The shipped ones are never pruned."""
        shipped = Scorer(weights, weights.names, weights.keys, weights.lanes, weights.lengths)
        if not statistics:
            return shipped
        is_judged = has_words(statistics, weights.version)
        spare_bytes = budget - BYTES_PER_ENTRY * len(weights.keys)
        wanted = (LONGEST_WORD, JUDGE_COLUMNS) if is_judged else (ORDERS, COLUMNS)
        if not (ngrams := load_for_adjustment(statistics, spare_bytes - _ALPHABET_BYTES, *wanted)):
            return shipped
        wider, ngram_features = shipped.with_features(ngrams, statistics)
        corpus_words = CorpusWords.of(statistics, ngram_features, weights) if is_judged else None
        added = (
            corpus_words.added_vectors(ngram_features, weights)
            if corpus_words
            else ngram_features.by_key(ngram_features.lanes(weights.networks))
        )
        return replace(wider.plus(*added), ngram_features=ngram_features, corpus_words=corpus_words)

    def with_features(self, ngrams: Ngrams, statistics: Statistics) -> tuple["Scorer", NgramFeatures]:
        """This scorer with a symbol for each character of the n-grams, and the n-grams' features under its vectors."""
        wider = self.with_characters(map(chr, ngrams.codes[ngrams.order(1)]), MOST_SYMBOLS - _SYMBOLS_FOR_A_MODEL)
        return wider, NgramFeatures(ngrams, statistics.han_characters, wider.alphabet, wider.keys, wider.lanes)

    @cached_property
    def alphabet(self) -> Alphabet:
        alphabet = build_alphabet(self.names, self.weights.fold)
        for side, names in ((JOINS_LEFT, self.joining_left), (JOINS_RIGHT, self.joining_right)):
            alphabet.joins[[self.names.index(name) for name in names]] |= side
        return alphabet if self.weights.version == 1 else alphabet._replace(longest_run=_LONGEST_RUN)

    def with_characters(self, characters: Iterable[str], most: int = MOST_SYMBOLS) -> "Scorer":
        """Each Han character that has no symbol gets one, which starts with the vector of an unseen character."""
        folded = dict.fromkeys(self.weights.fold.get(each, each) for each in characters)
        added = [each for each in folded if self.alphabet.of_code[ord(each)] == UNSEEN_HAN][: most - len(self.names)]
        keys = np.arange(len(self.names), len(self.names) + len(added), dtype=np.uint64)
        unseen = self.lanes[self.keys == UNSEEN_HAN].sum(axis=0)
        return replace(self.plus(keys, np.tile(unseen, (len(keys), 1))), names=self.names + added)

    def plus(self, keys: Array, lanes: Array) -> "Scorer":
        keys, lanes = sum_by_key((self.keys, self.lanes), (keys, lanes))
        return replace(self, keys=keys, lanes=lanes)

    def tables(self) -> Tables:
        lengths = np.rint(self.lengths * STEPS).astype(np.int32)
        classes = class_table().copy()
        if self.weights.version > 1:
            classes[list(map(ord, _ITERATION_MARKS))] = EXTEND  # so it is part of the character before it
        return Tables(classes, self.alphabet, build_vectors(self.keys, self.lanes), lengths)
