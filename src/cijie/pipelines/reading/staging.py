"""Serialized documents and bad records, saved as Parquet for a job that looks at them more than once."""

import zlib
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from operator import itemgetter

import pyarrow as pa

from cijie.corpus.documents import DOCUMENT_SCHEMA
from cijie.corpus.records import RECORD_SCHEMA
from cijie.pipelines.engine import Batches, Layout, Rows
from cijie.pipelines.reading.parsing import Parser, SplitId
from cijie.pipelines.reading.serialized import SERIALIZED_SCHEMA, serialize
from cijie.storage.paths import plain_path

GOOD, BAD = "documents", "bad"
BAD_SCHEMA = pa.schema(dict.fromkeys(("file", "place", "reason", "preview"), pa.string()) | {"raw": pa.binary()})
_STAGED_SCHEMA = pa.schema([*SERIALIZED_SCHEMA, *BAD_SCHEMA, ("key", pa.string())])
_PREVIEW_BYTES = 600  # this much of a bad record is saved as readable text too


def stage(rows: Rows, parser: Parser, folder: str, keys: Mapping[str, str] | None = None) -> None:
    """Write the records to `staged_folder(folder, GOOD or BAD, key)`. `keys` maps each input's path to its key."""

    def staged(batches: Batches) -> Batches:
        for split_id, found in groupby(parser(batches), itemgetter(0)):
            for number, (_, records) in enumerate(found):
                for kind, columns in _staged(split_id, number, records):
                    count = len(next(iter(columns.values())))
                    columns["key"] = pa.repeat(kind + (keys[split_id[0]] if keys else ""), count)
                    arrays = [columns.get(each.name, pa.nulls(count, each.type)) for each in _STAGED_SCHEMA]
                    yield pa.record_batch(arrays, schema=_STAGED_SCHEMA)

    rows.write(staged, Layout(_STAGED_SCHEMA, "key"), folder)


def staged_folder(folder: str, kind: str, key: str = "") -> str:
    return f"{folder}/key={kind}{key}"


def spread(rows: Rows, parser: Parser, shares: int) -> Rows:
    """The documents as serialized batches, with each input batch divided into at most `shares` smaller ones."""

    def divide(batches: Batches) -> Batches:
        for split_id, found in groupby(parser(batches), itemgetter(0)):
            divided = (
                documents_of(records)[start:end]
                for _, records in found
                for start, end in pairwise(sorted({len(records) * at // shares for at in range(shares + 1)}))
            )
            for number, documents in enumerate(divided):
                yield from _serialized(split_id, number, documents)

    return rows.map(divide, SERIALIZED_SCHEMA)


def documents_of(records: pa.RecordBatch) -> pa.RecordBatch:
    """The records that are documents, with their kept columns."""
    documents = records.select([*range(len(DOCUMENT_SCHEMA)), *range(len(RECORD_SCHEMA), records.num_columns)])
    return documents.filter(records["text"].is_valid()) if records["text"].null_count else documents


def _serialized(split_id: SplitId, number: int, documents: pa.RecordBatch) -> Batches:
    origin = f"{split_id[0]}\t{split_id[1]:020}"  # sorts in the order of the file
    return serialize(documents, origin, number, zlib.crc32(origin.encode()) + number)


def _staged(split_id: SplitId, number: int, records: pa.RecordBatch) -> Iterator[tuple[str, dict[str, pa.Array]]]:
    documents = documents_of(records)
    for slices in _serialized(split_id, number, documents) if len(documents) else ():
        yield GOOD, dict(zip(slices.schema.names, slices.columns, strict=True))
    if len(documents) < len(records):
        bad = records.select(range(len(RECORD_SCHEMA))).filter(records["text"].is_null())
        previews = pa.array([raw[:_PREVIEW_BYTES].decode(errors="replace") for raw in bad["raw"].to_pylist()])
        described = {"file": pa.repeat(plain_path(split_id[0]), len(bad)), "preview": previews}
        yield BAD, described | {name: bad[name] for name in ("place", "reason", "raw")}
