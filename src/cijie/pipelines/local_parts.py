"""Reading a job's own Parquet parts from a local or mounted disk, in the tasks themselves."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cijie.errors import InputError
from cijie.pipelines.engine import Batches, Engine
from cijie.pipelines.tasks import TaskRows
from cijie.storage.paths import plain_path

_READ_ROWS = 256  # in each batch that is read from Parquet


def read_parts(engine: Engine, parts: Sequence[str], schema: pa.Schema, row_column: str | None) -> TaskRows:
    """`Engine.read`."""
    waves = 1 + sum(map(engine.files.size, parts)) // engine.task_bytes // engine.cores
    tasks = min(len(parts), engine.cores * waves)
    whole = schema.append(pa.field(row_column, pa.int64())) if row_column else schema

    def task(number: int) -> Batches:
        for place in range(number, len(parts), tasks):
            first = place << 32
            for columns in _columns(plain_path(parts[place]), schema):
                end = first + len(columns[0])
                yield pa.record_batch([*columns, np.arange(first, end)] if row_column else columns, schema=whole)
                first = end

    return TaskRows(engine, whole, tasks, lambda: nullcontext(task))


def _columns(path: str, schema: pa.Schema) -> Iterator[list[pa.Array]]:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True, pre_buffer=False) as file:
            names = [name for name in schema.names if name in file.schema_arrow.names]
            for batch in file.iter_batches(_READ_ROWS, columns=names, use_threads=False):
                yield [
                    (batch[name] if name in names else pa.nulls(len(batch))).cast(kind)
                    for name, kind in zip(schema.names, schema.types, strict=True)
                ]
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is truncated, damaged or unreadable: {' '.join(str(error).split())}") from error
