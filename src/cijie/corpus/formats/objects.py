"""A JSON object, or any record with named fields, as a document."""

import json
from collections.abc import Iterator
from functools import lru_cache

from cijie.corpus.columns import Columns, NoSuchColumn, Others, as_label, choose_columns, other_columns
from cijie.corpus.documents import BadRecord, Document, Record, Source
from cijie.corpus.formats.nested_objects import Fields, leaf_paths, unrolled
from cijie.corpus.formats.wikiextractor import unescaped
from cijie.corpus.options import ReadOptions
from cijie.files.column_names import listed

WIKIEXTRACTOR_URL = "?curid="


@lru_cache(256)
def columns_of(names: tuple[str, ...], options: ReadOptions, is_nested: bool = False) -> tuple[Columns, Others]:
    columns = choose_columns(names, options, is_nested)
    return columns, other_columns(names, columns, options)


def is_unrolled(fields: Fields, options: ReadOptions) -> bool:
    """Whether a record must go through `unrolled`: the options have dotted paths, or the text may be in a list."""
    return options.has_paths or bool(options.text_column and any(type(each) is list for each in fields.values()))


def lacking_column(fields: Fields, options: ReadOptions) -> str | None:
    """Why a record has no text or no id, if it has none."""
    row = next(unrolled(fields, options)).fields
    try:
        columns_of(tuple(row), options)
    except NoSuchColumn as error:
        return _with_paths(error, fields)
    return None


def _with_paths(error: NoSuchColumn, fields: Fields) -> str:
    return str(NoSuchColumn(error.problem, leaf_paths(fields)))


class ObjectReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._names: tuple[str, ...] | None = None  # the last object's keys, which the next usually has too

    def __call__(self, fields: object, number: int, place: int | str, raw: str) -> Iterator[Record]:
        if not isinstance(fields, dict):
            yield BadRecord(place, raw, "it is not a JSON object")
        elif not is_unrolled(fields, self._source.options):
            yield self._record(fields, number, place, raw, False)
        else:
            yield from self._nested(fields, number, place, raw)

    def _nested(self, fields: Fields, number: int, place: int | str, raw: str) -> Iterator[Record]:
        """The records of an object with nested text. A list item without an id of its own gets `<parent id>#<n>`."""
        for at, (row, item, within) in enumerate(unrolled(fields, self._source.options), 1):
            is_nested = row.keys() != fields.keys()
            if within is None:
                yield self._record(row, number, place, raw, is_nested)
                continue
            unit = "line " if isinstance(place, int) else ""
            own_place = f"{unit}{place}, item {at} of {within}"
            record = self._record(row, number, own_place, json.dumps(item, ensure_ascii=False), is_nested)
            if isinstance(record, Document):
                name = "" if self._columns.id is None else list(row)[self._columns.id]
                has_own_id = name.startswith(f"{within}.") and as_label(row[name])
                record = record if has_own_id else record._replace(id=f"{record.id}#{at}")
            yield record

    def _record(self, fields: Fields, number: int, place: int | str, raw: str, is_nested: bool) -> Record:
        if (names := tuple(fields)) != self._names:
            try:
                self._columns, self._others = columns_of(names, self._source.options, is_nested)
            except NoSuchColumn as error:
                return BadRecord(place, raw, _with_paths(error, fields))
            self._names = names
            self._source.findings.leave_out(self._others.left_out)
        values = list(fields.values())
        text, identifier, title = [None if at is None else values[at] for at in self._columns]
        if not isinstance(text, str | None):
            paths = listed(leaf_paths(text, names[self._columns.text]))
            advice = f": name one of {paths} with --text-column" if paths != names[self._columns.text] else ""
            return BadRecord(place, raw, f"its text is a JSON {type(text).__name__}, not a string{advice}")
        if text and WIKIEXTRACTOR_URL in str(fields.get("url")):
            text = unescaped(text)
        kept = {name: values[at] for name, at in self._others.kept.items()} if self._others.kept else None
        identifier = as_label(identifier) or self._source.generated_id(number)
        return Document(place, raw, identifier, as_label(title), text or "", kept)
