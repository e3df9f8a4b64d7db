"""From what a format reads to Arrow batches of documents and bad records."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.columns import other_columns, output_name
from cijie.corpus.documents import DOCUMENT_SCHEMA, BadRecord, Columnar, Document, Record, Source, too_long
from cijie.corpus.kept import Column, encode_schema, typed_column, untyped_column
from cijie.errors import InputError
from cijie.files.decoding import original_bytes, why_invalid
from cijie.files.lines import SAVED_CHARACTERS
from cijie.storage.hive_folders import partition_values
from cijie.text.validity import validate

# A document fills the first three columns, and a bad record the last three. Kept columns follow, and may have
# the same names as these.
RECORD_SCHEMA = pa.schema([*DOCUMENT_SCHEMA, ("place", pa.string()), ("reason", pa.string()), ("raw", pa.binary())])
_TYPES = RECORD_SCHEMA.types
BATCH_BYTES = 4 << 20  # the target size of a batch
_SMALL_BYTES = 32 << 10
_ROW_BYTES = 64  # added to a batch's estimated size for each row

Row = tuple[bytes | str | None, ...]


def record_batches(records: Iterable[Record | Columnar], source: Source) -> Iterator[pa.RecordBatch]:
    """A bad record raises InputError unless the options say to skip it."""
    return joined(_batches(records, source))


def joined(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Join small batches into larger ones.

    Each batch has a fixed cost: a call of every kernel and, when counting, a row for every bucket.
    """
    small, size = list[pa.RecordBatch](), 0
    for batch in batches:
        own_size = batch.get_total_buffer_size()  # far quicker than `nbytes`, but of a slice it counts the whole
        own_size = batch.nbytes if own_size > _SMALL_BYTES else own_size
        if small and (size + own_size > BATCH_BYTES or not batch.schema.equals(small[0].schema, True)):
            yield from _as_one(small)
            small, size = [], 0
        if own_size >= BATCH_BYTES:
            yield batch
        else:
            small.append(batch)
            size += own_size
    yield from _as_one(small)


def _as_one(batches: list[pa.RecordBatch]) -> list[pa.RecordBatch]:
    return pa.Table.from_batches(batches).combine_chunks().to_batches() if len(batches) > 1 else batches


def _batches(records: Iterable[Record | Columnar], source: Source) -> Iterator[pa.RecordBatch]:
    builder = _BatchBuilder(source)
    for record in records:
        if isinstance(record, Columnar):
            yield from builder.flush()
            yield _columnar_batch(record, source)
            continue
        builder.add(record)
        if builder.size >= BATCH_BYTES:
            yield from builder.flush()
    yield from builder.flush()


class _BatchBuilder:
    """Collects the records of the next batch."""

    def __init__(self, source: Source) -> None:
        self._source, self.size = source, 0
        self._rows: list[Row] = []
        self._kept: dict[int, Mapping[str, object]] = {}  # by row

    def add(self, record: Record) -> None:
        row = _row(record, self._source)
        if isinstance(record, Document) and record.kept and row[0] is not None:
            self._kept[len(self._rows)] = record.kept
            self.size += len(record.raw)
        self._rows.append(row)
        self.size += len(row[2] or row[5] or "") + _ROW_BYTES

    def flush(self) -> Iterator[pa.RecordBatch]:
        if self._rows:
            names = dict.fromkeys(name for values in self._kept.values() for name in values)
            rows = [self._kept.get(at, {}) for at in range(len(self._rows) if names else 0)]
            kept = [untyped_column(name, (row.get(name) for row in rows)) for name in names]
            arrays, self._rows, self._kept, self.size = _arrays(self._rows), [], {}, 0
            yield _batch(arrays, kept, self._source)


def _row(record: Record, source: Source) -> Row:
    if isinstance(record, BadRecord):
        return _refused(record._replace(reason=why_invalid(record.raw, source.encoding) or record.reason), source)
    try:
        content = record.text.encode()
        if record.kept:
            json.dumps(record.kept, ensure_ascii=False).encode()
        if len(content) > source.options.document_bytes:
            return _refused(too_long(record.place, record.raw, source), source)
        return record.id.encode(), record.title and record.title.encode(), content, None, None, None
    except UnicodeEncodeError as error:
        return _refused(BadRecord(record.place, record.raw, why_invalid(error.object, source.encoding) or ""), source)


def _refused(record: BadRecord, source: Source) -> Row:
    """The row for a bad record, or InputError unless bad records are skipped."""
    place = f"line {record.place}" if isinstance(record.place, int) else record.place
    place, reason = (
        " ".join(each.encode(errors="backslashreplace").decode().split()) for each in (place, record.reason)
    )
    if source.options.on_bad_record != "skip":
        raise InputError(f"{source.path}, {place}: {reason}. Fix it, or pass --on-bad-record skip")
    return (
        None,
        None,
        None,
        source.within + place,
        reason,
        original_bytes(record.raw[:SAVED_CHARACTERS], source.encoding),
    )


def _columnar_batch(block: Columnar, source: Source) -> pa.RecordBatch:
    ids, count = block.ids, len(block.texts)
    if ids.null_count or not pc.min(pc.binary_length(ids)).as_py():
        numbers = pa.array(range(block.first, block.first + count), pa.int64()).cast(pa.string())
        generated = pc.binary_join_element_wise(source.name, numbers, ":")
        ids = pc.if_else(pc.greater(pc.binary_length(ids), 0).fill_null(False), ids, generated)
    arrays = [ids, block.titles, block.texts.fill_null("")]
    if (block.is_known_valid or all(map(is_valid, arrays))) and (
        pc.max(pc.binary_length(arrays[2])).as_py() or 0
    ) <= source.options.document_bytes:
        arrays += [pa.nulls(count, kind) for kind in _TYPES[len(arrays) :]]
    else:
        places = (f"{block.unit} {block.first + at}" for at in (range(count) if block.rows is None else block.rows))
        rows = zip(places, zip(*map(_decoded, arrays), strict=True), strict=True)
        arrays = _arrays([_row(Document(place, row[2], *row), source) for place, row in rows])
    return _batch(arrays, [typed_column(*each) for each in block.kept.items()], source)


def is_valid(strings: pa.Array) -> bool:
    try:
        validate(strings)
    except pa.ArrowInvalid:
        return False
    return True


def _decoded(strings: pa.Array) -> list[Any]:
    return [
        None if each is None else each.decode("utf-8", "surrogateescape")
        for each in strings.view(pa.binary()).to_pylist()
    ]


def _arrays(rows: list[Row]) -> list[pa.Array]:
    return list(map(_array, _TYPES, zip(*rows, strict=True)))


def _array(kind: pa.DataType, values: tuple[Any, ...]) -> pa.Array:
    """The values are valid UTF-8 already. `pa.array` takes longer to start than a small file takes to read."""
    if values.count(None) == len(values):
        return pa.nulls(len(values), kind)
    if len(values) == 1 and isinstance(values[0], bytes):
        offsets = pa.py_buffer(np.array([0, len(values[0])], np.int32))
        return pa.Array.from_buffers(kind, 1, [None, offsets, pa.py_buffer(values[0])])
    return pa.array(values, pa.binary()).view(kind)


def _batch(arrays: list[pa.Array], kept: Sequence[Column], source: Source) -> pa.RecordBatch:
    partitions = partition_values(source.path)
    others = other_columns(list(partitions), (), source.options)
    if (group := source.options.group_column) and output_name(group) in others.kept:
        kept = [each for each in kept if each[0].name != output_name(group)]  # the folder decides, as in Hive
    own = {field.name for field, _ in kept}
    values = list(partitions.values())
    source.findings.leave_out(others.left_out)
    constants = [untyped_column(name, [values[at]]) for name, at in others.kept.items() if name not in own]
    kept = [*kept, *((field, pa.repeat(value[0], len(arrays[0]))) for field, value in constants)]
    fields = [field for field, _ in kept]
    source.findings.documents += len(arrays[2]) - arrays[2].null_count
    source.findings.bad_records += arrays[2].null_count
    if not fields:
        return pa.RecordBatch.from_arrays(arrays, schema=RECORD_SCHEMA)
    source.findings.kept[encode_schema(fields)] = None
    return pa.record_batch([*arrays, *(each for _, each in kept)], schema=pa.schema([*RECORD_SCHEMA, *fields]))
