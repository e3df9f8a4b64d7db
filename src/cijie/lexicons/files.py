"""A word list in any form, as tables whose rows are lines of text, or cells."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from cijie.errors import InputError
from cijie.files.json_layouts import from_columns, rows_of, scalars_in
from cijie.files.tables import (
    Place,
    Table,
    binary_tables,
    delimited_tables,
    from_objects,
    is_literal,
    literal_values,
    numbered,
)
from cijie.files.textfile import is_binary_table, read_lines
from cijie.lexicons.lines import HEADER_NAMES, without_invisible
from cijie.lexicons.syntax import has_han
from cijie.storage.paths import plain_path

Row = tuple[int | str, str | list[str]]  # a line's number or a description, and the line or its cells
_WORD_KEYS = [key for key in HEADER_NAMES[0] if key not in ("name", "名称")]
_LIST_KEYS = ("text", "stopword", "stopwords", "stop_word", "stop_words", "停用词")


class WordTable(NamedTuple):
    rows: Iterable[Row]
    is_array: bool = False  # the items of a JSON array or mapping, of which none is a header


def list_tables(path: str | os.PathLike[str], encoding: str | None) -> Iterator[WordTable]:
    name = plain_path(os.fspath(path))
    if is_binary_table(path):
        yield from (WordTable(_of_cells(table)) for table in binary_tables(name))
        return
    lines, is_table_file = list(read_lines(path, encoding)), name.lower().endswith((".csv", ".tsv"))
    if is_literal(lines):
        values = literal_values(lines, name)
        placed = [(numbered("line", at), value) for at, value in values]
        yield from _of_values(placed, name) if len(values) > 1 and _is_row(values[0][1]) else _of_each(placed, name)
    else:  # a quotation mark alone on its line is an entry, as in a list of punctuation
        has_tall_cell = is_table_file and any(line.count('"') % 2 and len(line) > 1 for line in lines)
        table = next((table for _, table in delimited_tables(lines, name)), None) if has_tall_cell else None
        yield WordTable(_of_cells(table) if table else numbered_lines(lines))


def numbered_lines(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        line = without_invisible(line, keep_tabs=True)
        if line.strip():
            yield number, line


def names_words(key: object) -> bool:
    """Whether a key or column name is one that holds the words, such as `word` or `stopwords`."""
    return str(key).lower() in (*HEADER_NAMES[0], *_LIST_KEYS)


def _is_row(value: object) -> bool:
    """Whether one of a file's top-level values is a single entry, rather than a whole list."""
    if isinstance(value, dict):
        return any(map(names_words, value))
    return not isinstance(value, list) or any(not isinstance(each, str) for each in value)


def _of_each(values: Iterable[tuple[Place, Any]], name: str) -> Iterator[WordTable]:
    """The tables of values that are each a whole list: an array, a mapping keyed by word, or such lists under keys."""
    for place, value in values:
        if isinstance(value, list | tuple | set):
            items = sorted(value, key=str) if isinstance(value, set) else value
            yield from _of_values([(_item(place, at), each) for at, each in enumerate(items, 1)], name)
        elif not isinstance(value, dict) or _is_row(value):
            yield from _of_values([(place, value)], name)
        elif {"columns", "data"} <= value.keys():
            yield from _of_each([(place, from_columns(value))], name)
        elif key := next((key for key, each in value.items() if has_han(str(key)) and _holds_words("", each)), None):
            raise InputError(f"{name}, key {key}: it may be a word, or the name of those under it: keep only the words")
        elif lists := [
            (Place(place.number, f"key {key}"), each) for key, each in value.items() if _holds_words(key, each)
        ]:
            yield from _of_each(lists, name)
        else:
            yield WordTable([(f"key {key}", _cells([key, *scalars_in(each)])) for key, each in value.items()], True)


def _item(within: Place, number: int) -> Place:
    return Place(number, f"{within.description}, item {number}")


def _holds_words(key: object, value: object) -> bool:
    """Whether a value is a list of words, rather than one word's details.

    Details are a number or a tag, perhaps under keys in Latin letters.
    """
    if isinstance(value, dict):
        return any(has_han(str(own)) or isinstance(each, list | dict) for own, each in value.items())
    is_named = bool(key) and str(key).isascii()
    return isinstance(value, list) and bool(value) and (is_named or has_han(repr(value)))


def _of_values(values: list[tuple[Place, Any]], name: str) -> Iterator[WordTable]:
    values = [
        (place if rows == [value] else _item(place, at), row)
        for place, value in values
        for rows in [rows_of(value, (*_WORD_KEYS, *_LIST_KEYS, "name", "名称"))]
        for at, row in enumerate(rows, 1)
    ]
    if objects := [each for each in values if isinstance(each[1], dict)]:
        table = from_objects(objects)
        if table.names and len(table.names) > 1 and not any(map(names_words, table.names)):
            keys = ", ".join(map(str, table.names[:20]))
            raise InputError(f"{name}, {objects[0][0].description}: call the words' key `word`; its keys are: {keys}")
        yield WordTable(_of_cells(table))
    others = (each for each in values if not isinstance(each[1], dict))
    arrays = ((place, list(each) if isinstance(each, list | tuple) else [each]) for place, each in others)
    yield WordTable([(place.description, _cells(cells)) for place, cells in arrays], is_array=True)


def _of_cells(table: Table) -> Iterator[Row]:
    if table.names is not None:
        is_named = not {*map(str, table.names)}.isdisjoint(_WORD_KEYS)  # `name` gives way to `text`
        is_words = (not is_named and (len(table.names) == 1 or name in _LIST_KEYS) for name in table.names)
        yield (
            "its keys",
            _cells(["word" if own else _column(name) for name, own in zip(table.names, is_words, strict=True)]),
        )
    for at, (place, values) in enumerate(table.rows, 0 if table.names is None else 1):
        cells = _cells(values)
        if at and sum(map(bool, cells)) == 1 and "\n" in str(values[0]):  # a whole list in one cell
            yield from ((place.description, [line]) for _, line in numbered_lines(values[0].split("\n")))
        else:
            yield place.description, cells


def _column(key: object) -> object:
    """A key that means nothing to us is renamed, since one such as `zh` would make the header look like an entry."""
    return key if any(str(key).lower() in heads for heads in HEADER_NAMES) else "other"


def _cells(values: list[Any]) -> list[str]:
    texts = ("" if each is None or each != each else str(each) for each in values)
    return [without_invisible(re.sub(r"[\t\n]+", " ", each)) for each in texts]
