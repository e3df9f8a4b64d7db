"""Sentences in which some words are marked with a tag, and lists of tagged words. Ours are all model-labelled."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from training.examples.word_lists import own_lines

NAMED_FILES, SENSES_FILE = ("named_sentences.txt", "named_posts.txt"), "senses.txt"
_MARK = re.compile(r"\{([a-z]+) ([^{}]+)\}")


class Marked(NamedTuple):
    text: str
    marks: list[tuple[int, int, str]]  # each a start, an end and a tag


def gold_names(path: Path) -> list[Marked]:
    """From JSON Lines with `text` and `names`."""
    rows = map(json.loads, path.read_text("utf-8").splitlines())
    return [Marked(row["text"], [(start, end, kind) for start, end, kind in row["names"]]) for row in rows]


def marked_sentences(name: str) -> Iterator[Marked]:
    """The lines of one of our files, in which a word is marked as {ns 北京}. Every name there is marked."""
    for line in own_lines(name):
        text, marks = "", []
        parts = _MARK.split(line)
        for before, tag, word in zip(parts[::3], parts[1::3], parts[2::3], strict=False):
            text += before + word
            marks.append((len(text) - len(word), len(text), tag))
        yield Marked(text + parts[-1], marks)


def tagged_words(name: str) -> dict[str, str]:
    """The tag of each word, from one of our files whose lines have a tag and then words."""
    return {word: tag for tag, *words in map(str.split, own_lines(name)) for word in words}
