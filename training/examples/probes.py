"""The teachers know far more words than the text shows. So they cut each listed word, and it is put in real clauses."""

import logging
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from training.examples.word_lists import IDIOM, Entry
from training.teachers.review import CONTENT_TAGS, Teacher, may_be_one_word

log = logging.getLogger(__name__)

_WELL_KNOWN, _WELL_KNOWN_IF_CERTAIN = 6, 30  # occurrences in the text, after which a word needs no more
_COPIES, _COPIES_IF_CERTAIN, _COPIES_IF_OWN = 3, 5, 12
_CONTEXT_WORDS, _ANY_TAG, _LEAST_SLOTS = 3, 0.15, 200
_CLASSES = {"nrt": "nr", "nrfg": "nr", "nz": "n", "nt": "n", "vn": "v", "z": "a", "l": IDIOM}
_OPEN_CLASSES = frozenset(["n", "nr", "ns", "v", "a", IDIOM])

Slot = tuple[Sequence[str], int]


def probed(
    entries: Mapping[str, Entry], counts: Mapping[str, int], first: Callable[[str], list[str]], second: Teacher
) -> dict[str, list[str]]:
    """The pieces of each entry that the text has too seldom, if the teachers make sense of it."""
    cuts, doubted = {}, []
    for word, entry in entries.items():
        if counts.get(word, 0) >= (_WELL_KNOWN_IF_CERTAIN if entry.is_certain else _WELL_KNOWN):
            continue
        pieces = [word] if entry.is_certain else first(word)
        if not all(len(piece) > 1 and piece in entries for piece in pieces):
            doubted.append((word, pieces))
        elif min(counts.get(piece, 0) for piece in pieces) < _WELL_KNOWN or entry.is_certain:
            cuts[word] = pieces
    log.info("Asking LAC about %d entries that wapic splits oddly ...", len(doubted))
    for (word, pieces), tagged in zip(doubted, second([word for word, _ in doubted]), strict=True):
        is_word = len(tagged) == 1 and tagged[0][1] in CONTENT_TAGS
        if is_word and may_be_one_word(pieces, entries[word], counts):
            cuts[word] = [word]
    return cuts


class Slots:
    """The places in some clauses where a word of each class stands."""

    def __init__(self, clauses: Mapping[str, Sequence[Sequence[str]]], entries: Mapping[str, Entry]) -> None:
        self._slots = defaultdict[tuple[str | None, str | None], list[Slot]](list)
        for genre, own in clauses.items():
            for words in own:
                for at, word in enumerate(words):
                    if word in entries and (kind := _class_of(entries[word])) in _OPEN_CLASSES:
                        for key in ((genre, kind), (None, kind), (None, None)):
                            self._slots[key].append((words, at))

    def filled(self, pieces: Sequence[str], entry: Entry, draw: random.Random) -> str:
        kind = _class_of(entry) if draw.random() > _ANY_TAG else None
        choices = (self._slots.get(key, ()) for key in ((entry.genre, kind), (None, kind)))
        words, at = draw.choice(next((each for each in choices if len(each) >= _LEAST_SLOTS), self._slots[None, None]))
        return " ".join([*words[max(at - _CONTEXT_WORDS, 0) : at], *pieces, *words[at + 1 : at + 1 + _CONTEXT_WORDS]])


def _class_of(entry: Entry) -> str:
    return _CLASSES.get(entry.tag, entry.tag)


def in_clauses(
    cuts: Mapping[str, Sequence[str]], entries: Mapping[str, Entry], slots: Slots, draw: random.Random
) -> Iterator[str]:
    for word, pieces in cuts.items():
        entry = entries[word]
        for _ in range(_COPIES_IF_OWN if entry.genre else _COPIES_IF_CERTAIN if entry.is_certain else _COPIES):
            yield slots.filled(pieces, entry, draw)
