"""Segmented text, in the forms that corpora and other tools write it."""

import logging
import os
import re
from typing import Any, NamedTuple

from cijie.errors import InputError
from cijie.evaluation.gold.conll import numbered_rows
from cijie.evaluation.gold.markup import Lines, check_words, without_markup
from cijie.evaluation.gold.tables import gold_cells, is_tagged, text_table
from cijie.evaluation.gold.tags import Token, has_chinese_tags, tagged_rows, tagged_words, words_of
from cijie.files.tables import Table, binary_tables
from cijie.files.textfile import is_binary_table, read_lines
from cijie.storage.paths import plain_path

log = logging.getLogger(__name__)

_PRINTED_LIST = re.compile(r"\[\S+(?:, \S+)*\]\s*")  # as Java prints one
_SEPARATORS = "/|／｜¦\\"
_IMPLAUSIBLE_LENGTH = 6  # Chinese words average under two characters


class Sentence(NamedTuple):
    line: int
    words: list[str]
    tags: list[str] | None = None  # the words' parts of speech

    @property
    def text(self) -> str:
        return "".join(self.words)


def read_gold(path: str | os.PathLike[str], encoding: str | None = None, column: str | None = None) -> list[Sentence]:
    """The sentences of a file, whose form is detected. Blank lines are skipped."""
    name = str(path)
    if is_binary_table(path):
        tables = binary_tables(plain_path(name))
        sentences = [each for table in tables for each in _of_table(table, name, column)]
        first = " ".join(sentences[0].words) if sentences else ""
    else:
        lines = list(read_lines(path, encoding))
        table, first = text_table(lines, name, column), next(filter(str.strip, lines), "")
        sentences = _of_table(table, name, column) if table else _sentences(list(enumerate(lines, 1)), name)
    if not (sentences := [each for each in sentences if each.words]):
        raise InputError(f"{path} holds no sentences")
    check_words([each.words for each in sentences], name, first)
    mean = sum(len(each.text) for each in sentences) / sum(len(each.words) for each in sentences)
    if mean > _IMPLAUSIBLE_LENGTH:
        log.warning("The words of %s average %.0f characters. Are they separated by spaces?", path, mean)
    return sentences


def _of_table(table: Table, name: str, column: str | None) -> list[Sentence]:
    cells, tags = gold_cells(table, name, column)
    if all(isinstance(cell, str | None) for _, cell in cells):
        return _of_lines([(number, cell or "") for number, cell in cells], name)
    all_tags = tags or [None] * len(cells)
    tokens = (_tokens(number, cell, own, name) for (number, cell), own in zip(cells, all_tags, strict=True))
    return _untagged(list(filter(None, tokens)), name)


def _tokens(line: int, items: Any, tags: Any, name: str) -> list[Token]:
    items = items.split() if isinstance(items, str) else items or []
    if not isinstance(items, list | tuple) or not all(isinstance(each, str) or is_tagged(each) for each in items):
        raise InputError(f"{name}, row {line}: {str(items)[:60]} is not a list of words")
    has_tags = isinstance(tags, list) and len(tags) == len(items) and all(isinstance(tag, str) for tag in tags)
    return [
        Token(line, each, tags[at] if has_tags else "") if isinstance(each, str) else Token(line, str(each[0]), each[1])
        for at, each in enumerate(items)
    ]


def _sentences(lines: Lines, name: str) -> list[Sentence]:
    lines = without_markup(lines)
    if rows := numbered_rows(lines, name) or tagged_rows(lines, name):
        return _untagged(rows, name)
    sentences = _of_lines(lines, name)
    return _rejoined(sentences) if _is_a_word_a_line(sentences) else sentences


def _of_lines(lines: Lines, name: str) -> list[Sentence]:
    if all(_PRINTED_LIST.fullmatch(line) for _, line in lines if line.strip()):
        lines = [(number, line.strip()[1:-1].replace(", ", " ")) for number, line in lines]
    sentences = [Sentence(number, line.split()) for number, line in lines if line.strip()]
    if not has_chinese_tags([word for each in sentences[:1000] for word in each.words]):
        sentences = _without_separators(sentences, name)
    tagged = tagged_words([(each.line, each.words) for each in sentences], name)
    return _untagged(tagged, name) if tagged else sentences


def _untagged(sentences: list[list[Token]], name: str) -> list[Sentence]:
    found = zip(sentences, words_of(sentences, name), strict=True)
    return [Sentence(each[0].line, words, tags if any(tags or ()) else None) for each, (words, tags) in found]


def _without_separators(sentences: list[Sentence], name: str) -> list[Sentence]:
    """Split words at a separator such as /, if it marks most gaps in the file.

    我们 / 在, 我们/ 在 and 我们/在 are then all two words.
    """
    text = "\n".join(" ".join(each.words) for each in sentences)
    spaces = text.count(" ")
    for mark in _SEPARATORS:
        if mark not in text:
            continue
        escaped = re.escape(mark)
        if text.count(f" {mark} ") > spaces / 3:  # each separator accounts for two spaces
            word = rf"(\S+)(?: {escaped}(?!\S))?"
        elif text.count(f"{mark} ") > spaces / 2 and spaces:
            word = rf"(?<!\S)(?!{escaped} )(\S+?){escaped}?(?!\S)"  # a lone separator follows a space token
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
    """Sentences from a file with a word on each line, and blank lines between sentences."""
    sentences: list[Sentence] = []
    for word in words:
        if sentences and word.line == sentences[-1].line + len(sentences[-1].words):
            sentences[-1].words.extend(word.words)
            (sentences[-1].tags or []).extend(word.tags or ())
        else:
            sentences.append(word)
    return sentences
