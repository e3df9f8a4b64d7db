"""Two rounds of training. The first learns from the teachers, and then helps LAC to label more text for the second."""

import logging
import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.cutter import Cutter
from cijie.tagging.names.scoring import OUTSIDE
from cijie.tagging.tags import KINDS
from training.examples.marked import Marked
from training.names.labels import votes
from training.names.model import make_examples, marked_by, train_names
from training.names.substitution import made_up_people, substituted
from training.tagger.corrections import listed_tags

log = logging.getLogger(__name__)

_SURE = 6.0  # the weight of a label that is gold, or our own
_BERT, _LAC = 0.6, 1.5  # the weights of BERT's log-chances, and of LAC's label beside them
_VOTE = 2.5  # the weight of the first round's label, and of LAC's beside it
_LEANING = 0.5  # taken off the score for being no name, since a student finds fewer names than its teachers
_COPIES_OF_SURE, _COPIES_OF_TAUGHT = 4, 2  # in a pass, against one of the further text
_CLAUSES_OF_A_NAME = 4  # for each listed name
_MADE_UP_PEOPLE = 8000
_WITHOUT_NAMES = 4  # one in this many of the further texts that have no name is kept


class Part(NamedTuple):
    texts: list[str]
    scores: Array  # by character and label
    copies: int


def train_in_rounds(
    cutter: Cutter, sure: Sequence[Marked], taught: Sequence[Marked], bert: Array, further: Sequence[Marked]
) -> Array:
    """`taught` and `further` have LAC's names, and `bert` is BERT's log-chances for `taught`."""
    draw, texts = random.Random(0), [each.text for each in taught]
    parts = [
        _labelled(sure, _COPIES_OF_SURE),
        Part(texts, _leaning(_BERT * bert + votes(taught, _LAC)), _COPIES_OF_TAUGHT),
    ]
    log.info("Training the first round ...")
    weights = _trained(cutter, parts)
    ours = marked_by(weights, cutter, [each.text for each in further])
    pairs = zip(ours, further, strict=True)
    kept = [pair for at, pair in enumerate(pairs) if pair[0].marks or pair[1].marks or at % _WITHOUT_NAMES == 0]
    ours, theirs = map(list, zip(*kept, strict=True))
    parts.append(Part([each.text for each in ours], _leaning(votes(ours, _VOTE) + votes(theirs, _VOTE)), 1))
    agreed = [*sure, *(own for own, other in kept if own.marks == other.marks)]
    names = [pair for pair in listed_tags().items() if pair[1] in KINDS] * _CLAUSES_OF_A_NAME
    names += [(name, "nr") for name in made_up_people(agreed, _MADE_UP_PEOPLE, draw)]
    parts.append(_labelled(list(substituted(agreed, names, draw)), _COPIES_OF_TAUGHT))
    log.info("Training the second round ...")
    return _trained(cutter, parts)


def _labelled(sentences: Sequence[Marked], copies: int) -> Part:
    return Part([each.text for each in sentences], votes(sentences, _SURE), copies)


def _leaning(scores: Array) -> Array:
    scores[:, OUTSIDE] -= _LEANING
    return scores


def _trained(cutter: Cutter, parts: Sequence[Part]) -> Array:
    texts, scores = [text for part in parts for text in part.texts], np.vstack([part.scores for part in parts])
    copies = np.repeat([part.copies for part in parts], [len(part.texts) for part in parts])
    return train_names(make_examples(cutter, texts, scores), copies)
