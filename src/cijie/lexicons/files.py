"""A word list in any form, as tables whose rows are lines of text, or cells."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from cijie.errors import InputError
from cijie.files.json_layouts import from_columns
from cijie.files.tables import (
    Place,
    Table,
    binary_tables,
    delimited_table,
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
_LIST_KEYS = ("text", "stopword", "stopwords", "stop_word", "stop_words", "停用词")
GENERIC_NAMES = ("name", "名称")  # these name the words' column only if no other column does


class WordTable(NamedTuple):
    rows: Iterable[Row]
    is_array: bool = False  # the items of a JSON array or mapping, of which none is a header


def list_tables(path: str | os.PathLike[str], encoding: str | None) -> Iterator[WordTable]:
    name = plain_path(os.fspath(path))
    if is_binary_table(path):
        yield from (WordTable(_of_cells(table)) for table in binary_tables(name))
        return
    lines = read_lines(path, encoding)
    top = list(islice(lines, 20))
    if is_literal("\n".join(top)):
        values = literal_values([*top, *lines], name)
        placed = [(numbered("line", at), value) for at, value in values]
        yield from _of_values(placed, name) if len(values) > 1 and _is_row(values[0][1]) else _of_each(placed, name)
    elif name.lower().endswith((".csv", ".tsv")):
        yield WordTable(_of_csv([*top, *lines]))
    else:
        yield WordTable(numbered_lines(chain(top, lines)))


def numbered_lines(lines: Iterable[str], first: int = 1) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, first):
        line = without_invisible(line, keep_tabs=True)
        if line.strip():
            yield number, line


def _of_csv(lines: list[str]) -> Iterator[Row]:
    """The rows of a CSV or TSV file: its cells if one has a line break, and else its lines.

    A quotation mark alone on its line is an entry, as in a list of punctuation.
    """
    is_tall = any(line.count('"') % 2 and len(line) > 1 for line in lines)
    table = delimited_table(lines, next((each for each in "\t,;" if each in lines[0]), ",")) if is_tall else None
    return _of_cells(table) if table else numbered_lines(lines)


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
            yield WordTable([(f"key {key}", _cells([key, *_details(each)])) for key, each in value.items()], True)


def _item(within: Place, number: int) -> Place:
    return Place(number, f"{within.description}, item {number}")


def _rows(fields: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows of an object: itself if it is one entry, or else built from a list or pandas mapping for each column."""
    columns = {key: list(each.values()) if isinstance(each, dict) else each for key, each in fields.items()}
    keys = sorted(filter(names_words, columns), key=lambda key: key.lower() in GENERIC_NAMES)
    if not keys or not isinstance(words := columns[keys[0]], list):
        return [fields]
    if not all(isinstance(each, str | None) for each in words):
        return words
    alike = {key: each for key, each in columns.items() if isinstance(each, list) and len(each) == len(words)}
    return [dict(zip(alike, row, strict=True)) for row in zip(*alike.values(), strict=True)]


def _holds_words(key: object, value: object) -> bool:
    """Whether a value is a list of words, rather than one word's details.

    Details are a number or a tag, perhaps under keys in Latin letters.
    """
    if isinstance(value, dict):
        return any(has_han(str(own)) or isinstance(each, list | dict) for own, each in value.items())
    is_named = bool(key) and str(key).isascii()
    return isinstance(value, list) and bool(value) and (is_named or has_han(repr(value)))


def _details(value: object) -> list[Any]:
    if isinstance(value, dict):
        parts = list(value.values())
    elif isinstance(value, list | tuple):
        parts = list(value)
    else:
        parts = [value]
    return [each for each in parts if not isinstance(each, bool)]


def _of_values(values: list[tuple[Place, Any]], name: str) -> Iterator[WordTable]:
    values = [
        (place if rows == [value] else _item(place, at), row)
        for place, value in values
        for rows in [_rows(value) if isinstance(value, dict) else [value]]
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
        yield "its keys", _header(table.names)
    for at, (place, values) in enumerate(table.rows, 0 if table.names is None else 1):
        cells = _cells(values)
        if at and sum(map(bool, cells)) == 1 and "\n" in str(values[0]):  # a whole list in one cell
            yield from ((place.description, [line]) for _, line in numbered_lines(values[0].split("\n")))
        else:
            yield place.description, cells


def _header(names: list[str]) -> list[str]:
    """The header's cells. If no column has a usual name for words, `word` replaces a lone name, `text` or the like."""
    if {*map(str, names)} & ({*HEADER_NAMES[0]} - {*GENERIC_NAMES}):
        return _cells(names)
    return _cells(["word" if len(names) == 1 or name in _LIST_KEYS else name for name in names])


def _cells(values: list[Any]) -> list[str]:
    texts = ("" if each is None or each != each else str(each) for each in values)
    return [without_invisible(re.sub(r"[\t\n]+", " ", each)) for each in texts]
