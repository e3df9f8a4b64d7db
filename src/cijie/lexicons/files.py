"""A word list in any form, as tables whose rows are lines of text, or cells."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from cijie.corpus.textfile import is_binary_table, read_lines
from cijie.errors import InputError
from cijie.lexicons.lines import HEADS, without_invisible
from cijie.lexicons.syntax import has_han
from cijie.storage.paths import plain_path

Row = tuple[int | str, str | list[str]]  # a line's number or a description, and the line or its cells
_LITERAL = re.compile(
    r"""\s*(?:\[\s*)*[\[{(]\s*u?(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*')\s*[,:\]})]|\s*\[\s*\]\s*$|\s*\[\s*[{(]\s*["']"""
)
_LIST_KEYS = ("text", "stopword", "stopwords", "stop_word", "stop_words", "停用词")
ANY_NAME = ("name", "名称")


def list_tables(path: str | os.PathLike[str], encoding: str | None) -> Iterator[Iterable[Row]]:
    name = plain_path(os.fspath(path))
    if is_binary_table(path):
        from cijie.corpus.tables import binary_tables

        yield from (_of_cells(table) for table in binary_tables(name))
        return
    lines = read_lines(path, encoding)
    top = list(islice(lines, 20))
    if _LITERAL.match("\n".join(top)):
        from cijie.corpus.tables import literal_values

        values = literal_values([*top, *lines], name)
        placed = [(f"line {at}", value) for at, value in values]
        yield from _of_values(placed, name) if len(values) > 1 and _is_row(values[0][1]) else _of_each(placed, name)
    elif name.lower().endswith((".csv", ".tsv")):
        yield _of_csv([*top, *lines])
    else:
        yield numbered_lines(chain(top, lines))


def numbered_lines(lines: Iterable[str], first: int = 1) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, first):
        if (line := without_invisible(line, keep_tabs=True)).strip():
            yield number, line


def _of_csv(lines: list[str]) -> Iterator[Row]:
    """Only a cell with a line break needs more than a line. In a list of marks, a lone quotation mark is an entry."""
    if not any(line.count('"') % 2 and len(line) > 1 for line in lines):
        yield from numbered_lines(lines)
        return
    from cijie.corpus.formats.quoting import Dialect, split_rows

    delimiter = next((each for each in "\t,;" if each in lines[0]), ",")
    for number, raw, fields in split_rows(iter(lines), 1, Dialect(delimiter, 0, False, "double", 1 << 30)):
        is_tall = "\n" in raw and isinstance(fields, list) and len(fields) > 1
        yield from [(number, _cells(list(fields)))] if is_tall else numbered_lines(raw.split("\n"), number)


def names_words(key: object) -> bool:
    return str(key).lower() in (*HEADS[0], *_LIST_KEYS)


def _is_row(value: object) -> bool:
    """Whether a value, among others like it, is one entry."""
    if isinstance(value, dict):
        return any(map(names_words, value))
    return not isinstance(value, list) or any(not isinstance(each, str) for each in value)


def _of_each(values: Iterable[tuple[str, Any]], name: str) -> Iterator[Iterable[Row]]:
    """Whole lists: an array of entries, a word for each key, or such lists under keys."""
    for place, value in values:
        if isinstance(value, list | tuple | set):
            items = sorted(value, key=str) if isinstance(value, set) else value
            yield from _of_values([(f"{place}, item {at}", each) for at, each in enumerate(items, 1)], name)
        elif not isinstance(value, dict) or _is_row(value):
            yield from _of_values([(place, value)], name)
        elif {"columns", "data"} <= value.keys():
            from cijie.corpus.formats.json_wrappers import from_columns

            yield from _of_each([(place, from_columns(value))], name)
        elif key := next((key for key, each in value.items() if has_han(str(key)) and _holds_words("", each)), None):
            raise InputError(f"{name}, key {key}: it may be a word, or the name of those under it: keep only the words")
        elif lists := [(f"key {key}", each) for key, each in value.items() if _holds_words(key, each)]:
            yield from _of_each(lists, name)
        else:
            yield [(f"key {key}", _cells([key, *_details(each)])) for key, each in value.items()]


def _rows(fields: dict[str, Any]) -> list[dict[str, Any]]:
    """Of an object that names the words' column: one entry, or a list or pandas' mapping for each column."""
    columns = {key: list(each.values()) if isinstance(each, dict) else each for key, each in fields.items()}
    keys = sorted(filter(names_words, columns), key=lambda key: key.lower() in ANY_NAME)
    if not keys or not isinstance(words := columns[keys[0]], list):
        return [fields]
    if not all(isinstance(each, str | None) for each in words):
        return words
    alike = {key: each for key, each in columns.items() if isinstance(each, list) and len(each) == len(words)}
    return [dict(zip(alike, row, strict=True)) for row in zip(*alike.values(), strict=True)]


def _holds_words(key: object, value: object) -> bool:
    """A word's own details are a number or a tag, perhaps under keys in Latin letters."""
    if isinstance(value, dict):
        return any(has_han(str(own)) or isinstance(each, list | dict) for own, each in value.items())
    is_named = bool(key) and str(key).isascii()
    return isinstance(value, list) and bool(value) and (is_named or has_han(repr(value)))


def _details(value: object) -> list[Any]:
    parts = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list | tuple) else [value]
    return [each for each in parts if not isinstance(each, bool)]


def _of_values(values: list[tuple[str, Any]], name: str) -> Iterator[Iterable[Row]]:
    from cijie.corpus.tables import from_objects

    values = [
        (place if rows == [value] else f"{place}, item {at}", row)
        for place, value in values
        for rows in [_rows(value) if isinstance(value, dict) else [value]]
        for at, row in enumerate(rows, 1)
    ]
    if objects := [each for each in values if isinstance(each[1], dict)]:
        table = from_objects(objects)
        if len(table[0][1]) > 1 and not _is_row(dict.fromkeys(table[0][1])):
            keys = ", ".join(map(str, table[0][1][:20]))
            raise InputError(f"{name}, {objects[0][0]}: call the words' key `word`; its keys are: {keys}")
        yield _of_cells(table)
    others = (each for each in values if not isinstance(each[1], dict))
    yield [(place, _cells(list(each) if isinstance(each, list | tuple) else [each])) for place, each in others]


def _of_cells(table: list[tuple[str, list[Any]]]) -> Iterator[Row]:
    for at, (place, values) in enumerate(table):
        is_words = not at and place == "the keys" and not {*map(str, values)} & ({*HEADS[0]} - {*ANY_NAME})
        cells = _cells(["word" if is_words and (len(values) == 1 or each in _LIST_KEYS) else each for each in values])
        if at and sum(map(bool, cells)) == 1 and "\n" in str(values[0]):
            yield from ((place, [line]) for _, line in numbered_lines(values[0].split("\n")))
        else:
            yield place, cells


def _cells(values: list[Any]) -> list[str]:
    texts = ("" if each is None or each != each else str(each) for each in values)
    return [without_invisible(re.sub(r"[\t\n]+", " ", each)) for each in texts]
