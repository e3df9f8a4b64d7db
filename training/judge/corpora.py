"""Training a judge on many corpora, drawn from fields (genres and books) that the given weights have seen little of."""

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
from training.judge.network import train_judge, with_networks
from training.judge.synthetic_words import SyntheticWords
from training.judge.training_sets import JudgeSet, TrainingSetBuilder
from training.teachers.wapic import Labelled

log = logging.getLogger(__name__)

# From a corpus size in characters to the number of such corpora that are drawn from each field.
_OF_A_BOOK = {20_000: 3, 100_000: 3, 400_000: 2}
_OF_A_GENRE = {1000: 4, 5000: 4, 20_000: 6, 100_000: 5, 400_000: 2, 1_500_000: 1}
_OF_A_BROAD_GENRE = _OF_A_GENRE | {100_000: 10, 400_000: 5, 6_000_000: 1}
_BROAD = ("general", "wiki")  # the fields that use _OF_A_BROAD_GENRE
_SIDES = 5000  # how many of the commonest words get an embedding
_CHARACTER_PREFERENCE = 8  # in choosing those, a single character's document frequency is multiplied by this
_DOCUMENTS_FOR_NAMES = 15_000  # the general documents from which the parts of synthetic words are taken


def make_judge(weights: Weights, fields: Mapping[str, Sequence[Labelled]], entries: Mapping[str, Entry]) -> Judge:
    """`fields` has the documents of each field. One is named `general`, and only a book's name has a space."""
    draw = random.Random(0)
    sides = _commonest(weights.vocabulary)
    training_sets = list[JudgeSet]()
    builder = TrainingSetBuilder(
        weights, SyntheticWords(lines_of(fields["general"][:_DOCUMENTS_FOR_NAMES]), entries, draw), entries, sides
    )
    for name, documents in fields.items():
        log.info("Counting corpora of %s for the judge ...", name)
        documents = [each._replace(lines=list(map(mended, each.lines))) for each in documents]
        for size, corpora in _corpora_by_size(name).items():
            training_sets += builder.training_sets(documents, size, corpora, draw)
    log.info("Training the judge ...")
    return with_networks(train_judge(training_sets, sides), training_sets, weights.lengths)


def _corpora_by_size(field: str) -> dict[int, int]:
    if " " in field:
        return _OF_A_BOOK
    return _OF_A_BROAD_GENRE if field in _BROAD else _OF_A_GENRE


def _commonest(vocabulary: Vocabulary) -> list[str]:
    """The Han words that get an embedding."""
    preference = [
        bool(is_han_word(word)) * (_CHARACTER_PREFERENCE if len(word) == 1 else 1) for word in vocabulary.words
    ]
    return [vocabulary.words[at] for at in np.argsort(-vocabulary.doc_freq * preference, kind="stable")[:_SIDES]]
