"""Parsing a block of JSON Lines with Arrow's parser, without a Python object for each line.

A block is accepted only if its lines all have the structure of the first, and the result is the same as from reading
line by line. Any other block is left to the line-by-line reader.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import json as arrow_json

from cijie.corpus.columns import NoSuchColumn
from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.objects import WIKIEXTRACTOR_URL, columns_of
from cijie.corpus.records import is_valid
from cijie.files.json_text import DECODER

_SCALARS = {bool: pa.bool_(), int: pa.int64(), float: pa.float64()}
_MOST_VALUES = 200  # the most values on a line: Arrow stores a null for each on every line that lacks it


def read_block(block: bytes, first: int, source: Source) -> Columnar | None:
    """The documents of a block of whole lines, numbered from `first`. None if it must be read line by line."""
    options = source.options
    if source.encoding != "utf-8" or options.has_paths or len(block) > options.document_bytes:
        return None
    if not (lines := _object_lines(block)):
        return None
    try:
        opening = DECODER.decode(block[: block.index(b"\n")].decode())
        names, schema = tuple(opening), pa.schema(list(_type_of(opening)))
        columns, others = columns_of(names, options)
        used = [None if at is None else names[at] for at in columns]
        if others.kept or not _is_safe(schema, used, block):
            return None
        table = _parsed(block, schema)
    except (NoSuchColumn, ValueError, RecursionError, pa.ArrowException):
        return None
    if len(table) != lines:
        return None
    if table[used[0]].null_count or not all(_is_only_choice(table, name, names, source) for name in used[1:]):
        return None
    if "url" in names and not _has_plain_urls(table["url"]):
        return None
    texts, ids, titles = (
        pa.nulls(lines, pa.string()) if name is None else table[name].combine_chunks().cast(pa.string())
        for name in used
    )
    if not all(map(is_valid, (texts, ids, titles))):  # an escape may have given half of a surrogate pair
        return None
    source.findings.leave_out(others.left_out)
    return Columnar("line", first, ids, titles, texts, {}, is_known_valid=True)


def _object_lines(block: bytes) -> int:
    """The number of lines if each begins with { and ends with }, so that no value spans lines. Otherwise 0."""
    codes = np.frombuffer(block, np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    if not len(ends) or ends[-1] != len(block) - 1 or block[0] != ord("{") or (codes[ends[:-1] + 1] != ord("{")).any():
        return 0
    returns = codes[ends - 1] == ord("\r")
    if (codes[ends - 1 - returns] != ord("}")).any() or (b"\r" in block and block.count(b"\r") != returns.sum()):
        return 0
    return len(ends)


def _type_of(value: object) -> pa.DataType:
    if isinstance(value, dict):
        return pa.struct([(name, _type_of(each)) for name, each in value.items()])
    if isinstance(value, list):
        return pa.list_(_type_of(value[0] if value else ""))
    return _SCALARS.get(type(value), pa.string())


def _is_safe(schema: pa.Schema, used: list[str | None], block: bytes) -> bool:
    text, *labels = (schema.field(name).type for name in used if name is not None)
    if text != pa.string() or not {*labels} <= {pa.string(), pa.int64()}:
        return False
    described = str(pa.struct(schema))
    is_lenient = "double" in described and (b"Inf" in block or b"-NaN" in block)  # only Arrow accepts these
    return described.count(":") <= _MOST_VALUES and not is_lenient


def _parsed(block: bytes, schema: pa.Schema) -> pa.Table:
    return arrow_json.read_json(
        pa.BufferReader(block),
        arrow_json.ReadOptions(use_threads=False, block_size=len(block) + 1),
        arrow_json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="error"),
    )


def _is_only_choice(table: pa.Table, name: str | None, names: tuple[str, ...], source: Source) -> bool:
    """Whether a line that lacks the key `name`, which Arrow reads as null, has no other key to use in its place."""
    if name is None or not table[name].null_count:
        return True
    try:
        before, after = (columns_of(each, source.options)[0] for each in (names, tuple(n for n in names if n != name)))
    except NoSuchColumn:
        return False
    return after.count(None) == before.count(None) + 1


def _has_plain_urls(urls: pa.ChunkedArray) -> bool:
    return urls.type == pa.string() and not pc.any(pc.match_substring(urls, WIKIEXTRACTOR_URL)).as_py()
