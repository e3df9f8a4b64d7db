"""Mending what LAC gets wrong outside the news: ordinary words that it takes for names, and words' rarer senses."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from cijie.tagging.tags import KINDS
from training.examples.marked import SENSES_FILE, Marked, marked_sentences, tagged_words
from training.examples.word_lists import own_words
from training.tagger.labels import Label

Sentence = tuple[list[str], list[Label]]

_NAME_TAGS = (*KINDS, "nz")
_EXAMPLES_OF_A_WORD = 6  # copies of real sentences that each listed word is put into
_EXAMPLES_OF_A_SENSE = 10  # the same, for each of `ordinary_senses`
_MOST_AS_A_NAME = 120  # the most times that such a word is labelled as a name


def listed_tags() -> dict[str, str]:
    own = {word: entry.tag for word, entry in own_words() if entry.tag in ("n", "nz")}
    return own | tagged_words("listed_names.txt") | tagged_words("tag_corrections.txt")


def ordinary_senses() -> list[tuple[str, str]]:
    """Words that are also names, each with its ordinary tag, as often as our files have it so."""
    marks = [(each.text[start:end], tag) for each in marked_sentences(SENSES_FILE) for start, end, tag in each.marks]
    names = {word for word, tag in marks if tag in _NAME_TAGS}
    found = [(word, tag) for word, tag in marks if word in names and tag not in _NAME_TAGS]
    return [*found, *tagged_words("ordinary_senses.txt").items()]


def corrected(sentences: Sequence[Sentence], is_casual: Sequence[bool]) -> Iterator[Sentence]:
    """A listed word that LAC calls a name gets its listed tag.

    One with two senses keeps that label only outside casual text, and only so often, or the news would decide its tag.
    """
    left = dict.fromkeys(dict(ordinary_senses()), _MOST_AS_A_NAME)
    listed = listed_tags()

    def own(word: str, label: Label, casual: bool) -> Label:
        if label not in _NAME_TAGS:
            return label
        if word not in left:
            return listed.get(word, label)
        left[word] -= not casual
        return label if left[word] >= 0 and not casual else None

    for (words, labels), casual in zip(sentences, is_casual, strict=True):
        yield words, [own(word, label, casual) for word, label in zip(words, labels, strict=True)]


def with_marks(sentence: Sentence, marked: Marked) -> Sentence:
    """A marked token gets its mark's tag. An unmarked one is no name."""
    words, labels = sentence
    tags = {(start, end): tag for start, end, tag in marked.marks}
    own = []
    for (start, end), label in zip(pairwise(accumulate(map(len, words), initial=0)), labels, strict=True):
        is_in_a_mark = any(first < end and start < last for first, last in tags)
        own.append(tags.get((start, end), label if is_in_a_mark or label not in KINDS else None))
    return words, own


def with_listed_words(casual: Sequence[Sentence], draw: random.Random) -> Iterator[Sentence]:
    """Listed words, each in place of a word of the same tag in a few casual sentences."""
    slots = defaultdict[Label, list[tuple[Sentence, int]]](list)
    for sentence in casual:
        for at, (word, label) in enumerate(zip(*sentence, strict=True)):
            slots[label] += [(sentence, at)] if len(word) > 1 else []
    for tags, copies in ((listed_tags().items(), _EXAMPLES_OF_A_WORD), (ordinary_senses(), _EXAMPLES_OF_A_SENSE)):
        for word, tag in tags:
            for (words, _), at in draw.sample(slots[tag], min(copies, len(slots[tag]))):
                around = [*words[max(at - 2, 0) : at], word, *words[at + 1 : at + 3]]
                yield around, [tag if place == min(at, 2) else None for place in range(len(around))]
