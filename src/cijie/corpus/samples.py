"""The first records of a file that names its columns, from which its text is told if none has a known name."""

from collections.abc import Sequence
from contextlib import suppress
from typing import IO

import pyarrow as pa

from cijie.corpus.columns import text_place
from cijie.corpus.formats.json_wrappers import is_unfinished, opening_value, wrapped
from cijie.corpus.formats.nested_objects import Fields, leaf_paths, leaf_text
from cijie.corpus.options import ReadOptions
from cijie.corpus.prose import text_column
from cijie.files import arrow
from cijie.files.compression import MAX_EXPANSION, ExpansionLimit
from cijie.files.json_layouts import from_columns, scalars_in
from cijie.files.json_text import DECODER

_RECORDS = 100


def first_objects(name: str, text: str, options: ReadOptions) -> list[Fields]:
    """The objects among the first JSON values. Other values, and a wrapper's records, are left to the reader."""
    values = opening_value(text) if name == "json" else []
    if isinstance(values, dict):
        lacks_columns = any(map(_is_column, values.values())) and is_unfinished(text)  # the text may be in a later one
        values = [] if lacks_columns or wrapped(values, options) or options.text_column else _records_in(values)
    values = values if isinstance(values, list) else []
    for line in text.split("\n", _RECORDS)[:_RECORDS] if name == "jsonl" else ():
        with suppress(ValueError, RecursionError):
            values.append(DECODER.decode(line))
    return [each for each in values[:_RECORDS] if isinstance(each, dict)]


def _is_column(value: object) -> bool:
    members = scalars_in(value)
    return len(members) > _RECORDS and not isinstance(members[0], dict)


def _records_in(value: Fields) -> list[Fields]:
    """Of a file that is one object: the rows of one of pandas' layouts, records by their keys, or else itself."""
    is_keyed = len(value) > 1 and all(isinstance(each, dict) for each in value.values())
    is_by_row = is_keyed and all(key.isdecimal() for each in value.values() for key in each)
    has_rows = is_by_row or {"columns", "data"} <= value.keys()
    return (has_rows and from_columns(value)) or (list(value.values()) if is_keyed else [value])


def first_rows(name: str, file: IO[bytes], path: str) -> list[Fields]:
    """Of a Parquet, Arrow or ORC file."""
    import pyarrow.parquet as pq
    from pyarrow import orc

    with arrow.reporting_damage(path, name):
        if name == "parquet":
            batches = pq.ParquetFile(file).iter_batches(_RECORDS)
        elif name == "orc":
            table = orc.ORCFile(file)
            batches = map(table.read_stripe, range(table.nstripes))
        else:
            batches = arrow.arrow_batches(file, path, ExpansionLimit(path, file.seek(0, 2), MAX_EXPANSION))
        batch = next(filter(len, batches), pa.record_batch([]))[:_RECORDS]
    columns = {}
    for column, values in zip(batch.schema.names, batch.columns, strict=True):
        with suppress(ValueError, OverflowError):  # a time that Python cannot hold is no text
            columns[column] = values.to_pylist()
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def text_field(records: Sequence[Fields], options: ReadOptions) -> str | None:
    """The path of the text, unless it is given, or a record has a text under a known name. Raises NoSuchColumn."""
    known = set[str]()
    for record in records:
        if (at := text_place(list(record), options)) is not None:
            if not isinstance(list(record.values())[at], list | dict):
                return None
            known.add(list(record)[at])
    if options.text_column or not any(records):
        return None
    paths = list(dict.fromkeys(path for record in records for path in leaf_paths(record)))
    paths = [path for path in paths if path.partition(".")[0] in known] or paths
    rows = [[leaf_text(record, path) for path in paths] for record in records]
    is_lone = len(paths) == 1 and any(isinstance(row[0], str) for row in rows)
    return paths[0] if is_lone else text_column(paths, rows)
