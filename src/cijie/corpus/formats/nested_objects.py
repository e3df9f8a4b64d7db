"""Dotted paths in JSON. Lists on the path to the text are unrolled: each item becomes a row."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from cijie.corpus.columns import next_step
from cijie.corpus.options import ReadOptions
from cijie.files.column_names import places_of

Fields = dict[str, Any]
_MISSING = object()
_DEEPEST_LISTED = 5  # levels of nesting that `leaf_paths` follows

_step = lru_cache(1024)(next_step)


class Unrolled(NamedTuple):
    fields: Fields  # keyed by full dotted path
    item: object  # the innermost item of a list, or else the record
    within: str | None  # the path of that list


def unrolled(fields: Fields, options: ReadOptions) -> Iterator[Unrolled]:
    """The rows of a record, at least one. Each has a field for every path in the options that the record has."""
    labels = [path for path in (options.id_column, *options.keep_columns) if path and "." in path]
    for row in _rows(Unrolled(fields, fields, None), options.text_column or "", options):
        found = {path: _value_at(row.fields, path) for path in labels if not places_of(list(row.fields), path)}
        yield row._replace(fields=row.fields | {path: each for path, each in found.items() if each is not _MISSING})


def _rows(row: Unrolled, path: str, options: ReadOptions) -> Iterator[Unrolled]:
    names = tuple(row.fields)
    if not (step := _step(names, path)):
        yield row
        return
    name, rest = names[step[0]], step[1]
    value = row.fields[name]
    first, _, _ = rest.partition(".")
    others = {key: each for key, each in row.fields.items() if key != name or name in options.keep_columns}
    if isinstance(value, list) and first.isdecimal():
        chosen = value[int(first)] if int(first) < len(value) else None
        yield from _rows(row._replace(fields=row.fields | {f"{name}.{first}": chosen}), path, options)
    elif isinstance(value, list):
        for item in value or [None]:
            yield from _rows(Unrolled(row.fields | {name: item}, item, name), path, options)
    elif rest and value is None:
        below = (each for each in (options.id_column, *options.keep_columns) if each and each.startswith(f"{name}."))
        yield row._replace(fields=others | dict.fromkeys([path, *below]))
    elif rest == "text" and isinstance(value, str):  # a chat's message is a string, or parts that each have a text
        yield row._replace(fields=others | {path: value})
    elif rest and isinstance(value, dict):
        inner = others | {f"{name}.{key}": each for key, each in value.items()}
        found = row._replace(fields=inner)
        yield from _rows(found, path, options) if _step(tuple(value), rest) else [found]
    else:
        yield row


def _value_at(value: object, path: str) -> object:
    """The value at a dotted path, or _MISSING. A path through a list gives a list of values."""
    if not path or value is None:
        return value
    first, _, rest = path.partition(".")
    if isinstance(value, list) and first.isdecimal():
        return _value_at(value[int(first)], rest) if int(first) < len(value) else None
    if isinstance(value, list):
        found = [_value_at(each, path) for each in value]
        is_missing = found and all(each is _MISSING for each in found)
        return _MISSING if is_missing else [None if each is _MISSING else each for each in found]
    if isinstance(value, dict) and (step := _step(tuple(value), path)):
        return _value_at(list(value.values())[step[0]], step[1])
    return _MISSING


def leaf_paths(value: object, name: str = "", depth: int = _DEEPEST_LISTED) -> list[str]:
    """The paths that a user could name."""
    if isinstance(value, list) and value and depth:
        return leaf_paths(value[0], name, depth - 1)
    if not (isinstance(value, dict) and value and depth):
        return [name]
    return [
        path for key, each in value.items() for path in leaf_paths(each, f"{name}.{key}" if name else key, depth - 1)
    ]


def leaf_text(fields: Fields, path: str) -> object:
    """The value at one of `leaf_paths`. Of a list, the longest text that is not ASCII, if it has one."""

    def longest(value: object) -> object:
        if not isinstance(value, list):
            return None if value is _MISSING else value
        return max(map(longest, value), key=lambda each: 0 if str(each).isascii() else len(str(each)), default=None)

    return longest(_value_at(fields, path))
