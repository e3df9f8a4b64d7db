"""The earlier formats of word lists, kept because an index's queries must be cut as its documents were."""

import os
import re
from collections.abc import Callable
from functools import partial

from cijie.errors import InputError
from cijie.files.textfile import read_lines
from cijie.lexicons.entries import SAMPLE_ROWS, Lexicon, read_entries, read_stop_words, stop_words_on
from cijie.lexicons.files import numbered_lines
from cijie.lexicons.lines import LexiconEntry, LineReader

_ENTRY = re.compile(
    r"(?P<word>.+?)(?:\s+(?P<frequency>\d+(?:\.\d+)?))?(?:\s+(?P<tag>[A-Za-z_]+))?(?:\s+ck\s+(?P<parts>.+))?", re.DOTALL
)
_SURELY_A_TAG = re.compile(r"[a-z]{1,2}|eng|nrt|nrfg")


def read_first_format(path: str | os.PathLike[str], encoding: str | None = None) -> Lexicon:
    """Read a list in format 1. No line is checked: all were accepted when the documents were cut."""
    lexicon = []
    for fields in filter(None, (_ENTRY.fullmatch(line.strip()) for line in read_lines(path, encoding))):
        word, tag = fields["word"], fields["tag"]
        if tag and not fields["frequency"] and word[-1].isascii() and not _SURELY_A_TAG.fullmatch(tag):
            word, tag = fields.string[: fields.end("tag")], None
        parts = (each.rpartition("/") for each in (fields["parts"] or "").split())
        if float(fields["frequency"] or 1):
            lexicon.append(LexiconEntry(word, tag, tuple((part, own_tag) for part, _, own_tag in parts)))
    return lexicon


def read_second_format(path: str | os.PathLike[str], encoding: str | None = None) -> Lexicon:
    """Read a list in format 2, in which bullets, quotes and the like stay in the entries."""
    lines = [line for _, line in numbered_lines(read_lines(path, encoding)) if not line.startswith(("# ", "// "))]
    reader = LineReader(lines[:SAMPLE_ROWS], os.fspath(path), by_line=True)
    try:
        body = lines[1:] if reader.has_header else lines
        return [entry for line in body for entry in reader.entries(line)]
    except ValueError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from error


def read_second_stop_words(path: str | os.PathLike[str], encoding: str | None = None) -> list[str]:
    return [word for _, line in numbered_lines(read_lines(path, encoding)) for word in stop_words_on(line)]


# By a recipe's `list_format`. In format 3, each line's form is decided by itself.
LEXICON_READERS: dict[int, Callable[[str, str | None], Lexicon]]
LEXICON_READERS = {1: read_first_format, 2: read_second_format, 3: partial(read_entries, by_line=True)}
STOP_LIST_READERS: dict[int, Callable[[str, str | None], list[str]]]
STOP_LIST_READERS = {2: read_second_stop_words, 3: partial(read_stop_words, by_line=True)}
