"""The earlier formats of word lists, kept because an index's queries must be cut as its documents were."""

import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from cijie.files.textfile import read_lines
from cijie.lexicons.entries import Lexicon, read_entries, read_stop_words
from cijie.lexicons.lines import LexiconEntry
from cijie.lexicons.syntax import FORMS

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


def reader_for(list_format: int, are_stop_words: bool) -> Callable[[str, str | None], list[Any]]:
    """In formats 2 and 3, each line's form is decided by itself. In 2, bullets, quotes and the like stay."""
    if list_format == 1:
        return read_first_format
    forms = {2: (), 3: FORMS}.get(list_format)
    return partial(read_stop_words, forms=forms) if are_stop_words else partial(read_entries, forms=forms)
