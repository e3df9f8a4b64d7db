"""Gold names: JSON Lines with `text` and `names`, or a character or a word on each line with a label such as B-PER."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any, NamedTuple

from cijie.errors import InputError
from cijie.files.textfile import is_binary_table, read_lines

_KINDS = {"NR": "nr", "PER": "nr", "PERSON": "nr", "NS": "ns", "LOC": "ns", "GPE": "ns", "NT": "nt", "ORG": "nt"}
_LABEL = re.compile(r"O|([BIMES])[-_](\S+)")


class Named(NamedTuple):
    line: int
    text: str
    names: list[tuple[int, int, str]]  # each a start, an end and a kind, as the file spells it


def kind_of(spelled: str) -> str | None:
    """nr, ns or nt; or None for another kind, such as a time. PER.NAM is a person, and PER.NOM is no name."""
    return _KINDS.get(spelled.upper().removesuffix(".NAM"))


def holds_names(path: str | os.PathLike[str], encoding: str | None) -> bool:
    """Whether a file is JSON Lines with `text` and `names`, and no tokens to score."""
    if not is_binary_table(path):
        with suppress(ValueError, AttributeError):
            keys = json.loads(next(filter(str.strip, read_lines(path, encoding)), "")).keys()
            return {"text", "names"} <= keys and keys.isdisjoint({"tokens", "words"})
    return False


def read_names(path: str | os.PathLike[str], encoding: str | None = None) -> list[Named]:
    lines = list(enumerate(read_lines(path, encoding), 1))
    filled = [(number, line) for number, line in lines if line.strip()]
    if not filled:
        raise InputError(f"{path} holds no sentences")
    if re.match(r'\s*\{\s*"', filled[0][1]):
        return [_of_json(number, line, str(path)) for number, line in filled]
    blocks = groupby(lines, lambda numbered: bool(numbered[1].strip()))
    return [_of_labels(list(block), str(path)) for is_filled, block in blocks if is_filled]


def _of_json(number: int, line: str, name: str) -> Named:
    try:
        row = json.loads(line)
        text, names = row["text"], list(_spans(row["names"]))
        is_valid = isinstance(text, str) and all(
            type(start) is type(end) is int and 0 <= start < end <= len(text) and isinstance(kind, str)
            for start, end, kind in names
        )
    except (ValueError, KeyError, TypeError):
        is_valid = False
    if not is_valid:
        raise InputError(f'{name}, line {number}: expected a line like {{"text": "在北京", "names": [[1, 3, "ns"]]}}')
    return Named(number, text, names)


def _spans(names: Any) -> Iterator[tuple[int, int, str]]:
    """Each is a list of three, or an object as `segment --names` writes it."""
    for each in names:
        start, end, kind = (each["start"], each["end"], each["kind"]) if isinstance(each, dict) else each
        yield start, end, kind


def _of_labels(lines: Sequence[tuple[int, str]], name: str) -> Named:
    text, names, is_open = "", list[tuple[int, int, str]](), False
    for number, line in lines:
        *fields, label = line.split()
        if not (found := _LABEL.fullmatch(label)):
            raise InputError(f"{name}, line {number}: expected a character and a label such as B-PER or O")
        start, text = len(text), text + (fields[0] if fields else " ")
        place, kind = found.groups()
        if place in ("I", "M", "E") and is_open and names[-1][2] == kind:
            start = names.pop()[0]
        names += [(start, len(text), kind)] if place else []
        is_open = place in ("B", "I", "M")
    return Named(lines[0][0], text, names)
