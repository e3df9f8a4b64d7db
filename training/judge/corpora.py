"""From weights that have seen little of some fields, to a judge."""

import logging
import random
from collections.abc import Mapping, Sequence

import numpy as np

from cijie.evaluation.outcome import is_han_word
from cijie.methods.adaptive.corpus_words.judge import Judge
from cijie.methods.adaptive.weights import Vocabulary, Weights
from training.examples.lines import lines_of
from training.examples.word_lists import Entry
from training.judge.labels import mended
from training.judge.network import train_judge, with_layers
from training.judge.synthetic_words import SyntheticWords
from training.judge.training_sets import JudgeSet, TrainingSetBuilder
from training.teachers.wapic import Labelled

log = logging.getLogger(__name__)

# How many corpora there are of each size, in characters.
_OF_A_BOOK = {20_000: 3, 100_000: 3, 400_000: 2}
_OF_A_GENRE = {1000: 4, 5000: 4, 20_000: 6, 100_000: 5, 400_000: 2, 1_500_000: 1}
_OF_A_BROAD_GENRE = _OF_A_GENRE | {100_000: 10, 400_000: 5, 6_000_000: 1}
_BROAD = ("general", "wiki")
_SIDES, _CHARACTER_PREFERENCE, _DOCUMENTS_FOR_NAMES = 5000, 8, 15_000


def make_judge(weights: Weights, fields: Mapping[str, Sequence[Labelled]], entries: Mapping[str, Entry]) -> Judge:
    """One of the fields is named `general`, and a book's name has a space."""
    draw = random.Random(0)
    sides = _commonest(weights.vocabulary)
    training_sets = list[JudgeSet]()
    builder = TrainingSetBuilder(
        weights, SyntheticWords(lines_of(fields["general"][:_DOCUMENTS_FOR_NAMES]), entries, draw), entries, sides
    )
    for name, documents in fields.items():
        log.info("Counting corpora of %s for the judge ...", name)
        documents = [each._replace(lines=list(map(mended, each.lines))) for each in documents]
        for size, corpora in (
            _OF_A_BOOK if " " in name else _OF_A_BROAD_GENRE if name in _BROAD else _OF_A_GENRE
        ).items():
            training_sets += builder.training_sets(documents, size, corpora, draw)
    log.info("Training the judge ...")
    return with_layers(train_judge(training_sets, sides), training_sets, weights.lengths)


def _commonest(vocabulary: Vocabulary) -> list[str]:
    preference = [
        bool(is_han_word(word)) * (_CHARACTER_PREFERENCE if len(word) == 1 else 1) for word in vocabulary.words
    ]
    return [vocabulary.words[at] for at in np.argsort(-vocabulary.doc_freq * preference, kind="stable")[:_SIDES]]
