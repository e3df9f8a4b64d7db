"""Probes: listed words that the teachers cut alone, and that are then put into real clauses.

The teachers know far more words than the text shows.
"""

import logging
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from training.examples.word_lists import IDIOM, Entry
from training.teachers.review import CONTENT_TAGS, Teacher, may_be_one_word

log = logging.getLogger(__name__)

_WELL_KNOWN = 6  # a word with this many occurrences in the text needs no probe
_WELL_KNOWN_IF_CERTAIN = 30  # the same, for an entry that is certainly one word
_COPIES = 3  # clauses for each probe
_COPIES_IF_CERTAIN = 5  # the same, for an entry that is certainly one word
_COPIES_IF_OWN = 12  # the same, for an entry of words.txt
_CONTEXT_WORDS = 3  # words kept on each side of a probe
_ANY_TAG = 0.15  # the chance that a probe replaces a word of any open class, and not one of its own
_LEAST_SLOTS = 200  # with fewer slots for its genre and class, a probe draws from a wider set
_CLASSES = {"nrt": "nr", "nrfg": "nr", "nz": "n", "nt": "n", "vn": "v", "z": "a", "l": IDIOM}
_OPEN_CLASSES = frozenset(["n", "nr", "ns", "v", "a", IDIOM])

Slot = tuple[Sequence[str], int]


def probed(
    entries: Mapping[str, Entry], counts: Mapping[str, int], first: Callable[[str], list[str]], second: Teacher
) -> dict[str, list[str]]:
    """The teachers' cut of each entry that is rare in the text. An entry with no plausible cut is left out."""
    cuts, doubted = {}, []
    for word, entry in entries.items():
        if entry.tag == "nr" and word.endswith("道") and word[:-1] in entries:
            continue  # jieba's dictionary takes 宋江道 and 冷冷道 for names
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
        if entry.genre:
            copies = _COPIES_IF_OWN
        elif entry.is_certain:
            copies = _COPIES_IF_CERTAIN
        else:
            copies = _COPIES
        for _ in range(copies):
            yield slots.filled(pieces, entry, draw)
