"""The adjustment network's training sets: text that is new to the vectors, in corpora of many sizes, counted alone.

Some lines are not in the statistics that they are cut with. The teacher errs on new words just as the vectors do, so
words that it knows well stand in for them: their vectors are dropped (word dropout).
"""

import random
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.fitting.adaptive.descent import NO_VECTOR, vector_numbers
from cijie.fitting.adaptive.examples import UNSURE, Examples, fixed_scores, make_examples
from cijie.kernels.arrays import Array
from cijie.local.counting import write_local_statistics
from cijie.methods.adaptive.adjustment import NgramFeatures, load_for_adjustment
from cijie.methods.adaptive.symbols import NO_LIMIT, Alphabet, ngram_keys
from cijie.methods.adaptive.vectors import Vectors, build_vectors
from cijie.methods.lattice.decoder import ORDERS
from cijie.stats.ngrams import Ngrams
from cijie.stats.settings import CountSettings
from cijie.stats.store import Statistics
from training.examples.lines import lines_of
from training.teachers.wapic import Labelled
from training.weights.vectors import Distilled

_OUTSIDE_SHARE = 0.2  # for each training document, this many more come from the whole field and are not counted
_COMMONEST_DROPPED = 1e-3  # a word that is more than this share of all the tokens is never dropped
_BUDGET = 512 << 20  # bytes for one corpus's n-grams


class Corpus(NamedTuple):
    """Statistics, and some lines to cut with them."""

    ngrams: Ngrams
    han_characters: int
    examples: Examples


class AdjustmentSet(NamedTuple):
    """Lines to cut, with the statistics of one corpus."""

    examples: Examples
    scores: Array  # [target, place], from the vectors alone
    ngram_features: NgramFeatures
    nodes: Array  # [place, n - 1]: the node of the n-gram that starts there, or NO_VECTOR


def draw_corpora(
    documents: Sequence[Labelled],
    sizes: Sequence[int],
    characters: int,
    alphabet: Alphabet,
    draw: random.Random,
    others: Sequence[Labelled] = (),
) -> Iterator[Corpus]:
    """For each size, enough corpora to give about this many characters of lines. `others` are only counted."""
    mean = np.mean([len(raw_text(each)) for each in documents[::20]])
    for size in [size for size in sizes if size <= 2 * mean * len(documents)]:
        # The numbers of documents that are counted, and that give training lines.
        counted, trained_on = (min(round(each / mean) + 1, len(documents)) for each in (size, min(size, characters)))
        for _ in range(max(characters // size, 1)):
            corpus = draw.sample(documents, counted)
            lines = lines_of(corpus[:trained_on] + draw.sample(documents, round(_OUTSIDE_SHARE * trained_on)))
            texts = list(map(raw_text, [*corpus, *others]))
            # This network reads no words, so any weights may cut them, and the newest may not exist yet.
            settings = CountSettings(ORDERS, draw.choice((2, 3, 3)), weights=1)
            with tempfile.TemporaryDirectory() as folder:
                write_local_statistics(Path(folder), texts, settings, buckets=1 + len(texts) // 8000)
                statistics = Statistics(folder)
                ngrams = load_for_adjustment(statistics, _BUDGET)
            assert ngrams
            yield Corpus(ngrams, statistics.han_characters, make_examples(lines, alphabet))


def raw_text(document: Labelled) -> str:
    return "\n".join(document.lines).replace(" ", "").replace(UNSURE, "")


def make_adjustment_set(corpus: Corpus, alphabet: Alphabet, vectors: Distilled, word_dropout: float) -> AdjustmentSet:
    """`word_dropout` is the share of the distinct words whose vectors are dropped, so that they look new."""
    is_left = ~np.isin(vectors.keys, dropped_keys(corpus.examples, word_dropout))
    keys, lanes = vectors.keys[is_left], vectors.lanes[is_left]
    return adjustment_set_from(
        NgramFeatures(corpus.ngrams, corpus.han_characters, alphabet, keys, lanes),
        corpus.examples,
        build_vectors(keys, lanes),
    )


def adjustment_set_from(ngram_features: NgramFeatures, examples: Examples, vectors: Vectors) -> AdjustmentSet:
    counted, firsts = np.unique(ngram_features.keys, return_index=True)
    nodes = np.append(NO_VECTOR, firsts).astype(np.int32)[vector_numbers(counted, examples.symbols)]
    scores = fixed_scores(vectors, examples).astype(np.float32)
    return AdjustmentSet(examples, scores, ngram_features, nodes)


def dropped_keys(examples: Examples, share: float, longest: int = NO_LIMIT) -> Array:
    """The keys to drop: a random `share` of the words, and each n-gram over a gap in one, unless it is a kept word."""
    starts = np.flatnonzero(examples.is_cut | ~examples.is_open)
    sizes = np.diff(starts)
    keys = np.stack([ngram_keys(examples.symbols, n) for n in range(1, ORDERS + 1)])
    words, inverse, counts = np.unique(
        keys[np.minimum(sizes, ORDERS) - 1, starts[:-1]], return_inverse=True, return_counts=True
    )
    is_drawn = np.random.default_rng(len(words)).random(len(words)) < share
    is_drawn &= counts <= _COMMONEST_DROPPED * len(sizes)
    is_drawn[inverse[sizes > longest]] = False
    inner = starts[0] + np.flatnonzero(np.repeat(is_drawn[inverse], sizes))
    inner = np.setdiff1d(inner, starts, assume_unique=True)
    crossing = [keys[n - 1, inner - before] for n in range(2, ORDERS + 1) for before in range(1, n)]
    return np.setdiff1d(np.concatenate(crossing), words[~is_drawn])
