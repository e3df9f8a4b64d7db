"""Lexicon files: a word a line, or a table whose rows also have a frequency and a part of speech."""

import logging
import os
import re
from collections.abc import Iterable
from itertools import chain, islice

from cijie.errors import InputError
from cijie.lexicons import syntax
from cijie.lexicons.files import GENERIC_NAMES, Row, WordTable, list_tables, names_words
from cijie.lexicons.lines import PLAIN_LINE, LexiconEntry, LineReader, without_invisible
from cijie.storage.filesystem import FileSystem
from cijie.storage.paths import plain_path

log = logging.getLogger(__name__)

__all__ = ["Lexicon", "LexiconEntry"]
Lexicon = list[LexiconEntry]

SAMPLE_ROWS = 200  # the rows, or entries, from which a list's layout is detected
_TITLE_ROWS = 4  # a table's header is looked for in this many rows
_ENTRIES_PER_FAULT = 1000  # one faulty entry in this many is only a warning: long lists drawn from text have a few
_SEVERAL_WORDS = re.compile(r"\w[\s,，、;；]")
# A frequency after a tab exempts the word before it from the checks for leftover syntax.
_TAB_FREQUENCY = re.compile(r"\t\d+(?:\s+\w+)?$")
_QUOTED = re.compile(r"""\s*"(?:[^"]|"")+",?|\s*'\w+',?|[-*] \w+""")
_LOCANTS = re.compile(r"(?<=[\dNO']),(?=[\dNO][\dNO,']*-)")  # the commas of 1,2-二氯乙烷
_LATIN_ITEM = re.compile(r"(?=.*[\s:]).*[A-Za-z]{2}")
_BARE_READER = LineReader([], "")


def read_entries(path: str | os.PathLike[str], encoding: str | None = None) -> Lexicon:
    """All the entries, including those with frequency 0. A line that cannot be parsed raises InputError."""
    return [entry for table in list_tables(path, encoding) for entry in _entries(table, os.fspath(path), False)]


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


def read_stop_words(path: str | os.PathLike[str], encoding: str | None = None) -> list[str]:
    """Read a stop list. It is read as a lexicon, but a line of punctuation is an entry, and frequencies are ignored."""
    return [entry.word for table in list_tables(path, encoding) for entry in _entries(table, os.fspath(path), True)]


def stop_words_on(line: str) -> list[str]:
    try:
        return [entry.word for entry in _BARE_READER.entries(line)] if _SEVERAL_WORDS.search(line) else [line]
    except ValueError:
        return line.split()


def given_words(words: Iterable[str]) -> list[str]:
    """Words passed in by a program. They are not parsed, only normalized by `without_invisible`."""
    plain = [without_invisible(word) for word in words]
    if broken := next((word for word in plain if "\n" in word), None):
        raise InputError(f"a word cannot hold a line end, but {broken!r} does")
    return list(filter(None, plain))


def _entries(table: WordTable, name: str, are_stop_words: bool) -> Lexicon:
    rows = (row for row in table.rows if not _is_comment(row[1], are_stop_words))
    reader, sample = _reader(list(islice(rows, SAMPLE_ROWS)), name, table.is_array)
    entries = Lexicon()
    first_words = list[tuple[int | str, str]]()
    faults = list[tuple[int | str, str]]()
    for place, row in chain(sample, rows):
        try:
            if isinstance(row, str) and not reader.has_columns and PLAIN_LINE.fullmatch(row):
                own, is_exempt = reader.entries(row), False
            else:
                own = _stop_words(row, reader) if are_stop_words else _parse_row(row, reader)
                is_exempt = bool(_TAB_FREQUENCY.search(row if isinstance(row, str) else "\t".join(row)))
                faults += ((place, fault) for each in own if not is_exempt and (fault := syntax.fault_in(each.word)))
        except ValueError as error:
            raise _refused(name, place, str(error)) from error
        entries += own
        if len(first_words) < SAMPLE_ROWS:
            first_words += ((place, "" if is_exempt else each.word) for each in own)
    if len(faults) * _ENTRIES_PER_FAULT > len(entries):
        raise _refused(name, *faults[0])
    if faults:
        log.warning("%s. Such entries: %d of %d.", _refused(name, *faults[0]), len(faults), len(entries))
    if common_fault := syntax.shared_fault([word for _, word in first_words]):
        raise _refused(name, first_words[common_fault[0]][0], common_fault[1])
    return entries


def _is_comment(row: str | list[str], are_stop_words: bool) -> bool:
    """Whether a row is a comment, heading or rule. In a stop list, a line without letters is an entry instead."""
    return isinstance(row, str) and syntax.is_no_entry(row) and (not are_stop_words or any(map(str.isalpha, row)))


def _reader(sample: list[Row], name: str, is_array: bool) -> tuple[LineReader, list[Row]]:
    """A reader for the list, and the sample's rows below the header, if any. A table may have a title above it."""
    lines = [row if isinstance(row, str) else "\t".join(row).rstrip("\t") for _, row in sample]
    is_table = bool(sample) and isinstance(sample[0][1], list) and not is_array
    for start in range(_TITLE_ROWS if is_table else 1):
        reader = LineReader(
            [*map(_without_other_names, lines[start : start + 1]), *lines[start + 1 :]], ".tsv" if is_table else name
        )
        if reader.has_header and (not start or reader.has_columns) and (is_table or isinstance(sample[0][1], str)):
            return reader, sample[start + 1 :]
    return LineReader(lines, "") if lines and isinstance(sample[0][1], str) else _BARE_READER, sample


def _without_other_names(header: str) -> str:
    """Rename a `name` column to `other` if another column holds the words."""
    names = re.split("([\t,;])", header)
    has_words = any(names_words(name) and name.lower() not in GENERIC_NAMES for name in names)
    return "".join("other" if has_words and name.lower() in GENERIC_NAMES else name for name in names)


def _parse_row(row: str | list[str], reader: LineReader) -> Lexicon:
    if isinstance(row, str) and not reader.has_columns and _LOCANTS.search(row):
        found = _parse_row(_LOCANTS.sub("\0", row), reader)
        return [each._replace(word=each.word.replace("\0", ",")) for each in found]
    if isinstance(row, str):
        entries = reader.entries(row if reader.has_columns else syntax.plain_line(row))
    else:
        entries = reader.cells(row)
    return [own for entry in entries for own in _bare(entry)]


def _bare(entry: LexiconEntry) -> Lexicon:
    """Strip quotes and other syntax from an entry's word, since a cell may be written like a line of a list."""
    plain = syntax.plain_line(syntax.unquoted(entry.word))
    if plain == entry.word:
        return [entry]
    found = _BARE_READER.cells([plain])
    return [own._replace(tag=entry.tag or own.tag, is_banned=entry.is_banned or own.is_banned) for own in found]


def _stop_words(row: str | list[str], reader: LineReader) -> Lexicon:
    if isinstance(row, list):
        return _parse_row(row, reader) if any(map(syntax.has_han, row)) else reader.cells(row)
    if reader.has_columns:
        return reader.entries(row)
    if syntax.has_han(row) or _LATIN_ITEM.match(row):
        return [own for word in stop_words_on(syntax.plain_line(row)) for own in _bare(LexiconEntry(word))]
    if _QUOTED.fullmatch(row):
        return [LexiconEntry(row.strip().removesuffix(",")[1:].removesuffix(row.strip()[0]).strip().replace('""', '"'))]
    return list(map(LexiconEntry, stop_words_on(row)))


def _refused(name: str, place: int | str, reason: str) -> InputError:
    unit = "line " if isinstance(place, int) else ""
    return InputError(f"{plain_path(name)}, {unit}{place}: {reason}")
