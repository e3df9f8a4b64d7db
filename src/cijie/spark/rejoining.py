"""Turning the rows of a scan back into each file's bytes and records, on the executors."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.columnar import as_strings
from cijie.corpus.reader import read_stream
from cijie.corpus.records import record_batches
from cijie.kernels.arrays import Array
from cijie.pipelines.engine import Batches
from cijie.pipelines.reading.inputs import InputFile
from cijie.pipelines.reading.parsing import SplitId
from cijie.pipelines.reading.separators import LINE_END, separator_of
from cijie.spark.routes import Route


class Routed(NamedTuple):
    file: InputFile
    how: Route
    is_decompressed: bool  # whether Spark decompresses the file when it reads it as text


def path_key(uri: str) -> str:
    """The path of a listed file, from the URI that Spark reports."""
    scheme, _, rest = unquote(uri).partition(":")
    return f"{scheme}:{rest.removeprefix('//') if rest.startswith('///') else rest}"


def by_split(batches: Batches, routed: Mapping[str, Routed]) -> Iterator[tuple[SplitId, pa.RecordBatch]]:
    """The rows, divided wherever the file or the split changes, or Parquet's rows do not follow each other."""
    for batch in filter(len, batches):
        paths = batch["path"].fill_null("")
        for rows in _divided(batch, pc.not_equal(paths[1:], paths[:-1]).to_numpy(zero_copy_only=False)):
            path = path_key(rows["path"][0].as_py()) if rows["path"][0].is_valid else ""
            step = 1 if path and routed[path].how is Route.PARQUET else 0
            for split in _divided(rows, np.diff(rows["start"].to_numpy()) != step):
                yield (path, split["start"][0].as_py()), split


def _divided(batch: pa.RecordBatch, changes: Array) -> Batches:
    return (batch[start:end] for start, end in pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), len(batch)]))


def read_rows(rows: Batches, routed: Routed, source: Source) -> Batches:
    if routed.how is Route.PARQUET and routed.file.kind.footer:
        source.findings.leave_out(routed.file.kind.footer.left_out)
        return record_batches(map(_columnar, rows), source)
    return read_stream(_rejoined(rows, routed), source)


def _columnar(rows: pa.RecordBatch) -> Columnar:
    ids, titles, texts = (as_strings(rows[name]) for name in ("id", "title", "data"))
    return Columnar("row", rows["start"][0].as_py() + 1, ids, titles, texts, {})


def _rejoined(batches: Batches, routed: Routed) -> Iterator[bytes]:
    """The bytes that Spark split, with their separators put back."""
    listed, kind = routed.file
    how = routed.how
    size = 0
    separator = (how is Route.SPLIT and separator_of(routed.file)) or LINE_END
    for index, rows in enumerate(batches):
        chunk = (separator if index else b"") + separator.join(rows["data"].to_pylist())
        size += len(chunk)
        yield chunk
    # Spark does not say whether the last row had a separator after it.
    if separator != LINE_END:
        had_one = chunk.rstrip().endswith((b"</revision>", b"</upload>"))
    elif routed.is_decompressed:
        # In a big-endian encoding, an odd size means that Spark took the last character's final byte for a separator.
        had_one = how is Route.STREAM and kind.encoding.endswith("-be") and size % 2 == 1
    else:
        had_one = how is Route.STREAM and size + 1 == listed.size
    if had_one:
        yield separator
