"""More examples: real clauses, with listed or made-up names in place of their own."""

import random
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from training.examples.marked import Marked

_THREE_HAN = re.compile("[一-鿿]{3}")
_FORMS = (12, 5, 1, 1, 1)  # how often each form of a made-up name is drawn
_CLAUSE = re.compile(r"[^，。；！？]+[，。；！？]?")


def clauses_of(sentence: Marked) -> Iterator[Marked]:
    for clause in _CLAUSE.finditer(sentence.text):
        first, last = clause.span()
        marks = [
            (start - first, end - first, tag) for start, end, tag in sentence.marks if first <= start < end <= last
        ]
        yield Marked(clause[0], marks)


def substituted(sentences: Iterable[Marked], words: Sequence[tuple[str, str]], draw: random.Random) -> Iterator[Marked]:
    """A clause for each word and tag, in place of a mark with that tag that touches no other."""
    slots = defaultdict[str, list[tuple[Marked, int, int]]](list)
    for clause in (clause for each in sentences for clause in clauses_of(each)):
        edges = [edge for start, end, _ in clause.marks for edge in (start, end)]
        for start, end, tag in clause.marks:
            if end - start > 1 and edges.count(start) + edges.count(end) == 2:
                slots[tag].append((clause, start, end))
    for word, tag in words:
        if slots[tag]:
            yield _replaced(*draw.choice(slots[tag]), word)


def _replaced(clause: Marked, start: int, end: int, word: str) -> Marked:
    def moved(place: int) -> int:
        return place + len(word) - (end - start) if place >= end else place

    marks = [(moved(first), moved(last), tag) for first, last, tag in clause.marks]
    return Marked(clause.text[:start] + word + clause.text[end:], marks)


def made_up_people(sentences: Iterable[Marked], count: int, draw: random.Random) -> Iterator[str]:
    """From the parts of the sentences' names of three characters. Some are withheld, as in a judgment: 张某某."""
    people = sorted({each.text[start:end] for each in sentences for start, end, tag in each.marks if tag == "nr"})
    people = [name for name in people if _THREE_HAN.fullmatch(name)]
    for _ in range(count if people else 0):
        surname, first, second = (draw.choice(people)[at] for at in range(3))
        yield surname + draw.choices((first + second, second, "某某", "某", "某" + second), _FORMS)[0]
