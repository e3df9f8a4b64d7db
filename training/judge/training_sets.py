"""The judge's training sets: the strings of many corpora, each counted alone and cut by weights not trained on it."""

import random
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.fitting.adaptive.examples import UNSURE, make_examples
from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import match
from cijie.local.counting import write_local_statistics
from cijie.methods.adaptive.adjustment import NgramFeatures, load_for_adjustment
from cijie.methods.adaptive.corpus_words.features import (
    JUDGE_COLUMNS,
    LONGEST_WORD,
    Candidates,
    cohesion,
    indexes_in,
)
from cijie.methods.adaptive.corpus_words.judge import PHRASE, WORD
from cijie.methods.adaptive.cutting import cut_strings
from cijie.methods.adaptive.scorer import Scorer
from cijie.methods.adaptive.symbols import keys_of
from cijie.methods.adaptive.weights import Vocabulary, Weights
from cijie.methods.adaptive.word_lists import tokens_by
from cijie.methods.lattice.decoder import ORDERS
from cijie.stats.ngrams import Ngrams
from cijie.stats.settings import CountSettings
from cijie.stats.store import Statistics
from cijie.text.codes import decode, translate, utf8_of
from training.examples.lines import lines_of
from training.examples.word_lists import Entry, character_tags
from training.judge.labels import term_shares
from training.judge.synthetic_words import SyntheticWords
from training.teachers.wapic import Labelled
from training.weights.adjustment_sets import AdjustmentSet, adjustment_set_from, dropped_keys, raw_text

_FORMS = (5, 4, 1.5)  # the odds that a corpus is counted as its documents, as a document a line, or as one document
_WORD_DROPOUT = 0.08  # the share of a corpus's distinct words whose vectors are dropped
_SHORT_NGRAMS = 0.1  # the share of the corpora that are counted only up to ORDERS characters
_LONGEST_DROPPED = 3  # no longer word is dropped: it is mostly made of words, and the standard splits a new one
_BUDGET = 1 << 30  # bytes for one corpus's n-grams
_TRAINING_CHARACTERS = 150_000  # about the most text of one corpus that the adjustment network is trained on
_OUTSIDE_SHARE = 0.2  # for each document of that text, this many more come from the whole field and are not counted
_WITH_COPIES = 0.4  # the share of the corpora that get repeated lines, like posts that are passed on
_COPIED = 0.08  # the share of such a corpus's training lines that are repeated
_MOST_COPIES = 6  # each of those lines gets from 2 to this many copies


class JudgeSet(NamedTuple):
    """The training set from one corpus. The first five fields have a row for each string."""

    features: Array
    sides: Array
    labels: Array  # the shares of its occurrences that are a word, a phrase, a fragment, and a word or term
    counts: Array  # how many of its occurrences have labels
    nodes: Array
    token_shares: tuple[Array, Array]  # by node
    adjustment_set: AdjustmentSet


class TrainingSetBuilder:
    def __init__(
        self, weights: Weights, synthetic: SyntheticWords, entries: Mapping[str, Entry], sides: list[str]
    ) -> None:
        self._weights, self._synthetic, self._sides = weights, synthetic, sides
        self._tags = character_tags() | {word: entry.tag for word, entry in entries.items()}
        self._alphabet = Scorer.of(weights, None, 0).alphabet
        rows = np.zeros((len(words := weights.vocabulary.words), ORDERS), np.uint16)
        for row, word in zip(rows, words, strict=True):
            row[: len(word)] = self._alphabet.of_code[list(map(ord, word[:ORDERS]))]
        self._word_keys = keys_of(rows)

    def training_sets(
        self, documents: Sequence[Labelled], size: int, corpora: int, draw: random.Random
    ) -> Iterator[JudgeSet]:
        """Draw `corpora` corpora of about `size` characters, or of all the documents, and yield their training sets."""
        mean = np.mean([len(raw_text(each)) for each in documents[::5]])
        for _ in range(corpora):
            drawn = draw.sample(documents, min(round(size / mean) + 1, len(documents)))
            rename = self._synthetic.renaming(lines_of(drawn))
            training_documents = min(round(_TRAINING_CHARACTERS / mean) + 1, len(drawn))
            drawn = [each._replace(lines=list(map(rename, each.lines))) for each in drawn]
            if draw.random() < _WITH_COPIES:
                copied = [line for line in lines_of(drawn[:training_documents]) if draw.random() < _COPIED]
                drawn += [Labelled("", [line]) for line in copied for _ in range(draw.randint(2, _MOST_COPIES))]
            outside = lines_of(draw.sample(documents, round(_OUTSIDE_SHARE * training_documents)))
            texts = list(map(raw_text, drawn))
            (texts,) = draw.choices([texts, "\n".join(texts).split("\n"), ["\n".join(texts)]], _FORMS)
            max_n = ORDERS if draw.random() < _SHORT_NGRAMS else LONGEST_WORD
            training_lines = [*lines_of(drawn[:training_documents]), *map(rename, outside)]
            yield from self._training_set(texts, max_n, lines_of(drawn), training_lines)

    def _training_set(
        self, texts: Sequence[str], max_n: int, lines: Sequence[str], labelled: Sequence[str]
    ) -> Iterator[JudgeSet]:
        """Yield one training set, or nothing if the corpus has no string to judge.

        `texts` are counted, `lines` give the strings their labels, and the last argument has the lines that train the
        adjustment network.
        """
        weights = self._with_dropout(lines)
        tables = Scorer.of(weights, None, 0).tables()
        cut = partial(cut_strings, tables, None, None)
        with tempfile.TemporaryDirectory() as folder:
            write_local_statistics(Path(folder), texts, CountSettings(max_n), cut=cut)
            statistics = Statistics(folder)
            ngrams = load_for_adjustment(statistics, _BUDGET, max_n, JUDGE_COLUMNS)
            assert ngrams
            ngram_features = NgramFeatures(
                ngrams, statistics.han_characters, self._alphabet, weights.keys, weights.lanes
            )
            strings = Candidates(statistics, ngram_features, weights)
        if not (described := list(strings.described())):
            return
        nodes, features, sides = map(np.concatenate, zip(*described, strict=True))
        kinds = occurrence_kinds(ngrams, lines)[nodes]
        numbers = indexes_in(strings.folded, self._sides)[sides]
        shares = kinds / np.maximum(kinds.sum(axis=1, keepdims=True), 1)
        spelled = strings.folded.take(nodes)
        terms = term_shares(tokens_by(tables, spelled.to_pylist()), cohesion(features), self._tags)
        labels = np.column_stack([shares, shares[:, WORD] + shares[:, PHRASE] * terms]).astype(np.float32)
        adjustment_set = adjustment_set_from(ngram_features, make_examples(labelled, self._alphabet), tables.vectors)
        yield JudgeSet(features, numbers, labels, kinds.sum(axis=1), nodes, strings.token_shares(), adjustment_set)

    def _with_dropout(self, lines: Sequence[str]) -> Weights:
        """Word dropout: the weights without some words' vectors and vocabulary entries, so that those words are new."""
        weights = self._weights
        withheld = dropped_keys(make_examples(lines, self._alphabet), _WORD_DROPOUT, _LONGEST_DROPPED)
        is_left, is_known = (~np.isin(keys, withheld) for keys in (weights.keys, self._word_keys))
        words, doc_freq, is_free, documents = weights.vocabulary
        vocabulary = Vocabulary(list(compress(words, is_known)), doc_freq[is_known], is_free[is_known], documents)
        return replace(weights, keys=weights.keys[is_left], lanes=weights.lanes[is_left], vocabulary=vocabulary)


def occurrence_kinds(ngrams: Ngrams, lines: Sequence[str]) -> Array:
    """For each node, how often the lines have it as a word, as a phrase and as a fragment."""
    codes = decode(utf8_of(" \n ".join(["", *lines, ""]))).codes
    is_unsure = codes == ord(UNSURE)
    is_text = (codes != ord(" ")) & ~is_unsure
    is_cut, is_unsure = (np.roll(each, 1)[is_text] for each in (~is_text, is_unsure))
    cuts, doubts = np.cumsum(is_cut), np.cumsum(is_unsure)
    found = match(ngrams.table, translate(ngrams.table.character_nodes, codes[is_text]))
    kinds = np.zeros(3 * len(ngrams), np.int64)
    for n in range(2, ngrams.table.max_n + 1):
        at = np.flatnonzero(found[n])
        at = at[doubts[at + n] == doubts[at - 1]]  # no gap in it or beside it is unsure
        # 0 for a word, 1 for a phrase (a cut at both ends and inside), 2 for a fragment.
        kind = np.where(is_cut[at] & is_cut[at + n], cuts[at + n] - cuts[at] > 1, 2)
        kinds += np.bincount(3 * found[n, at] + kind, minlength=len(kinds))
    return kinds.reshape(-1, 3)
