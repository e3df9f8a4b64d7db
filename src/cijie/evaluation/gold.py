"""Segmented text: spaced words, word/TAG, or CoNLL-U."""

import logging
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from cijie.corpus.textfile import read_lines
from cijie.errors import InputError

log = logging.getLogger(__name__)

_CONLLU_ROW = re.compile(r"\d+(?:[-.]\d+)?\t(?:[^\t]*\t){8}[^\t]*")
# People's Daily brackets a compound name: [中央/n 电视台/n]nt
_TAGGED = re.compile(r"(?:\[(?=.+/))?(?P<word>.+)/[A-Za-z][A-Za-z0-9_-]*(?:\]/?[A-Za-z]+)?")
_SENTENCE_ID = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}")
_CHARACTER_LABEL = re.compile(r"\s*\S\s+[BMESI](?:-\S+)?\s*")
_IMPLAUSIBLE_LENGTH = 6  # Chinese words average under two characters


class Sentence(NamedTuple):
    line: int
    words: list[str]

    @property
    def text(self) -> str:
        return "".join(self.words)


def read_gold(path: str | os.PathLike[str], encoding: str | None = None) -> list[Sentence]:
    """The sentences of a file, whose form is detected. Blank lines are no sentences."""
    lines = list(enumerate(read_lines(path, encoding), 1))
    first = next((line for _, line in lines if line.strip() and not line.startswith("#")), "")
    if _CONLLU_ROW.fullmatch(first):
        sentences = list(_conllu(lines, str(path)))
    elif first and all(_CHARACTER_LABEL.fullmatch(line) for _, line in lines if line.strip()):
        raise InputError(f"{path} labels a character a line: write a sentence a line, with spaces between its words")
    else:
        sentences = [Sentence(number, line.split()) for number, line in lines if line.strip()]
        words = [word for sentence in sentences for word in sentence.words]
        if sum(map(bool, map(_TAGGED.fullmatch, words))) > len(words) / 2:
            sentences = [each for sentence in sentences if (each := _untagged(sentence, str(path))).words]
    if not sentences:
        raise InputError(f"{path} holds no sentences")
    lengths = [len(word) for sentence in sentences for word in sentence.words]
    if (mean := sum(lengths) / max(len(lengths), 1)) > _IMPLAUSIBLE_LENGTH:
        log.warning("The words of %s average %.0f characters. Are they separated by spaces?", path, mean)
    return sentences


def _untagged(sentence: Sentence, name: str) -> Sentence:
    words = []
    for token in sentence.words:
        tagged = _TAGGED.fullmatch(token)
        if not tagged:
            raise InputError(f"{name}, line {sentence.line}: {token!r} has no /TAG, though the file's other words do")
        words.append(tagged["word"])
    return Sentence(sentence.line, words[1:] if _SENTENCE_ID.fullmatch(words[0]) else words)


def _conllu(lines: list[tuple[int, str]], name: str) -> Iterator[Sentence]:
    sentence = None
    for number, line in [*lines, (0, "")]:
        if _CONLLU_ROW.fullmatch(line):
            index, form, _ = line.split("\t", 2)
            sentence = sentence or Sentence(number, [])
            if index.isdigit():  # not a multi-word range or an empty node
                sentence.words.extend(form.split())
        elif line.strip() and not line.startswith("#"):
            raise InputError(f"{name}, line {number}: a CoNLL-U row has ten fields between tabs")
        elif sentence and not line.strip():
            yield sentence
            sentence = None
