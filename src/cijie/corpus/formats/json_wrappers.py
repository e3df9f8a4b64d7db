"""One JSON object that holds all of a file's records: under a key, or in one of pandas' layouts."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from cijie.corpus.columns import only_column, text_place
from cijie.corpus.formats.nested_objects import Fields, unrolled
from cijie.corpus.formats.objects import DECODER
from cijie.corpus.options import ReadOptions

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{},]', re.DOTALL)
_PROSE = re.compile(r"[\u4e00-\u9fff].{30}", re.DOTALL)
_DEEPEST = 3


class Wrapped(NamedTuple):
    records: list[Any]
    keys: tuple[str, ...] = ()  # the way to them, if they stand in the file as a list


def wrapped(value: object, options: ReadOptions) -> Wrapped | None:
    """None for what is a record itself, or may be."""
    if not isinstance(value, dict) or not value:
        return None
    if options.has_paths and _has_text(value, options):
        return None
    if (rows := from_columns(value)) and _has_text(rows[0], only_column(list(rows[0]), options)):
        return Wrapped(rows)
    if may_be_record(value, options):
        return None
    if all(_has_text(each, options) for each in value.values()):
        return Wrapped(_keyed(list(value), list(value.values())))
    found = list(_lists(value, (), options))
    return found[0] if len(found) == 1 else None


def may_be_record(fields: Fields, options: ReadOptions) -> bool:
    """An article that has its comments in a list is no wrapper around them."""
    at = text_place(list(fields), options)
    has_text = at is not None and not isinstance(list(fields.values())[at], dict | list)
    return has_text or any(isinstance(each, str) and _PROSE.search(each) for each in fields.values())


def beside(value: Any, keys: tuple[str, ...]) -> list[str]:
    """The paths of the members that stand beside the way to the records."""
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
        closing = {"[": "]", "{": "}"}[mark] + closing if mark in ("[", "{") else closing[mark in ("]", "}") :]
        if mark in ("]", "}", ","):
            last = token.end() - (mark == ","), closing
        if not closing or len(closing) > 100:
            break
    try:
        return DECODER.decode(text[: last[0]] + last[1])
    except (ValueError, RecursionError):
        return None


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


def from_columns(value: Fields) -> list[Fields]:
    """pandas' `columns` and `split`, and a list for each column."""
    names, rows, columns = value.get("columns"), value.get("data"), list(value.values())
    if value.keys() <= {"columns", "index", "data"} and isinstance(names, list) and isinstance(rows, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return []
        keys = value.get("index")
        keys = keys if isinstance(keys, list) and len(keys) == len(rows) else range(len(rows))
        return _keyed(list(map(str, keys)), [dict(zip(map(str, names), row, strict=True)) for row in rows])
    if all(key.isdecimal() and isinstance(each, str | None) for key, each in value.items()):  # a Series
        return _keyed(list(value), [{"text": each} for each in columns])
    if all(isinstance(each, list) and len(each) == len(columns[0]) for each in columns):
        return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]
    if not all(isinstance(each, dict) and each.keys() == columns[0].keys() for each in columns):
        return []
    if len(columns) == 1 and not all(map(str.isdecimal, columns[0])):
        return []  # the fields of one nested record
    return _keyed(list(columns[0]), [{name: each[key] for name, each in value.items()} for key in columns[0]])


def _keyed(keys: list[str], records: list[Fields]) -> list[Fields]:
    """Keys that say more than a record's place are its id, unless it has one."""
    if keys == list(map(str, range(len(keys)))):
        return records
    return [record | {"_id": record.get("_id", key)} for key, record in zip(keys, records, strict=True)]
