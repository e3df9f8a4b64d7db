"""JSON other than JSON Lines: arrays, multi-line objects, and wrapper objects that hold the records.

Each item is parsed alone, by the same parser as JSON Lines, so both give the same values and the same bad records.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cijie.corpus.columns import only_column
from cijie.corpus.documents import Document, Record, Source
from cijie.corpus.formats.json_wrappers import beside, is_unfinished, may_be_record, opening_value, wrapped
from cijie.corpus.formats.objects import ObjectReader, lacking_column
from cijie.corpus.options import ReadOptions
from cijie.errors import InputError
from cijie.files.json_layouts import from_columns, is_from_pandas
from cijie.files.json_text import Cursor

HELD_CHARACTERS = 1 << 22  # a wrapper object longer than this is streamed an item at a time
_MOST_NAMED = 100  # the most skipped keys of a wrapper that are reported


def read_json(texts: Iterable[str], source: Source) -> Iterator[Record]:
    read_object = None
    items = _items(Cursor(iter(texts), source.path, source.options.max_document_mb), source)
    for number, (line, raw, value, options) in enumerate(items, 1):
        place = f"item {number} on line {line}"
        if isinstance(value, str):
            yield Document(place, raw, source.generated_id(number), None, value)
        else:
            read_object = read_object or ObjectReader(replace(source, options=options))
            yield from read_object(value, number, place, raw)


def _items(cursor: Cursor, source: Source) -> Iterator[tuple[int, str, object, ReadOptions]]:
    options, is_first = source.options, True
    while mark := cursor.peek():
        if mark == "[":
            yield from ((*each, options) for each in cursor.items())
        elif is_first and (keys := _long_wrapper(cursor, options)):
            yield from ((*each, options) for each in _streamed(cursor, keys, source))
        else:
            line, raw, value = cursor.value()
            if found := wrapped(value, options):
                for key in beside(value, found.keys)[:_MOST_NAMED]:
                    source.pass_over(f"key {key}")
                own = options if found.keys else only_column([n for n in found.records[0] if n != "_id"], options)
                yield from ((line, json.dumps(each, ensure_ascii=False), each, own) for each in found.records)
            else:
                _check_columns(value, source)
                yield line, raw, value, options
            cursor.take(",")
        is_first = False


def _check_columns(value: object, source: Source) -> None:
    """Refuse a table of pandas' that has no text by the names of its columns, and not as one bad record."""
    rows = from_columns(value) if is_from_pandas(value) and not source.options.text_column else []
    if rows and (failure := lacking_column(rows[0], source.options)):
        raise InputError(f"{source.path}: {failure}")


def _long_wrapper(cursor: Cursor, options: ReadOptions) -> tuple[str, ...]:
    """The keys that lead to the records, if the next value is a wrapper too long to load. Otherwise empty."""
    ahead = cursor.ahead(HELD_CHARACTERS)
    found = wrapped(opening_value(ahead[: 1 << 16]), options) if len(ahead) >= HELD_CHARACTERS else None
    return found.keys if found and found.keys and is_unfinished(ahead) else ()


def _streamed(cursor: Cursor, keys: tuple[str, ...], source: Source) -> Iterator[tuple[int, str, object]]:
    if not keys:
        yield from cursor.items()
        return
    cursor.take("{")
    while not cursor.take("}"):
        key = str(cursor.value()[2])
        if not cursor.take(":"):
            raise cursor.fault("a colon is missing")
        if key == keys[0]:
            yield from _streamed(cursor, keys[1:], source)
        elif may_be_record(member := {key: cursor.value()[2]}, source.options) or wrapped(member, source.options):
            raise cursor.fault(f"{key!r} holds text, and so does {keys[0]!r}: name the path of one with --text-column")
        else:
            source.pass_over(f"key {key}")
        cursor.separator("}")
