"""One JSON object that holds all of a file's records: under a key, or in one of pandas' layouts."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from cijie.corpus.columns import only_column, text_place
from cijie.corpus.formats.nested_objects import Fields, unrolled
from cijie.corpus.options import ReadOptions
from cijie.files.json_layouts import from_columns, with_keys_as_ids
from cijie.files.json_text import DECODER

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{},]', re.DOTALL)
_PROSE = re.compile(r"[\u4e00-\u9fff].{30}", re.DOTALL)
_DEEPEST = 3  # the most keys on the path to the records, before the last


class Wrapped(NamedTuple):
    records: list[Any]
    keys: tuple[str, ...] = ()  # the path to the records, if the file has them as a list


def wrapped(value: object, options: ReadOptions) -> Wrapped | None:
    """The records that a wrapper object holds. None if the value is not a wrapper, or may be a record itself."""
    if not isinstance(value, dict) or not value:
        return None
    if options.has_paths and _has_text(value, options):
        return None
    if (rows := from_columns(value)) and _has_text(rows[0], only_column(list(rows[0]), options)):
        return Wrapped(rows)
    if may_be_record(value, options):
        return None
    if all(_has_text(each, options) for each in value.values()):
        return Wrapped(with_keys_as_ids(list(value), list(value.values())))
    found = list(_lists(value, (), options))
    return found[0] if len(found) == 1 else None


def may_be_record(fields: Fields, options: ReadOptions) -> bool:
    """Whether an object has text of its own, as an article with a list of comments does. It is then not a wrapper."""
    at = text_place(list(fields), options)
    has_text = at is not None and not isinstance(list(fields.values())[at], dict | list)
    return has_text or any(isinstance(each, str) and _PROSE.search(each) for each in fields.values())


def beside(value: Any, keys: tuple[str, ...]) -> list[str]:
    """The dotted paths of the members that are skipped when following `keys` to the records."""
    if not keys:
        return []
    return [
        *(key for key in value if key != keys[0]),
        *(f"{keys[0]}.{key}" for key in beside(value[keys[0]], keys[1:])),
    ]


def opening_value(text: str) -> object:
    """The first value of some JSON, closed after its last whole member if the text stops inside it."""
    closing, last = "", (0, "")
    for token in _TOKEN.finditer(text):
        mark = token[0]
        if mark in ("[", "{"):
            closing = {"[": "]", "{": "}"}[mark] + closing
        elif mark in ("]", "}"):
            closing = closing[1:]
        if mark in ("]", "}", ","):
            end = token.end() - 1 if mark == "," else token.end()
            last = end, closing
        if not closing or len(closing) > 100:
            break
    try:
        return DECODER.decode(text[: last[0]] + last[1])
    except (ValueError, RecursionError):
        return None


def is_unfinished(text: str) -> bool:
    """Whether the text begins with an object, and stops inside it."""
    try:
        DECODER.raw_decode(text.lstrip())
    except (ValueError, RecursionError):
        return text.lstrip().startswith("{")
    return False


def _has_text(record: object, options: ReadOptions) -> bool:
    if not isinstance(record, dict):
        return False
    fields = next(unrolled(record, options)).fields
    at = text_place(list(fields), options)
    return at is not None and not isinstance(list(fields.values())[at], dict | list)


def _lists(value: Fields, keys: tuple[str, ...], options: ReadOptions) -> Iterator[Wrapped]:
    for key, each in value.items():
        if isinstance(each, list) and any(_has_text(item, options) for item in each[:100]):
            yield Wrapped(each, (*keys, key))
        elif isinstance(each, dict) and len(keys) < _DEEPEST and not may_be_record(each, options):
            yield from _lists(each, (*keys, key), options)
