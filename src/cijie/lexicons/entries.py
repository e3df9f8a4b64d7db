"""Lexicon files: a word a line, or a table whose rows also have a frequency and a part of speech."""

import logging
import os
import re
from collections.abc import Iterable, Sequence
from functools import partial, reduce
from typing import TypeVar

from cijie.errors import InputError
from cijie.lexicons import syntax
from cijie.lexicons.files import Row, WordTable, list_tables
from cijie.lexicons.lines import PLAIN_LINE, LexiconEntry, LineReader, without_invisible
from cijie.storage.filesystem import FileSystem
from cijie.storage.paths import plain_path

log = logging.getLogger(__name__)

__all__ = ["Lexicon", "LexiconEntry"]
Lexicon = list[LexiconEntry]
Forms = Sequence[syntax.Form] | None  # those to take off any line, or None for those that most lines have
Item = TypeVar("Item")

_SAMPLE_ROWS = 200  # a list's form is detected from about this many rows
_TITLE_ROWS = 4  # a table's header is looked for in this many rows
_ODD_LINES_NAMED = 10
_SEVERAL_WORDS = re.compile(r"\w[\s,，、;；]")  # `了、和`, but not `，`
_TAB_FREQUENCY = re.compile(r"\t\d+(?:\s+\w+)?$")  # `光环：无限<TAB>1` says that all before the tab is the word
_ANY_LINE = LineReader([], "", by_line=True)
_ADVICE = "keep only the word, or if all of it is one, put a tab and a frequency after it"


def read_entries(path: str | os.PathLike[str], encoding: str | None = None, forms: Forms = None) -> Lexicon:
    """All the entries, including those with frequency 0."""
    return [entry for table in list_tables(path, encoding) for entry in _entries(table, path, False, forms)]


def read_lexicon(path: str | os.PathLike[str], encoding: str | None = None) -> Lexicon:
    """The entries, without the banned ones (frequency 0)."""
    return [entry for entry in read_entries(path, encoding) if not entry.is_banned]


def read_words(paths: Iterable[str], storage: FileSystem, encoding: str | None = None) -> set[str]:
    """The words of several lexicons."""
    words: set[str] = set()
    for path in paths:
        with storage.local_copy(path) as local:
            words |= {entry.word for entry in read_lexicon(local, encoding)}
    return words


def read_stop_words(path: str | os.PathLike[str], encoding: str | None = None, forms: Forms = None) -> list[str]:
    """Read a stop list. It is read as a lexicon, but a line of punctuation is an entry, and frequencies are ignored."""
    return [entry.word for table in list_tables(path, encoding) for entry in _entries(table, path, True, forms)]


def _stop_words_on(reader: LineReader, line: str) -> Lexicon:
    line = reader.quoted_cell(line) or line
    try:
        return _ANY_LINE.entries(line) if _SEVERAL_WORDS.search(line) else [LexiconEntry(line)]
    except ValueError:
        return list(map(LexiconEntry, line.split()))


def given_words(words: Iterable[str]) -> list[str]:
    """Words passed in by a program. They are not parsed, only normalized by `without_invisible`."""
    plain = [without_invisible(word) for word in words]
    if broken := next((word for word in plain if "\n" in word), None):
        raise InputError(f"a word cannot hold a line end, but {broken!r} does")
    return list(filter(None, plain))


def _entries(table: WordTable, path: str | os.PathLike[str], are_stop_words: bool, forms: Forms) -> Lexicon:
    name, by_line = plain_path(os.fspath(path)), forms is not None
    rows = [row for row in table.rows if not _is_comment(row[1], are_stop_words)]
    header, rows = _header(rows, name, table.is_array)
    if not (header and LineReader([header], ".tsv").has_columns):
        forms = syntax.shared_forms([_line(_plain(row, ())) for _, row in _sample(rows)]) if forms is None else forms
        rows = [(place, _plain(row, forms)) for place, row in rows]
    reader = LineReader([_line(row) for _, row in _sample(rows)], name, by_line, header)
    read_line = partial(_stop_words_on, reader) if are_stop_words and not reader.has_columns else reader.entries
    parsed, odd = list[tuple[Row, Lexicon]](), list[tuple[int | str, str]]()
    for place, row in rows:
        try:
            parsed.append(((place, row), reader.cells(row) if isinstance(row, list) else read_line(row)))
        except ValueError as error:
            odd.append((place, str(error)))
    _report_odd_lines(name, odd, len(rows))
    if not by_line:
        _check_words(name, [(row, own[0].word) for row, own in _sample(parsed) if own])
    return [entry for _, own in parsed for entry in own if entry.word]


def _sample(items: Sequence[Item]) -> Sequence[Item]:
    """From all of the list, since a sorted one begins with its marks."""
    return items[:: 1 + len(items) // _SAMPLE_ROWS]


def _line(row: str | list[str]) -> str:
    return row if isinstance(row, str) else "\t".join(row).rstrip("\t")


def _plain(row: str | list[str], forms: Sequence[syntax.Form]) -> str | list[str]:
    """Without a comment and these forms. A cell that is alone in its row may be written as a line is."""
    if isinstance(row, list):
        return [_line(_plain(row[0], forms))] if len(row) == 1 else row
    return (
        row if PLAIN_LINE.fullmatch(row) else reduce(lambda line, form: form(line), forms, syntax.without_comment(row))
    )


def _is_comment(row: str | list[str], are_stop_words: bool) -> bool:
    """Whether a row is a comment, heading or rule. In a stop list, a line without letters is an entry instead."""
    return isinstance(row, str) and syntax.is_no_entry(row) and (not are_stop_words or any(map(str.isalpha, row)))


def _header(rows: list[Row], name: str, is_array: bool) -> tuple[str, list[Row]]:
    """The header's line, or "" for none, and the rows below it. A table may have a title above its header."""
    is_table = bool(rows) and isinstance(rows[0][1], list)
    for start, (_, row) in enumerate(rows[: 0 if is_array else _TITLE_ROWS if is_table else 1]):
        reader = LineReader([_line(row)], ".tsv" if is_table else name)
        if reader.has_header and (not start or reader.has_columns):
            return _line(row), rows[start + 1 :]
    return "", rows


def _report_odd_lines(name: str, odd: Sequence[tuple[int | str, str]], lines: int) -> None:
    if 2 * len(odd) > lines:
        raise InputError(f"{name}, {_place(odd[0][0])}: {odd[0][1]}")
    if odd:
        others = "".join(f", {_place(place)}" for place, _ in odd[1:_ODD_LINES_NAMED])
        others += f" and {len(odd) - _ODD_LINES_NAMED:,} more" if len(odd) > _ODD_LINES_NAMED else ""
        log.warning(
            "%s, %s: %s. That line is left out%s.",
            name,
            _place(odd[0][0]),
            odd[0][1],
            others and f", and also{others[1:]}",
        )


def _check_words(name: str, sample: Sequence[tuple[Row, str]]) -> None:
    words = ["" if _TAB_FREQUENCY.search(_line(row)) else word for (_, row), word in sample]
    if (first := syntax.not_understood(words)) is not None:
        place = _place(sample[first][0][0])
        raise InputError(
            f"{name}, {place}: {words[first][:40]!r}, like most entries, holds markup or a gloss: {_ADVICE}"
        )
    if (mark := syntax.shared_mark(words)) and any(map(syntax.has_han, words)):
        log.warning("Nearly every entry of %s has %r, as in %r. They are read as written.", name, mark, words[0][:40])


def _place(place: int | str) -> str:
    return f"line {place}" if isinstance(place, int) else place
