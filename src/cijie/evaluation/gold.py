"""Segmented text, in the forms that corpora and other tools write it."""

import logging
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from cijie.corpus.textfile import read_lines
from cijie.errors import InputError
from cijie.evaluation.gold_tags import Token, tagged_rows, tagged_words, words_of

log = logging.getLogger(__name__)

_CONLLU_ROW = re.compile(r"\d+(?:[-.]\d+)?\t(?:[^\t]*\t){8}[^\t]*")
_SEPARATORS = "/|／｜¦\\"
_IMPLAUSIBLE_LENGTH = 6  # Chinese words average under two characters

Lines = list[tuple[int, str]]


class Sentence(NamedTuple):
    line: int
    words: list[str]
    tags: list[str] | None = None  # the words' parts of speech

    @property
    def text(self) -> str:
        return "".join(self.words)


def read_gold(path: str | os.PathLike[str], encoding: str | None = None) -> list[Sentence]:
    """The sentences of a file, whose form is detected. Blank lines are no sentences."""
    sentences = [each for each in _sentences(list(enumerate(read_lines(path, encoding), 1)), str(path)) if each.words]
    if not sentences:
        raise InputError(f"{path} holds no sentences")
    mean = sum(len(each.text) for each in sentences) / sum(len(each.words) for each in sentences)
    if mean > _IMPLAUSIBLE_LENGTH:
        log.warning("The words of %s average %.0f characters. Are they separated by spaces?", path, mean)
    return sentences


def _sentences(lines: Lines, name: str) -> list[Sentence]:
    first = next((line for _, line in lines if line.strip() and not line.startswith("#")), "")
    if _CONLLU_ROW.fullmatch(first):
        return list(_conllu(lines, name))
    if rows := tagged_rows(lines, name):
        return _untagged(rows, name)
    sentences = _without_separators([Sentence(number, line.split()) for number, line in lines if line.strip()], name)
    if tagged := tagged_words([(each.line, each.words) for each in sentences], name):
        sentences = _untagged(tagged, name)
    return _rejoined(sentences) if _is_a_word_a_line(sentences) else sentences


def _untagged(sentences: list[list[Token]], name: str) -> list[Sentence]:
    return [Sentence(each[0].line, *found) for each, found in zip(sentences, words_of(sentences, name), strict=True)]


def _without_separators(sentences: list[Sentence], name: str) -> list[Sentence]:
    """我们 / 在, 我们/ 在 and 我们/在 are all two words, if most gaps between the file's words are marked so."""
    text = "\n".join(" ".join(each.words) for each in sentences)
    spaces = text.count(" ")
    for mark in _SEPARATORS:
        if mark not in text:
            continue
        escaped = re.escape(mark)
        if text.count(f" {mark} ") > spaces / 3:  # each has two spaces
            word = rf"(\S+)(?: {escaped}(?!\S))?"
        elif text.count(f"{mark} ") > spaces / 2 and spaces:
            word = rf"(?<!\S)(?!{escaped} )(\S+?){escaped}?(?!\S)"  # one that stands alone follows a space token
        elif len(re.findall(rf"{escaped}[^\x00-\x7f]", text)) > max(spaces / 2, len(sentences) / 4):
            word = rf"({escaped}|[^\s{escaped}]+)(?:{escaped}|(?!\S))"
            if found := re.search(rf"\d+{escaped}\d+", text):
                log.warning("In %s, %s separates words, so %s is read as two.", name, mark, found[0])
        else:
            continue
        words_in = re.compile(word).findall
        return [Sentence(each.line, words_in(" ".join(each.words))) for each in sentences]
    return sentences


def _is_a_word_a_line(sentences: list[Sentence]) -> bool:
    words = [each.text for each in sentences]
    if len(words) < 3 or any(len(each.words) != 1 for each in sentences) or sum(map(len, words)) > 3 * len(words):
        return False
    return "。" in words or 0 < sentences[-1].line - sentences[0].line + 1 - len(words) < len(words) - 1


def _rejoined(words: list[Sentence]) -> list[Sentence]:
    """Sentences from single words, with blank lines between."""
    sentences: list[Sentence] = []
    for word in words:
        if sentences and word.line == sentences[-1].line + len(sentences[-1].words):
            sentences[-1].words.extend(word.words)
            (sentences[-1].tags or []).extend(word.tags or ())
        else:
            sentences.append(word)
    return sentences


def _conllu(lines: Lines, name: str) -> Iterator[Sentence]:
    sentence = None
    for number, line in [*lines, (0, "")]:
        if _CONLLU_ROW.fullmatch(line):
            index, form, _, universal, own, _ = line.split("\t", 5)
            sentence = sentence or Sentence(number, [], [])
            if index.isdigit():  # not a multi-word range or an empty node
                sentence.words.extend(form.split())
                sentence.tags.extend([own if universal == "_" else universal] * len(form.split()))  # type: ignore[union-attr]
        elif line.strip() and not line.startswith("#"):
            raise InputError(f"{name}, line {number}: a CoNLL-U row has ten fields between tabs")
        elif sentence and not line.strip():
            yield sentence
            sentence = None
