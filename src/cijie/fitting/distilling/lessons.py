"""What the network learns from: text that the vectors have never seen, in corpora of many sizes, each counted alone.

Some lines are not in the statistics that they are cut with. And since the teacher errs on new words just as the
vectors do, words that it knows well stand in for them: the vectors are made to forget those.
"""

import random
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.fitting.adaptive.descent import NO_VECTOR, vector_numbers
from cijie.fitting.adaptive.examples import UNSURE, Examples, fixed_scores, make_examples
from cijie.fitting.distilling.material import lines_of
from cijie.fitting.distilling.selection import Distilled
from cijie.fitting.distilling.teacher import Labelled
from cijie.kernels.arrays import Array
from cijie.local.counting import write_local_statistics
from cijie.methods.lattice.adaptive.listening import Evidence, load_for_listening
from cijie.methods.lattice.adaptive.symbols import ENDLESS, Alphabet, ngram_keys
from cijie.methods.lattice.adaptive.vectors import Vectors, build_vectors
from cijie.methods.lattice.decoder import ORDERS
from cijie.stats.ngrams import Ngrams
from cijie.stats.settings import CountSettings
from cijie.stats.store import Statistics

_OUTSIDE_SHARE = 0.2
_COMMONEST_FORGOTTEN = 1e-3  # as a share of the words
_BUDGET = 512 << 20


class Corpus(NamedTuple):
    """Statistics, and some lines to cut with them."""

    ngrams: Ngrams
    han_characters: int
    examples: Examples


class Lesson(NamedTuple):
    """Lines to cut, with the statistics of one corpus."""

    examples: Examples
    scores: Array  # by the vectors alone
    evidence: Evidence
    nodes: Array  # [place, n - 1], or NO_VECTOR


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
        counted, taught = (min(round(each / mean) + 1, len(documents)) for each in (size, min(size, characters)))
        for _ in range(max(characters // size, 1)):
            corpus = draw.sample(documents, counted)
            lines = lines_of(corpus[:taught] + draw.sample(documents, round(_OUTSIDE_SHARE * taught)))
            texts, settings = list(map(raw_text, [*corpus, *others])), CountSettings(ORDERS, draw.choice((2, 3, 3)))
            with tempfile.TemporaryDirectory() as folder:
                write_local_statistics(Path(folder), texts, settings, buckets=1 + len(texts) // 8000)
                statistics = Statistics(folder)
                ngrams = load_for_listening(statistics, _BUDGET)
            assert ngrams
            yield Corpus(ngrams, statistics.han_characters, make_examples(lines, alphabet))


def raw_text(document: Labelled) -> str:
    return "\n".join(document.lines).replace(" ", "").replace(UNSURE, "")


def make_lesson(corpus: Corpus, alphabet: Alphabet, vectors: Distilled, forgetting: float) -> Lesson:
    """`forgetting` is the share of the different words that become new ones."""
    is_left = ~np.isin(vectors.keys, forgotten_keys(corpus.examples, forgetting))
    keys, lanes = vectors.keys[is_left], vectors.lanes[is_left]
    return lesson_from(
        Evidence(corpus.ngrams, corpus.han_characters, alphabet, keys, lanes),
        corpus.examples,
        build_vectors(keys, lanes),
    )


def lesson_from(evidence: Evidence, examples: Examples, vectors: Vectors) -> Lesson:
    counted, firsts = np.unique(evidence.keys, return_index=True)
    nodes = np.append(NO_VECTOR, firsts).astype(np.int32)[vector_numbers(counted, examples.symbols)]
    scores = fixed_scores(vectors, examples).astype(np.float32)
    return Lesson(examples, scores, evidence, nodes)


def forgotten_keys(examples: Examples, share: float, longest: int = ENDLESS) -> Array:
    """The drawn words, and each n-gram that crosses a gap inside one without being another word."""
    starts = np.flatnonzero(examples.is_cut | ~examples.is_open)
    sizes, keys = np.diff(starts), np.stack([ngram_keys(examples.symbols, n) for n in range(1, ORDERS + 1)])
    words, inverse, counts = np.unique(
        keys[np.minimum(sizes, ORDERS) - 1, starts[:-1]], return_inverse=True, return_counts=True
    )
    is_drawn = np.random.default_rng(len(words)).random(len(words)) < share
    is_drawn &= counts <= _COMMONEST_FORGOTTEN * len(sizes)
    is_drawn[inverse[sizes > longest]] = False
    inner = starts[0] + np.flatnonzero(np.repeat(is_drawn[inverse], sizes))
    inner = np.setdiff1d(inner, starts, assume_unique=True)
    crossing = [keys[n - 1, inner - before] for n in range(2, ORDERS + 1) for before in range(1, n)]
    return np.setdiff1d(np.concatenate(crossing), words[~is_drawn])
